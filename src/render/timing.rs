//! Times each pass of a frame, on the CPU and, where there are timestamp queries, on the GPU.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::gpu::Gpu;
use super::steps::RenderStep;

const QUERIES: u32 = 2 * RenderStep::ALL.len() as u32;
const BYTES: u64 = QUERIES as u64 * size_of::<u64>() as u64;

struct Queries {
    set: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    readable: wgpu::Buffer,
    /// Set when the frame in flight can be read; `None` when none is in flight.
    is_ready: Option<Arc<AtomicBool>>,
}

/// While a renderer has one of these, each step of its frames is a render pass of its own.
pub struct PassTimer {
    /// Milliseconds to record each step.
    pub cpu_ms: [f32; RenderStep::ALL.len()],
    /// Milliseconds to run it, a few frames ago.
    pub gpu_ms: Option<[f32; RenderStep::ALL.len()]>,
    queries: Option<Queries>,
}

impl PassTimer {
    pub fn new(gpu: &Gpu) -> Self {
        let queries = gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| Queries {
            set: gpu.device.create_query_set(&wgpu::QuerySetDescriptor {
                label: Some("pass times"),
                ty: wgpu::QueryType::Timestamp,
                count: QUERIES,
            }),
            resolved: gpu.buffer(
                "pass times",
                BYTES,
                wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC,
            ),
            readable: gpu.buffer("pass times read-back", BYTES, wgpu::BufferUsages::MAP_READ),
            is_ready: None,
        });
        Self { cpu_ms: [0.0; RenderStep::ALL.len()], gpu_ms: None, queries }
    }

    pub fn writes(&self, step: RenderStep) -> Option<wgpu::RenderPassTimestampWrites<'_>> {
        let first = 2 * step.index() as u32;
        let query_set = &self.queries.as_ref()?.set;
        Some(wgpu::RenderPassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(first),
            end_of_pass_write_index: Some(first + 1),
        })
    }

    /// Reads an earlier frame's times if they have arrived, and then requests this one's. Never waits.
    pub fn collect(&mut self, gpu: &Gpu, encoder: &mut wgpu::CommandEncoder) {
        let Some(Queries { set, resolved, readable, is_ready }) = &mut self.queries else { return };
        if is_ready.take_if(|is_ready| is_ready.load(Ordering::Acquire)).is_some() {
            if let Ok(bytes) = readable.get_mapped_range(..) {
                let (ticks, period) =
                    (bytemuck::pod_collect_to_vec::<u8, u64>(&bytes), gpu.queue.get_timestamp_period());
                self.gpu_ms = Some(std::array::from_fn(|step| {
                    ticks[2 * step + 1].saturating_sub(ticks[2 * step]) as f32 * period / 1e6
                }));
            }
            readable.unmap();
        }
        if is_ready.is_none() {
            encoder.resolve_query_set(set, 0..QUERIES, resolved, 0);
            encoder.copy_buffer_to_buffer(resolved, 0, readable, 0, BYTES);
            let flag = Arc::clone(is_ready.insert(Arc::default()));
            encoder.map_buffer_on_submit(readable, wgpu::MapMode::Read, .., move |result| {
                flag.store(result.is_ok(), Ordering::Release)
            });
        }
    }
}
