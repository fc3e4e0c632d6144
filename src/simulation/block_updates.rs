//! Block updates: water flows and drains, and sand falls.

use glam::{IVec3, Vec3};
use rustc_hash::FxHashSet;

use super::consequences::Consequences;
use super::unstable::can_fall;
use crate::block::{Behaviour, Block};
use crate::geometry::position::WorldPoint;
use crate::physics::body::Body;
use crate::world::water;

/// The most cells that are updated in one tick, however great the flood.
pub const CELLS_PER_TICK: usize = 384;

/// Runs the updates that are due. All of them see the world as it was at the start of the tick.
pub fn tick(consequences: &mut Consequences) {
    let due = consequences.motion.take_due(CELLS_PER_TICK);
    if due.is_empty() {
        return;
    }
    consequences.obtain_around(due.iter().map(|&(cell, _)| cell));
    let (mut changes, mut fallen) = (Vec::new(), FxHashSet::default());
    for (cell, cause) in due {
        let world = consequences.editor.world();
        let is_falling = can_fall(world, cell);
        if !consequences.can_change(cell) || is_falling && consequences.motion.room() == 0 {
            consequences.motion.schedule(cell, cause);
        } else if is_falling {
            // All the sand that stands on it goes with it.
            for cell in (0..consequences.motion.room() as i32).map(|up| cell + IVec3::Y * up) {
                let block = world.block_or_air(cell);
                let falls =
                    block.kind().behaviour == Behaviour::Falls && !consequences.editor.is_near_lock(cell);
                if !falls || !fallen.insert(cell) {
                    break;
                }
                let body = Body::new(block, WorldPoint::centre_of(cell), Vec3::ZERO);
                consequences.motion.add_body(body, consequences.owner(cause, cell));
                changes.push((cell, Block::AIR, cause));
            }
        } else if let Some(block) = water::next_state(world, cell) {
            changes.push((cell, block, cause));
        }
    }
    consequences.apply(changes);
}
