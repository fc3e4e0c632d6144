//! The height and climate of each spot, and the biome that follows from them.

use glam::IVec2;

use super::noise::{Dice, Noise, curve, mix, ramp};
use crate::geometry::position::{ColumnPos, SECTION_EDGE};

/// The highest layer of the sea.
pub const SEA_TOP: i32 = -1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Biome {
    Seabed,
    Beach,
    Desert,
    Savanna,
    Jungle,
    Plains,
    Forest,
    BirchForest,
    DarkForest,
    CherryGrove,
    Taiga,
    Snowfield,
}

/// One vertical line of the world.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    /// The y of the top cell of the ground.
    pub height: i32,
    pub biome: Biome,
    /// From 0 in clearings to 1 in the thick of a wood.
    pub woodedness: f32,
    /// Small patches, from about -1 to 1: beds of flowers, gravel and clay.
    pub patch: f32,
    /// Whether caves may break the surface here.
    pub is_cave_mouth: bool,
}

/// Whether the ground drops so far to the next cell that bare rock shows. High up, soil holds less well.
pub fn is_cliff(spot: Spot, drop: i32) -> bool {
    drop >= 3
        || drop == 2 && spot.height > 20 && spot.biome != Biome::Snowfield
        || drop == 1
            && (70..=92).contains(&(spot.height + (spot.patch * 10.0) as i32))
            && spot.biome != Biome::Snowfield
}

pub struct Landscape {
    pub seed: u64,
    continents: Noise,
    uplift: Noise,
    ridges: Noise,
    hills: Noise,
    rivers: Noise,
    warmth: Noise,
    rainfall: Noise,
    groves: Noise,
    patches: Noise,
    blending: Dice,
}

impl Landscape {
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            continents: Noise::new(seed, "continents", 1900.0, 5),
            uplift: Noise::new(seed, "uplift", 1700.0, 2),
            ridges: Noise::new(seed, "ridges", 640.0, 4),
            hills: Noise::new(seed, "hills", 210.0, 4),
            rivers: Noise::new(seed, "rivers", 1000.0, 4),
            warmth: Noise::new(seed, "warmth", 1500.0, 2),
            rainfall: Noise::new(seed, "rainfall", 800.0, 2),
            groves: Noise::new(seed, "groves", 210.0, 2),
            patches: Noise::new(seed, "patches", 34.0, 1),
            blending: Dice::new(seed, "blending"),
        }
    }

    /// The height of the ground, before it is cut into cells.
    pub fn elevation(&self, x: i32, z: i32) -> f32 {
        let land = self.continents.at(x, z) + 0.2;
        let shelf = curve(
            land,
            &[
                (-0.7, -40.0),
                (-0.25, -18.0),
                (-0.07, -5.0),
                (0.0, 0.0),
                (0.07, 3.0),
                (0.4, 12.0),
                (1.0, 22.0),
            ],
        );
        let (inland, uplift, hills) = (ramp(land, 0.0, 0.3), self.uplift.at(x, z), self.hills.at(x, z));
        let mut height = shelf + (hills + 0.3 * inland) * (2.0 + 13.0 * inland * ramp(uplift, -0.6, 0.3));

        let mountains = ramp(land, 0.05, 0.55) * ramp(uplift, 0.05, 0.75);
        if mountains > 0.0 {
            let ridge = 1.0 - (self.ridges.at(x, z).abs() * 1.5).min(1.0);
            height += mountains * (28.0 + 125.0 * ridge * ridge);
            // Cliffs: each 18 cells of climb is squeezed into a ledge and a wall.
            let steps = (height + hills * 14.0) / 18.0;
            let climb = steps - steps.floor();
            height += (ramp(climb, 0.35, 0.65) - climb)
                * 18.0
                * ramp(mountains, 0.2, 0.6)
                * ramp(hills, -0.35, 0.25);
        }

        // Rivers follow a contour of their own noise, and peter out as the mountains rise.
        let from_river = self.rivers.at(x, z).abs() + mountains * 0.22;
        let bed = curve(from_river, &[(0.0, -5.0), (0.012, -3.5), (0.024, 0.0), (0.05, 2.5)]);
        height.min(mix(bed, height, ramp(from_river, 0.02, 0.3)))
    }

    pub fn spot(&self, x: i32, z: i32) -> Spot {
        let elevation = self.elevation(x, z);
        let (patch, grove) = (self.patches.at(x, z), self.groves.at(x, z));
        // Patches and a little chance fray the borders between biomes, so that they blend.
        let fray = patch * 0.03 + (self.blending.at(x, z).fraction() - 0.5) * 0.025;
        let warmth = self.warmth.at(x, z) + 0.12 - elevation.max(0.0) / 150.0 + fray;
        let rainfall = self.rainfall.at(x, z) - fray;
        let biome = match () {
            () if elevation < 0.0 => Biome::Seabed,
            () if elevation > 92.0 + fray * 200.0 || warmth < -0.72 => Biome::Snowfield,
            () if elevation < 1.1 + patch => Biome::Beach,
            () if warmth > 0.42 && rainfall < -0.05 => Biome::Desert,
            () if warmth > 0.42 && rainfall > 0.3 => Biome::Jungle,
            () if warmth > 0.42 || warmth > 0.3 && rainfall < -0.05 => Biome::Savanna,
            () if warmth < -0.35 => Biome::Taiga,
            () if rainfall < -0.15 => Biome::Plains,
            () if rainfall > 0.5 => Biome::DarkForest,
            () if rainfall < 0.0 && grove > 0.35 => Biome::CherryGrove,
            () if warmth < -0.1 => Biome::BirchForest,
            () => Biome::Forest,
        };
        Spot {
            height: elevation.floor() as i32,
            biome,
            woodedness: ramp(grove + rainfall * 0.5, -0.3, 0.45),
            patch,
            is_cave_mouth: grove < -0.45 && elevation > 5.0,
        }
    }

    pub fn survey(&self, column: ColumnPos) -> Survey {
        let corner = IVec2::new(column.x, column.z) * SECTION_EDGE;
        let reach = -Survey::MARGIN..SECTION_EDGE + Survey::MARGIN;
        let places = reach.clone().flat_map(|z| reach.clone().map(move |x| corner + IVec2::new(x, z)));
        Survey { seed: self.seed, corner, spots: places.map(|at| self.spot(at.x, at.y)).collect() }
    }
}

/// The spots of one column and of a margin around it, named from the column's corner.
pub struct Survey {
    pub seed: u64,
    /// The world's x and z at the column's corner.
    pub corner: IVec2,
    spots: Vec<Spot>,
}

impl Survey {
    /// The widest crown of a tree rooted next door, and one more to judge its slope.
    pub const MARGIN: i32 = 5;

    pub fn spot(&self, x: i32, z: i32) -> Spot {
        self.spots[((z + Self::MARGIN) * (SECTION_EDGE + 2 * Self::MARGIN) + x + Self::MARGIN) as usize]
    }

    /// The lowest ground at a spot and its four neighbours.
    pub fn lowest_around(&self, x: i32, z: i32) -> i32 {
        [(0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)]
            .map(|(dx, dz)| self.spot(x + dx, z + dz).height)
            .into_iter()
            .fold(i32::MAX, i32::min)
    }

    pub fn is_cliff(&self, x: i32, z: i32) -> bool {
        is_cliff(self.spot(x, z), self.spot(x, z).height - self.lowest_around(x, z))
    }

    pub fn highest(&self) -> i32 {
        self.spots.iter().map(|spot| spot.height).fold(SEA_TOP, i32::max)
    }

    /// Every x and z of the column itself.
    pub fn places() -> impl Iterator<Item = (i32, i32)> {
        (0..SECTION_EDGE).flat_map(|z| (0..SECTION_EDGE).map(move |x| (x, z)))
    }
}
