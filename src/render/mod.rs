//! Draws a [`Scene`] with wgpu: patches the slot buffers, culls pages, and records one pass.

mod atmosphere;
mod blending;
pub mod buffers;
pub mod culling;
pub mod gpu;
pub mod picture;
pub mod pipelines;
pub mod shaders;
pub mod textures;

use anyhow::{Result, ensure};
use glam::UVec2;
use wgpu::BufferUsages;
use wgpu::util::DrawIndexedIndirectArgs;

use self::buffers::{FrameBuffer, SlotBuffer};
use self::culling::{Batch, Culling, DrawList, MAX_DRAW_QUADS, QUAD_INDICES};
use self::gpu::Gpu;
use self::picture::Picture;
use self::pipelines::{Bindings, DEPTH_FORMAT, Pipelines, TargetFormat};
use crate::game::Pace;
use crate::game::scene::{FrameRequest, Scene};
use crate::mesh::loose::{LooseRecord, QUADS_PER_RECORD};
use crate::mesh::quad::Quad;

/// The textures that a frame needs beside the one that it ends up in.
struct Attachments {
    size: UVec2,
    depth: wgpu::TextureView,
    multisampled: Option<wgpu::TextureView>,
}

/// What changes every frame and is not world data.
struct Lists {
    uniform: wgpu::Buffer,
    sections: FrameBuffer,
    draws: FrameBuffer,
    blend_order: FrameBuffer,
    overlay: FrameBuffer,
}

pub struct Renderer {
    pub gpu: Gpu,
    pub slots: SlotBuffer<Quad>,
    pub loose: SlotBuffer<LooseRecord>,
    pub culling: Culling,
    /// What the last frame drew.
    pub draw_list: DrawList,
    /// Whether each batch is one indirect call, not a call for each draw.
    pub multi_draws: bool,
    format: TargetFormat,
    bindings: Bindings,
    pipelines: Pipelines,
    quad_indices: wgpu::Buffer,
    lists: Lists,
    attachments: Option<Attachments>,
}

impl Renderer {
    pub fn new(gpu: Gpu, format: TargetFormat) -> Result<Self> {
        let multi_draws = gpu.can_multi_draw();
        let lists = Lists {
            uniform: gpu.buffer("frame uniform", size_of::<shaders::Frame>() as u64, BufferUsages::UNIFORM),
            sections: FrameBuffer::new(&gpu, "section origins", BufferUsages::VERTEX),
            draws: FrameBuffer::new(
                &gpu,
                "draws",
                if multi_draws { BufferUsages::INDIRECT } else { BufferUsages::empty() },
            ),
            blend_order: FrameBuffer::new(&gpu, "blend order", BufferUsages::INDEX),
            overlay: FrameBuffer::new(&gpu, "overlay vertices", BufferUsages::VERTEX),
        };
        let bindings = Bindings::new(&gpu, &lists.uniform);
        let indices: Vec<u16> = (0..MAX_DRAW_QUADS)
            .flat_map(|quad| QUAD_INDICES.map(|corner| (quad * 4 + corner) as u16))
            .collect();
        let renderer = Self {
            slots: SlotBuffer::new(&gpu, "slots", &bindings.slots_layout),
            loose: SlotBuffer::new(&gpu, "loose cubes", &bindings.slots_layout),
            culling: Culling::default(),
            draw_list: DrawList::default(),
            multi_draws,
            format,
            pipelines: Pipelines::new(&gpu, &bindings, format),
            bindings,
            quad_indices: gpu.buffer_with(
                "quad indices",
                bytemuck::cast_slice(&indices),
                BufferUsages::INDEX,
            ),
            lists,
            attachments: None,
            gpu,
        };
        renderer.gpu.check()?;
        Ok(renderer)
    }

    /// What to ask of the game for a frame that shows its last tick, complete.
    pub fn request(&self, size: UVec2) -> FrameRequest {
        FrameRequest { size, fraction: 1.0, pace: Pace::Scripted, slot_limit: self.slots.limit }
    }

    /// All world data sent to the GPU so far.
    pub fn bytes_uploaded(&self) -> u64 {
        self.slots.bytes_uploaded + self.loose.bytes_uploaded
    }

    /// Queues the writes that bring both slot buffers up to date.
    pub fn patch(&mut self, scene: &mut Scene) {
        self.slots.patch(&self.gpu, &scene.meshes.store.space, &mut scene.meshes.store.mirror);
        self.loose.patch(&self.gpu, &scene.loose.space, &mut scene.loose.mirror);
    }

    /// Patches the slots and records a frame. The caller may add to the encoder, and submits it.
    pub fn draw(&mut self, scene: &mut Scene, target: &wgpu::TextureView) -> wgpu::CommandEncoder {
        self.patch(scene);
        self.draw_list.build(scene.meshes, &scene.camera, scene.view_distance, self.culling);
        let (gpu, list, uniform) = (&self.gpu, &self.draw_list, atmosphere::frame_uniform(scene));
        gpu.queue.write_buffer(&self.lists.uniform, 0, bytemuck::bytes_of(&uniform));
        self.lists.sections.write(gpu, &list.sections);
        self.lists.blend_order.write(gpu, &list.blend_order.indices);
        self.lists.overlay.write(gpu, &scene.overlay.canvas.vertices);
        if self.multi_draws {
            self.lists.draws.write(gpu, &list.draws.concat());
        }

        let mut encoder = gpu.encoder("frame");
        let mut pass = self.begin_pass(&mut encoder, target, scene.camera.size);
        pass.set_bind_group(0, &self.bindings.frame, &[]);
        [Batch::Opaque, Batch::Cutout, Batch::Sprites]
            .into_iter()
            .for_each(|batch| self.draw_batch(&mut pass, batch));
        self.draw_loose(&mut pass, scene.loose.space.high_water().min(self.loose.capacity()));
        pass.set_pipeline(if atmosphere::is_night(&uniform) {
            &self.pipelines.night_sky
        } else {
            &self.pipelines.day_sky
        });
        pass.draw(0..3, 0..1);
        let (shadows, all) =
            (scene.overlay.shadow_vertices as u32, scene.overlay.canvas.vertices.len() as u32);
        self.draw_overlay(&mut pass, 0..shadows);
        self.draw_batch(&mut pass, Batch::Translucent);
        self.draw_overlay(&mut pass, shadows..all);
        drop(pass);
        encoder
    }

    /// A texture that [`draw`](Self::draw) can draw into and that can be read back.
    pub fn offscreen_target(&self, size: UVec2) -> Result<wgpu::Texture> {
        let limit = self.gpu.device.limits().max_texture_dimension_2d;
        ensure!(size.max_element() <= limit, "this adapter draws at most {limit} pixels each way");
        Ok(self.gpu.target("off-screen colour", size, self.format.colour, 1))
    }

    /// Draws a frame off the screen and waits for its pixels.
    pub fn photograph(&mut self, scene: &mut Scene) -> Result<Picture> {
        let target = self.offscreen_target(scene.camera.size)?;
        let encoder = self.draw(scene, &target.create_view(&Default::default()));
        self.gpu.queue.submit([encoder.finish()]);
        Picture::read(&self.gpu, &target)
    }

    /// The slot buffer as the GPU has it, and how many loose-cube records there differ from the CPU's.
    pub fn read_back(&mut self, scene: &mut Scene) -> Result<(Vec<Quad>, usize)> {
        self.patch(scene);
        let expected = scene
            .loose
            .mirror
            .records()
            .iter()
            .copied()
            .chain(std::iter::repeat(bytemuck::Zeroable::zeroed()));
        let wrong = self
            .loose
            .read_back(&self.gpu)?
            .into_iter()
            .zip(expected)
            .filter(|(found, expected)| found != expected)
            .count();
        Ok((self.slots.read_back(&self.gpu)?, wrong))
    }

    fn begin_pass(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        size: UVec2,
    ) -> wgpu::RenderPass<'static> {
        let TargetFormat { colour, samples } = self.format;
        let view =
            |label, format| self.gpu.target(label, size, format, samples).create_view(&Default::default());
        let kept = self.attachments.take().filter(|attachments| attachments.size == size);
        let fresh = || Attachments {
            size,
            depth: view("depth", DEPTH_FORMAT),
            multisampled: (samples > 1).then(|| view("multisampled colour", colour)),
        };
        let Attachments { depth, multisampled, .. } = self.attachments.insert(kept.unwrap_or_else(fresh));
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("world"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: multisampled.as_ref().unwrap_or(target),
                depth_slice: None,
                resolve_target: multisampled.as_ref().map(|_| target),
                ops: wgpu::Operations::default(),
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: depth,
                depth_ops: Some(wgpu::Operations {
                    load: wgpu::LoadOp::Clear(0.0),
                    store: wgpu::StoreOp::Store,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.forget_lifetime()
    }

    fn draw_batch(&self, pass: &mut wgpu::RenderPass, batch: Batch) {
        let (earlier, draws) =
            (&self.draw_list.draws[..batch as usize], &self.draw_list.draws[batch as usize]);
        if draws.is_empty() {
            return;
        }
        pass.push_debug_group(batch.label());
        pass.set_pipeline(&self.pipelines.terrain[batch as usize]);
        pass.set_bind_group(1, &self.slots.bind_group, &[]);
        pass.set_vertex_buffer(0, self.lists.sections.buffer.slice(..));
        match batch {
            Batch::Translucent => {
                pass.set_index_buffer(self.lists.blend_order.buffer.slice(..), wgpu::IndexFormat::Uint32)
            }
            _ => pass.set_index_buffer(self.quad_indices.slice(..), wgpu::IndexFormat::Uint16),
        }
        if self.multi_draws {
            let offset = earlier.iter().map(Vec::len).sum::<usize>() * size_of::<DrawIndexedIndirectArgs>();
            pass.multi_draw_indexed_indirect(&self.lists.draws.buffer, offset as u64, draws.len() as u32);
        } else {
            for draw in draws {
                pass.draw_indexed(
                    draw.first_index..draw.first_index + draw.index_count,
                    draw.base_vertex,
                    draw.first_instance..draw.first_instance + 1,
                );
            }
        }
        pass.pop_debug_group();
    }

    fn draw_loose(&self, pass: &mut wgpu::RenderPass, slots: u32) {
        pass.set_bind_group(1, &self.loose.bind_group, &[]);
        if slots > 0 {
            pass.set_pipeline(&self.pipelines.loose);
            pass.set_index_buffer(self.quad_indices.slice(..), wgpu::IndexFormat::Uint16);
            pass.draw_indexed(0..(QUADS_PER_RECORD * QUAD_INDICES.len()) as u32, 0, 0..slots);
        }
    }

    fn draw_overlay(&self, pass: &mut wgpu::RenderPass, vertices: std::ops::Range<u32>) {
        if !vertices.is_empty() {
            pass.set_pipeline(&self.pipelines.overlay);
            pass.set_vertex_buffer(0, self.lists.overlay.buffer.slice(..));
            pass.draw(vertices, 0..1);
        }
    }
}
