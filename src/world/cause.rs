//! Who is behind a change. Cells, loose cubes and block updates all carry these.

use serde::{Deserialize, Serialize};

/// A player of one world. It is the same after a restart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PlayerId(pub u32);

/// A step of one player's history. Later steps have higher numbers, and 0 is none of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct StepNumber(pub u32);

/// The step that set something in motion. Whatever that changes is undone with the step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct StepId {
    pub player: PlayerId,
    pub number: StepNumber,
}
