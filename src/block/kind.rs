//! A kind of block, such as oak stairs: one entry of the block table, common to all its states.

use super::paint::{Rgb, TexturePattern, TextureRecipe};
use super::shape::Shape;

/// The render pass that draws a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Pass {
    Opaque,
    /// Alpha-tested: leaves, plants, doors.
    Cutout,
    /// Alpha-blended, back to front: water and glass.
    Translucent,
}

impl Pass {
    pub const ALL: [Self; 3] = [Self::Opaque, Self::Cutout, Self::Translucent];
}

/// How the simulation treats a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Behaviour {
    Inert,
    /// Becomes a loose cube when the block beneath it is removed.
    Falls,
    Explodes,
}

/// Where the block picker lists a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Nature,
    Wood,
    Stone,
    Colours,
    Furnishing,
    /// Not listed: reached only by placing another block, or not at all.
    Hidden,
}

/// One entry of the table.
#[derive(Clone, Debug)]
pub struct BlockKind {
    pub name: String,
    pub shape: Shape,
    pub category: Category,
    pub behaviour: Behaviour,
    pub(super) pass: Pass,
    pub(super) emission: u8,
    /// Side, top, bottom and front.
    pub(super) recipes: [TextureRecipe; 4],
    pub(super) tint: Rgb,
    pub(super) first_state: usize,
}

impl BlockKind {
    /// The texture pattern of its sides.
    pub fn pattern(&self) -> TexturePattern {
        self.recipes[0].pattern
    }
}
