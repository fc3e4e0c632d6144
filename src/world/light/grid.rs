//! How light is stored: a byte for each cell, and a grid of them for each section.

use std::sync::{Arc, LazyLock};

use glam::IVec3;

use crate::geometry::position::{CellBox, CellPos, LocalPos, SECTION_CELLS};

pub const MAX_LIGHT: u8 = 15;

/// Both kinds of light in one cell: sky in the high four bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Light(pub(super) u8);

impl Light {
    pub const OPEN_SKY: Self = Self(MAX_LIGHT << 4);

    #[inline]
    pub fn sky(self) -> u8 {
        self.0 >> 4
    }

    #[inline]
    pub fn block(self) -> u8 {
        self.0 & 15
    }

    #[inline]
    pub(super) fn level(self, channel: Channel) -> u8 {
        self.0 >> channel as u8 & 15
    }

    #[inline]
    pub(super) fn with_level(self, channel: Channel, level: u8) -> Self {
        Self(self.0 & !(15 << channel as u8) | level << channel as u8)
    }
}

/// A kind of light, numbered by its shift within a [`Light`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Channel {
    Block = 0,
    Sky = 4,
}

impl Channel {
    pub(super) const BOTH: [Self; 2] = [Self::Block, Self::Sky];
}

/// The light of a section. Wholly dark and wholly sky-lit sections, which most are, share one grid each.
#[derive(Clone, Debug)]
pub struct LightGrid(pub(super) Arc<[Light; SECTION_CELLS]>);

static DARK: LazyLock<LightGrid> = LazyLock::new(|| LightGrid(Arc::new([Light(0); SECTION_CELLS])));
static OPEN_SKY: LazyLock<LightGrid> =
    LazyLock::new(|| LightGrid(Arc::new([Light::OPEN_SKY; SECTION_CELLS])));

impl LightGrid {
    pub fn dark() -> Self {
        DARK.clone()
    }

    pub fn open_sky() -> Self {
        OPEN_SKY.clone()
    }

    #[inline]
    pub fn get(&self, local: LocalPos) -> Light {
        self.0[local.index()]
    }

    #[inline]
    pub(super) fn cells_mut(&mut self) -> &mut [Light; SECTION_CELLS] {
        Arc::make_mut(&mut self.0)
    }

    pub(super) fn is_uniform(&self) -> bool {
        self.is_same_uniform_grid(self)
    }

    /// Whether both are the shared dark grid, or both the shared sky-lit one.
    pub(super) fn is_same_uniform_grid(&self, other: &Self) -> bool {
        [&DARK, &OPEN_SKY]
            .into_iter()
            .any(|shared| Arc::ptr_eq(&self.0, &shared.0) && Arc::ptr_eq(&other.0, &shared.0))
    }

    /// The corners of a box that holds every cell in which the grids differ.
    pub fn differences(&self, other: &Self) -> Option<(IVec3, IVec3)> {
        if Arc::ptr_eq(&self.0, &other.0) {
            return None;
        }
        let rows = self.0.as_chunks::<32>().0.iter().zip(other.0.as_chunks::<32>().0).enumerate();
        let differs = |a: &[Light; 32], b: &[Light; 32]| a.map(|light| light.0) != b.map(|light| light.0);
        let starts =
            rows.filter(|(_, (a, b))| differs(a, b)).map(|(row, _)| LocalPos::from_index(row * 32).offset());
        starts.map(|start| (start, start.with_x(31))).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// The grid's size, divided among the sections that share it.
    pub fn heap_bytes(&self) -> usize {
        SECTION_CELLS / Arc::strong_count(&self.0)
    }
}

/// Where the light has changed.
#[derive(Clone, Debug, Default)]
pub struct RelitCells {
    /// After a small edit: single cells, some of them more than once.
    pub cells: Vec<CellPos>,
    /// After a large one: boxes that hold them.
    pub boxes: Vec<CellBox>,
}
