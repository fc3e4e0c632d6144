//! Stone, soil, masonry, metal, glass and water.

use glam::{Vec3, Vec4};

use super::texel::{Texel, tone};
use crate::block::TexturePattern::{self, *};

pub fn paint(b: Texel, pattern: TexturePattern) -> Option<Vec4> {
    Some(match pattern {
        Plain => (b.base * (0.99 + b.grit() * 0.01)).extend(1.0),
        Smooth => (b.base.lerp(b.accent, b.noise(8, 4).max(0.0))
            * (0.975 + (b.noise(4, 4) + b.grit()).round() * 0.012))
            .extend(1.0),
        Rock => rock(b),
        Speckled => speckled(b),
        Grains => (b.base * (1.0 + (b.grit() * 1.3 + b.noise(8, 2) * 0.8).round() * 0.025)).extend(1.0),
        Pebbles => {
            let pebble = b.blob(18);
            let steps = if pebble.depth < 0.55 {
                -3.0
            } else {
                pebble.lit * 1.6 + (pebble.luck * 9.0).fract() * 3.0 - 1.0
            };
            tone(if pebble.luck > 0.7 { b.accent } else { b.base }, steps)
        }
        Cobbles => cobbles(b, b.base),
        MossyCobbles => cobbles(b, mossy(b)),
        Ashlar => masonry(b, b.base, 16, 8, None),
        MossyAshlar => masonry(b, mossy(b), 16, 8, None),
        CrackedAshlar if b.blob(6).depth < 0.8 && b.noise(8, 8) > -0.3 => tone(b.base, -6.0),
        CrackedAshlar => masonry(b, b.base, 16, 8, None),
        Bricks => masonry(b, b.base, 8, 4, Some(b.accent)),
        Tiles => {
            let (u, v) = (b.u % 8, b.v % 8);
            tone(
                b.base,
                if u == 7 || v == 7 {
                    -5.0
                } else {
                    f32::from(u == 0 || v == 0) * 2.0 + b.luck(8, 8, 5) * 2.0 - 1.0 + b.grit() * 0.6
                },
            )
        }
        Polished => tone(
            b.base.lerp(b.accent, (b.noise(2, 2) * 1.5).round().max(0.0)),
            b.bevel(0) * 1.6 - f32::from(b.inset() == 0) + b.noise(8, 4) * 0.7,
        ),
        Chiselled => tone(
            b.base,
            b.bevel(0) * 2.0 - b.bevel(2) * 2.0 + b.bevel(5) * 2.0
                - f32::from(matches!(b.inset(), 2..=4)) * 2.0
                + b.grit() * 0.6,
        ),
        Strata => tone(
            b.base,
            b.shifted(0, b.noise(16, 16).round() as i32).noise(32, 2) * 1.9 + b.grit() * 0.6 - 0.3,
        ),
        Fluted => tone(b.base, [0.0, 1.0, -2.0, -1.0][b.u as usize % 4] + b.grit() * 0.3),
        Ore => {
            let nugget = b.blob(14);
            let is_metal = nugget.luck > 0.42 && b.inset() > 0;
            match nugget.depth {
                1.7.. if is_metal => tone(b.accent, nugget.lit * 5.0),
                0.9.. if is_metal => tone(b.base, -3.0),
                _ => rock(b),
            }
        }
        Metal => {
            let is_rivet = b.inset() == 2 && (b.u == b.v || b.u + b.v == 15);
            let sheen = f32::from(matches!(b.u + b.v, 8..=10 | 13) && b.inset() > 1);
            tone(
                b.base,
                b.bevel(0) * 2.0 - f32::from(b.inset() == 0) - f32::from(is_rivet) * 4.0
                    + sheen * 2.0
                    + b.noise(16, 1) * 0.6,
            )
        }
        Crystal => {
            let facet = b.blob(9);
            tone(
                b.base.lerp(b.accent, if facet.depth < 0.8 { 0.8 } else { (facet.luck * 3.0).floor() * 0.2 }),
                facet.lit,
            )
        }
        Embers => {
            let coal = b.blob(13);
            tone(
                b.base.lerp(b.accent, ((coal.depth * 0.9 + coal.luck).floor() / 3.0).min(1.0)),
                b.grit() * 0.6,
            )
        }
        Glass => {
            let is_streak = matches!(b.u + b.v, 7 | 8 | 11) && b.inset() > 1 && b.cell_luck(6) < 0.45;
            // White glass is there to be stained, and must hold its colour; clear glass should hardly show.
            let body = if b.base == Vec3::ONE {
                0.5
            } else if b.base.x < 0.7 {
                0.72
            } else {
                0.07
            };
            match b.inset() {
                0 => tone(b.accent, b.bevel(0) - 2.0).with_w(0.8),
                _ if is_streak => b.accent.extend(body + 0.16),
                _ => tone(b.base, -1.0).with_w(body),
            }
        }
        Ripples => {
            // Three fields about a linear mean of one half, which is 0.735 in sRGB.
            let field = |shift| {
                (0.5 + b.shifted(shift, shift * 2).noise(8, 4) * 0.3
                    + b.shifted(shift * 3, shift).noise(4, 2) * 0.12)
                    .powf(1.0 / 2.25)
            };
            Vec4::new(field(0), field(21), field(43), 1.0)
        }
        _ => return None,
    })
}

fn rock(b: Texel) -> Vec4 {
    let seam = f32::from(b.noise(8, 2) > 0.62) * -1.5 + f32::from(b.shifted(0, -1).noise(8, 2) > 0.62);
    tone(b.base, b.noise(8, 4) * 1.1 + b.noise(4, 1) * 0.8 + b.grit() * 0.35 + seam)
}

pub fn speckled(b: Texel) -> Vec4 {
    tone(
        if b.noise(2, 2) + b.grit() * 0.4 > 0.45 { b.accent } else { b.base },
        b.noise(4, 4) * 1.1 + b.grit() * 0.9,
    )
}

fn mossy(b: Texel) -> Vec3 {
    if b.noise(8, 8) + b.noise(2, 4) * 0.5 > 0.22 { b.accent } else { b.base }
}

fn cobbles(b: Texel, colour: Vec3) -> Vec4 {
    let stone = b.blob(10);
    tone(
        colour,
        if stone.depth < 0.95 { -6.0 } else { stone.lit * 2.4 + stone.luck * 3.0 - 1.0 + b.grit() * 0.6 },
    )
}

/// Courses in a running bond. With no mortar the joints are just dark.
fn masonry(b: Texel, colour: Vec3, width: i32, height: i32, mortar: Option<Vec3>) -> Vec4 {
    let brick = b.shifted(b.y / height % 2 * width / 2, 0);
    let (u, v) = (brick.x % width, brick.y % height);
    if u == width - 1 || v == height - 1 {
        return mortar.map_or(tone(colour, -6.0), |mortar| tone(mortar, b.grit() - 1.0));
    }
    let edge = f32::from(v == 0 || u == 0 && height > 4) * 1.6 - f32::from(v == height - 2);
    tone(colour, edge + brick.luck(width, height, 7) * 2.6 - 1.3 + b.noise(4, 2) * 0.8 + b.grit() * 0.4)
}
