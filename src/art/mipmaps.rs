//! Makes mipmaps. They are averaged in linear light, and preserve alpha coverage, so that cut-out textures do
//! not thin out in the distance.

use std::sync::LazyLock;

use glam::{Vec3, Vec4, Vec4Swizzles};

use super::picture::Picture;

/// A cut-out texture with at least this coverage is made opaque from mip level 2, where a texel is a quarter
/// of a cell.
const NEARLY_SOLID: f32 = 0.7;

pub fn linear_from_srgb(channel: u8) -> f32 {
    static TABLE: LazyLock<[f32; 256]> = LazyLock::new(|| {
        std::array::from_fn(|step| step as f32 / 255.0)
            .map(|c| if c <= 0.04045 { c / 12.92 } else { ((c + 0.055) / 1.055).powf(2.4) })
    });
    TABLE[usize::from(channel)]
}

pub fn srgb_from_linear(value: f32) -> u8 {
    (if value <= 0.003_130_8 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 } * 255.0).round()
        as u8
}

/// Every mip level of a square picture, largest first.
pub fn chain(picture: &Picture) -> Vec<[u8; 4]> {
    let premultiplied = |&[r, g, b, a]: &[u8; 4]| {
        Vec3::from([r, g, b].map(linear_from_srgb)).extend(1.0) * f32::from(a) / 255.0
    };
    let mut level: Vec<Vec4> = picture.pixels.iter().map(premultiplied).collect();
    let mean = level.iter().sum::<Vec4>() / level.len() as f32;
    let is_cutout = picture.pixels.iter().any(|pixel| pixel[3] == 0);
    // Transparent texels take the mean colour, so that filtering does not darken the edges.
    let colour = |texel: Vec4| {
        if texel.w > 0.0 { texel.xyz() / texel.w } else { mean.xyz() / mean.w }
            .to_array()
            .map(srgb_from_linear)
    };
    let filler = colour(Vec4::ZERO);
    let mut texels: Vec<[u8; 4]> = picture
        .pixels
        .iter()
        .map(|&pixel| if pixel[3] == 0 { [filler[0], filler[1], filler[2], 0] } else { pixel })
        .collect();

    let mut side = picture.size.x as usize;
    for depth in 1..=side.ilog2() {
        let quarter = |x: usize, y: usize| {
            (level[y * side + x]
                + level[y * side + x + 1]
                + level[(y + 1) * side + x]
                + level[(y + 1) * side + x + 1])
                / 4.0
        };
        level = (0..side * side / 4)
            .map(|index| quarter(index % (side / 2) * 2, index / (side / 2) * 2))
            .collect();
        side /= 2;
        // The alpha threshold is chosen to keep the same coverage as the full-size picture has.
        let mut alphas: Vec<f32> = level.iter().map(|texel| texel.w).collect();
        alphas.sort_unstable_by(|a, b| b.total_cmp(a));
        let threshold = if mean.w >= NEARLY_SOLID && depth >= 2 {
            0.0
        } else {
            alphas[((alphas.len() as f32 * mean.w) as usize).min(alphas.len() - 1)]
        };
        texels.extend(level.iter().map(|&texel| {
            let [r, g, b] = colour(texel);
            [
                r,
                g,
                b,
                if is_cutout {
                    u8::from(texel.w >= threshold) * 255
                } else {
                    (texel.w * 255.0).round() as u8
                },
            ]
        }));
    }
    texels
}
