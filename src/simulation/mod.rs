//! The authority on one world.

pub mod blast;
pub mod block_updates;
pub mod clock;
pub mod consequences;
pub mod debris;
pub mod editor;
pub mod event;
pub mod job;
pub mod loader;
pub mod migration;
pub mod motion;
pub mod places;
pub mod plan;
pub mod player;
pub mod records;
pub mod requests;
pub mod saver;
pub mod source;
pub mod task;
pub mod tickets;
pub mod travel;
pub mod unstable;
pub mod workers;
