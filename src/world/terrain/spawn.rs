//! Chooses where a new player starts: on open, level, dry land, facing the best view.

use glam::IVec2;

use super::flora::{is_tree_near, tree_cover};
use super::landscape::{Biome, Landscape, SEA_TOP};
use crate::geometry::position::CellPos;
use crate::geometry::ray::Heading;

/// Cells between candidate spots.
const SPACING: i32 = 24;
/// The search takes the best of this many spots that are good enough, nearest the origin first.
const CANDIDATES: usize = 60;
/// Eight directions, clockwise from north, each about ten cells long.
const DIRECTIONS: [(i32, i32); 8] =
    [(0, -10), (7, -7), (10, 0), (7, 7), (0, 10), (-7, 7), (-10, 0), (-7, -7)];

pub fn find(landscape: &Landscape) -> (CellPos, Heading) {
    let ring = |r: i32| (-r..r).flat_map(move |i| [(i, -r), (r, i), (-i, r), (-r, -i)]);
    let places = (1..).flat_map(ring).map(|(x, z)| IVec2::new(x, z) * SPACING);
    let candidates = places.filter_map(|at| Some((at, standing_height(landscape, at)?))).take(CANDIDATES);
    let views = candidates.flat_map(|(at, height)| {
        let scores = DIRECTIONS.map(|(x, z)| view(landscape, at, height, IVec2::new(x, z)));
        // The picture is wide, so the directions on either side count too.
        (0..8).map(move |i| {
            (
                scores[(i + 7) % 8] + 2 * scores[i] + scores[(i + 1) % 8],
                CellPos::new(at.x, height + 1, at.y),
                i,
            )
        })
    });
    let (_, cell, direction) = views.max_by_key(|&(score, ..)| score).unwrap_or_default();
    (cell, Heading::new(direction as f32 * 45.0, -6.0))
}

/// The height of the ground, if this is a fit place to stand.
fn standing_height(landscape: &Landscape, at: IVec2) -> Option<i32> {
    let spot = landscape.spot(at.x, at.y);
    let is_green = !matches!(spot.biome, Biome::Seabed | Biome::Beach | Biome::Desert | Biome::Snowfield);
    let is_level =
        |(x, z): (i32, i32)| (landscape.spot(at.x + x / 5, at.y + z / 5).height - spot.height).abs() <= 1;
    let is_open = !spot.is_cave_mouth && tree_cover(spot) < 0.06;
    let is_fit = is_green && is_open && spot.height > 6 && DIRECTIONS.into_iter().all(is_level);
    (is_fit && !is_tree_near(landscape, at)).then_some(spot.height)
}

/// Rewards ground that falls away nearby, and water, woods and heights beyond it.
fn view(landscape: &Landscape, at: IVec2, height: i32, direction: IVec2) -> i32 {
    let spots =
        [1, 2, 4, 6, 8, 11, 14].map(|steps| at + direction * steps).map(|at| landscape.spot(at.x, at.y));
    let (near, far) = spots.split_at(3);
    let openness: i32 =
        near.iter().map(|&spot| (height - spot.height).min(6) - (tree_cover(spot) * 30.0) as i32).sum();
    let has_water = far.iter().any(|spot| spot.height < SEA_TOP);
    let has_woods = far.iter().any(|&spot| tree_cover(spot) > 0.25);
    let backdrop = (far[3].height - height).clamp(0, 45) / 3;
    openness + 12 * i32::from(has_water) + 10 * i32::from(has_woods) + backdrop
}
