//! Lists the graphics adapters, best first. The `WGPU_*` environment variables apply, `WGPU_BACKEND=gl` among
//! them.

use wgpu::{AdapterInfo, Backend, Backends, DeviceType, InstanceDescriptor, InstanceFlags, PowerPreference};

/// An adapter that has not been opened, and the instance that can make surfaces for it.
pub struct Candidate {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
}

/// Every adapter, in the order of [`rank`]. `descriptor` gives an instance its display, if there is one.
///
/// OpenGL is slow to start, so it is started only when the real GPUs of the other backends have been passed over.
pub fn candidates(descriptor: &dyn Fn() -> InstanceDescriptor) -> impl Iterator<Item = Candidate> {
    let power = PowerPreference::from_env().unwrap_or(PowerPreference::HighPerformance);
    let ranked = move |mut candidates: Vec<Candidate>| {
        candidates.sort_by_cached_key(|candidate| rank(&candidate.adapter.get_info(), power));
        candidates
    };
    let (mut rest, hardware): (Vec<_>, Vec<_>) = [Backend::Vulkan, Backend::Metal, Backend::Dx12]
        .into_iter()
        .flat_map(|backend| candidates_of(backend, descriptor()))
        .partition(|candidate| candidate.adapter.get_info().device_type == DeviceType::Cpu);
    let rest = std::iter::once_with(move || {
        rest.extend(candidates_of(Backend::Gl, descriptor()));
        ranked(rest)
    });
    ranked(hardware).into_iter().chain(rest.flatten())
}

/// Lower is better: any real GPU before software, then the other backends before OpenGL, then by power.
pub fn rank(info: &AdapterInfo, power: PowerPreference) -> impl Ord + use<> {
    let by_power = match (info.device_type, power) {
        (_, PowerPreference::None)
        | (DeviceType::DiscreteGpu, PowerPreference::HighPerformance)
        | (DeviceType::IntegratedGpu, PowerPreference::LowPower) => 0,
        (DeviceType::DiscreteGpu | DeviceType::IntegratedGpu, _) => 1,
        _ => 2,
    };
    (info.device_type == DeviceType::Cpu, info.backend == Backend::Gl, by_power)
}

/// The adapters of one backend. Each backend has an instance of its own, because their flags differ.
pub fn candidates_of(backend: Backend, descriptor: InstanceDescriptor) -> Vec<Candidate> {
    let descriptor = InstanceDescriptor { flags: instance_flags(backend), ..descriptor }.with_env();
    let backends = descriptor.backends & Backends::from(backend);
    if !backends.intersects(wgpu::Instance::enabled_backend_features()) {
        return Vec::new();
    }
    let instance = wgpu::Instance::new(InstanceDescriptor { backends, ..descriptor });
    let adapters = pollster::block_on(instance.enumerate_adapters(backends));
    adapters.into_iter().map(|adapter| Candidate { instance: instance.clone(), adapter }).collect()
}

pub fn instance_flags(backend: Backend) -> InstanceFlags {
    let usual = InstanceFlags::from_build_config();
    match backend {
        // The pass that validates indirect draws is also what adds `base_vertex` to `vertex_index` here, and
        // without that every draw would read from slot 0. DEBUG would compile the shaders unoptimised.
        Backend::Dx12 => (usual | InstanceFlags::VALIDATION_INDIRECT_CALL) - InstanceFlags::DEBUG,
        // The CPU makes every indirect draw, so a compute pass a frame to validate them would be wasted.
        // DEBUG passes our labels on to tools such as RenderDoc.
        _ => (usual | InstanceFlags::DEBUG) - InstanceFlags::VALIDATION_INDIRECT_CALL,
    }
}
