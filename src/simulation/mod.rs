//! The authority on one world.

pub mod editor;
pub mod loader;
pub mod source;
pub mod tickets;
pub mod unstable;
pub mod workers;
