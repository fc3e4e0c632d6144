//! Which faces of a cell show, and what each looks like.

use glam::IVec3;

use super::quad::{Field, Quad, Shading};
use crate::geometry::facing::{Axis, Facing};
use crate::geometry::position::{LocalPos, set_bits};
use crate::world::block::{Block, FaceGroup, ModelQuad, Pass};
use crate::world::column::Neighbourhood;
use crate::world::water;

/// For each layer of a section and each row `v` in it, a bit for each `u`.
pub type SliceMasks = [[u32; 32]; 32];

/// The cells that may show a face of one group, found 32 at a time from the sections' bit masks.
/// `wanted` has a bit for each row of each layer; other rows may or may not be filled in.
pub fn candidates(hood: &Neighbourhood, group: FaceGroup, wanted: &[u32; 32]) -> SliceMasks {
    // A copy of the loops for each facing leaves no choice to be made inside them.
    match group.facing() {
        Some(Facing::West) => candidates_facing(hood, Some(Facing::West), Axis::X, wanted),
        Some(Facing::East) => candidates_facing(hood, Some(Facing::East), Axis::X, wanted),
        Some(Facing::Down) => candidates_facing(hood, Some(Facing::Down), Axis::Y, wanted),
        Some(Facing::Up) => candidates_facing(hood, Some(Facing::Up), Axis::Y, wanted),
        Some(Facing::North) => candidates_facing(hood, Some(Facing::North), Axis::Z, wanted),
        Some(Facing::South) => candidates_facing(hood, Some(Facing::South), Axis::Z, wanted),
        None => candidates_facing(hood, None, group.axis(), wanted),
    }
}

#[inline(always)]
fn candidates_facing(
    hood: &Neighbourhood,
    facing: Option<Facing>,
    axis: Axis,
    wanted: &[u32; 32],
) -> SliceMasks {
    let mut masks = [[0; 32]; 32];
    let layers = if axis == Axis::X { 1 } else { 32 };
    for layer in 0..layers {
        let rows =
            if axis == Axis::X { wanted.iter().fold(0, |any, rows| any | rows) } else { wanted[layer] };
        for v in set_bits(rows) {
            match axis {
                Axis::Y => masks[layer][v] = row_candidates(hood, facing, layer, v),
                Axis::Z => masks[layer][v] = row_candidates(hood, facing, v, layer),
                Axis::X => {
                    for z in 0..32 {
                        set_bits(row_candidates(hood, facing, v, z)).for_each(|x| masks[x][v] |= 1 << z);
                    }
                }
            }
        }
    }
    masks
}

/// The cells of one row along x that may show a face.
#[inline(always)]
fn row_candidates(hood: &Neighbourhood, facing: Option<Facing>, y: usize, z: usize) -> u32 {
    let (y, z) = (y % 32, z % 32);
    let row = hood.middle().cells.rows()[y * 32 + z];
    let shaped = row.filled & !row.opaque & !row.water;
    let Some(facing) = facing.filter(|_| row.filled != 0) else { return shaped };
    let beyond = hood.row_towards(facing, y as i32, z as i32);
    // A water surface lies below its cell's top, so a ceiling does not hide it.
    let hides_water = beyond.water | if facing == Facing::Up { 0 } else { beyond.opaque };
    shaped | row.opaque & !beyond.opaque | row.water & !hides_water
}

/// The unshaded face of a block that is a plain opaque cube. Most faces are these, and come in runs.
pub fn cube_face(block: Block, group: FaceGroup) -> Option<Quad> {
    let state = block.state();
    match state.model.quads(group) {
        [quad] if state.is_opaque() && state.emission == 0 && quad.on_border && quad.is_sheet => {
            Some(Quad::face(quad, block.surface(quad), state.pass, Shading::default()))
        }
        _ => None,
    }
}

/// Calls `show` with each visible face, in one group, of a cell of the middle section.
#[inline]
pub fn visible_faces(hood: &Neighbourhood, cell: IVec3, group: FaceGroup, mut show: impl FnMut(Quad)) {
    let block = hood.middle().cells.get(LocalPos::wrapping(cell));
    let state = block.state();
    for quad in state.model.quads(group) {
        let face = |shading| Quad::face(quad, block.surface(quad), state.pass, shading);
        match group.facing() {
            Some(facing) if block.water_level().is_some() => {
                water_face(hood, cell, facing, face).into_iter().for_each(&mut show)
            }
            Some(facing) if quad.on_border && is_hidden(hood, cell, facing, block, quad) => {}
            _ if state.emission > 0 => show(face(Shading::default()).with(Field::GLOWS, 1)),
            None => show(face(Shading::flat(hood.light(cell)))),
            Some(facing) => {
                let front = if quad.on_border { cell + facing.normal() } else { cell };
                let mut shading = Shading::smooth(hood, front, facing.axis());
                if state.pass == Pass::Translucent {
                    shading.occlusion = 0;
                }
                show(face(if quad.is_sheet { shading } else { shading.within(quad.extent) }));
            }
        }
    }
}

/// A face in the cell's wall is hidden by anything opaque that covers it. Glass and leaves hide their like.
#[inline]
fn is_hidden(hood: &Neighbourhood, cell: IVec3, facing: Facing, block: Block, quad: &ModelQuad) -> bool {
    if hood.is_air(cell + facing.normal()) {
        return false;
    }
    let neighbour = hood.block(cell + facing.normal());
    let (state, theirs) = (block.state(), neighbour.state());
    let hides = theirs.pass == Pass::Opaque
        || block.looks_same_kind(neighbour)
        || state.dims_sky && theirs.dims_sky && state.pass == theirs.pass;
    hides && theirs.model.covers_part(facing.opposite(), quad.extent)
}

fn water_face(
    hood: &Neighbourhood,
    cell: IVec3,
    facing: Facing,
    face: impl Fn(Shading) -> Quad,
) -> Option<Quad> {
    let neighbour = hood.block(cell + facing.normal());
    let is_walled = neighbour.state().seals & facing.opposite().bit() != 0;
    if neighbour.water_level().is_some() || is_walled && facing != Facing::Up {
        return None;
    }
    let front = if is_walled { cell } else { cell + facing.normal() };
    let shading = Shading { occlusion: 0, ..Shading::smooth(hood, front, facing.axis()) };

    let (u, v) = facing.axis().across();
    let base = cell + facing.normal().max(IVec3::ZERO);
    let drops = (0..4).map(|corner| {
        let vertex = base + u.unit() * (corner & 1) + v.unit() * (corner >> 1);
        if vertex.y > cell.y { surface_drop(hood, vertex.with_y(cell.y)) << (4 * corner) } else { 0 }
    });
    Some(face(shading).as_water(drops.sum()))
}

/// How far below the top of its layer the water stands at the vertical edge between four cells, in
/// sixteenths. All four use the deepest of them, so their surfaces meet.
fn surface_drop(hood: &Neighbourhood, edge: IVec3) -> u32 {
    let depth = |cell: IVec3| {
        let level = hood.block(cell).water_level()?;
        Some(if hood.block(cell + IVec3::Y).water_level().is_some() { 16 } else { water::depth(level) })
    };
    let around = [IVec3::ZERO, IVec3::X, IVec3::Z, IVec3::X + IVec3::Z].map(|back| depth(edge - back));
    16 - around.into_iter().flatten().max().unwrap_or(16)
}
