//! The see-through preview of a paste.

use std::sync::Arc;

use crate::block::Orientation;
use crate::edit::build::Build;
use crate::edit::stamp::Stamp;
use crate::geometry::position::CellPos;
use crate::mesh::{Meshes, mesh_isolated};
use crate::simulation::player::clipboard::Clipboard;

/// A build that reaches into more sections than this is previewed as a box alone.
const MAX_SECTIONS: usize = 1500;

/// What the ghost in the meshes shows.
#[derive(Default)]
pub struct Ghost(Option<(Arc<Build>, Orientation)>);

impl Ghost {
    /// Meshes a clipboard with its lowest corner at the origin, or drops the mesh, if that has changed.
    pub fn update(&mut self, clipboard: Option<&Clipboard>, meshes: &mut Meshes, pool: &rayon::ThreadPool) {
        let wanted =
            clipboard.and_then(|clipboard| Some((Arc::clone(clipboard.content()?), clipboard.orientation)));
        let identity = |ghost: &Option<(Arc<Build>, Orientation)>| {
            ghost.as_ref().map(|(build, orientation)| (Arc::as_ptr(build), *orientation))
        };
        if identity(&wanted) == identity(&self.0) {
            return;
        }
        let drawable = wanted.clone().filter(|(build, _)| build.parts().count() <= MAX_SECTIONS);
        let mesh = |(build, orientation)| {
            pool.install(|| mesh_isolated(&Stamp::once(build, orientation, CellPos::default()).sections()))
        };
        meshes.set_ghost(drawable.map(mesh).unwrap_or_default());
        self.0 = wanted;
    }
}
