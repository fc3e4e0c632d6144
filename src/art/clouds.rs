//! The cloud layer: red is how thick the cloud is, and green how much light comes through.

use glam::{IVec2, UVec2, Vec2};

use super::brush::lattice_noise;
use super::picture::Picture;

pub const SIZE: u32 = 256;

pub fn paint() -> Picture {
    Picture::from_fn(UVec2::splat(SIZE), |x, y| {
        let at = Vec2::new(x as f32, y as f32) / SIZE as f32;
        let octave = |(period, weight): (i32, f32)| {
            lattice_noise(at * period as f32 + 0.37, IVec2::splat(period), period as u32) * weight
        };
        let thickness = 0.43
            + [(5, 0.15), (12, 0.2), (27, 0.11), (58, 0.055), (110, 0.03)].map(octave).iter().sum::<f32>();
        let byte = |value: f32| (value.clamp(0.0, 1.0) * 255.0) as u8;
        [byte(thickness), byte(1.0 - (thickness - 0.58) * 5.5), 0, 255]
    })
}
