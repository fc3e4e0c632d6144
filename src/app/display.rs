//! The window, its surface, and what draws on it.

use std::sync::Arc;

use anyhow::{Context, Result};
use glam::UVec2;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event_loop::ActiveEventLoop;
use winit::window::{Fullscreen, Icon, Window};

use crate::art::icons::{ICON_SIZE, icon};
use crate::render::Renderer;
use crate::render::gpu::Gpu;
use crate::render::pipelines::TargetFormat;
use crate::settings::Settings;
use crate::world::block::Block;

/// The panels are laid out for a window of this many points, and scaled to the real one.
const DESIGN_SIZE: egui::Vec2 = egui::vec2(900.0, 720.0);

pub struct Display {
    pub window: Arc<Window>,
    pub renderer: Renderer,
    pub egui: egui_winit::State,
    painter: egui_wgpu::Renderer,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    is_fullscreen: bool,
}

impl Display {
    pub fn open(event_loop: &ActiveEventLoop, size: Option<[u32; 2]>) -> Result<Self> {
        let size = size
            .map_or(Size::from(LogicalSize::new(1280, 720)), |size| PhysicalSize::<u32>::from(size).into());
        let icon =
            Icon::from_rgba(icon(Block::named("grass_block")).pixels.into_flattened(), ICON_SIZE, ICON_SIZE)
                .ok();
        let attributes =
            Window::default_attributes().with_title("Cubelet").with_inner_size(size).with_window_icon(icon);
        let window = Arc::new(event_loop.create_window(attributes).context("cannot open a window")?);
        let (instance, surface, gpu) = Gpu::with_best_backend(|backends| {
            let descriptor = wgpu::InstanceDescriptor::new_with_display_handle(Box::new(
                event_loop.owned_display_handle(),
            ));
            let instance = Gpu::instance(wgpu::InstanceDescriptor { backends, ..descriptor });
            let surface = instance.create_surface(Arc::clone(&window)).context(Gpu::NO_ADAPTER)?;
            let gpu = Gpu::open(&instance, Some(&surface))?;
            Ok((instance, surface, gpu))
        })?;

        let mut config = surface
            .get_default_config(&gpu.adapter, 1, 1)
            .context("this adapter cannot draw in the window")?;
        let formats = surface.get_capabilities(&gpu.adapter).formats;
        config.format = formats
            .into_iter()
            .find(|format| {
                matches!(format, wgpu::TextureFormat::Bgra8Unorm | wgpu::TextureFormat::Rgba8Unorm)
            })
            .context("the window offers no format of 8 bits a channel")?;
        let painter = egui_wgpu::Renderer::new(
            &gpu.device,
            config.format,
            egui_wgpu::RendererOptions { dithering: false, ..Default::default() },
        );
        let egui = egui_winit::State::new(
            egui::Context::default(),
            egui::ViewportId::ROOT,
            &*window,
            None,
            None,
            None,
        );
        let renderer = Renderer::new(gpu, TargetFormat { colour: config.format, samples: 1 })?;
        Ok(Self {
            window,
            renderer,
            egui,
            painter,
            instance,
            surface,
            config,
            is_configured: false,
            is_fullscreen: false,
        })
    }

    /// In pixels, at least one each way and no more than the adapter can draw.
    pub fn size(&self) -> UVec2 {
        let (PhysicalSize { width, height }, limit) =
            (self.window.inner_size(), self.renderer.gpu.device.limits().max_texture_dimension_2d);
        UVec2::new(width, height).clamp(UVec2::ONE, UVec2::splat(limit))
    }

    pub fn is_minimised(&self) -> bool {
        let size = self.window.inner_size();
        size.width == 0 || size.height == 0 || self.window.is_minimized() == Some(true)
    }

    pub fn apply(&mut self, settings: &Settings) {
        let present_mode =
            if settings.vsync { wgpu::PresentMode::AutoVsync } else { wgpu::PresentMode::AutoNoVsync };
        self.is_configured &= std::mem::replace(&mut self.config.present_mode, present_mode) == present_mode;
        let can_multisample = self
            .renderer
            .gpu
            .adapter
            .get_texture_format_features(self.config.format)
            .flags
            .sample_count_supported(4);
        self.renderer.format.samples = if settings.anti_aliasing && can_multisample { 4 } else { 1 };
        if std::mem::replace(&mut self.is_fullscreen, settings.fullscreen) != settings.fullscreen {
            self.window.set_fullscreen(settings.fullscreen.then_some(Fullscreen::Borderless(None)));
        }
    }

    /// Scales the panels to the window, though never so far that they would not fit it.
    pub fn fit_interface(&self, scale: f32) {
        let points = self.size().as_vec2() / self.window.scale_factor() as f32;
        let fit = (points.x / DESIGN_SIZE.x).min(points.y / DESIGN_SIZE.y);
        // In steps, because each new scale draws the fonts afresh.
        let zoom = ((fit.min(1.0) + (fit - 1.0).max(0.0) * 0.8) * scale).min(fit * 1.4);
        self.egui.egui_ctx().set_zoom_factor(((zoom * 16.0).round() / 16.0).max(0.25));
    }

    /// The texture for the next frame; `None` if there is to be no frame just now.
    pub fn acquire(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        use wgpu::CurrentSurfaceTexture::*;
        for _attempt in 0..2 {
            let size = self.size();
            if !std::mem::replace(&mut self.is_configured, true)
                || size != UVec2::new(self.config.width, self.config.height)
            {
                (self.config.width, self.config.height) = size.into();
                self.surface.configure(&self.renderer.gpu.device, &self.config);
            }
            self.renderer.gpu.check()?;
            match self.surface.get_current_texture() {
                Success(texture) => return Ok(Some(texture)),
                Suboptimal(texture) => {
                    self.is_configured = false;
                    return Ok(Some(texture));
                }
                Timeout | Occluded => break,
                Outdated | Validation => self.is_configured = false,
                Lost => {
                    (self.surface, self.is_configured) =
                        (self.instance.create_surface(Arc::clone(&self.window))?, false)
                }
            }
        }
        Ok(None)
    }

    /// Draws the panels over the world's frame, if there is one, and shows the result.
    pub fn present(
        &mut self,
        target: wgpu::SurfaceTexture,
        world: Option<wgpu::CommandEncoder>,
        mut output: egui::FullOutput,
    ) {
        let Gpu { device, queue, .. } = &self.renderer.gpu;
        self.egui.handle_platform_output(&self.window, output.platform_output);
        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.iter().for_each(|delta| self.painter.update_texture(device, queue, id, delta));
        }
        let load = if world.is_some() { wgpu::LoadOp::Load } else { wgpu::LoadOp::Clear(wgpu::Color::BLACK) };
        let mut encoder = world.unwrap_or_else(|| self.renderer.gpu.encoder("frame"));
        let meshes = self.egui.egui_ctx().tessellate(output.shapes, output.pixels_per_point);
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [self.config.width, self.config.height],
            pixels_per_point: output.pixels_per_point,
        };
        let uploads = self.painter.update_buffers(device, queue, &mut encoder, &meshes, &screen);

        let (view, ops) = (
            &target.texture.create_view(&Default::default()),
            wgpu::Operations { load, store: wgpu::StoreOp::Store },
        );
        let color_attachments =
            &[Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops })];
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("interface"),
            color_attachments,
            ..Default::default()
        });
        self.painter.render(&mut pass.forget_lifetime(), &meshes, &screen);
        queue.submit(uploads.into_iter().chain([encoder.finish()]));
        self.window.pre_present_notify();
        queue.present(target);
        output.textures_delta.free.drain().for_each(|id| self.painter.free_texture(&id));
    }
}
