//! Recipes for textures. The table names them; the renderer paints them.

/// An sRGB colour, `0xrrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rgb(pub u32);

impl Rgb {
    pub const WHITE: Self = Self(0xff_ffff);

    pub fn channels(self) -> [u8; 3] {
        let [_, red, green, blue] = self.0.to_be_bytes();
        [red, green, blue]
    }
}

/// A way of painting a texture from a base colour and an accent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Plain,
    Smooth,
    Rock,
    Speckled,
    Grains,
    Pebbles,
    Cobbles,
    MossyCobbles,
    Bricks,
    Ashlar,
    MossyAshlar,
    CrackedAshlar,
    Tiles,
    Polished,
    Chiselled,
    Strata,
    Fluted,
    Ore,
    Metal,
    Crystal,
    Turf,
    TurfEdge,
    Planks,
    Bark,
    BirchBark,
    Grain,
    Rings,
    Leaves,
    Weave,
    Glass,
    Ripples,
    Embers,
    Lamp,
    Books,
    Worktop,
    Workbench,
    Oven,
    Crate,
    CrateLock,
    Staves,
    Ribs,
    Charge,
    Fuses,
    DoorLower,
    DoorUpper,
    Hatch,
    Ladder,
    Bars,
    Torch,
    Lantern,
    Tuft,
    Fern,
    Flower,
    Twigs,
    Mushroom,
    Unknown,
}

/// The recipe for one layer of the texture array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Paint {
    pub pattern: Pattern,
    pub base: Rgb,
    pub accent: Rgb,
}

impl Pattern {
    pub(super) const fn of(self, base: u32) -> Paint {
        self.with(base, base)
    }

    pub(super) const fn with(self, base: u32, accent: u32) -> Paint {
        Paint { pattern: self, base: Rgb(base), accent: Rgb(accent) }
    }
}

/// What covers one quad: a layer of the texture array, multiplied by a tint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Surface {
    pub layer: u8,
    pub tint: Rgb,
}
