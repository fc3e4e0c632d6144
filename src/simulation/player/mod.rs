//! One player, and all the players of a world.

pub mod clipboard;
pub mod controls;
pub mod hand;
pub mod hotbar;
mod players;
mod state;
pub mod tools;

pub use players::{OWNER, Players};
pub use state::{LONG_REACH, Player};
