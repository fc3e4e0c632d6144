//! From cells to quads, from quads to slots, and from changed slots to patches. Nothing here needs a GPU.
//!
//! An edit passes through the files in this order: `faces` and `shading` say what each touched cell shows,
//! `merge` joins faces into quads and compares them with the old ones, `section_mesh` frees and allocates
//! slots for the difference, and `mirror` lists the writes.

pub mod faces;
pub mod loose;
pub mod merge;
pub mod mirror;
pub mod quad;
pub mod section_mesh;
mod shading;
pub mod verify;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use self::merge::{Diff, mesh_section, remerge};
use self::quad::Quad;
use self::section_mesh::{SectionMesh, SlotStore};
use crate::geometry::position::{COLUMN_SECTIONS, ColumnPos, SectionPos};
use crate::world::World;
use crate::world::column::{Column, Neighbourhood};
use crate::world::touched::Touched;

/// The quads of each section of a column that has any.
pub type ColumnQuads = Vec<(SectionPos, Vec<Quad>)>;

/// The first mesh of a column, from it and its neighbours in the order of [`ColumnPos::around`].
pub fn mesh_column(position: ColumnPos, columns: [&Column; 9]) -> ColumnQuads {
    let sections = (0..COLUMN_SECTIONS).map(|level| position.section(level));
    let meshed = sections.map(|section| (section, mesh_section(&Neighbourhood::new(columns, section))));
    meshed.filter(|(_, quads)| !quads.is_empty()).collect()
}

/// Up to this many touched sections are re-merged on the calling thread, which is quicker than waking a pool.
const FEW_SECTIONS: usize = 12;

/// The quads of every meshed column, each in its slot.
#[derive(Default)]
pub struct Meshes {
    pub store: SlotStore,
    columns: FxHashSet<ColumnPos>,
    /// Only sections that have quads.
    sections: FxHashMap<SectionPos, SectionMesh>,
    revisions: u64,
}

impl Meshes {
    pub fn contains(&self, column: ColumnPos) -> bool {
        self.columns.contains(&column)
    }

    pub fn columns(&self) -> impl Iterator<Item = ColumnPos> {
        self.columns.iter().copied()
    }

    pub fn sections(&self) -> impl ExactSizeIterator<Item = (SectionPos, &SectionMesh)> {
        self.sections.iter().map(|(&position, mesh)| (position, mesh))
    }

    pub fn insert_column(&mut self, position: ColumnPos, quads: ColumnQuads) {
        self.remove_column(position);
        self.columns.insert(position);
        for (section, added) in quads {
            self.apply(section, &Diff { removed: Vec::new(), added });
        }
    }

    pub fn remove_column(&mut self, position: ColumnPos) {
        if self.columns.remove(&position) {
            let meshes =
                (0..COLUMN_SECTIONS).filter_map(|level| self.sections.remove(&position.section(level)));
            meshes.for_each(|mesh| drop(mesh.release(&mut self.store)));
        }
    }

    /// Patches every meshed section that the world's changes show in, all at once, so that no frame sees
    /// half an edit. Changes to a column whose first mesh `is_awaited` are kept until that has arrived.
    pub fn catch_up(
        &mut self,
        world: &mut World,
        is_awaited: impl Fn(ColumnPos) -> bool,
        pool: &rayon::ThreadPool,
    ) {
        let mut touched = world.touched.take(|section| !is_awaited(section.column()));
        touched.retain(|(section, _)| self.contains(section.column()));
        let diff = |(section, rows): &(SectionPos, Box<Touched>)| {
            Some((*section, self.diff(world, *section, rows)?))
        };
        let diffs: Vec<_> = if touched.len() <= FEW_SECTIONS {
            touched.iter().filter_map(diff).collect()
        } else {
            pool.install(|| touched.par_iter().filter_map(diff).collect())
        };
        diffs.iter().for_each(|(section, diff)| self.apply(*section, diff));
    }

    fn diff(&self, world: &World, section: SectionPos, touched: &Touched) -> Option<Diff> {
        let (hood, mesh) = (world.neighbourhood(section)?, self.sections.get(&section));
        if mesh.is_none() && hood.is_blank() {
            return None;
        }
        let diff = remerge(
            &hood,
            touched,
            |slice| mesh.map_or(&[], |mesh| mesh.slots_in(slice)),
            self.store.mirror.records(),
        );
        (!diff.added.is_empty() || !diff.removed.is_empty()).then_some(diff)
    }

    fn apply(&mut self, section: SectionPos, diff: &Diff) {
        let mesh = self.sections.entry(section).or_insert_with(SectionMesh::new);
        mesh.apply(diff, &mut self.store);
        self.revisions += 1;
        mesh.revision = self.revisions;
        if mesh.pages().is_empty() {
            self.sections.remove(&section);
        }
    }

    /// Moves the section that owns the highest page into the lowest gaps. Returns whether that lowered the
    /// high-water mark.
    pub fn close_a_gap(&mut self) -> bool {
        let before = self.store.space.high_water();
        let top_page = |mesh: &SectionMesh| mesh.pages().iter().map(|owned| owned.page).max();
        let highest = self.sections().max_by_key(|(_, mesh)| top_page(mesh)).map(|(section, _)| section);
        if let Some((section, mesh)) = highest.and_then(|section| self.sections.remove_entry(&section)) {
            let added = mesh.release(&mut self.store);
            self.apply(section, &Diff { removed: Vec::new(), added });
        }
        self.store.space.high_water().div_ceil(64) < before.div_ceil(64)
    }
}
