//! Everyone who has ever played in a world. Those who are away keep their histories, since their water may still flow.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use super::state::Player;
use crate::edit::history::BorrowedCube;
use crate::geometry::position::CellPos;
use crate::physics::body::Body;
use crate::simulation::event::Event;
use crate::world::cause::{PlayerId, StepId};

/// The name of whoever opens the world's file.
pub const OWNER: &str = "owner";

#[derive(Default)]
pub struct Players(BTreeMap<PlayerId, Player>);

impl Players {
    pub fn insert(&mut self, player: Player) {
        self.0.insert(player.id(), player);
    }

    /// An id that nobody has.
    pub fn vacant_id(&self) -> PlayerId {
        (0..).map(PlayerId).find(|id| !self.0.contains_key(id)).unwrap_or_default()
    }

    pub fn get(&self, id: PlayerId) -> Option<&Player> {
        self.0.get(&id)
    }

    pub fn get_mut(&mut self, id: PlayerId) -> Option<&mut Player> {
        self.0.get_mut(&id)
    }

    pub fn all(&self) -> impl Iterator<Item = &Player> {
        self.0.values()
    }

    pub fn all_mut(&mut self) -> impl Iterator<Item = &mut Player> {
        self.0.values_mut()
    }

    pub fn present(&self) -> impl Iterator<Item = &Player> {
        self.all().filter(|player| player.is_present())
    }

    pub fn present_mut(&mut self) -> impl Iterator<Item = &mut Player> {
        self.all_mut().filter(|player| player.is_present())
    }

    /// Gives a cube to a step, which gives it back if it is undone. A step never takes one from a later step of the
    /// same player, since that is undone first.
    pub fn hand_over(&mut self, cube: &mut Body, cell: CellPos, to: StepId) {
        if let Some(player) =
            self.get_mut(to.player).filter(|_| to.player != cube.cause.player || to > cube.cause)
        {
            player
                .history_mut()
                .borrow_cube(to.number, BorrowedCube { block: cube.block, cell, cause: cube.cause });
            cube.cause = to;
        }
    }

    /// Tells everyone who is present.
    pub fn broadcast(&mut self, event: &Event) {
        self.present_mut().for_each(|player| player.notify(event.clone()));
    }
}

/// For an id that joining gave, which stays good because no player is ever removed.
impl Index<PlayerId> for Players {
    type Output = Player;

    fn index(&self, id: PlayerId) -> &Player {
        &self.0[&id]
    }
}

impl IndexMut<PlayerId> for Players {
    fn index_mut(&mut self, id: PlayerId) -> &mut Player {
        self.0.get_mut(&id).expect("the player has joined")
    }
}
