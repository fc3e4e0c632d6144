//! The steps of a frame, and the draws of each.

use std::ops::Range;

use wgpu::util::DrawIndexedIndirectArgs;

use super::culling::{DrawBatch, QUAD_INDICES};
use super::pipelines::PipelineKind;
use super::{Renderer, atmosphere};
use crate::game::inspection::Colouring;
use crate::game::scene::Scene;
use crate::mesh::loose::QUADS_PER_RECORD;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RenderStep {
    Terrain(DrawBatch),
    Loose,
    Sky,
    Shadows,
    Overlay,
}

impl RenderStep {
    /// All that writes depth comes before the sky, which then fills just what is left.
    pub const ALL: [Self; 9] = [
        Self::Terrain(DrawBatch::Opaque),
        Self::Terrain(DrawBatch::Cutout),
        Self::Terrain(DrawBatch::Sprites),
        Self::Loose,
        Self::Sky,
        Self::Shadows,
        Self::Terrain(DrawBatch::Translucent),
        Self::Terrain(DrawBatch::Ghost),
        Self::Overlay,
    ];

    pub fn index(self) -> usize {
        Self::ALL.iter().position(|&step| step == self).unwrap_or(0)
    }

    pub const fn label(self) -> &'static str {
        match self {
            Self::Terrain(batch) => batch.label(),
            Self::Loose => "loose cubes",
            Self::Sky => "sky",
            Self::Shadows => "shadows",
            Self::Overlay => "overlay",
        }
    }

    fn purpose(self, scene: &Scene) -> PipelineKind {
        match (self, scene.inspection.colouring) {
            (Self::Terrain(batch), Colouring::Normal) => PipelineKind::Terrain(batch),
            (Self::Terrain(_), colouring) => PipelineKind::Inspection(colouring),
            (Self::Loose, _) => PipelineKind::Loose,
            (Self::Sky, _) if atmosphere::is_night(scene) => PipelineKind::NightSky,
            (Self::Sky, _) => PipelineKind::DaySky,
            (Self::Shadows | Self::Overlay, _) => PipelineKind::Overlay,
        }
    }
}

impl Renderer {
    /// The draws of a step of the last frame. For those that are not indexed, the indices are vertices.
    pub fn draws_of(&self, step: RenderStep, scene: &Scene) -> Vec<DrawIndexedIndirectArgs> {
        let (shadows, overlay) =
            (scene.overlay.shadow_vertices as u32, scene.overlay.canvas.vertices.len() as u32);
        let (first_index, index_count, instance_count) = match step {
            RenderStep::Terrain(batch) => return self.draw_list.draws[batch as usize].clone(),
            RenderStep::Loose => (
                0,
                (QUADS_PER_RECORD * QUAD_INDICES.len()) as u32,
                scene.loose.space.high_water().min(self.loose.capacity()),
            ),
            RenderStep::Sky => (0, 3, 1),
            RenderStep::Shadows => (0, shadows, 1),
            RenderStep::Overlay => (shadows, overlay - shadows, 1),
        };
        let draw = DrawIndexedIndirectArgs {
            index_count,
            instance_count,
            first_index,
            base_vertex: 0,
            first_instance: 0,
        };
        Vec::from_iter((index_count > 0 && instance_count > 0).then_some(draw))
    }

    pub(super) fn record(&mut self, pass: &mut wgpu::RenderPass, step: RenderStep, scene: &Scene) {
        let draws = self.draws_of(step, scene);
        if draws.is_empty() {
            return;
        }
        pass.push_debug_group(step.label());
        pass.set_pipeline(self.pipelines.get(&self.gpu, step.purpose(scene), self.format));
        pass.set_bind_group(
            1,
            if step == RenderStep::Loose { &self.loose.bind_group } else { &self.slots.bind_group },
            &[],
        );
        pass.set_vertex_buffer(
            0,
            if let RenderStep::Terrain(_) = step { &self.lists.sections } else { &self.lists.overlay }
                .buffer
                .slice(..),
        );
        match step {
            RenderStep::Terrain(DrawBatch::Translucent) => {
                pass.set_index_buffer(self.lists.blend_order.buffer.slice(..), wgpu::IndexFormat::Uint32)
            }
            _ => pass.set_index_buffer(self.quad_indices.slice(..), wgpu::IndexFormat::Uint16),
        }
        let record = |pass: &mut wgpu::RenderPass, range: Range<usize>| match step {
            RenderStep::Terrain(batch) if self.multi_draws => {
                let earlier: usize = self.draw_list.draws[..batch as usize].iter().map(Vec::len).sum();
                let offset = (earlier + range.start) * size_of::<DrawIndexedIndirectArgs>();
                pass.multi_draw_indexed_indirect(&self.lists.draws.buffer, offset as u64, range.len() as u32);
            }
            RenderStep::Terrain(_) | RenderStep::Loose => draws[range].iter().for_each(|draw| {
                let instances = draw.first_instance..draw.first_instance + draw.instance_count;
                pass.draw_indexed(
                    draw.first_index..draw.first_index + draw.index_count,
                    draw.base_vertex,
                    instances,
                );
            }),
            _ => pass.draw(draws[0].first_index..draws[0].first_index + draws[0].index_count, 0..1),
        };
        match &self.early_flush {
            Some(early_flush) if step == RenderStep::ALL[0] => early_flush.record(pass, &draws, record),
            _ => record(pass, 0..draws.len()),
        }
        pass.pop_debug_group();
    }
}
