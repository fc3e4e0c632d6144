//! Where frames go, and the one such place that needs no window.

use std::path::Path;

use anyhow::Result;
use glam::UVec2;

use crate::art::picture::Picture;
use crate::game::Game;
use crate::game::command::{Reply, Screen};
use crate::inspect::capture::capture;
use crate::mesh::quad::Quad;
use crate::render::Renderer;
use crate::render::gpu::Gpu;
use crate::render::pipelines::TargetFormat;
use crate::storage::atomic;

/// Draws into a texture, and opens the GPU only when a command needs one.
pub struct Offscreen {
    size: UVec2,
    opened: Option<(Renderer, wgpu::TextureView)>,
}

impl Offscreen {
    pub fn new(size: UVec2) -> Self {
        Self { size, opened: None }
    }

    fn open(&mut self) -> Result<&mut (Renderer, wgpu::TextureView)> {
        Ok(match &mut self.opened {
            Some(opened) => opened,
            closed => {
                let renderer = Renderer::new(
                    Gpu::open_headless()?,
                    TargetFormat { colour: wgpu::TextureFormat::Rgba8Unorm, samples: 1 },
                )?;
                let target = renderer.offscreen_target(self.size)?.create_view(&Default::default());
                closed.insert((renderer, target))
            }
        })
    }
}

impl Stage for Offscreen {
    fn size(&self) -> UVec2 {
        self.size
    }

    fn renderer(&mut self) -> Result<&mut Renderer> {
        Ok(&mut self.open()?.0)
    }

    fn present(&mut self, game: &mut Game) -> Result<()> {
        let size = self.size;
        let (renderer, target) = self.open()?;
        let encoder = renderer.draw(&mut game.scene(renderer.request(size)), target);
        renderer.gpu.queue.submit([encoder.finish()]);
        Ok(())
    }

    fn opened(&self) -> Option<&Renderer> {
        self.opened.as_ref().map(|(renderer, _)| renderer)
    }
}

/// Somewhere that frames go. The commands that need a GPU are the same for all of them.
pub trait Stage {
    /// The renderer, opened if need be.
    fn renderer(&mut self) -> Result<&mut Renderer>;

    /// Draws and submits a complete frame of the last tick.
    fn present(&mut self, game: &mut Game) -> Result<()>;

    fn size(&self) -> UVec2;

    /// The renderer, if it has been opened.
    fn opened(&self) -> Option<&Renderer>;

    fn photograph(&mut self, game: &mut Game) -> Result<Picture> {
        let (size, renderer) = (Stage::size(self), self.renderer()?);
        renderer.photograph(&mut game.scene(renderer.request(size)))
    }
}

impl<S: Stage> Screen for S {
    fn screenshot(&mut self, game: &mut Game, path: &Path) -> Result<()> {
        atomic::write(path, &self.photograph(game)?.to_png()?)
    }

    fn prepare(&mut self, game: &mut Game) -> Result<()> {
        let (size, renderer) = (Stage::size(self), self.renderer()?);
        renderer.patch(&mut game.scene(renderer.request(size)));
        Ok(())
    }

    fn frame(&mut self, game: &mut Game) -> Result<()> {
        self.present(game)?;
        self.renderer()?.gpu.finish()
    }

    fn read_back(&mut self, game: &mut Game) -> Result<(Vec<Quad>, usize)> {
        let (size, renderer) = (Stage::size(self), self.renderer()?);
        renderer.read_back(&mut game.scene(renderer.request(size)))
    }

    fn capture(&mut self, game: &mut Game, folder: &Path) -> Result<Reply> {
        let (size, renderer) = (Stage::size(self), self.renderer()?);
        capture(renderer, &mut game.scene(renderer.request(size)), folder)
    }

    fn size(&self) -> UVec2 {
        Stage::size(self)
    }

    fn bytes_uploaded(&self) -> u64 {
        self.opened().map_or(0, Renderer::bytes_uploaded)
    }
}
