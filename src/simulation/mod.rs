//! The authority on one world.

pub mod loader;
pub mod source;
pub mod tickets;
pub mod workers;
