//! Draws egui's output, and keeps its textures so that a new device can be given them.

use egui::TextureId;
use egui::epaint::ImageDelta;
use rustc_hash::FxHashMap;

use crate::render::gpu::Gpu;

/// The CPU's copy of the panels' textures. egui sends each only once, and the font atlas in pieces.
#[derive(Default)]
pub struct UiTextures(FxHashMap<TextureId, Vec<ImageDelta>>);

/// What one frame changes in the panels' textures.
pub struct TextureChanges {
    set: Vec<(TextureId, ImageDelta)>,
    freed: Vec<TextureId>,
}

impl UiTextures {
    /// Takes the changes out of egui's output and records them.
    pub fn record(&mut self, delta: &mut egui::TexturesDelta) -> TextureChanges {
        let set = delta.set.drain().flat_map(|(id, parts)| parts.into_iter().map(move |part| (id, part)));
        let changes = TextureChanges { set: set.collect(), freed: delta.free.drain().collect() };
        for (id, part) in &changes.set {
            let parts = self.0.entry(*id).or_default();
            if part.is_whole() {
                parts.clear();
            }
            parts.push(part.clone());
        }
        changes.freed.iter().for_each(|id| _ = self.0.remove(id));
        changes
    }
}

/// One frame of the panels, ready to draw.
pub struct UiFrame {
    pub meshes: Vec<egui::ClippedPrimitive>,
    pub pixels_per_point: f32,
    pub textures: TextureChanges,
}

pub struct UiPainter(egui_wgpu::Renderer);

impl UiPainter {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat, textures: &UiTextures) -> Self {
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let mut painter = egui_wgpu::Renderer::new(&gpu.device, format, options);
        for (&id, parts) in &textures.0 {
            parts.iter().for_each(|part| painter.update_texture(&gpu.device, &gpu.queue, id, part));
        }
        Self(painter)
    }

    /// Draws the panels over the world's frame, if there is one, and submits both.
    pub fn submit(
        &mut self,
        gpu: &Gpu,
        target: &wgpu::Texture,
        world: Option<wgpu::CommandEncoder>,
        ui: UiFrame,
    ) {
        let Gpu { device, queue, .. } = gpu;
        ui.textures.set.iter().for_each(|(id, part)| self.0.update_texture(device, queue, *id, part));
        let load = if world.is_some() { wgpu::LoadOp::Load } else { wgpu::LoadOp::Clear(wgpu::Color::BLACK) };
        let mut encoder = world.unwrap_or_else(|| gpu.encoder("frame"));
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [target.width(), target.height()],
            pixels_per_point: ui.pixels_per_point,
        };
        let uploads = self.0.update_buffers(device, queue, &mut encoder, &ui.meshes, &screen);

        let view = &target.create_view(&Default::default());
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        let color_attachments =
            &[Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops })];
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("interface"),
            color_attachments,
            ..Default::default()
        });
        self.0.render(&mut pass.forget_lifetime(), &ui.meshes, &screen);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
        ui.textures.freed.iter().for_each(|id| self.0.free_texture(id));
    }
}
