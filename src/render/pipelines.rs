//! The bind groups and render pipelines.

use super::culling::Batch;
use super::gpu::Gpu;
use super::shaders::Shader;
use super::textures::Textures;
use crate::game::overlay::OverlayVertex;
use crate::world::block::registry;

pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// What is drawn into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TargetFormat {
    /// An sRGB format, so that shading and blending happen in linear light.
    pub colour: wgpu::TextureFormat,
    pub samples: u32,
}

/// Group 0, which every shader uses, and the layout of group 1, which holds one slot buffer.
pub struct Bindings {
    pub frame: wgpu::BindGroup,
    pub slots_layout: wgpu::BindGroupLayout,
    frame_layout: wgpu::BindGroupLayout,
}

impl Bindings {
    pub fn new(gpu: &Gpu, frame: &wgpu::Buffer) -> Self {
        use wgpu::{
            BindingResource as Resource, BindingType, BufferBindingType, ShaderStages as Stages,
            TextureViewDimension,
        };
        let buffer = |ty| BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
        let storage = buffer(BufferBindingType::Storage { read_only: true });
        let texture = |view_dimension| BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension,
            multisampled: false,
        };
        let sampler = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        let layout =
            |label, types: &[(Stages, BindingType)]| {
                let entries = (0..).zip(types).map(|(binding, &(visibility, ty))| {
                    wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None }
                });
                gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                    label: Some(label),
                    entries: &entries.collect::<Vec<_>>(),
                })
            };

        let textures = Textures::new(gpu);
        let templates = gpu.buffer_with(
            "quad templates",
            bytemuck::cast_slice(registry().templates()),
            wgpu::BufferUsages::STORAGE,
        );
        let (types, resources): (Vec<_>, Vec<_>) = [
            ((Stages::VERTEX_FRAGMENT, buffer(BufferBindingType::Uniform)), frame.as_entire_binding()),
            (
                (Stages::FRAGMENT, texture(TextureViewDimension::D2Array)),
                Resource::TextureView(&textures.blocks),
            ),
            ((Stages::FRAGMENT, sampler), Resource::Sampler(&textures.block_sampler)),
            ((Stages::VERTEX, storage), templates.as_entire_binding()),
            ((Stages::FRAGMENT, texture(TextureViewDimension::D2)), Resource::TextureView(&textures.clouds)),
            ((Stages::FRAGMENT, sampler), Resource::Sampler(&textures.cloud_sampler)),
        ]
        .into_iter()
        .unzip();
        let frame_layout = layout("frame", &types);
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        let frame = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("frame"),
            layout: &frame_layout,
            entries: &entries,
        });
        Self { frame, slots_layout: layout("slots", &[(Stages::VERTEX, storage)]), frame_layout }
    }
}

pub struct Pipelines {
    pub terrain: [wgpu::RenderPipeline; Batch::ALL.len()],
    pub loose: wgpu::RenderPipeline,
    pub day_sky: wgpu::RenderPipeline,
    pub night_sky: wgpu::RenderPipeline,
    pub overlay: wgpu::RenderPipeline,
}

/// How a pipeline's fragments meet those already there.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Back faces are culled.
    Solid,
    TwoSided,
    /// Only where nothing has been drawn.
    Backdrop,
    /// Premultiplied alpha, and no depth is written.
    Blended,
}

impl Pipelines {
    pub fn new(gpu: &Gpu, bindings: &Bindings, format: TargetFormat) -> Self {
        let layout = gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label: Some("frame and slots"),
            bind_group_layouts: &[Some(&bindings.frame_layout), Some(&bindings.slots_layout)],
            immediate_size: 0,
        });
        let pipeline = |label: &str,
                        module: &wgpu::ShaderModule,
                        fragment: &str,
                        buffers: &[Option<wgpu::VertexBufferLayout>],
                        mode: Mode| {
            let blend = (mode == Mode::Blended).then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
            gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(label),
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some("vertex"),
                    compilation_options: Default::default(),
                    buffers,
                },
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: Some(fragment),
                    compilation_options: Default::default(),
                    targets: &[Some(wgpu::ColorTargetState {
                        format: format.colour,
                        blend,
                        write_mask: wgpu::ColorWrites::ALL,
                    })],
                }),
                primitive: wgpu::PrimitiveState {
                    cull_mode: (mode == Mode::Solid).then_some(wgpu::Face::Back),
                    ..Default::default()
                },
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: DEPTH_FORMAT,
                    depth_write_enabled: Some(matches!(mode, Mode::Solid | Mode::TwoSided)),
                    // Depth is reversed: greater is nearer.
                    depth_compare: Some(if mode == Mode::Backdrop {
                        wgpu::CompareFunction::GreaterEqual
                    } else {
                        wgpu::CompareFunction::Greater
                    }),
                    stencil: Default::default(),
                    bias: Default::default(),
                }),
                multisample: wgpu::MultisampleState { count: format.samples, ..Default::default() },
                multiview_mask: None,
                cache: None,
            })
        };

        let [terrain, loose, sky, overlay] = [Shader::Terrain, Shader::Loose, Shader::Sky, Shader::Overlay]
            .map(|shader| shader.compile(&gpu.device));
        let sections = [Some(wgpu::VertexBufferLayout {
            array_stride: size_of::<glam::Vec4>() as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &wgpu::vertex_attr_array![0 => Float32x4],
        })];
        let overlay_vertices = [Some(wgpu::VertexBufferLayout {
            array_stride: size_of::<OverlayVertex>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x4, 1 => Float32x4, 2 => Float32x2],
        })];
        Self {
            terrain: Batch::ALL.map(|batch| {
                let (fragment, mode) = match batch {
                    Batch::Opaque => ("opaque", Mode::Solid),
                    Batch::Cutout => ("cutout", Mode::Solid),
                    Batch::Sprites => ("cutout", Mode::TwoSided),
                    Batch::Translucent => ("translucent", Mode::Blended),
                };
                pipeline(batch.label(), &terrain, fragment, &sections, mode)
            }),
            loose: pipeline("loose cubes", &loose, "fragment", &[], Mode::TwoSided),
            day_sky: pipeline("day sky", &sky, "day", &[], Mode::Backdrop),
            night_sky: pipeline("night sky", &sky, "night", &[], Mode::Backdrop),
            overlay: pipeline("overlay", &overlay, "fragment", &overlay_vertices, Mode::Blended),
        }
    }
}
