//! How the neighbours of a changed cell respond.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UpdateFlags {
    /// A fence, pane, wall or stairs that is set takes its shape from its neighbours.
    pub joins_self: bool,
    /// Those beside it take theirs afresh.
    pub joins_neighbours: bool,
    /// Water and sand nearby are checked, to flow or fall.
    pub updates_blocks: bool,
}

impl UpdateFlags {
    pub const ALL: Self = Self { joins_self: true, joins_neighbours: true, updates_blocks: true };
    /// For blocks whose joins were stated.
    pub const KEEP_JOINS: Self = Self { joins_self: false, ..Self::ALL };
    /// The cells become exactly what was asked, as for a paste.
    pub const NONE: Self = Self { joins_self: false, joins_neighbours: false, updates_blocks: false };
}
