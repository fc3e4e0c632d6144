//! Meshes whole sections from scratch, as when they come into view.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::merge::mesh_section;
use super::occluders::Occluders;
use super::quad::Quad;
use crate::geometry::position::{COLUMN_SECTIONS, ColumnPos, SectionPos};
use crate::world::cells::Cells;
use crate::world::column::{Column, Lighting, Neighbourhood, Section};

/// The first mesh of a section that has any quads.
pub struct MeshedSection {
    pub section: SectionPos,
    pub quads: Vec<Quad>,
    pub occluders: Occluders,
}

impl MeshedSection {
    pub(super) fn of(section: SectionPos, neighbourhood: &Neighbourhood) -> Option<Self> {
        let quads = mesh_section(neighbourhood);
        (!quads.is_empty()).then(|| Self {
            section,
            quads,
            occluders: Occluders::of(&neighbourhood.middle().cells),
        })
    }
}

/// The first mesh of a column, from it and its neighbours in the order of [`ColumnPos::around`].
pub fn mesh_column(position: ColumnPos, columns: [&Column; 9]) -> Vec<MeshedSection> {
    let sections = (0..COLUMN_SECTIONS).map(|level| position.section(level));
    sections.filter_map(|section| MeshedSection::of(section, &Neighbourhood::new(columns, section))).collect()
}

/// Meshes sections that are not in the world, as if surrounded by air in full sky light. The result is sorted
/// by position.
pub fn mesh_isolated(cells: &FxHashMap<SectionPos, Arc<Cells>>) -> Vec<MeshedSection> {
    let sections: FxHashMap<SectionPos, Section> =
        cells.iter().map(|(&at, cells)| (at, Section::unlit(Arc::clone(cells)))).collect();
    let neighbourhood = |middle| {
        Neighbourhood::from_fn(middle, |at| sections.get(&at).unwrap_or(Section::outside()))
            .lit(Lighting::Even)
    };
    let mut meshed: Vec<MeshedSection> =
        sections.par_iter().filter_map(|(&at, _)| MeshedSection::of(at, &neighbourhood(at))).collect();
    meshed.sort_unstable_by_key(|meshed| meshed.section);
    meshed
}
