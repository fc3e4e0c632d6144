//! The seed and generator of a world.

use serde::{Deserialize, Serialize};

use crate::world::terrain::Terrain;

/// What unedited terrain is made from. It is written once, when the world is created.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Origin {
    pub seed: i64,
    pub terrain: Terrain,
    pub generator: u32,
}
