//! Carries out an edit of any size a few columns at a time, so that frames can be drawn in between.

use std::collections::VecDeque;
use std::sync::Arc;

use rayon::prelude::*;

use super::activity::Activity;
use super::land::Land;
use super::site::apply_cells;
use super::{LoadMode, stirring};
use crate::edit::build::BuildWriter;
use crate::edit::joins::{joined, joins};
use crate::edit::{BulkEdit, FEW_CELLS, Sequel, UpdateFlags};
use crate::game::record::Record;
use crate::geometry::position::{CellBox, ColumnPos, SectionPos};
use crate::world::cells::Cells;
use crate::world::codec::Snapshot;

/// The most sections in one helping: few when frames are waiting, many when not. The light of each
/// helping is made afresh with a ring of columns around it, so larger ones waste less.
const HELPING: (usize, usize) = (24, 1024);
/// And the most columns, which bounds the terrain that is loaded for it.
const HELPING_COLUMNS: (usize, usize) = (4, 64);

enum Task {
    Copying(CellBox, BuildWriter, Sequel),
    Editing(Box<dyn BulkEdit>),
    Done,
}

pub struct BulkJob {
    task: Task,
    response: UpdateFlags,
    /// In Z order, so that any run of them lies close together.
    parts: VecDeque<(SectionPos, CellBox)>,
    total: usize,
}

impl BulkJob {
    pub fn editing(edit: Box<dyn BulkEdit>, response: UpdateFlags) -> Self {
        Self::new(edit.parts(), Task::Editing(edit), response)
    }

    pub fn copying(source: CellBox, sequel: Sequel, response: UpdateFlags) -> Self {
        Self::new(source.parts().collect(), Task::Copying(source, BuildWriter::default(), sequel), response)
    }

    fn new(mut parts: Vec<(SectionPos, CellBox)>, task: Task, response: UpdateFlags) -> Self {
        parts.sort_by_cached_key(|(section, _)| z_order(section.column()));
        Self { task, response, total: parts.len(), parts: parts.into() }
    }

    pub fn progress(&self) -> f32 {
        1.0 - self.parts.len() as f32 / self.total.max(1) as f32
    }

    /// Does the next helping, and returns the cells that it changed; `None` if nothing was left.
    pub fn advance(
        &mut self,
        land: &mut Land,
        activity: &mut Activity,
        record: &mut Record,
        load_mode: LoadMode,
    ) -> Option<u64> {
        let is_small = self.parts.len() == self.total
            && self.total <= FEW_CELLS
            && self.parts.iter().map(|(_, part)| part.volume()).sum::<u128>() <= FEW_CELLS as u128;
        let helping = if is_small { self.parts.drain(..).collect() } else { self.next_helping(load_mode) };
        land.require(helping.iter().map(|(section, _)| section.column()));
        let loaded = helping
            .iter()
            .filter_map(|&(section, part)| Some((section, part, &land.world.section(section)?.cells)));
        let changed = match &mut self.task {
            _ if helping.is_empty() => {
                let Task::Copying(source, writer, sequel) = std::mem::replace(&mut self.task, Task::Done)
                else {
                    return None;
                };
                *self = Self::editing(sequel(writer.finish(Some(source)))?, self.response);
                0
            }
            Task::Copying(_, writer, _) => {
                loaded.for_each(|(_, part, cells)| writer.copy(part, cells));
                0
            }
            Task::Editing(edit) if is_small => {
                let cells = loaded.flat_map(|(section, part, old)| {
                    let new = edit.rewrite((section, part), old);
                    part.cells()
                        .map(move |cell| (cell, new.get(cell.local())))
                        .filter(|&(cell, block)| block != old.get(cell.local()))
                });
                apply_cells(land, activity, cells.collect(), self.response, record)
            }
            Task::Editing(edit) => {
                let (changed, parts) = Self::rewrite(&**edit, &helping, land, record);
                parts
                    .into_iter()
                    .filter(|_| self.response != UpdateFlags::NONE)
                    .for_each(|part| self.respond(part, land, activity, record));
                changed
            }
            Task::Done => 0,
        };
        land.shed_strays();
        Some(changed)
    }

    /// Rewrites whole sections in parallel, and relights them. Returns the cells changed and their boxes.
    fn rewrite(
        edit: &dyn BulkEdit,
        helping: &[(SectionPos, CellBox)],
        land: &mut Land,
        record: &mut Record,
    ) -> (u64, Vec<CellBox>) {
        let (world, pool) = (&land.world, Arc::clone(&land.workers.urgent));
        let rewrite = |&(section, part): &(SectionPos, CellBox)| {
            let old = &world.section(section)?.cells;
            let new = edit.rewrite((section, part), old);
            let changed = differences(old, &new, part);
            (changed > 0).then(|| (section, part, Snapshot::packed(old), new, changed))
        };
        let rewritten: Vec<_> = pool.install(|| helping.par_iter().filter_map(rewrite).collect());

        let (mut total, mut parts) = (0, Vec::new());
        for (section, part, old, new, changed) in rewritten {
            record.note_section(section, old);
            land.world.replace_section(section, new);
            land.dirty.mark(part);
            land.edited.insert(section);
            parts.push(part);
            total += changed;
        }
        let world = &mut land.world;
        let relit = pool.install(|| world.relight(parts.iter().map(|part| part.min.column())));
        relit.boxes.into_iter().for_each(|cells| land.dirty.mark(cells));
        (total, parts)
    }

    fn next_helping(&mut self, load_mode: LoadMode) -> Vec<(SectionPos, CellBox)> {
        let (sections, mut columns) = if load_mode == LoadMode::Background {
            (HELPING.0, HELPING_COLUMNS.0)
        } else {
            (HELPING.1, HELPING_COLUMNS.1)
        };
        let mut last = None;
        let within_limits = self.parts.iter().take(sections).take_while(|(section, _)| {
            let is_new = last.replace(section.column()) != Some(section.column());
            columns.checked_sub(is_new.into()).map(|left| columns = left).is_some()
        });
        let count = within_limits.count();
        self.parts.drain(..count).collect()
    }

    /// Joins up fences and the like in and beside a changed box, and stirs the water and sand there.
    fn respond(&self, part: CellBox, land: &mut Land, activity: &mut Activity, record: &mut Record) {
        let Some(reach) = part.grown(1).intersection(CellBox::WORLD) else { return };
        land.require(reach.grown(1).columns());
        for (section, near) in reach.parts() {
            let Some(cells) = land.world.section(section).map(|section| Arc::clone(&section.cells)) else {
                continue;
            };
            stirring::stir_within(&land.world, activity, section, near);
            if self.response == UpdateFlags::ALL && cells.palette().iter().any(|block| joins(block.shape())) {
                let blocks = near
                    .cells()
                    .map(|cell| (cell, cells.get(cell.local())))
                    .filter(|(_, block)| joins(block.shape()));
                let rejoined = blocks
                    .map(|(cell, old)| (cell, old, joined(old, cell, |at| land.world.block_or_air(at))));
                let changes =
                    rejoined.filter(|(_, old, new)| old != new).map(|(cell, _, new)| (cell, new)).collect();
                apply_cells(land, activity, changes, UpdateFlags::NONE, record);
            }
        }
    }
}

fn differences(old: &Arc<Cells>, new: &Arc<Cells>, part: CellBox) -> u64 {
    match (old.as_uniform(), new.as_uniform()) {
        _ if Arc::ptr_eq(old, new) => 0,
        (Some(all), _) => new.count(part, |block| block != all),
        (_, Some(all)) => old.count(part, |block| block != all),
        _ => part.cells().filter(|cell| old.get(cell.local()) != new.get(cell.local())).count() as u64,
    }
}

/// Interleaves the bits of a column's x and z.
fn z_order(column: ColumnPos) -> u64 {
    let spread = |at: i32| {
        (0..32).fold(0, |key, bit| key | u64::from((at ^ i32::MIN).cast_unsigned() >> bit & 1) << (2 * bit))
    };
    spread(column.x) | spread(column.z) << 1
}
