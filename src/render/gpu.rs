//! An open device, and shorthands for making things on it.

use anyhow::{Result, ensure};

use super::fault::DeviceFault;

/// For timing passes, and for flushing a software rasteriser early. They are requested if the adapter has them.
pub const TIMESTAMP_FEATURES: wgpu::Features =
    wgpu::Features::TIMESTAMP_QUERY.union(wgpu::Features::TIMESTAMP_QUERY_INSIDE_PASSES);

/// Puts a depth of 1 at a fifth of a cell from the eye, which is less than the player's body keeps clear.
const GL_DEPTH_SCALE: f32 = 32.0;

#[derive(Clone)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub fault: DeviceFault,
}

impl Gpu {
    pub fn open(adapter: wgpu::Adapter) -> Result<Self> {
        let needed = wgpu::DownlevelFlags::VERTEX_STORAGE | wgpu::DownlevelFlags::BASE_VERTEX;
        ensure!(
            adapter.get_downlevel_capabilities().flags.contains(needed),
            "it cannot read storage buffers in a vertex shader. Cubelet needs Vulkan, Metal, Direct3D 12 or OpenGL 4.3"
        );
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            label: Some("cubelet"),
            required_features: adapter.features()
                & (wgpu::Features::INDIRECT_FIRST_INSTANCE
                    | wgpu::Features::DEPTH_CLIP_CONTROL
                    | TIMESTAMP_FEATURES),
            required_limits: adapter.limits(),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        }))?;
        Ok(Self { fault: DeviceFault::watch(&device), adapter, device, queue })
    }

    /// Returns when all submitted work is done.
    pub fn finish(&self) -> Result<()> {
        self.fault.guard(|| Ok(self.device.poll(wgpu::PollType::wait_indefinitely()).map(drop)?))
    }

    /// What the shaders multiply depth by. Where it is not 1, depth is clamped and not clipped.
    ///
    /// OpenGL's clip space has depth from -1 to 1, and going through that rounds reversed depth to 24 bits of
    /// fixed point, as if the buffer were not of floats. Scaling it up gives the precision of a near plane that
    /// much further off. What is nearer is still drawn, but all at one depth.
    pub fn depth_scale(&self) -> f32 {
        let can_clamp = self.device.features().contains(wgpu::Features::DEPTH_CLIP_CONTROL);
        if self.adapter.get_info().backend == wgpu::Backend::Gl && can_clamp { GL_DEPTH_SCALE } else { 1.0 }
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
