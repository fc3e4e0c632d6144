//! Trees, grass and flowers.
//!
//! A tree may be rooted in a neighbouring column. Each column grows every tree within reach, in the same
//! order, and keeps the cells that are its own.

use glam::{IVec2, IVec3};

use super::landscape::{Biome, Landscape, Spot, Survey};
use super::noise::Dice;
use super::volume::{TerrainBlock, Volume};
use crate::geometry::position::{CellBox, CellPos, SECTION_EDGE};

/// Cells from the ground to the top of any crown.
pub const TALLEST_TREE: i32 = 18;
/// Each square of this many cells a side has at most one tree.
const PLOT: i32 = 6;
const WIDEST_CROWN: i32 = Survey::MARGIN - 1;

#[derive(Clone, Copy)]
enum Species {
    Oak,
    GreatOak,
    Birch,
    Spruce,
    DarkOak,
    Jungle,
    Acacia,
    Cherry,
    Cactus,
}

/// The chance of a tree on a plot.
pub fn tree_cover(spot: Spot) -> f32 {
    let (sparse, dense) = match spot.biome {
        Biome::Seabed | Biome::Beach => (0.0, 0.0),
        Biome::Desert => (0.04, 0.12),
        Biome::Plains => (0.005, 0.05),
        Biome::Savanna => (0.02, 0.12),
        Biome::Snowfield if spot.height > 70 => (0.0, 0.0),
        Biome::Snowfield => (0.0, 0.3),
        Biome::CherryGrove => (0.2, 0.35),
        Biome::Forest | Biome::BirchForest | Biome::Taiga => (0.01, 0.62),
        Biome::DarkForest | Biome::Jungle => (0.15, 0.6),
    };
    if spot.is_cave_mouth { 0.0 } else { sparse + (dense - sparse) * spot.woodedness }
}

fn species(biome: Biome, roll: f32) -> Species {
    match biome {
        Biome::Desert => Species::Cactus,
        Biome::Savanna => Species::Acacia,
        Biome::CherryGrove => Species::Cherry,
        Biome::Taiga | Biome::Snowfield => Species::Spruce,
        Biome::Jungle if roll < 0.6 => Species::Jungle,
        Biome::DarkForest if roll < 0.7 => Species::DarkOak,
        Biome::BirchForest if roll < 0.12 => Species::Spruce,
        Biome::BirchForest if roll < 0.8 => Species::Birch,
        Biome::Forest if roll < 0.18 => Species::Birch,
        _ if roll > 0.86 => Species::GreatOak,
        _ => Species::Oak,
    }
}

/// Where a tree would stand on each plot that a square touches, with the dice that decide the rest.
pub fn tree_sites(seed: u64, low: IVec2, high: IVec2) -> impl Iterator<Item = (IVec2, Dice)> {
    let (low, high) = (low.div_euclid(IVec2::splat(PLOT)), high.div_euclid(IVec2::splat(PLOT)));
    let trees = Dice::new(seed, "trees");
    (low.y..=high.y).flat_map(move |z| (low.x..=high.x).map(move |x| IVec2::new(x, z))).map(move |plot| {
        let mut dice = trees.at(plot.x, plot.y);
        (plot * PLOT + IVec2::new(dice.between(0, PLOT - 2), dice.between(0, PLOT - 2)), dice)
    })
}

/// Whether a tree may stand within ten cells or so.
pub fn is_tree_near(landscape: &Landscape, at: IVec2) -> bool {
    let mut sites = tree_sites(landscape.seed, at - 10, at + 10);
    sites.any(|(root, mut dice)| dice.fraction() < tree_cover(landscape.spot(root.x, root.y)))
}

pub fn plant(survey: &Survey, volume: &mut Volume) {
    let (low, high) = (survey.corner - WIDEST_CROWN, survey.corner + SECTION_EDGE + WIDEST_CROWN);
    for (root, mut dice) in tree_sites(survey.seed, low, high) {
        let root = root - survey.corner;
        if root.min_element() < -WIDEST_CROWN || root.max_element() >= SECTION_EDGE + WIDEST_CROWN {
            continue;
        }
        let spot = survey.spot(root.x, root.y);
        if dice.fraction() < tree_cover(spot) && !survey.is_cliff(root.x, root.y) {
            let specimen = Specimen::of(spot.biome, &mut dice);
            Tree { volume, dice, root: IVec3::new(root.x, spot.height + 1, root.y) }.grow(specimen);
        }
    }

    let plants = Dice::new(survey.seed, "plants");
    for (x, z) in Survey::places() {
        let (spot, mut dice) = (survey.spot(x, z), plants.at(survey.corner.x + x, survey.corner.y + z));
        let ground = IVec3::new(x, spot.height, z);
        if let Some(plant) = volume.get_mut(ground).and_then(|soil| undergrowth(*soil, spot, &mut dice)) {
            volume.replace(ground + IVec3::Y, |old| old == TerrainBlock::Air, plant);
        }
    }
}

fn undergrowth(soil: TerrainBlock, spot: Spot, dice: &mut Dice) -> Option<TerrainBlock> {
    use TerrainBlock::*;
    let (roll, choice) = (dice.fraction(), dice.between(0, 2) as usize);
    match (soil, spot.biome) {
        (Sand, Biome::Desert) | (CoarseDirt, _) => (roll < 0.008).then_some(DeadBush),
        (Podzol, _) | (Grass, Biome::DarkForest) if roll < 0.012 => {
            Some([RedMushroom, BrownMushroom, BrownMushroom][choice])
        }
        (Grass | Podzol, Biome::Taiga | Biome::Jungle) => (roll < 0.05).then_some([Fern, Fern, Tuft][choice]),
        (Grass, Biome::Savanna) => (roll < 0.06).then_some(Tuft),
        (Grass, _) if spot.patch > 0.65 && roll < 0.1 => Some([Poppy, Dandelion, Daisy][choice]),
        (Grass, _) if spot.patch < -0.75 && roll < 0.08 => Some([Cornflower, Allium, Orchid][choice]),
        (Grass, _) => (roll < 0.045 + spot.patch * 0.04).then_some(Tuft),
        _ => None,
    }
}

struct Tree<'a> {
    volume: &'a mut Volume,
    dice: Dice,
    /// The lowest cell of the trunk.
    root: IVec3,
}

/// One tree's measurements.
#[derive(Clone, Copy)]
pub struct Specimen {
    species: Species,
    pub log: TerrainBlock,
    pub leaves: TerrainBlock,
    /// Of the trunk.
    pub height: i32,
    /// The squared radius of each layer of the crown, from one above the trunk downwards.
    pub layers: &'static [i32],
}

impl Specimen {
    pub fn of(biome: Biome, dice: &mut Dice) -> Self {
        use TerrainBlock::*;
        let species = species(biome, dice.fraction());
        let (log, leaves, shortest, tallest) = match species {
            Species::Oak => (OakLog, OakLeaves, 4, 6),
            Species::GreatOak => (OakLog, OakLeaves, 7, 9),
            Species::Birch => (BirchLog, BirchLeaves, 6, 8),
            Species::Spruce => (SpruceLog, SpruceLeaves, 7, 12),
            Species::DarkOak => (DarkOakLog, DarkOakLeaves, 5, 7),
            Species::Jungle => (JungleLog, JungleLeaves, 9, 14),
            Species::Acacia => (AcaciaLog, AcaciaLeaves, 5, 6),
            Species::Cherry => (CherryLog, CherryLeaves, 5, 6),
            Species::Cactus => (Cactus, Air, 2, 4),
        };
        let height = dice.between(shortest, tallest);
        let layers: &[i32] = match species {
            Species::Oak if height == 4 => &[1, 5, 6],
            Species::Oak => &[1, 5, 8, 5],
            Species::GreatOak => &[2, 8, 13, 17, 13, 5],
            Species::Birch => &[1, 2, 5, 5, 2],
            Species::Spruce => &[0, 1, 0, 2, 1, 5, 2, 8, 2, 10][..height as usize - 2],
            Species::DarkOak => &[5, 13, 17, 10],
            Species::Jungle => &[5, 13, 17],
            Species::Acacia => &[5, 13],
            Species::Cherry => &[5, 10, 13, 8],
            Species::Cactus => &[],
        };
        Self { species, log, leaves, height, layers }
    }
}

impl Tree<'_> {
    fn grow(&mut self, Specimen { species, log, leaves, height, layers }: Specimen) {
        for (below_top, &reach) in (0..).zip(layers) {
            self.disc(IVec3::Y * (height - below_top), reach, leaves);
        }
        if matches!(species, Species::Jungle | Species::Acacia) {
            let side = IVec3::new(self.dice.between(0, 1) * 2 - 1, 0, self.dice.between(0, 1) * 2 - 1);
            self.disc(side * 2 + IVec3::Y * (height * 2 / 3), 5, leaves);
            self.volume.set(self.root + side + IVec3::Y * (height * 2 / 3 - 1), log);
        }
        (0..height).for_each(|y| self.volume.set(self.root + IVec3::Y * y, log));
    }

    fn disc(&mut self, centre: IVec3, reach_squared: i32, leaves: TerrainBlock) {
        let reach = IVec3::new(1, 0, 1) * reach_squared.isqrt();
        for offset in CellBox::spanning(CellPos(-reach), CellPos(reach)).cells().map(|cell| cell.0) {
            let distance = offset.length_squared();
            // The rim is ragged. The dice are rolled whether or not the cell is in this column.
            let is_ragged = distance > 2 && distance > reach_squared - 2 && self.dice.fraction() < 0.25;
            if distance <= reach_squared && !is_ragged {
                self.volume.replace(self.root + centre + offset, |old| old == TerrainBlock::Air, leaves);
            }
        }
    }
}
