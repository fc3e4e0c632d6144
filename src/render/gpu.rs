//! Opens the adapter and the device, and keeps their errors for the caller instead of panicking.

use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::head_start::HeadStart;

#[derive(Clone)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// The first validation error, or why the device was lost.
    fault: Arc<OnceLock<String>>,
}

impl Gpu {
    pub const NO_ADAPTER: &str = "no graphics adapter was found. Install your GPU's Vulkan or OpenGL driver; on Debian and \
        Ubuntu, `sudo apt-get install mesa-vulkan-drivers libvulkan1` also gives one that needs no GPU";

    /// The `WGPU_*` environment variables apply, `WGPU_BACKEND=gl` among them.
    pub fn instance(descriptor: wgpu::InstanceDescriptor) -> wgpu::Instance {
        // DEBUG passes our labels on to tools such as RenderDoc. Indirect draws are not validated on the
        // GPU, which would cost a compute pass a frame: the CPU makes every one of them.
        let flags = (wgpu::InstanceFlags::from_build_config() | wgpu::InstanceFlags::DEBUG)
            - wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL;
        wgpu::Instance::new(wgpu::InstanceDescriptor { flags, ..descriptor }.with_env())
    }

    /// Tries the modern backends and only then OpenGL, whose start-up is slow and whose driver takes
    /// memory even if it goes unused. `attempt` is given each set of backends in turn.
    pub fn with_best_backend<T>(mut attempt: impl FnMut(wgpu::Backends) -> Result<T>) -> Result<T> {
        attempt(wgpu::Backends::PRIMARY)
            .or_else(|error| attempt(wgpu::Backends::SECONDARY).map_err(|_| error))
    }

    pub fn open_headless() -> Result<Self> {
        Self::with_best_backend(|backends| {
            Self::open(
                &Self::instance(wgpu::InstanceDescriptor {
                    backends,
                    ..wgpu::InstanceDescriptor::new_without_display_handle()
                }),
                None,
            )
        })
    }

    pub fn open(instance: &wgpu::Instance, surface: Option<&wgpu::Surface>) -> Result<Self> {
        let power_preference =
            wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let options = wgpu::RequestAdapterOptions {
            power_preference,
            compatible_surface: surface,
            ..Default::default()
        };
        let adapter =
            pollster::block_on(instance.request_adapter(&options)).map_err(|_| anyhow!(Self::NO_ADAPTER))?;
        let needed = wgpu::DownlevelFlags::VERTEX_STORAGE | wgpu::DownlevelFlags::BASE_VERTEX;
        let name = adapter.get_info().name;
        ensure!(
            adapter.get_downlevel_capabilities().flags.contains(needed),
            "{name} cannot read storage buffers in a vertex shader. Cubelet needs Vulkan, Metal, Direct3D 12 or OpenGL 4.3"
        );
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            label: Some("cubelet"),
            required_features: adapter.features()
                & (wgpu::Features::INDIRECT_FIRST_INSTANCE | HeadStart::FEATURES),
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        }))
        .with_context(|| format!("cannot open {name}"))?;

        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (Arc::clone(&fault), Arc::clone(&fault));
        device.on_uncaptured_error(Arc::new(move |error| _ = on_error.set(error.to_string())));
        device.set_device_lost_callback(move |_, why| _ = on_loss.set(format!("the device was lost. {why}")));
        Ok(Self { adapter, device, queue, fault })
    }

    /// Fails if the device has reported an error or been lost.
    pub fn check(&self) -> Result<()> {
        self.fault.get().map_or(Ok(()), |fault| bail!("the GPU failed: {fault}"))
    }

    /// Returns when all submitted work is done.
    pub fn finish(&self) -> Result<()> {
        let waited = self.device.poll(wgpu::PollType::wait_indefinitely());
        self.check()?;
        Ok(waited.map(drop)?)
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    pub fn can_multi_draw(&self) -> bool {
        self.adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::INDIRECT_EXECUTION)
            && self.device.features().contains(wgpu::Features::INDIRECT_FIRST_INSTANCE)
    }

    pub fn encoder(&self, label: &str) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) })
    }

    /// A zeroed buffer that can also be written to.
    pub fn buffer(&self, label: &str, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        self.device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size,
            usage,
            mapped_at_creation: false,
        })
    }

    pub fn buffer_with(&self, label: &str, bytes: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        let buffer = self.buffer(label, bytes.len() as u64, usage);
        self.queue.write_buffer(&buffer, 0, bytes);
        buffer
    }

    /// A plain 2D texture to draw into.
    pub fn target(
        &self,
        label: &str,
        size: glam::UVec2,
        format: wgpu::TextureFormat,
        samples: u32,
    ) -> wgpu::Texture {
        let readable = if samples == 1 {
            wgpu::TextureUsages::COPY_SRC | wgpu::TextureUsages::TEXTURE_BINDING
        } else {
            wgpu::TextureUsages::empty()
        };
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some(label),
            size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: samples,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | readable,
            view_formats: &[],
        })
    }
}
