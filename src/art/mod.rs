//! Pictures made by code: block textures, their mipmaps, icons and clouds. Nothing here needs a GPU.

pub mod clouds;
mod crafted;
mod growing;
pub mod icons;
mod mineral;
pub mod mipmaps;
pub mod picture;
mod texel;

use std::sync::LazyLock;

use glam::{UVec2, Vec4};

use self::picture::Picture;
use self::texel::Texel;
use crate::block::{TextureRecipe, registry};

/// Texels along one cell.
pub const TILE: u32 = 16;
/// Texels along a layer, which spans four cells each way so that neighbours differ.
pub const SIZE: u32 = 4 * TILE;

/// Every layer of the block texture array, in the order of the registry's paints.
pub fn layers() -> &'static [Picture] {
    static LAYERS: LazyLock<Vec<Picture>> =
        LazyLock::new(|| registry().recipes().iter().map(|&paint| paint_layer(paint)).collect());
    &LAYERS
}

fn paint_layer(paint: TextureRecipe) -> Picture {
    Picture::from_fn(UVec2::splat(SIZE), |x, y| {
        let texel = Texel::new(paint, x as i32, y as i32);
        let painters = [mineral::paint, growing::paint, crafted::paint];
        let colour = painters
            .into_iter()
            .find_map(|painter| painter(texel, paint.pattern))
            .expect("each pattern has a painter");
        (colour.clamp(Vec4::ZERO, Vec4::ONE) * 255.0).round().as_u8vec4().into()
    })
}
