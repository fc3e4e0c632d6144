//! The authority on one world.

pub mod blast;
pub mod clock;
pub mod editor;
pub mod event;
pub mod loader;
pub mod motion;
pub mod places;
pub mod player;
pub mod source;
pub mod tickets;
pub mod unstable;
pub mod workers;
