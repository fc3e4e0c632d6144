//! From cells to quads, from quads to slots, and from changed slots to patches. Nothing here needs a GPU.
//!
//! An edit passes through the files in this order: `exposure`, `faces` and `shading` say what each touched cell
//! shows, `merge` joins faces into quads, `diff` compares them with the old ones, `section_mesh` frees and
//! allocates slots for the difference, and `mirror` lists the writes.

pub mod decode;
mod diff;
mod exposure;
pub mod faces;
pub mod far;
pub mod loose;
pub mod merge;
pub mod mirror;
pub mod quad;
pub mod section_mesh;
mod shading;
pub mod solids;
pub mod trace;
pub mod verify;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use self::diff::{Diff, remerge};
use self::merge::{Slice, mesh_section};
use self::quad::Quad;
use self::section_mesh::{SectionMesh, SlotStore};
use self::solids::Solids;
use self::trace::{Step, Trace};
use crate::block::FaceGroup;
use crate::geometry::position::{COLUMN_SECTIONS, CellPos, ColumnPos, SECTION_EDGE, SectionPos, Tile};
use crate::memory::{Page, Slot};
use crate::world::World;
use crate::world::cells::Cells;
use crate::world::column::{Column, Lighting, Neighbourhood, Section};
use crate::world::pick::Hit;
use crate::world::touched::Touched;

/// The first mesh of a section that has any quads.
pub struct Meshed {
    pub section: SectionPos,
    pub quads: Vec<Quad>,
    pub solids: Solids,
}

impl Meshed {
    fn of(section: SectionPos, hood: &Neighbourhood) -> Option<Self> {
        let quads = mesh_section(hood);
        (!quads.is_empty()).then(|| Self { section, quads, solids: Solids::of(&hood.middle().cells) })
    }
}

/// The first mesh of a column, from it and its neighbours in the order of [`ColumnPos::around`].
pub fn mesh_column(position: ColumnPos, columns: [&Column; 9]) -> Vec<Meshed> {
    let sections = (0..COLUMN_SECTIONS).map(|level| position.section(level));
    sections.filter_map(|section| Meshed::of(section, &Neighbourhood::new(columns, section))).collect()
}

/// Meshes sections that stand in empty space and full daylight, in the order of their positions.
pub fn mesh_apart(cells: &FxHashMap<SectionPos, Arc<Cells>>) -> Vec<Meshed> {
    let sections: FxHashMap<SectionPos, Section> =
        cells.iter().map(|(&at, cells)| (at, Section::unlit(Arc::clone(cells)))).collect();
    let hood = |middle| {
        Neighbourhood::from_fn(middle, |at| sections.get(&at).unwrap_or(Section::outside()))
            .lit(Lighting::Even)
    };
    let mut meshed: Vec<Meshed> =
        sections.par_iter().filter_map(|(&at, _)| Meshed::of(at, &hood(at))).collect();
    meshed.sort_unstable_by_key(|meshed| meshed.section);
    meshed
}

/// Up to this many touched sections are re-merged on the calling thread, which is quicker than waking a pool.
const FEW_SECTIONS: usize = 12;

/// What a section's quads are a picture of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Layer {
    /// The world at a level of detail. Level 0 is the world itself.
    Terrain(u8),
    /// The preview of a paste.
    Ghost,
}

/// A section that owns pages, in the coordinates of its layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Owner {
    pub layer: Layer,
    pub section: SectionPos,
}

impl Owner {
    pub const fn near(section: SectionPos) -> Self {
        Self { layer: Layer::Terrain(0), section }
    }

    pub fn tile(self) -> Option<Tile> {
        if let Layer::Terrain(level) = self.layer {
            Some(Tile { level, column: self.section.column() })
        } else {
            None
        }
    }

    /// The size of its cells.
    pub fn scale(self) -> glam::IVec3 {
        self.tile().map_or(glam::IVec3::ONE, Tile::scale)
    }

    /// Its lowest corner. The ghost's is relative to where the ghost is put.
    pub fn origin(self) -> CellPos {
        CellPos(self.section.0.wrapping_mul(self.scale() * SECTION_EDGE))
    }
}

/// The quads of everything that is meshed, each in its slot.
#[derive(Default)]
pub struct Meshes {
    pub store: SlotStore,
    tiles: FxHashSet<Tile>,
    /// Only sections that have quads.
    sections: FxHashMap<Owner, SectionMesh>,
    pages: usize,
    revisions: u64,
}

impl Meshes {
    pub fn contains(&self, tile: Tile) -> bool {
        self.tiles.contains(&tile)
    }

    pub fn tiles(&self) -> impl Iterator<Item = Tile> {
        self.tiles.iter().copied()
    }

    pub fn sections(&self) -> impl ExactSizeIterator<Item = (Owner, &SectionMesh)> {
        self.sections.iter().map(|(&owner, mesh)| (owner, mesh))
    }

    /// The pages that are claimed.
    pub fn pages(&self) -> usize {
        self.pages
    }

    /// Looks through all pages, so it is for the inspector and not for every frame.
    pub fn owner_of(&self, page: Page) -> Option<Owner> {
        self.sections()
            .find(|(_, mesh)| mesh.pages().iter().any(|owned| owned.page == page))
            .map(|(owner, _)| owner)
    }

    /// The slot that draws the face that was hit.
    pub fn slot_at(&self, hit: Hit) -> Option<Slot> {
        let (mesh, cell) = (self.sections.get(&Owner::near(hit.cell.section()))?, hit.cell.local().offset());
        let record = |slot: &Slot| self.store.mirror.records()[slot.index() as usize];
        let slots = [hit.face.into(), FaceGroup::SLANTED]
            .into_iter()
            .flat_map(|group| mesh.slots_in(Slice::through(cell, group)));
        let covering = slots.copied().filter(|slot| {
            record(slot).cell().cmple(cell).all()
                && record(slot).last_cell(record(slot).group().axis()).cmpge(cell).all()
        });
        // A cell may have several quads that face the same way; the one meant is nearest to the point hit.
        let distance = |slot: &Slot| {
            let ([(a, _), _, (b, _), _], point) = (record(slot).corners(), cell.as_vec3() + hit.point);
            (point.clamp(a.min(b), a.max(b)).distance(point) * 1000.0) as u32
        };
        covering.min_by_key(distance)
    }

    /// Begins a trace with the steps that would lead to the slots as they are.
    pub fn start_trace(&mut self) {
        let mut pages: Vec<Page> =
            self.sections.values().flat_map(|mesh| mesh.pages()).map(|owned| owned.page).collect();
        pages.sort_unstable();
        let steps = |&page: &Page| {
            std::iter::once(Step::Claim(page.index()))
                .chain(self.store.space.slots_in(page).map(|slot| Step::Allocate(slot.index())))
        };
        self.store.trace = Some(Trace(pages.iter().flat_map(steps).collect()));
    }

    /// Gives a tile its quads. If it had some already, only those that differ are patched.
    pub fn insert_tile(&mut self, tile: Tile, meshed: Vec<Meshed>) {
        let owner = |section| Owner { layer: Layer::Terrain(tile.level), section };
        if !self.tiles.insert(tile) {
            let emptied = owners(tile).filter(|old| meshed.iter().all(|new| new.section != old.section));
            emptied.for_each(|owner| self.release(owner));
        }
        for Meshed { section, quads, solids } in meshed {
            let diff = match self.sections.get(&owner(section)) {
                Some(mesh) => Diff::between(mesh.slots(), quads, self.store.mirror.records()),
                None => Diff::adding(quads),
            };
            self.apply(owner(section), diff, solids);
        }
    }

    pub fn remove_tile(&mut self, tile: Tile) {
        if self.tiles.remove(&tile) {
            owners(tile).for_each(|owner| self.release(owner));
        }
    }

    pub fn set_ghost(&mut self, meshed: Vec<Meshed>) {
        let old: Vec<Owner> =
            self.sections.keys().copied().filter(|owner| owner.layer == Layer::Ghost).collect();
        old.into_iter().for_each(|owner| self.release(owner));
        for Meshed { section, quads, .. } in meshed {
            // A ghost can be seen through.
            self.apply(Owner { layer: Layer::Ghost, section }, Diff::adding(quads), Solids::default());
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
        touched.retain(|(section, _)| self.contains(Tile::holding(section.column(), 0)));
        let diff = |(section, rows): &(SectionPos, Box<Touched>)| {
            Some((Owner::near(*section), self.diff(world, *section, rows)?))
        };
        let diffs: Vec<_> = if touched.len() <= FEW_SECTIONS {
            touched.iter().filter_map(diff).collect()
        } else {
            pool.install(|| touched.par_iter().filter_map(diff).collect())
        };
        diffs.into_iter().for_each(|(owner, (diff, solids))| self.apply(owner, diff, solids));
        self.store.note(Step::Frame);
    }

    /// Whether so many pages below the high-water mark are free that closing gaps would shrink the buffer.
    pub fn is_gappy(&self) -> bool {
        self.store.space.high_water().div_ceil(Page::SLOTS) as usize > self.pages * 3 / 2 + 256
    }

    /// Moves the section that owns the highest page into the lowest gaps. Returns whether that lowered the
    /// high-water mark by a page.
    pub fn close_a_gap(&mut self) -> bool {
        let before = self.store.space.high_water();
        let top_page = |mesh: &SectionMesh| mesh.pages().iter().map(|owned| owned.page).max();
        if let Some((owner, mesh)) = self.sections().max_by_key(|(_, mesh)| top_page(mesh)) {
            let quads = mesh.slots().map(|slot| self.store.mirror.records()[slot.index() as usize]).collect();
            let solids = mesh.solids.clone();
            self.release(owner);
            self.apply(owner, Diff::adding(quads), solids);
        }
        self.store.space.high_water().div_ceil(Page::SLOTS) < before.div_ceil(Page::SLOTS)
    }

    fn diff(&self, world: &World, section: SectionPos, touched: &Touched) -> Option<(Diff, Solids)> {
        let (hood, mesh) = (world.neighbourhood(section)?, self.sections.get(&Owner::near(section)));
        let solids = match mesh {
            Some(mesh) => mesh.solids.clone().updated(&hood.middle().cells, touched.heights()),
            None if hood.is_blank() => return None,
            None => Solids::of(&hood.middle().cells),
        };
        let slots = |slice| mesh.map_or(&[][..], |mesh| mesh.slots_in(slice));
        Some((remerge(&hood, touched, slots, self.store.mirror.records()), solids))
    }

    fn apply(&mut self, owner: Owner, diff: Diff, solids: Solids) {
        if diff.added.is_empty() && diff.removed.is_empty() {
            self.sections.entry(owner).and_modify(|mesh| mesh.solids = solids);
            return;
        }
        let mesh = self.sections.entry(owner).or_default();
        self.pages -= mesh.pages().len();
        mesh.apply(diff, &mut self.store);
        self.pages += mesh.pages().len();
        self.revisions += 1;
        (mesh.revision, mesh.solids) = (self.revisions, solids);
        if mesh.pages().is_empty() {
            self.sections.remove(&owner);
        }
    }

    fn release(&mut self, owner: Owner) {
        if let Some(mesh) = self.sections.remove(&owner) {
            self.pages -= mesh.pages().len();
            mesh.release(&mut self.store);
        }
    }
}

fn owners(tile: Tile) -> impl Iterator<Item = Owner> {
    (0..COLUMN_SECTIONS)
        .map(move |level| Owner { layer: Layer::Terrain(tile.level), section: tile.column.section(level) })
}
