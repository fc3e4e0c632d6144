//! What a player should see or hear, beside the replies to commands.

use crate::block::Block;
use crate::geometry::position::CellPos;

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    Notice(String),
    Problem(String),
    Broke(CellPos, Block),
    Placed(CellPos, Block),
    /// With the explosive, if there was one.
    Exploded(CellPos, Option<Block>),
}
