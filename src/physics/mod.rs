//! Movement and collision of the player, loose cubes and particles.
//!
//! All arithmetic is relative to a nearby cell, so it gives the same bits anywhere in the world.

pub mod body;
pub mod particles;
pub mod player_body;
pub mod regions;
pub mod solver;
pub mod sweep;

/// Ticks in a second.
pub const TICK_RATE: u32 = 60;
/// The length of a tick in seconds.
pub const TICK: f32 = 1.0 / TICK_RATE as f32;
/// In cells per second squared.
pub const GRAVITY: f32 = 30.0;
