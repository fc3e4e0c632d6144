//! What the commands that need a GPU ask of it.

use std::path::Path;

use anyhow::Result;

use super::reply::Reply;
use crate::game::Game;
use crate::mesh::quad::Quad;

/// What draws the game for the commands that need a GPU: a window, or a texture. Each of these first waits
/// until all in view is meshed.
pub trait GpuAccess {
    fn screenshot(&mut self, game: &mut Game, path: &Path) -> Result<()>;
    /// Opens the GPU and meshes the view, so that no frame has to.
    fn prepare(&mut self, game: &mut Game) -> Result<()>;
    /// Draws one frame to completion.
    fn frame(&mut self, game: &mut Game) -> Result<()>;
    /// Brings the slot buffer up to date and reads it back. Also counts the records of loose cubes on the
    /// GPU that differ from the CPU's.
    fn read_back(&mut self, game: &mut Game) -> Result<(Vec<Quad>, usize)>;
    /// Saves all about the next frame in a folder.
    fn capture(&mut self, game: &mut Game, folder: &Path) -> Result<Reply>;
    /// In pixels.
    fn size(&self) -> glam::UVec2;
    /// All world data sent to the GPU so far.
    fn bytes_uploaded(&self) -> u64;
}
