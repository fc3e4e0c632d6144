//! Natural terrain made directly at low detail, for the distance. It is only ever drawn, so it may change
//! without a new generator version.

use glam::{IVec2, IVec3};

use super::flora::{Specimen, TALLEST_TREE, tree_cover, tree_sites};
use super::ground::soil;
use super::landscape::{Landscape, SEA_TOP, is_cliff};
use super::noise::Dice;
use super::volume::{TerrainBlock, Volume};
use crate::geometry::position::{SECTION_EDGE, Tile};
use crate::world::column::ColumnCells;

/// Up to cells this wide, each tree stands where it really does. Beyond, the woods are a matter of chance.
const SINGLE_TREES: i32 = 8;

pub fn tile(landscape: &Landscape, tile: Tile) -> ColumnCells {
    let (scale, origin) = (tile.scale(), tile.origin().0);
    let corner = IVec2::new(origin.x, origin.z);
    let place = |x: i32, z: i32| corner + IVec2::new(x, z) * scale.x + scale.x / 2;
    let padded = (-1..=SECTION_EDGE).flat_map(|z| (-1..=SECTION_EDGE).map(move |x| place(x, z)));
    let spots: Vec<_> = padded.map(|at| landscape.spot(at.x, at.y)).collect();
    let spot = |x: i32, z: i32| spots[((z + 1) * (SECTION_EDGE + 2) + x + 1) as usize];
    let layer = |y: i32| y.div_euclid(scale.y);
    let (lowest, highest) = spots
        .iter()
        .fold((SEA_TOP, SEA_TOP), |(low, high), spot| (low.min(spot.height), high.max(spot.height)));

    let floor = layer(lowest) - 1;
    let mut volume = Volume::new(floor, layer(highest + 2 * TALLEST_TREE));
    for (x, z) in (0..SECTION_EDGE).flat_map(|z| (0..SECTION_EDGE).map(move |x| (x, z))) {
        let here = spot(x, z);
        let drop = [(-1, 0), (1, 0), (0, -1), (0, 1)]
            .map(|(dx, dz)| here.height - spot(x + dx, z + dz).height)
            .into_iter()
            .fold(0, i32::max);
        let cover =
            if is_cliff(here, (drop + scale.x / 2) / scale.x) { TerrainBlock::Stone } else { soil(here)[0] };
        // The sea keeps at least one layer, and land never sinks into it.
        let top = if here.height < SEA_TOP {
            layer(here.height).min(SEA_TOP - 1)
        } else {
            layer(here.height - scale.y / 2).max(SEA_TOP)
        };
        for y in floor.min(top)..=top.max(SEA_TOP) {
            let material = if y > top {
                TerrainBlock::Water
            } else if y > top - 4 {
                cover
            } else {
                TerrainBlock::Stone
            };
            volume.set(IVec3::new(x, y, z), material);
        }
        let mut dice = Dice::new(landscape.seed, "far woods").at(place(x, z).x, place(x, z).y);
        if scale.x > SINGLE_TREES && cover != TerrainBlock::Stone && dice.fraction() < tree_cover(here) * 1.6
        {
            volume
                .set(IVec3::new(x, top + 1, z), Specimen::of(here.biome, &mut dice).leaves.seen_from_afar());
        }
    }

    let sites = tree_sites(landscape.seed, corner - 4, corner + SECTION_EDGE * scale.x + 4);
    for (root, mut dice) in sites.take(if scale.x <= SINGLE_TREES { usize::MAX } else { 0 }) {
        let luck = dice.fraction();
        let cell = (root - corner)
            .div_euclid(IVec2::splat(scale.x))
            .clamp(IVec2::NEG_ONE, IVec2::splat(SECTION_EDGE));
        // Most plots are ruled out by the spot beside them, which is already known.
        if luck > tree_cover(spot(cell.x, cell.y)) + 0.15 {
            continue;
        }
        let ground = landscape.spot(root.x, root.y);
        if luck < tree_cover(ground)
            && !is_cliff(ground, ground.height - landscape.spot(root.x + 1, root.y).height)
        {
            plant(
                &mut volume,
                Specimen::of(ground.biome, &mut dice),
                IVec3::new(root.x - corner.x, ground.height + 1, root.y - corner.y),
                scale,
            );
        }
    }
    volume.into_cells()
}

/// `root` is in full-size cells from the tile's corner.
fn plant(volume: &mut Volume, tree: Specimen, root: IVec3, scale: IVec3) {
    let is_empty = |old| old == TerrainBlock::Air;
    // A thin crown would come and go from layer to layer, so the crown is one box of its usual width.
    let reach = (tree.layers.iter().sum::<i32>() / tree.layers.len().max(1) as i32).isqrt().max(1);
    let top = root + IVec3::Y * (tree.height - i32::from(tree.layers.len() > 5));
    let (low, high) =
        (top - IVec3::new(reach, tree.layers.len() as i32 - 1, reach), top + IVec3::new(reach, 0, reach));
    let (low, high) = (
        (low + scale / 2).div_euclid(scale).min(top.div_euclid(scale)),
        (high - scale / 2).div_euclid(scale).max(top.div_euclid(scale)),
    );
    let trunk = if scale.x <= 2 { tree.log } else { tree.leaves.seen_from_afar() };
    for y in low.y..=high.y {
        (low.z..=high.z).for_each(|z| {
            (low.x..=high.x)
                .for_each(|x| volume.replace(IVec3::new(x, y, z), is_empty, tree.leaves.seen_from_afar()))
        });
    }
    (root.y.div_euclid(scale.y) - 2..=high.y)
        .for_each(|y| volume.replace(root.div_euclid(scale).with_y(y), is_empty, trunk));
}
