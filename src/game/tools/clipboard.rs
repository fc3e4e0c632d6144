//! The clipboard, and the ghost that shows where it would land.

use std::sync::{Arc, Mutex, PoisonError};

use glam::IVec3;

use crate::block::Orientation;
use crate::edit::build::Build;
use crate::edit::stamp::Stamp;
use crate::geometry::position::CellPos;
use crate::mesh::{Meshes, mesh_isolated};

/// A build that reaches into more sections than this is previewed as a box alone.
const MAX_GHOST_SECTIONS: usize = 1500;

#[derive(Default)]
pub struct Clipboard {
    /// Shared with a copy that is still under way, which fills it when it is done.
    content: Arc<Mutex<Option<Arc<Build>>>>,
    pub orientation: Orientation,
    /// Moves the ghost from where the crosshair puts it.
    pub nudge: IVec3,
    /// What the ghost in the meshes shows.
    ghost: Option<(Arc<Build>, Orientation)>,
}

impl Clipboard {
    pub fn content(&self) -> Option<Arc<Build>> {
        self.content.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Returns what to call with the new content.
    pub fn receive(&mut self) -> impl FnOnce(Arc<Build>) + Send + use<> {
        (self.orientation, self.nudge) = Default::default();
        let content = Arc::clone(&self.content);
        move |build| *content.lock().unwrap_or_else(PoisonError::into_inner) = Some(build)
    }

    /// The paste that stands the middle of the content's floor on a cell.
    pub fn stamp(&self, cell: CellPos) -> Option<Stamp> {
        let build = self.content()?;
        let size = self.orientation.vector(build.size()).abs();
        Some(Stamp::once(build, self.orientation, cell + (self.nudge - size.with_y(0) / 2)))
    }

    /// Meshes the ghost with its lowest corner at the origin, or drops it, if that has changed.
    pub fn update_ghost(&mut self, is_wanted: bool, meshes: &mut Meshes, pool: &rayon::ThreadPool) {
        let wanted = self.content().filter(|_| is_wanted).map(|build| (build, self.orientation));
        let identity = |ghost: &Option<(Arc<Build>, Orientation)>| {
            ghost.as_ref().map(|(build, orientation)| (Arc::as_ptr(build), *orientation))
        };
        if identity(&wanted) == identity(&self.ghost) {
            return;
        }
        let drawable = wanted.clone().filter(|(build, _)| build.parts().count() <= MAX_GHOST_SECTIONS);
        let mesh = |(build, orientation)| {
            pool.install(|| mesh_isolated(&Stamp::once(build, orientation, CellPos::default()).sections()))
        };
        meshes.set_ghost(drawable.map(mesh).unwrap_or_default());
        self.ghost = wanted;
    }
}
