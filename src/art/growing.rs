//! Grass, wood, leaves and plants.

use glam::{Vec3, Vec4};

use super::mineral::speckled;
use super::texel::{CLEAR, Texel, colour, tone};
use crate::block::Rgb;
use crate::block::TexturePattern::{self, *};

const STEM: Rgb = Rgb(0x4c8a34);

pub fn paint(b: Texel, pattern: TexturePattern) -> Option<Vec4> {
    Some(match pattern {
        Turf => turf(b, b.base),
        TurfEdge => match b.v - (5.6 + b.noise(2, 16) * 1.8 + b.luck(1, 16, 2)) as i32 {
            ..0 => turf(b, b.accent),
            0 => tone(b.base, -4.0),
            _ => speckled(Texel::with_accent(b, b.base * 0.86)),
        },
        Planks => planks(b),
        Bark => tone(
            b.base,
            if b.noise(2, 16) + b.noise(2, 4) * 0.4 < -0.35 {
                -4.0
            } else {
                b.noise(1, 8) * 1.8 + b.grit() * 0.6 + 0.5
            },
        ),
        BirchBark if b.noise(4, 1) + b.noise(8, 4) * 0.4 > 0.68 => tone(b.accent, b.grit() * 3.0),
        BirchBark => tone(b.base, b.noise(4, 2) + b.grit() * 0.4),
        Grain => tone(b.base, b.noise(1, 16) * 1.3 + b.grit() * 0.3),
        Rings if b.inset() == 0 => tone(b.accent, b.grit() * 1.5 - 1.0),
        Rings => {
            let radius = (b.distance(7.5, 7.5) + (7 - b.inset()) as f32) / 2.0 + b.noise(8, 8) * 0.4;
            tone(b.base, if radius as i32 % 2 == 0 { -2.0 } else { 0.6 } + b.grit() * 0.5)
        }
        Leaves => {
            let leaf = b.blob(16);
            match leaf.depth {
                ..0.75 if b.noise(4, 4) > 0.1 => CLEAR,
                ..0.75 => tone(b.base, -5.0),
                _ => tone(b.base, leaf.lit * 2.4 + leaf.luck * 3.4 - 1.4),
            }
        }
        Ribs if b.u % 4 == 1 && b.accent != b.base && b.luck(1, 2, 3) > 0.6 => tone(b.accent, 0.0),
        Ribs => tone(b.base, [0.0, 2.0, 0.0, -3.0][b.u as usize % 4] + b.noise(2, 8) * 0.8),
        Tuft => {
            // Blades fan out from the middle.
            let blade = b.shifted((7 - b.u) * (15 - b.v) / 34, 0);
            let height = (3.0 + blade.luck(1, 16, 4) * 10.0) * (1.0 - (b.u as f32 - 7.5).abs() / 13.0);
            let is_blade =
                blade.luck(1, 16, 5) > 0.3 && ((15 - b.v) as f32) < height && (1..15).contains(&b.u);
            if is_blade {
                tone(b.base, (15 - b.v) as f32 * 0.55 - 2.5 + blade.luck(1, 16, 6) * 2.0)
            } else {
                CLEAR
            }
        }
        Fern => {
            let (out, up) = ((b.u - 7).abs(), 15 - b.v);
            let is_frond = out == 0 && up < 13
                || (up + 24 - out / 2) % 3 == 0 && up > 1 + out / 2 && out < (16 - up) * 2 / 3 && out < 7;
            if is_frond { tone(b.base, out as f32 * 0.7 - 1.5 + b.grit()) } else { CLEAR }
        }
        Flower => flower(b),
        Vine if b.noise(2, 8) + b.noise(2, 2) * 0.6 > 0.1 => tone(b.base, b.grit() * 3.0),
        Vine => CLEAR,
        Twigs => {
            let (out, up) = ((b.u - 7).abs(), 15 - b.v - i32::from(b.u > 7) * 2);
            let is_twig = out == 0 && up < 11
                || out < 6 && up == out + 2
                || out < 4 && up == out + 7
                || out == 3 && (5..8).contains(&up);
            if is_twig { tone(b.base, b.grit() * 2.0) } else { CLEAR }
        }
        Mushroom if b.v < 12 && b.distance(7.5, 11.5) < 4.4 => {
            tone(if b.grit() > 0.6 { b.accent } else { b.base }, (10 - b.v) as f32)
        }
        Mushroom if b.within(7..=8, 12..=15) => tone(colour(Rgb(0xdcd2bd)), (7 - b.u) as f32 * 2.0),
        Mushroom => CLEAR,
        _ => return None,
    })
}

impl Texel {
    fn with_accent(mut self, accent: Vec3) -> Self {
        self.accent = accent;
        self
    }
}

fn turf(b: Texel, colour: Vec3) -> Vec4 {
    let blade = f32::from(b.luck(1, 2, 8) > 0.88) * 1.5 - f32::from(b.shifted(0, -1).luck(1, 2, 9) > 0.9);
    tone(colour, b.noise(4, 4) * 0.7 + b.grit() * 0.7 + blade)
}

/// Boards four texels wide and two cells long, with staggered ends.
pub fn planks(b: Texel) -> Vec4 {
    let board = b.shifted((b.luck(64, 4, 10) * 32.0) as i32, 0);
    let steps = match (board.x % 32, b.y % 4) {
        (_, 3) => -4.5,
        (0, _) => -3.5,
        (_, row) => board.luck(32, 4, 11) * 2.0 - 0.8 + board.noise(8, 1) * 1.1 + f32::from(row == 0) * 0.5,
    };
    tone(b.base, steps)
}

fn flower(b: Texel) -> Vec4 {
    let (u, v) = (7.0 + (b.cell_luck(12) * 2.0).floor(), 4.0 + (b.cell_luck(13) * 4.0).floor());
    let (out, down) = (b.u - u as i32, b.v - v as i32);
    let is_leaf = (1..=3).contains(&out) && b.v == 14 - out || (-2..=-1).contains(&out) && b.v == 13 + out;
    match b.distance(u, v) {
        ..0.9 => tone(b.accent, 0.0),
        ..2.4 => tone(b.base, -(out + down) as f32 * 0.8),
        _ if out == 0 && down > 0 || is_leaf => tone(colour(STEM), b.grit() + f32::from(is_leaf) * 2.0),
        _ => CLEAR,
    }
}
