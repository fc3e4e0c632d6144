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
    let rows = hood.middle().cells.rows();
    let along_x = |y: usize, z: usize| {
        let row = rows[(y * 32 + z) % rows.len()];
        let shaped = row.filled & !row.opaque & !row.water;
        let Some(facing) = group.facing().filter(|_| row.filled != 0) else { return shaped };
        let beyond = hood.row_towards(facing, y as i32, z as i32);
        // A water surface lies below its cell's top, so a ceiling does not hide it.
        let hides_water = beyond.water | if facing == Facing::Up { 0 } else { beyond.opaque };
        shaped | row.opaque & !beyond.opaque | row.water & !hides_water
    };
    let mut masks = [[0; 32]; 32];
    match group.axis() {
        Axis::Y => (0..32).for_each(|y| set_bits(wanted[y]).for_each(|z| masks[y][z] = along_x(y, z))),
        Axis::Z => (0..32).for_each(|z| set_bits(wanted[z]).for_each(|y| masks[z][y] = along_x(y, z))),
        Axis::X => {
            for y in set_bits(wanted.iter().fold(0, |any, rows| any | rows)) {
                (0..32).for_each(|z| set_bits(along_x(y, z)).for_each(|x| masks[x][y] |= 1 << z));
            }
        }
    }
    masks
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
    let (section, local) = hood.locate(cell + facing.normal());
    if section.cells.rows()[local.row()].filled & local.bit() == 0 {
        return false;
    }
    let neighbour = section.cells.get(local);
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
