//! Reads buffers and textures back from the GPU. Each of these waits for it.

use anyhow::Result;

use super::gpu::Gpu;
use crate::art::picture::Picture;

impl Gpu {
    /// Waits for the bytes that `copy` puts in a buffer of this size.
    pub fn read_back(
        &self,
        size: u64,
        copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
    ) -> Result<Vec<u8>> {
        let (buffer, mut encoder) =
            (self.buffer("read-back", size, wgpu::BufferUsages::MAP_READ), self.encoder("read-back"));
        copy(&mut encoder, &buffer);
        self.queue.submit([encoder.finish()]);
        // If mapping fails, so does asking for the range.
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        self.finish()?;
        Ok(buffer.get_mapped_range(..)?.to_vec())
    }

    /// Waits for the content of a colour texture.
    pub fn read_picture(&self, texture: &wgpu::Texture) -> Result<Picture> {
        let is_reversed = texture.format() == wgpu::TextureFormat::Bgra8Unorm;
        let bytes = self.read_texture(texture)?;
        let pixels = bytes
            .as_chunks()
            .0
            .iter()
            .map(|&[a, b, c, _]| if is_reversed { [c, b, a, 255] } else { [a, b, c, 255] });
        Ok(Picture { size: glam::UVec2::new(texture.width(), texture.height()), pixels: pixels.collect() })
    }

    /// The rows of a texture with four bytes a texel, tightly packed.
    fn read_texture(&self, texture: &wgpu::Texture) -> Result<Vec<u8>> {
        let (row, stride) =
            (texture.width() * 4, (texture.width() * 4).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT));
        let padded = self.read_back(u64::from(stride) * u64::from(texture.height()), |encoder, buffer| {
            let layout =
                wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(stride), rows_per_image: None };
            encoder.copy_texture_to_buffer(
                texture.as_image_copy(),
                wgpu::TexelCopyBufferInfo { buffer, layout },
                texture.size(),
            );
        })?;
        Ok(padded.chunks(stride as usize).flat_map(|padded| &padded[..row as usize]).copied().collect())
    }

    pub fn read_depth(&self, depth: &wgpu::TextureView) -> Result<Vec<f32>> {
        let (device, label) = (&self.device, Some("depth copy"));
        let size = glam::UVec2::new(depth.texture().width(), depth.texture().height());
        let copy = self.target("depth copy", size, wgpu::TextureFormat::R32Uint, 1);
        let module = &device.create_shader_module(wgpu::include_wgsl!("../../shaders/depth_copy.wgsl"));
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(copy.format().into())],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        let entries =
            &[wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::TextureView(depth) }];
        let bind_group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label,
            layout: &pipeline.get_bind_group_layout(0),
            entries,
        });
        let (mut encoder, view) = (self.encoder("depth copy"), &copy.create_view(&Default::default()));
        let color_attachments = &[Some(wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        })];
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label,
            color_attachments,
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bind_group, &[]);
        pass.draw(0..3, 0..1);
        drop(pass);
        self.queue.submit([encoder.finish()]);
        Ok(bytemuck::pod_collect_to_vec(&self.read_texture(&copy)?))
    }
}
