//! Carries out an edit of any size a few columns at a time, so that frames can be drawn in between.

use std::collections::VecDeque;
use std::sync::Arc;

use rayon::prelude::*;

use super::activity::Activity;
use super::land::Land;
use super::site::apply_cells;
use super::{Pace, stirring};
use crate::edit::joins::{joined, joins};
use crate::edit::record::Record;
use crate::edit::{BulkEdit, FEW_CELLS, Response};
use crate::geometry::position::{CellBox, CellPos, ColumnPos, SectionPos};
use crate::world::block::Block;
use crate::world::cells::Cells;
use crate::world::codec::Snapshot;

/// The most sections in one helping: few when frames are waiting, many when not. The light of each
/// helping is made afresh with a ring of columns around it, so larger ones waste less.
const HELPING: (usize, usize) = (24, 1024);
/// And the most columns, which bounds the terrain that is loaded for it.
const HELPING_COLUMNS: (usize, usize) = (4, 64);

pub struct BulkJob {
    edit: Box<dyn BulkEdit>,
    response: Response,
    /// In Z order, so that any run of them lies close together.
    parts: VecDeque<(SectionPos, CellBox)>,
    total: usize,
}

impl BulkJob {
    /// The job for an edit or, if it turns out to be small, just its cells.
    pub fn plan(
        edit: Box<dyn BulkEdit>,
        response: Response,
        land: &mut Land,
    ) -> (Vec<(CellPos, Block)>, Option<Self>) {
        let mut parts = edit.parts();
        if parts.iter().map(|(_, part)| part.volume()).sum::<u128>() > FEW_CELLS as u128 {
            parts.sort_by_cached_key(|(section, _)| z_order(section.column()));
            return (Vec::new(), Some(Self { edit, response, total: parts.len(), parts: parts.into() }));
        }
        land.require(parts.iter().map(|(section, _)| section.column()));
        let loaded =
            parts.into_iter().filter_map(|(at, part)| Some((at, part, &land.world.section(at)?.cells)));
        let cells = loaded.flat_map(|(section, part, old)| {
            let new = edit.rewrite(section, part, old);
            part.cells()
                .map(move |cell| (cell, new.get(cell.local())))
                .filter(|&(cell, block)| block != old.get(cell.local()))
        });
        (cells.collect(), None)
    }

    pub fn progress(&self) -> f32 {
        1.0 - self.parts.len() as f32 / self.total as f32
    }

    /// Does the next helping, and returns the cells that it changed; `None` if nothing was left.
    pub fn advance(
        &mut self,
        land: &mut Land,
        activity: &mut Activity,
        record: &mut Record,
        pace: Pace,
    ) -> Option<u64> {
        let helping = self.next_helping(pace)?;
        land.require(helping.iter().map(|(section, _)| section.column()));
        let (world, edit, pool) = (&land.world, &self.edit, Arc::clone(&land.workers.urgent));
        let rewrite = |&(section, part): &(SectionPos, CellBox)| {
            let old = &world.section(section)?.cells;
            let new = edit.rewrite(section, part, old);
            let changed = differences(old, &new, part);
            (changed > 0).then(|| (section, part, Snapshot::packed(old), new, changed))
        };
        let rewritten: Vec<_> = pool.install(|| helping.par_iter().filter_map(rewrite).collect());

        let (mut total, mut parts) = (0, Vec::new());
        for (section, part, old, new, changed) in rewritten {
            record.note_section(section, old);
            land.world.replace_section(section, new, part);
            parts.push(part);
            total += changed;
        }
        let world = &mut land.world;
        pool.install(|| world.relight(parts.iter().map(|part| part.min.column())));
        if self.response != Response::Verbatim {
            parts.into_iter().for_each(|part| self.respond(part, land, activity, record));
        }
        land.shed_strays();
        Some(total)
    }

    fn next_helping(&mut self, pace: Pace) -> Option<Vec<(SectionPos, CellBox)>> {
        let (sections, mut columns) =
            if pace == Pace::Live { (HELPING.0, HELPING_COLUMNS.0) } else { (HELPING.1, HELPING_COLUMNS.1) };
        let mut last = self.parts.front()?.0.column();
        let within_limits = self.parts.iter().take(sections).take_while(|(section, _)| {
            columns -= usize::from(std::mem::replace(&mut last, section.column()) != section.column());
            columns > 0
        });
        let count = within_limits.count();
        Some(self.parts.drain(..count).collect())
    }

    /// Joins up fences and the like in and beside a changed box, and stirs the water and sand there.
    fn respond(&self, part: CellBox, land: &mut Land, activity: &mut Activity, record: &mut Record) {
        let Some(reach) = part.grown(1).intersection(CellBox::WORLD) else { return };
        land.require(reach.grown(1).columns());
        for (section, near) in reach.columns().flat_map(|column| reach.parts_in(column)) {
            let Some(cells) = land.world.section(section).map(|section| Arc::clone(&section.cells)) else {
                continue;
            };
            stirring::stir_within(&land.world, activity, section, near);
            if self.response == Response::Full && cells.palette().iter().any(|block| joins(block.shape())) {
                let blocks = near
                    .cells()
                    .map(|cell| (cell, cells.get(cell.local())))
                    .filter(|(_, block)| joins(block.shape()));
                let rejoined = blocks
                    .map(|(cell, old)| (cell, old, joined(old, cell, |at| land.world.block_or_air(at))));
                let changes =
                    rejoined.filter(|(_, old, new)| old != new).map(|(cell, _, new)| (cell, new)).collect();
                apply_cells(land, activity, changes, Response::Verbatim, record);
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
