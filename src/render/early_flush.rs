//! Flushes a software rasteriser early, so that it shades near terrain while far vertices are still being
//! processed.
//!
//! Lavapipe runs all the vertices of a pass on one thread, and only then rasterises on all of them. Writing a
//! timestamp makes it flush what it has so far, without waiting. The timestamps are never read.

use wgpu::util::DrawIndexedIndirectArgs;

use super::gpu::{Gpu, TIMESTAMP_FEATURES};

/// There is a flush after each of these numbers of indices. The nearest quads are few and fill the most
/// pixels, and each flush costs another pass over the whole target.
const AFTER_INDICES: [u32; 2] = [2_000 * 6, 18_000 * 6];

pub struct EarlyFlush(wgpu::QuerySet);

impl EarlyFlush {
    /// `None` for a real GPU, which needs no such help.
    pub fn new(gpu: &Gpu) -> Option<Self> {
        let descriptor = wgpu::QuerySetDescriptor {
            label: Some("early flush"),
            ty: wgpu::QueryType::Timestamp,
            count: AFTER_INDICES.len() as u32,
        };
        (gpu.is_software() && gpu.device.features().contains(TIMESTAMP_FEATURES))
            .then(|| Self(gpu.device.create_query_set(&descriptor)))
    }

    /// Calls `record` with one range of the draws after another, and flushes after each but the last.
    pub fn record(
        &self,
        pass: &mut wgpu::RenderPass,
        draws: &[DrawIndexedIndirectArgs],
        record: impl Fn(&mut wgpu::RenderPass, std::ops::Range<usize>),
    ) {
        let (mut start, mut indices, mut query) = (0, 0, 0);
        for (end, draw) in (1..).zip(draws) {
            indices += draw.index_count;
            if AFTER_INDICES.get(query).is_some_and(|&enough| indices >= enough) {
                record(pass, start..end);
                pass.write_timestamp(&self.0, query as u32);
                (start, query) = (end, query + 1);
            }
        }
        record(pass, start..draws.len());
    }
}
