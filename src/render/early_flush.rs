//! Lets a software rasteriser begin on the near ground while the far is still being set up.
//!
//! Lavapipe runs all the vertices of a pass on one thread, and only then rasterises on all of them. Writing
//! a timestamp makes it hand over what it has so far, without waiting. The timestamps are never read.

use wgpu::util::DrawIndexedIndirectArgs;

use super::gpu::{Gpu, TIMESTAMP_FEATURES};

/// It is handed the draws so far after this many indices. The nearest quads are few and fill the most pixels,
/// and each hand-over costs another visit to the whole target.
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

    /// Calls `record` with one range of the draws after another, and hands over after each but the last.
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
