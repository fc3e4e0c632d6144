//! The textures, all painted by code when the game starts.

mod brush;
mod clouds;
mod crafted;
mod growing;
mod mineral;
mod mipmaps;

use std::sync::LazyLock;

use glam::{UVec2, Vec4};
use rayon::prelude::*;
use wgpu::util::DeviceExt;

use self::brush::Brush;
use super::gpu::Gpu;
use super::picture::Picture;
use crate::world::block::{Paint, registry};

/// Texels along one cell.
pub const TILE: u32 = 16;
/// Texels along a layer, which spans four cells each way so that neighbours differ.
pub const SIZE: u32 = 4 * TILE;

/// Every layer of the block texture array, in the order of the registry's paints.
pub fn layers() -> &'static [Picture] {
    static LAYERS: LazyLock<Vec<Picture>> =
        LazyLock::new(|| registry().paints().par_iter().map(|&paint| paint_layer(paint)).collect());
    &LAYERS
}

fn paint_layer(paint: Paint) -> Picture {
    Picture::from_fn(UVec2::splat(SIZE), |x, y| {
        let brush = Brush::new(paint, x as i32, y as i32);
        let painters = [mineral::paint, growing::paint, crafted::paint];
        let colour = painters
            .into_iter()
            .find_map(|painter| painter(brush, paint.pattern))
            .expect("each pattern has a painter");
        (colour.clamp(Vec4::ZERO, Vec4::ONE) * 255.0).round().as_u8vec4().into()
    })
}

pub struct Textures {
    pub blocks: wgpu::TextureView,
    pub block_sampler: wgpu::Sampler,
    pub clouds: wgpu::TextureView,
    pub cloud_sampler: wgpu::Sampler,
}

impl Textures {
    pub fn new(gpu: &Gpu) -> Self {
        let texture = |label, side, layers: usize, mip_level_count, format, texels: &[[u8; 4]]| {
            let descriptor = wgpu::TextureDescriptor {
                label: Some(label),
                size: wgpu::Extent3d { width: side, height: side, depth_or_array_layers: layers as u32 },
                mip_level_count,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::TEXTURE_BINDING,
                view_formats: &[],
            };
            let order = wgpu::util::TextureDataOrder::LayerMajor;
            gpu.device
                .create_texture_with_data(&gpu.queue, &descriptor, order, texels.as_flattened())
                .create_view(&Default::default())
        };
        let sampler = |label, filter, mipmap_filter| {
            let (address_mode_u, address_mode_v) = (wgpu::AddressMode::Repeat, wgpu::AddressMode::Repeat);
            let descriptor = wgpu::SamplerDescriptor {
                label: Some(label),
                address_mode_u,
                address_mode_v,
                mag_filter: filter,
                min_filter: filter,
                mipmap_filter,
                ..Default::default()
            };
            gpu.device.create_sampler(&descriptor)
        };
        let mipmapped: Vec<[u8; 4]> = layers().par_iter().flat_map_iter(mipmaps::chain).collect();
        // GL takes an array with a multiple of six square layers for cube maps.
        let count = layers().len() + usize::from(layers().len().is_multiple_of(6));
        let padded: Vec<[u8; 4]> =
            mipmapped.iter().cycle().take(mipmapped.len() / layers().len() * count).copied().collect();
        Self {
            blocks: texture(
                "block textures",
                SIZE,
                count,
                SIZE.ilog2() + 1,
                wgpu::TextureFormat::Rgba8UnormSrgb,
                &padded,
            ),
            block_sampler: sampler(
                "block sampler",
                wgpu::FilterMode::Nearest,
                wgpu::MipmapFilterMode::Linear,
            ),
            clouds: texture(
                "clouds",
                clouds::SIZE,
                1,
                1,
                wgpu::TextureFormat::Rgba8Unorm,
                &clouds::paint().pixels,
            ),
            cloud_sampler: sampler(
                "cloud sampler",
                wgpu::FilterMode::Linear,
                wgpu::MipmapFilterMode::Nearest,
            ),
        }
    }
}
