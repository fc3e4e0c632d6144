//! Rock, soil, sea and ores.

use glam::IVec3;

use super::flora::TALLEST_TREE;
use super::landscape::{Biome, SEA_TOP, Spot, Survey};
use super::noise::Dice;
use super::volume::{TerrainBlock, Volume};

const SOIL_DEPTH: i32 = 5;

pub fn lay(survey: &Survey) -> Volume {
    let all_stone_below =
        Survey::places().map(|(x, z)| survey.spot(x, z).height).fold(i32::MAX, i32::min) - SOIL_DEPTH;
    let mut volume = Volume::new(all_stone_below, survey.highest() + TALLEST_TREE);
    for (x, z) in Survey::places() {
        let spot = survey.spot(x, z);
        let soil = if survey.is_cliff(x, z) { [TerrainBlock::Stone; 3] } else { soil(spot) };
        for y in all_stone_below..=spot.height.max(SEA_TOP) {
            let material = match spot.height - y {
                ..0 => TerrainBlock::Water,
                0 => soil[0],
                1 | 2 => soil[1],
                3..SOIL_DEPTH => soil[2],
                _ => TerrainBlock::Stone,
            };
            volume.set(IVec3::new(x, y, z), material);
        }
    }
    volume
}

/// The top cell, the two below it, and the two below those.
pub fn soil(spot: Spot) -> [TerrainBlock; 3] {
    use TerrainBlock::*;
    match spot.biome {
        Biome::Seabed if spot.height < -3 && spot.patch > 0.55 => [Gravel, Gravel, Stone],
        Biome::Seabed if spot.height < -3 && spot.patch < -0.7 => [Clay, Clay, Stone],
        Biome::Seabed | Biome::Beach | Biome::Desert => [Sand, Sand, Sandstone],
        Biome::Snowfield => [Snow, Stone, Stone],
        Biome::Taiga if spot.patch > 0.3 && spot.woodedness > 0.5 => [Podzol, Dirt, Stone],
        Biome::Savanna if spot.patch > 0.75 => [CoarseDirt, Dirt, Stone],
        _ => [Grass, Dirt, Stone],
    }
}

/// Material, veins a column, steps a vein, and the highest y.
const VEINS: [(TerrainBlock, i32, i32, i32); 11] = [
    (TerrainBlock::Granite, 3, 90, -5),
    (TerrainBlock::Diorite, 3, 90, -5),
    (TerrainBlock::Andesite, 6, 90, 140),
    (TerrainBlock::Coal, 60, 10, 140),
    (TerrainBlock::Iron, 36, 7, 60),
    (TerrainBlock::Copper, 20, 9, 20),
    (TerrainBlock::Gold, 8, 6, -24),
    (TerrainBlock::Redstone, 8, 7, -36),
    (TerrainBlock::Lapis, 5, 6, -24),
    (TerrainBlock::Emerald, 8, 2, 140),
    (TerrainBlock::Diamond, 4, 5, -44),
];

pub fn scatter_ores(survey: &Survey, volume: &mut Volume) {
    let mut dice = Dice::new(survey.seed, "ores").at(survey.corner.x, survey.corner.y);
    for (material, veins, steps, highest) in VEINS {
        for _ in 0..veins {
            let mut cell =
                IVec3::new(dice.between(0, 31), dice.between(Volume::FLOOR, highest), dice.between(0, 31));
            for _ in 0..steps {
                volume.replace(cell, |old| old == TerrainBlock::Stone, material);
                cell += IVec3::AXES[dice.between(0, 2) as usize] * (dice.between(0, 1) * 2 - 1);
            }
        }
    }
}
