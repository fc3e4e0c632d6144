//! Pixels on the CPU.

use std::path::Path;

use anyhow::Result;
use glam::UVec2;

use super::gpu::Gpu;
use crate::storage::atomic;

/// sRGB pixels with straight alpha, row by row from the top.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub size: UVec2,
    pub pixels: Vec<[u8; 4]>,
}

impl Picture {
    pub fn from_fn(size: UVec2, mut pixel: impl FnMut(u32, u32) -> [u8; 4]) -> Self {
        Self {
            size,
            pixels: (0..size.x * size.y).map(|index| pixel(index % size.x, index / size.x)).collect(),
        }
    }

    /// Waits for the content of a colour texture.
    pub fn read(gpu: &Gpu, texture: &wgpu::Texture) -> Result<Self> {
        let is_reversed = texture.format().remove_srgb_suffix() == wgpu::TextureFormat::Bgra8Unorm;
        let bytes = gpu.read_texture(texture)?;
        let pixels = bytes
            .as_chunks()
            .0
            .iter()
            .map(|&[a, b, c, _]| if is_reversed { [c, b, a, 255] } else { [a, b, c, 255] });
        Ok(Self { size: UVec2::new(texture.width(), texture.height()), pixels: pixels.collect() })
    }

    pub fn pixel(&self, x: u32, y: u32) -> [u8; 4] {
        self.pixels[(y * self.size.x + x) as usize]
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let is_opaque = self.pixels.iter().all(|pixel| pixel[3] == 255);
        let channels: Vec<u8> =
            self.pixels.iter().flat_map(|pixel| &pixel[..if is_opaque { 3 } else { 4 }]).copied().collect();
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size.x, self.size.y);
        encoder.set_color(if is_opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
        encoder.set_compression(png::Compression::Fast);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&channels)?;
        writer.finish()?;
        Ok(bytes)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        atomic::write(path, &self.to_png()?)
    }
}
