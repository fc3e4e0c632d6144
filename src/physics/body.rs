//! A loose cube.

use glam::{Vec2, Vec3};

use crate::block::Block;
use crate::geometry::aabb::Aabb;
use crate::geometry::position::{CellPos, WorldPoint};
use crate::world::cause::StepId;

/// A little narrower than a cell, so that it drops into a one-cell hole; as tall, so that stacks stay on the grid.
pub const SIZE: Vec3 = Vec3::new(0.96875, 1.0, 0.96875);
/// The most loose cubes at once.
pub const MAX_BODIES: usize = 200_000;
/// The greatest speed along any axis, in cells a second.
pub const MAX_SPEED: f32 = 2000.0;

/// Ticks without moving after which a body sleeps: it is no longer tested against terrain or uploaded.
pub const SLEEP_TICKS: u16 = 16;
/// Ticks without moving after which a body that stands on the terrain becomes a cell.
pub const SETTLE_TICKS: u16 = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Body {
    /// Rises with each body made, and so along the list of bodies.
    pub id: u64,
    pub block: Block,
    /// The step of the history that set it loose.
    pub cause: StepId,
    /// The centre.
    pub position: WorldPoint,
    pub velocity: Vec3,
    /// Where it is drawn, from where it is. Coming to rest, it glides over the cell that it will become.
    pub draw_offset: Vec3,
    /// How far it was seen to move in the last tick.
    pub last_motion: Vec3,
    /// How far it has tumbled about x and z, in turns. This is only for show: the box that collides never turns.
    pub tumble: Vec2,
    pub last_tumble: Vec2,
    pub still_ticks: u16,
    /// Ticks until it explodes, or 0 if it is not lit.
    pub fuse: u16,
    /// It stood on the terrain or the player, not just on other bodies, in the last tick.
    pub is_grounded: bool,
}

impl Body {
    pub fn new(block: Block, position: WorldPoint, velocity: Vec3) -> Self {
        let (last_motion, tumble) = (Vec3::ZERO, Vec2::ZERO);
        Self {
            id: 0,
            block,
            cause: StepId::default(),
            position,
            velocity,
            draw_offset: Vec3::ZERO,
            last_motion,
            tumble,
            last_tumble: tumble,
            still_ticks: 0,
            fuse: 0,
            is_grounded: false,
        }
    }

    /// Its box, relative to a nearby cell.
    #[inline]
    pub fn bounds(&self, origin: CellPos) -> Aabb {
        let centre = self.position.relative_to(origin);
        Aabb { min: centre - SIZE / 2.0, max: centre + SIZE / 2.0 }
    }

    #[inline]
    pub fn is_asleep(&self) -> bool {
        self.still_ticks >= SLEEP_TICKS
    }

    pub fn is_ready_to_settle(&self) -> bool {
        self.still_ticks >= SETTLE_TICKS && self.is_grounded && self.fuse == 0
    }
}
