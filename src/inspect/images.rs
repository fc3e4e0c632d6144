//! Makes a capture's depth image and its map of the slots.

use glam::UVec2;

use super::manifest::Manifest;
use crate::art::picture::Picture;
use crate::mesh::quad::Quad;

/// Slots in a row of the map: sixteen pages.
const MAP_WIDTH: u32 = 1024;

pub const FREE: [u8; 4] = [24, 27, 34, 255];
pub const PATCHED: [u8; 4] = [255, 70, 40, 255];
/// The colour of a used slot, for each render pass.
pub const USED: [[u8; 4]; 3] = [[128, 140, 158, 255], [84, 160, 84, 255], [70, 130, 220, 255]];

/// White at the near plane and black at infinity, by the logarithm of the distance.
pub fn depth(depths: &[f32], size: UVec2) -> Picture {
    let grey = |depth: &f32| ((1.0 + depth.log2() / 20.0).clamp(0.0, 1.0) * 255.0) as u8;
    Picture { size, pixels: depths.iter().map(grey).map(|grey| [grey, grey, grey, 255]).collect() }
}

/// A pixel for each slot.
pub fn slots(manifest: &Manifest, records: &[Quad]) -> Picture {
    let colour = |quad: &Quad| if *quad == Quad::EMPTY { FREE } else { USED[quad.pass() as usize] };
    let mut pixels: Vec<[u8; 4]> = records.iter().map(colour).collect();
    for patch in manifest.patches.iter().filter(|patch| patch.buffer == "slots") {
        pixels[patch.offset as usize / size_of::<Quad>()..][..patch.size as usize / size_of::<Quad>()]
            .fill(PATCHED);
    }
    pixels.resize(pixels.len().next_multiple_of(MAP_WIDTH as usize), FREE);
    Picture { size: UVec2::new(MAP_WIDTH, pixels.len() as u32 / MAP_WIDTH), pixels }
}
