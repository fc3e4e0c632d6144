//! Tools that work cell by cell around a point: brushes, flood paint and lines, and the mirror for them.

use std::collections::VecDeque;

use glam::IVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::pattern::Pattern;
use crate::block::{Block, Orientation};
use crate::geometry::facing::{Axis, Facing};
use crate::geometry::position::{CellBox, CellPos};
use crate::world::World;

pub const MAX_BRUSH_RADIUS: i32 = 32;
pub const MAX_FLOOD_RADIUS: i32 = 64;
pub const MAX_LINE_CELLS: i32 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Brush {
    /// Fills what is empty.
    Add,
    Carve,
    /// Changes the material of what is solid.
    Paint,
    /// Each cell becomes solid or empty as most of those around it are.
    Smooth,
}

impl Brush {
    pub const NAMED: [(&str, Self); 4] =
        [("add", Self::Add), ("carve", Self::Carve), ("paint", Self::Paint), ("smooth", Self::Smooth)];

    /// One dab. The cells within a cell of the ball must be loaded.
    pub fn dab(
        self,
        world: &World,
        centre: CellPos,
        radius: i32,
        pattern: &Pattern,
    ) -> Vec<(CellPos, Block)> {
        let ball = CellBox::around(centre, radius)
            .cells()
            .filter(|&cell| (cell - centre).length_squared() <= radius * radius + radius * 4 / 5);
        let change = |cell| match (self, world.block_or_air(cell)) {
            (Self::Add, old) => old.is_replaceable().then(|| pattern.block(cell)),
            (Self::Carve, old) => (!old.is_air()).then_some(Block::AIR),
            (Self::Paint, old) => (!old.is_replaceable()).then(|| pattern.block(cell)),
            (Self::Smooth, old) => smoothed(world, cell, old),
        };
        ball.filter_map(|cell| Some((cell, change(cell)?))).collect()
    }
}

fn smoothed(world: &World, cell: CellPos, old: Block) -> Option<Block> {
    let solids = || {
        CellBox::around(cell, 1)
            .cells()
            .map(|near| world.block_or_air(near))
            .filter(|block| !block.is_replaceable())
    };
    match (old.is_replaceable(), solids().count()) {
        (false, ..14) => Some(Block::AIR),
        // The last is the highest, which is the one that shows: grass, not the earth beneath it.
        (true, 14..) => solids().last(),
        _ => None,
    }
}

/// The cells joined to `start`, face to face, that hold the same kind of block, within a radius.
pub fn flood(world: &World, start: CellPos, radius: i32) -> Vec<CellPos> {
    let kind = world.block_or_air(start);
    let (mut found, mut queue) = (FxHashSet::from_iter([start]), VecDeque::from([start]));
    while let Some(cell) = queue.pop_front() {
        let near = Facing::ALL
            .map(|side| cell.step(side))
            .into_iter()
            .filter(|&next| next.is_in_world() && (next - start).length_squared() <= radius * radius);
        queue.extend(near.filter(|&next| {
            world.block(next).is_some_and(|block| block.is_same_kind(kind)) && found.insert(next)
        }));
    }
    found.into_iter().collect()
}

/// One cell for each step along the longest axis, both ends included.
pub fn line(from: CellPos, to: CellPos) -> impl Iterator<Item = CellPos> {
    let steps = (to - from).abs().max_element();
    (0..=steps).map(move |step| {
        from + ((to - from).as_dvec3() * f64::from(step) / f64::from(steps.max(1))).round().as_ivec3()
    })
}

/// Upright mirrors through the middle of a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Symmetry {
    pub centre: CellPos,
    /// East and west are mirrored.
    pub reverses_x: bool,
    /// North and south are mirrored.
    pub reverses_z: bool,
}

impl Symmetry {
    /// Each way in which an edit is repeated, beginning with the edit itself.
    pub fn images(self) -> Vec<Orientation> {
        let mirrors =
            [(Axis::X, self.reverses_x), (Axis::Z, self.reverses_z)].into_iter().filter(|&(_, is_on)| is_on);
        mirrors.fold(vec![Orientation::default()], |images, (axis, _)| {
            [images.clone(), images.iter().map(|image| image.flipped(axis)).collect()].concat()
        })
    }

    /// Far beyond the world, the result is merely somewhere outside it.
    pub fn reflect(self, image: Orientation, cell: CellPos) -> CellPos {
        let limit = IVec3::splat(1 << 30);
        CellPos(self.centre.0.saturating_add(image.vector(cell - self.centre)).clamp(-limit, limit))
    }

    /// The cells with their mirror images. Where an image falls on an original, the original wins.
    pub fn repeat(self, cells: &[(CellPos, Block)]) -> Vec<(CellPos, Block)> {
        let images = self.images().into_iter().rev().flat_map(|image| {
            let mut mirrored = FxHashMap::default();
            cells.iter().map(move |&(cell, block)| {
                (self.reflect(image, cell), *mirrored.entry(block).or_insert_with(|| image.block(block)))
            })
        });
        images.collect()
    }
}
