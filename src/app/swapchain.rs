//! The window's surface: configures it, and makes it anew when it is lost.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use glam::UVec2;
use winit::window::Window;

use crate::render::adapters::Candidate;
use crate::render::gpu::Gpu;

/// A surface may refuse its configuration for a moment, as while a window is resized or a monitor unplugged.
/// One that does for this long counts as a failure of the device.
const CONFIGURE_TIMEOUT: Duration = Duration::from_secs(3);

pub struct Swapchain {
    window: Arc<Window>,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    refused_since: Option<Instant>,
    can_disable_vsync: bool,
    has_presented: bool,
}

impl Swapchain {
    pub fn new(window: &Arc<Window>, Candidate { instance, adapter }: &Candidate) -> Result<Self> {
        use wgpu::TextureFormat::{Bgra8Unorm, Rgba8Unorm};
        let surface = instance.create_surface(Arc::clone(window))?;
        let mut config = surface.get_default_config(adapter, 1, 1).context("it cannot draw in the window")?;
        let capabilities = surface.get_capabilities(adapter);
        let can_disable_vsync = (capabilities.present_modes.iter())
            .any(|mode| matches!(mode, wgpu::PresentMode::Mailbox | wgpu::PresentMode::Immediate));
        config.format = (capabilities.formats.into_iter())
            .find(|format| matches!(format, Bgra8Unorm | Rgba8Unorm))
            .context("the window offers no format of 8 bits a channel")?;
        let (window, instance) = (Arc::clone(window), instance.clone());
        Ok(Self {
            window,
            instance,
            surface,
            config,
            is_configured: false,
            refused_since: None,
            can_disable_vsync,
            has_presented: false,
        })
    }

    pub fn format(&self) -> wgpu::TextureFormat {
        self.config.format
    }

    /// The texture for the next frame; `None` if there is to be no frame just now.
    pub fn acquire(&mut self, gpu: &Gpu, size: UVec2, vsync: bool) -> Result<Option<wgpu::SurfaceTexture>> {
        use wgpu::CurrentSurfaceTexture::*;
        let present_mode = if vsync { wgpu::PresentMode::AutoVsync } else { wgpu::PresentMode::AutoNoVsync };
        let config =
            wgpu::SurfaceConfiguration { width: size.x, height: size.y, present_mode, ..self.config.clone() };
        self.is_configured &= config == self.config;
        self.config = config;
        for _attempt in 0..2 {
            if !self.is_configured && !self.configure(gpu)? {
                self.renew_surface()?;
                continue;
            }
            match self.surface.get_current_texture() {
                Success(texture) => return Ok(Some(texture)),
                Suboptimal(texture) => {
                    self.is_configured = false;
                    return Ok(Some(texture));
                }
                Timeout | Occluded => break,
                Outdated | Validation => self.is_configured = false,
                Lost => self.renew_surface()?,
            }
            gpu.fault.check()?;
        }
        Ok(None)
    }

    pub fn present(&mut self, gpu: &Gpu, texture: wgpu::SurfaceTexture) {
        self.has_presented = true;
        gpu.queue.present(texture);
    }

    /// Under Wayland, a present with vsync waits until the previous one has been shown, which in a hidden window
    /// may be never. OpenGL has no other mode, so there only the first present is safe.
    pub fn can_present_while_hidden(&self) -> bool {
        self.can_disable_vsync || !self.has_presented
    }

    /// Returns whether the surface took its configuration.
    fn configure(&mut self, gpu: &Gpu) -> Result<bool> {
        // wgpu reports a surface that is lost or outdated here as a validation error of the device.
        let scope = gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
        self.surface.configure(&gpu.device, &self.config);
        let refusal = pollster::block_on(scope.pop());
        self.is_configured = refusal.is_none();
        self.refused_since = refusal.as_ref().map(|_| self.refused_since.unwrap_or_else(Instant::now));
        if let Some(refusal) = refusal {
            tracing::debug!("the surface refused its configuration: {refusal}");
        }
        if self.refused_since.is_some_and(|since| since.elapsed() > CONFIGURE_TIMEOUT) {
            gpu.fault.set("it can no longer draw in the window".to_owned());
        }
        gpu.fault.check().map(|()| self.is_configured)
    }

    fn renew_surface(&mut self) -> Result<()> {
        self.is_configured = false;
        self.surface = self.instance.create_surface(Arc::clone(&self.window))?;
        Ok(())
    }
}
