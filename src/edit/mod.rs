//! Change sets: the one form that every change to the world takes, whoever makes it.

pub mod brushes;
pub mod build;
pub mod delta;
pub mod joins;
pub mod pattern;
pub mod placement;
pub mod runs;
pub mod solids;
pub mod stamp;

use std::sync::Arc;

use self::build::Build;
use crate::block::Block;
use crate::geometry::position::{CellBox, CellPos, SectionPos};
use crate::world::cells::Cells;

/// The most cells that one edit may span.
pub const MAX_EDIT_CELLS: u128 = 1 << 30;
/// The most sections that it may touch. Only a box that is thin in two directions gets here first.
pub const MAX_EDIT_SECTIONS: u128 = 1 << 22;
/// Up to this many cells, patching light cell by cell is quicker than lighting whole columns afresh.
pub const FEW_CELLS: usize = 2048;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum EditError {
    #[error("that spans {0} cells, and the limit is {MAX_EDIT_CELLS} (2^30)")]
    TooManyCells(u128),
    #[error("that crosses {0} sections of 32x32x32 cells, and the limit is {MAX_EDIT_SECTIONS}")]
    TooManySections(u128),
    #[error("that reaches {0}, outside the world: x and z go to ±1000000000, y from -1024 to 1023")]
    OutsideWorld(CellPos),
}

/// Checks that a box lies in the world and is small enough to read or edit in one go.
pub fn check_size(cells: CellBox) -> Result<CellBox, EditError> {
    let sections = CellBox { min: CellPos(cells.min.section().0), max: CellPos(cells.max.section().0) };
    match [cells.min, cells.max].into_iter().find(|corner| !corner.is_in_world()) {
        Some(corner) => Err(EditError::OutsideWorld(corner)),
        None if cells.volume() > MAX_EDIT_CELLS => Err(EditError::TooManyCells(cells.volume())),
        None if sections.volume() > MAX_EDIT_SECTIONS => Err(EditError::TooManySections(sections.volume())),
        None => Ok(cells),
    }
}

/// An edit of any size, worked a section at a time.
pub trait BulkEdit: Send + Sync {
    /// Each section that it may change, once, with the box in it that holds the changes.
    fn parts(&self) -> Vec<(SectionPos, CellBox)>;

    /// The section's new blocks.
    fn rewrite(&self, section: SectionPos, part: CellBox, old: &Arc<Cells>) -> Arc<Cells>;
}

/// Makes an edit from a copy of a box, once that is complete.
pub type Sequel = Box<dyn FnOnce(Build) -> Option<Box<dyn BulkEdit>> + Send>;

pub enum Changes {
    /// New blocks for single cells. Of two for the same cell, the later wins.
    Cells(Vec<(CellPos, Block)>),
    Bulk(Box<dyn BulkEdit>),
    FromCopy(CellBox, Sequel),
}

/// How the world answers a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Response {
    /// Fences, panes, walls and stairs join up; water flows and sand falls.
    Full,
    /// The same, but the blocks that were set keep their stated joins.
    KeepJoins,
    /// The cells become exactly these and nothing stirs: for imports, pastes and undo.
    Verbatim,
}

pub struct ChangeSet {
    pub changes: Changes,
    pub response: Response,
}

impl ChangeSet {
    pub fn cells(cells: Vec<(CellPos, Block)>) -> Self {
        Self { changes: Changes::Cells(cells), response: Response::Full }
    }

    pub fn bulk(edit: impl BulkEdit + 'static) -> Self {
        Self { changes: Changes::Bulk(Box::new(edit)), response: Response::Full }
    }

    pub fn with_response(self, response: Response) -> Self {
        Self { response, ..self }
    }
}
