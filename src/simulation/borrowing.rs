//! Cubes that a step took over from another: undo gives them back, and redo takes them again if they are still there.

use std::collections::BTreeMap;

use glam::Vec3;
use rustc_hash::FxHashMap;

use super::motion::{Motion, MotionSnapshot};
use crate::block::Block;
use crate::edit::delta::{Delta, SectionDelta};
use crate::edit::history::BorrowedCube;
use crate::edit::runs::CellChange;
use crate::geometry::position::{SectionPos, WorldPoint};
use crate::physics::body::Body;

/// Sets them loose where they were taken. One that is now buried settles in the nearest free cell.
pub fn give_back(cubes: &[BorrowedCube], motion: &mut Motion) {
    for &BorrowedCube { block, cell, cause } in cubes.iter().filter(|cube| cube.cell.is_in_world()) {
        motion.add_body(Body::new(block, WorldPoint::centre_of(cell), Vec3::ZERO), cause);
    }
}

/// Before a redo, drops the cubes that have gone elsewhere since the undo, and keeps `changes` from making them again.
pub fn drop_missing(
    cubes: &mut Vec<BorrowedCube>,
    motion: &Motion,
    changes: &mut BTreeMap<SectionPos, SectionDelta>,
) {
    if cubes.is_empty() {
        return;
    }
    let mut loose = CubeCounts::of(motion.bodies().iter().map(as_cube));
    let mut emptied = Delta::default();
    for missing in cubes.extract_if(.., |cube| !loose.take(*cube)).filter(|cube| cube.cell.is_in_world()) {
        emptied.record(missing.cell, CellChange { before: Block::AIR, after: missing.block });
    }
    for (section, mut delta) in emptied.sections {
        changes.get(&section).into_iter().for_each(|later| delta.extend(later));
        changes.insert(section, delta);
    }
}

/// Takes their bodies out of the world.
pub fn take_again(cubes: &[BorrowedCube], motion: &mut Motion) -> MotionSnapshot {
    let mut wanted = CubeCounts::of(cubes.iter().copied());
    motion.pause_bodies(|body| wanted.take(as_cube(body)))
}

fn as_cube(body: &Body) -> BorrowedCube {
    BorrowedCube { block: body.block, cell: body.position.cell, cause: body.cause }
}

struct CubeCounts(FxHashMap<BorrowedCube, usize>);

impl CubeCounts {
    fn of(cubes: impl Iterator<Item = BorrowedCube>) -> Self {
        let mut counts = FxHashMap::default();
        cubes.for_each(|cube| *counts.entry(cube).or_default() += 1);
        Self(counts)
    }

    /// Returns whether there was one left.
    fn take(&mut self, cube: BorrowedCube) -> bool {
        self.0.get_mut(&cube).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
    }
}
