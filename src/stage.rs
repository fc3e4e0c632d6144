//! Where frames go, and the one such place that needs no window.

use std::path::Path;

use anyhow::Result;
use glam::UVec2;

use crate::game::Game;
use crate::game::command::Screen;
use crate::mesh::quad::Quad;
use crate::render::Renderer;
use crate::render::gpu::Gpu;
use crate::render::picture::Picture;
use crate::render::pipelines::TargetFormat;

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
                    TargetFormat { colour: wgpu::TextureFormat::Rgba8UnormSrgb, samples: 1 },
                )?;
                let target = renderer.offscreen_target(self.size)?.create_view(&Default::default());
                closed.insert((renderer, target))
            }
        })
    }
}

impl Stage for Offscreen {
    fn renderer(&mut self) -> Result<(&mut Renderer, UVec2)> {
        let size = self.size;
        Ok((&mut self.open()?.0, size))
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
    /// The renderer, opened if need be, and the size of its frames.
    fn renderer(&mut self) -> Result<(&mut Renderer, UVec2)>;

    /// Draws and submits a complete frame of the last tick.
    fn present(&mut self, game: &mut Game) -> Result<()>;

    /// The renderer, if it has been opened.
    fn opened(&self) -> Option<&Renderer>;

    fn photograph(&mut self, game: &mut Game) -> Result<Picture> {
        let (renderer, size) = self.renderer()?;
        renderer.photograph(&mut game.scene(renderer.request(size)))
    }
}

impl<S: Stage> Screen for S {
    fn screenshot(&mut self, game: &mut Game, path: &Path) -> Result<()> {
        self.photograph(game)?.save(path)
    }

    fn prepare(&mut self, game: &mut Game) -> Result<()> {
        let (renderer, size) = self.renderer()?;
        renderer.patch(&mut game.scene(renderer.request(size)));
        Ok(())
    }

    fn frame(&mut self, game: &mut Game) -> Result<()> {
        self.present(game)?;
        self.renderer()?.0.gpu.finish()
    }

    fn read_back(&mut self, game: &mut Game) -> Result<(Vec<Quad>, usize)> {
        let (renderer, size) = self.renderer()?;
        renderer.read_back(&mut game.scene(renderer.request(size)))
    }

    fn bytes_uploaded(&self) -> u64 {
        self.opened().map_or(0, Renderer::bytes_uploaded)
    }
}
