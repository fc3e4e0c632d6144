//! Change sets: the one form that every change to the world takes, whoever makes it.

pub mod brushes;
pub mod build;
pub mod bulk;
pub mod copying;
pub mod delta;
pub mod flags;
pub mod history;
pub mod joins;
pub mod limits;
pub mod painting;
pub mod pattern;
pub mod placement;
pub mod request;
pub mod revert;
pub mod runs;
pub mod solids;
pub mod stamp;

use self::build::Build;
pub use self::bulk::BulkEdit;
pub use self::flags::UpdateFlags;
pub use self::limits::{FEW_CELLS, check_size};
use crate::block::Block;
use crate::geometry::position::{CellBox, CellPos};

/// Makes an edit from a copy of a box, once that is complete.
pub type Sequel = Box<dyn FnOnce(Build) -> Option<Box<dyn BulkEdit>> + Send>;

pub enum Changes {
    /// New blocks for single cells. Of two for the same cell, the later wins.
    Cells(Vec<(CellPos, Block)>),
    Bulk(Box<dyn BulkEdit>),
    FromCopy(CellBox, Sequel),
}

pub struct ChangeSet {
    pub changes: Changes,
    pub response: UpdateFlags,
}

impl ChangeSet {
    pub fn cells(cells: Vec<(CellPos, Block)>) -> Self {
        Self { changes: Changes::Cells(cells), response: UpdateFlags::ALL }
    }

    pub fn bulk(edit: impl BulkEdit + 'static) -> Self {
        Self { changes: Changes::Bulk(Box::new(edit)), response: UpdateFlags::ALL }
    }

    pub fn with_response(self, response: UpdateFlags) -> Self {
        Self { response, ..self }
    }
}
