//! The hotbar, and what the player's hand does to the block under the crosshair.

use glam::Vec3;
use serde::{Deserialize, Serialize};

use super::controls::Hold;
use super::debris::FUSE_TICKS;
use super::{Event, Game};
use crate::block::{Behaviour, Block};
use crate::edit::{ChangeSet, placement};
use crate::geometry::aabb::Aabb;
use crate::geometry::position::{CellPos, WorldPoint};
use crate::geometry::ray::Ray;
use crate::physics::body::Body;
use crate::world::pick::{Hit, pick};

/// How far the hand reaches, in cells.
pub const REACH: f32 = 8.0;
pub const HOTBAR_SLOTS: usize = 9;
/// Cells a second.
const THROWING_SPEED: f32 = 20.0;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Hand {
    pub hotbar: [Block; HOTBAR_SLOTS],
    selected: usize,
}

impl Default for Hand {
    fn default() -> Self {
        let names = [
            "oak_planks",
            "stone_bricks",
            "oak_log",
            "bricks",
            "glass",
            "oak_stairs",
            "oak_door",
            "torch",
            "tnt",
        ];
        Self { hotbar: names.map(Block::named), selected: 0 }
    }
}

impl Hand {
    pub fn selected(&self) -> usize {
        self.selected % HOTBAR_SLOTS
    }

    /// Counts round, so that stepping past either end wraps.
    pub fn select(&mut self, slot: isize) {
        self.selected = slot.rem_euclid(HOTBAR_SLOTS as isize) as usize;
    }

    pub fn held(&self) -> Block {
        self.hotbar[self.selected()]
    }

    /// Selects a block if it is on the hotbar, and otherwise puts it in the selected slot.
    pub fn take(&mut self, block: Block) {
        self.selected = self.hotbar.iter().position(|&own| own == block).unwrap_or(self.selected());
        self.hotbar[self.selected] = block;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gesture {
    Break,
    /// Opens a door or the like, unless sneaking; otherwise places.
    Use,
    Place,
    Pick,
    Throw,
    Ignite,
}

impl Game {
    pub fn aim(&self) -> Ray {
        Ray { origin: self.player.eye(1.0), direction: self.player.heading.direction() }
    }

    /// The block under the crosshair, if it is in reach.
    pub fn target(&self) -> Option<Hit> {
        pick(&self.site.land.world, self.aim(), REACH)
    }

    pub fn use_hand(&mut self, gesture: Gesture) {
        let (world, held) = (&self.site.land.world, self.hand.held());
        match (gesture, self.target()) {
            (Gesture::Throw, _) => self.throw(held),
            (Gesture::Pick, Some(hit)) => self.hand.take(placement::item_for(hit.block)),
            (Gesture::Ignite, Some(hit)) if hit.block.kind().behaviour == Behaviour::Explodes => {
                _ = self.ignite(hit.cell)
            }
            (Gesture::Ignite, _) => self.tell("Aim at TNT to light it"),
            (Gesture::Break, Some(hit)) => {
                if self.by_hand("break", placement::demolish(world, hit), Event::Broke(hit.cell, hit.block))
                    && !self.reduced_motion
                {
                    self.debris.particles.spawn_burst(hit.cell, hit.block, 1.0);
                }
            }
            (Gesture::Use | Gesture::Place, Some(hit)) => {
                let swung = placement::swing(world, hit);
                if swung.is_empty() || self.controls.is_held(Hold::Sneak) {
                    self.place(placement::place(world, held, hit, self.player.heading));
                } else if gesture == Gesture::Use {
                    self.by_hand("open", swung, Event::Placed(hit.cell, hit.block));
                }
            }
            // With nothing to build on, as in an empty world, the first block may go in mid-air.
            (Gesture::Use, None) if self.player.is_flying => {
                let cell = (self.aim().origin + self.aim().direction * 4.0).cell;
                self.place(
                    world
                        .block(cell)
                        .filter(|block| block.is_replaceable())
                        .map(|_| (cell, held))
                        .into_iter()
                        .collect(),
                );
            }
            (_, None) => {}
        }
    }

    /// Sets an explosive loose with its fuse burning.
    pub fn ignite(&mut self, cell: CellPos) -> anyhow::Result<u64> {
        let block = self.site.land.world.block_or_air(cell);
        anyhow::ensure!(
            block.kind().behaviour == Behaviour::Explodes,
            "the block at {cell} is {block}, which does not explode"
        );
        let body = Body { fuse: FUSE_TICKS, ..Body::new(block, WorldPoint::centre_of(cell), Vec3::Y * 4.0) };
        Ok(self.site.act("ignite", ChangeSet::cells(vec![(cell, Block::AIR)]), vec![body])?)
    }

    fn place(&mut self, cells: Vec<(CellPos, Block)>) {
        let is_in_the_way = |&(cell, block): &(CellPos, Block)| {
            let is_hit = |solid: &Aabb| {
                Aabb { max: solid.max.min(Vec3::ONE), ..*solid }.overlaps(self.player.bounds(cell))
            };
            block.state().model.collision.iter().any(is_hit)
        };
        if let Some(&(cell, block)) = cells.first().filter(|_| !cells.iter().any(is_in_the_way)) {
            self.by_hand("place", cells, Event::Placed(cell, block));
        }
    }

    fn throw(&mut self, block: Block) {
        let Ray { origin, direction } = self.aim();
        // It starts clear of the player, unless a wall is nearer than that.
        let start = origin
            + direction * if pick(&self.site.land.world, self.aim(), 1.8).is_some() { 0.0 } else { 1.2 };
        let fuse = if block.kind().behaviour == Behaviour::Explodes { FUSE_TICKS } else { 0 };
        let body =
            Body { fuse, ..Body::new(block, start, direction * THROWING_SPEED + self.player.velocity) };
        if start.cell.is_in_world() && self.site.activity.room() > 0 && !block.is_air() {
            _ = self.site.act("throw", ChangeSet::cells(Vec::new()), vec![body]);
        }
    }

    /// Returns whether anything changed. While a large edit is under way, nothing does.
    fn by_hand(&mut self, label: &str, cells: Vec<(CellPos, Block)>, event: Event) -> bool {
        let cells = self.tools.symmetry.repeat(&cells);
        let changed = self.site.act(label, ChangeSet::cells(cells), Vec::new());
        self.events.extend(changed.as_ref().err().map(|error| Event::Problem(error.to_string())));
        let has_changed = changed.is_ok_and(|changed| changed > 0);
        self.events.extend(has_changed.then_some(event));
        has_changed
    }
}
