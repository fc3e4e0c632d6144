//! Brings columns into the world, from the generator and the file, and sends them out again.

use std::sync::Arc;

use rayon::ThreadPool;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::jobs::BackgroundJobs;
use crate::geometry::position::{CellPos, ColumnPos, SectionPos, Tile};
use crate::mesh::dirty::DirtySections;
use crate::mesh::{MeshedSection, far};
use crate::storage::store::{Shelf, Store};
use crate::world::World;
use crate::world::cells::Cells;
use crate::world::codec::Snapshot;
use crate::world::column::{Column, ColumnCells};
use crate::world::light::light_isolated;
use crate::world::terrain::Generator;

/// Columns outside the kept area may pile up to this many before they are unloaded together.
const MAX_STRAYS: usize = 400;

/// Where columns come from.
pub struct Source {
    pub generator: Generator,
    pub shelf: Arc<Shelf>,
}

impl Source {
    /// A column's blocks as they were last staged, with anything that was wrong with the stored ones.
    pub fn cells(&self, position: ColumnPos) -> (ColumnCells, Vec<String>) {
        let (mut cells, mut problems) = (self.generator.column(position), Vec::new());
        for (section, edited) in self.shelf.column(position, &mut problems) {
            section.level().into_iter().for_each(|level| cells[level] = Arc::clone(&edited));
        }
        (cells, problems)
    }

    /// Makes and meshes a far tile, with the staged edits in it. Damage is left for a real load to report.
    pub fn far_quads(&self, tile: Tile) -> Vec<MeshedSection> {
        let mut cells = self.generator.tile(tile);
        for (section, edited) in
            tile.footprint().columns().flat_map(|column| self.shelf.column(column, &mut Vec::new()))
        {
            far::shrink_into(tile, &mut cells, section, &edited);
        }
        far::mesh_tile(tile, &cells)
    }

    fn load(&self, position: ColumnPos) -> (Column, Vec<String>) {
        let (cells, problems) = self.cells(position);
        (light_isolated(cells), problems)
    }
}

/// Two pools of the same size, so that work which the frame waits for never queues behind streaming.
#[derive(Clone)]
pub struct Workers {
    pub urgent: Arc<ThreadPool>,
    pub background: Arc<ThreadPool>,
}

impl Workers {
    /// 0 threads means one for each core.
    pub fn new(threads: usize) -> Result<Self, rayon::ThreadPoolBuildError> {
        let pool = |name| {
            rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .thread_name(move |index| format!("{name} {index}"))
                .build()
        };
        Ok(Self { urgent: Arc::new(pool("urgent")?), background: Arc::new(pool("background")?) })
    }
}

pub struct Land {
    pub world: World,
    /// What the mesher has yet to see.
    pub dirty: DirtySections,
    /// What storage has yet to see.
    pub edited: FxHashSet<SectionPos>,
    pub store: Store,
    pub source: Arc<Source>,
    pub workers: Workers,
    /// Damage met while loading, for the game to report.
    pub problems: Vec<String>,
    loading: BackgroundJobs<ColumnPos, (Column, Vec<String>)>,
    /// The middle and the radius of the area that is never unloaded.
    kept: (CellPos, f32),
    /// Columns loaded on demand since the last unloading.
    strays: usize,
    /// Columns with sections that were staged since the view last asked.
    staged: FxHashSet<ColumnPos>,
}

impl Land {
    pub fn new(generator: Generator, store: Store, workers: Workers) -> Self {
        Self {
            world: World::default(),
            source: Arc::new(Source { generator, shelf: Arc::clone(&store.shelf) }),
            dirty: DirtySections::default(),
            edited: FxHashSet::default(),
            store,
            problems: Vec::new(),
            loading: BackgroundJobs::new(Arc::clone(&workers.background)),
            workers,
            kept: (CellPos::default(), 0.0),
            strays: 0,
            staged: FxHashSet::default(),
        }
    }

    /// Returns when all of these columns are loaded.
    pub fn require(&mut self, columns: impl IntoIterator<Item = ColumnPos>) {
        let mut missing: Vec<ColumnPos> =
            columns.into_iter().filter(|&column| self.world.column(column).is_none()).collect();
        if missing.is_empty() {
            return;
        }
        missing.sort_unstable();
        missing.dedup();
        self.strays += missing.len();
        let source = &self.source;
        let loaded: Vec<_> =
            self.workers.urgent.install(|| missing.par_iter().map(|&at| (at, source.load(at))).collect());
        loaded.into_iter().for_each(|(position, loaded)| self.admit(position, loaded));
    }

    /// Returns when these columns can be edited cell by cell.
    pub fn require_around(&mut self, columns: impl IntoIterator<Item = ColumnPos>) {
        self.require(columns.into_iter().flat_map(ColumnPos::around));
    }

    /// Starts loading a column in the background. Returns false if the queue is full.
    pub fn request(&mut self, position: ColumnPos) -> bool {
        let is_needed = self.world.column(position).is_none() && !self.loading.is_pending(position);
        if is_needed && self.loading.is_busy() {
            return false;
        }
        if is_needed {
            let source = Arc::clone(&self.source);
            self.loading.start(position, move || source.load(position));
        }
        true
    }

    /// Takes in one column that the background has finished. Returns false if there was none.
    pub fn receive(&mut self) -> bool {
        self.loading.receive().map(|(position, loaded)| self.admit(position, loaded)).is_some()
    }

    fn admit(&mut self, position: ColumnPos, (column, mut problems): (Column, Vec<String>)) {
        // A job still under way read the file before any edit that this column is about to get.
        self.loading.cancel(position);
        self.world.insert(position, column);
        self.problems.append(&mut problems);
    }

    /// Unloads, and stops loading, all that is further than `radius` from a cell.
    pub fn keep_only(&mut self, middle: CellPos, radius: f32) {
        (self.kept, self.strays) = ((middle, radius), 0);
        let is_kept = |column: ColumnPos| Tile::holding(column, 0).distance_to(middle) <= radius;
        self.loading.retain(is_kept);
        let leaving: Vec<ColumnPos> =
            self.world.columns().map(|(position, _)| position).filter(|&at| !is_kept(at)).collect();
        let edited = self.take_edited(|column| !is_kept(column));
        self.world.unload(leaving);
        self.dirty.take(|section| !is_kept(section.column()));
        if !edited.is_empty() {
            let pack = || {
                edited
                    .par_iter()
                    .map(|(section, cells)| (*section, Snapshot::packed(cells)))
                    .collect::<Vec<_>>()
            };
            self.stage(self.workers.urgent.install(pack));
        }
    }

    /// Hands all edited sections to the store.
    pub fn stage_edits(&mut self) {
        let edited = self.take_edited(|_| true);
        self.stage(edited.into_iter().map(|(section, cells)| (section, Snapshot::Live(cells))).collect());
    }

    fn take_edited(&mut self, wanted: impl Fn(ColumnPos) -> bool) -> Vec<(SectionPos, Arc<Cells>)> {
        let taken = self.edited.extract_if(|section| wanted(section.column()));
        taken.filter_map(|at| Some((at, Arc::clone(&self.world.section(at)?.cells)))).collect()
    }

    fn stage(&mut self, sections: Vec<(SectionPos, Snapshot)>) {
        self.staged.extend(sections.iter().map(|(section, _)| section.column()));
        self.store.stage_sections(sections);
    }

    pub fn take_staged_columns(&mut self) -> impl Iterator<Item = ColumnPos> {
        self.staged.drain()
    }

    /// Keeps memory level while commands and bulk edits roam far from the player.
    pub fn shed_strays(&mut self) {
        if self.strays > MAX_STRAYS {
            self.keep_only(self.kept.0, self.kept.1);
        }
    }
}
