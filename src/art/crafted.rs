//! Cloth, furniture, doors and lights. Torches and lanterns are painted where their models look.

use glam::{Vec3, Vec4};

use super::growing::planks;
use super::texel::{CLEAR, Texel, colour, tone};
use crate::block::Rgb;
use crate::block::TexturePattern::{self, *};

const SOOT: Vec3 = Vec3::new(0.13, 0.11, 0.10);
const SPINES: [u32; 6] = [0xa33b32, 0x34589a, 0x3f7d43, 0xc9a23e, 0x74428c, 0xd9d0bc];

pub fn paint(b: Texel, pattern: TexturePattern) -> Option<Vec4> {
    Some(match pattern {
        Weave => {
            let stitch = [0.0, 0.5, 0.5, 0.0][b.x as usize % 4] + b.y as f32 / 2.0;
            (b.base * (0.95 - stitch.fract() * 0.11 + b.noise(4, 4) * 0.02 + b.grit() * 0.015)).extend(1.0)
        }
        Lamp if b.inset() == 0 || (b.u == b.v || b.u + b.v == 15) && b.inset() < 4 || b.inset() == 3 => {
            tone(b.base, b.bevel(0) * 2.0 + b.inset() as f32)
        }
        Lamp => tone(b.accent, 2.0 - b.distance(7.5, 7.5) * 0.5 + b.grit() * 0.4),
        Books => books(b),
        Worktop if b.inset() < 2 => tone(b.base, b.bevel(0) * 2.0 - 5.0),
        Worktop => tone(
            b.base,
            if b.u % 4 == 1 || b.v % 4 == 1 || b.inset() == 2 && b.u + b.v > 15 {
                -4.0
            } else {
                1.0 + b.noise(4, 1)
            },
        ),
        Workbench if b.v < 3 || b.u < 2 || b.u > 13 => {
            tone(b.base, -5.0 + b.noise(4, 1) + f32::from(b.v == 0) * 2.0)
        }
        Workbench if b.within(3..=7, 5..=6) || b.within(10..=11, 7..=13) => {
            tone(b.accent, b.grit() + (6 - b.v) as f32 * 0.3)
        }
        Workbench if b.within(5..=5, 7..=12) || b.within(10..=11, 4..=6) => tone(b.base, -8.0),
        Workbench => planks(b),
        Oven if b.within(4..=11, 12..=13) && b.grit() > (12 - b.v) as f32 * 0.9 => {
            tone(b.accent, b.grit() * 4.0)
        }
        Oven if b.v < 14 && b.distance(7.5, 13.0) < 5.3 || b.within(3..=12, 3..=4) => SOOT.extend(1.0),
        Oven => tone(b.base, b.bevel(0) * 2.0 + b.noise(4, 2) + f32::from(b.v == 6) * 2.0),
        CrateLock if b.within(7..=8, 4..=7) => tone(b.accent, (5 - b.v) as f32),
        Crate | CrateLock if b.inset() == 0 || b.v == 5 => tone(b.base, -9.0 + b.grit()),
        Crate | CrateLock => tone(b.base, b.bevel(1) * 1.5 + b.noise(8, 1) * 1.4),
        Staves if matches!(b.v, 3 | 4 | 11 | 12) => tone(b.accent, f32::from(b.v % 2 == 1) * 3.0 - 1.0),
        Staves => tone(b.base, b.noise(1, 8) * 1.6 - f32::from(b.u % 4 == 3) * 3.0),
        Charge if b.within(0..=15, 5..=10) && (b.u as f32 - 7.5).abs() + (b.v as f32 - 7.5).abs() < 3.5 => {
            SOOT.extend(1.0)
        }
        Charge if b.within(0..=15, 5..=10) => tone(b.accent, b.grit() * 0.5 - f32::from(b.v == 10)),
        Charge => tone(b.base, [0.0, 2.0, 0.0, -5.0][b.u as usize % 4]),
        Fuses if b.distance(7.5, 7.5) < 2.0 || b.u % 4 == 1 && b.v % 4 == 1 => tone(b.accent, b.grit() * 2.0),
        Fuses => tone(b.base, if b.u % 4 == 3 || b.v % 4 == 3 { -5.0 } else { 0.0 }),
        DoorLower | DoorUpper => door(b, pattern == DoorUpper),
        Hatch if matches!(b.u, 4..=6 | 9..=11) && matches!(b.v, 4..=6 | 9..=11) => CLEAR,
        Hatch => tone(b.base, b.bevel(0) * 2.0 - b.bevel(3) * 2.0 - 1.0 + b.noise(8, 1)),
        Ladder if b.v % 4 < 2 && (1..15).contains(&b.u) => {
            tone(b.base, 1.5 - (b.v % 4) as f32 * 4.0 + b.noise(4, 1))
        }
        Ladder if matches!(b.u, 2 | 3 | 12 | 13) => tone(b.base, -3.0 - (b.u % 2) as f32 * 2.0),
        Bars if matches!(b.u, 2 | 3 | 7 | 8 | 12 | 13) || matches!(b.v, 2 | 13) => {
            tone(b.base, f32::from(matches!(b.u, 2 | 7 | 12)) * 4.0 - 2.0)
        }
        Rails if matches!(b.u, 2 | 3 | 12 | 13) => tone(b.accent, 2.0 - (b.u % 2) as f32 * 4.0),
        Rails if b.v % 4 < 2 && (1..15).contains(&b.u) => tone(b.base, b.noise(4, 1)),
        Wire if matches!(b.u, 7 | 8) || matches!(b.v, 7 | 8) || b.distance(7.5, 7.5) < 2.6 => {
            tone(b.base, b.grit() * 3.0)
        }
        Ladder | Bars | Rails | Wire => CLEAR,
        Torch => match b.v {
            ..=6 => tone(b.accent.lerp(Vec3::ONE, 0.55), 0.0),
            7 => tone(b.accent, 0.0),
            8 => tone(b.accent * Vec3::new(0.85, 0.5, 0.3), 0.0),
            _ => tone(b.base, (7 - b.u) as f32 * 3.0 + (10 - b.v) as f32 * 0.6),
        },
        Lantern if b.within(6..=9, 10..=14) => {
            tone(b.accent.lerp(Vec3::ONE, f32::from(b.within(7..=8, 12..=13)) * 0.7), (b.v - 12) as f32)
        }
        Lantern => tone(b.base, b.grit() * 1.5),
        Unknown => tone(if b.inset() == 0 || (b.u + b.v) % 8 == 0 { b.accent } else { b.base }, 0.0),
        _ => return None,
    })
}

fn books(b: Texel) -> Vec4 {
    let (row, spine) = (b.v % 8, b.luck(2, 8, 14));
    if row == 0 || row == 7 || b.u == 0 || b.u == 15 {
        return tone(b.base, b.noise(8, 1) - f32::from(row == 7) * 2.0);
    }
    if row <= (b.luck(2, 8, 15) * 2.6) as i32 || spine > 0.93 {
        return SOOT.extend(1.0);
    }
    tone(
        colour(Rgb(SPINES[(spine * 60.0) as usize % SPINES.len()])),
        f32::from(row == 4) * 4.0 - (b.u % 2) as f32 * 3.0,
    )
}

/// The hinge is at u = 0.
fn door(b: Texel, is_upper: bool) -> Vec4 {
    let (is_pane, row) = (matches!(b.u, 3..=6 | 9..=12), if is_upper { b.v } else { b.v + 16 });
    match row {
        3..=6 | 8..=11 if is_pane => CLEAR,
        15..=17 if b.u == 13 || b.u == 12 && row == 16 => tone(b.accent, (16 - row) as f32 * 3.0),
        4 | 5 | 26 | 27 if b.u < 2 => tone(b.accent, 0.0),
        19..=28 if is_pane => {
            tone(b.base, if row == 19 || b.u % 6 == 3 { -5.0 } else { b.noise(1, 8) - 1.5 })
        }
        _ => tone(
            b.base,
            b.noise(1, 16) + 0.5 - f32::from(b.u == 0 || b.u == 15 || row == 0 || row == 31) * 3.0,
        ),
    }
}
