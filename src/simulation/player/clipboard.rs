//! What a player has copied, and how it is turned for pasting.

use std::sync::Arc;

use glam::IVec3;

use crate::block::Orientation;
use crate::edit::build::Build;
use crate::edit::stamp::Stamp;
use crate::geometry::position::CellPos;

#[derive(Default)]
pub struct Clipboard {
    content: Option<Arc<Build>>,
    pub orientation: Orientation,
    /// Moves the paste from where the crosshair puts it.
    pub nudge: IVec3,
}

impl Clipboard {
    pub fn content(&self) -> Option<&Arc<Build>> {
        self.content.as_ref()
    }

    pub fn set(&mut self, content: Arc<Build>) {
        *self = Self { content: Some(content), ..Self::default() };
    }

    /// The paste that stands the middle of the content's floor on a cell.
    pub fn stamp(&self, cell: CellPos) -> Option<Stamp> {
        let build = self.content.clone()?;
        let size = self.orientation.vector(build.size()).abs();
        Some(Stamp::once(build, self.orientation, cell + (self.nudge - size.with_y(0) / 2)))
    }
}
