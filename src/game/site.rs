//! The one way of every change: from a change set into the world, its history and its consequences.

use std::collections::BTreeMap;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::activity::Activity;
use super::bulk::BulkJob;
use super::land::Land;
use super::{LoadMode, stirring};
use crate::block::Block;
use crate::edit::joins::{joined, joins};
use crate::edit::{ChangeSet, Changes, FEW_CELLS, UpdateFlags};
use crate::game::history::{Direction, History};
use crate::game::record::Record;
use crate::geometry::facing::Facing;
use crate::geometry::position::{CellPos, ColumnPos};
use crate::physics::body::Body;
use crate::storage::ReadOnly;
use crate::world::codec::DecodeError;

#[derive(Debug, thiserror::Error)]
pub enum SiteError {
    #[error("a large edit is still under way; wait for it, or cancel it with Escape")]
    Busy,
    #[error(transparent)]
    ReadOnly(#[from] ReadOnly),
    #[error("that step of the history is damaged: {0}")]
    History(#[from] DecodeError),
}

/// Why a change set is being applied.
enum Purpose {
    /// With the cubes that it sets loose.
    Action(Vec<Body>),
    /// With the activity to restore, and the steps to take after this one.
    Step(Direction, Vec<u8>, usize),
    /// With the activity to restore.
    Rollback(Vec<u8>),
}

/// An edit that has begun and not ended.
struct Work {
    purpose: Purpose,
    /// What it has overwritten so far.
    record: Record,
    bulk: Option<BulkJob>,
}

/// The land, with its past and with whatever is moving on it.
pub struct Site {
    pub land: Land,
    pub history: History,
    pub activity: Activity,
    /// Rises with every change to a cell.
    pub revision: u64,
    work: Option<Work>,
    /// Cells changed by the work in hand, over all its steps.
    changed: u64,
}

impl Site {
    pub fn new(land: Land, history: History, activity: Activity) -> Self {
        Self { land, history, activity, revision: 0, work: None, changed: 0 }
    }

    /// Begins an action, which is one step of the history. [`advance`](Self::advance) carries it out.
    pub fn begin(&mut self, label: &str, set: ChangeSet, loosed: Vec<Body>) -> Result<(), SiteError> {
        self.check_idle()?;
        self.check_writable()?;
        self.changed = 0;
        self.launch(label, set, Purpose::Action(loosed));
        Ok(())
    }

    /// Begins to undo or redo up to `steps` actions.
    pub fn begin_steps(&mut self, direction: Direction, steps: usize) -> Result<(), SiteError> {
        self.check_idle()?;
        self.check_writable()?;
        self.changed = 0;
        self.launch_step(direction, steps)
    }

    /// Carries out an action at once, and returns the number of cells that changed.
    pub fn act(&mut self, label: &str, set: ChangeSet, loosed: Vec<Body>) -> Result<u64, SiteError> {
        self.begin(label, set, loosed)?;
        Ok(self.complete(|| false)?.unwrap_or_default())
    }

    /// Applies what water and loose cubes do on their own. It is undone with the action before it.
    pub fn apply_consequence(&mut self, cells: Vec<(CellPos, Block)>) {
        if !cells.is_empty() {
            self.revision += 1;
            apply_cells(&mut self.land, &mut self.activity, cells, UpdateFlags::ALL, self.history.open());
        }
    }

    /// Works on the edit in hand, in small helpings, until the deadline. Returns the number of cells
    /// changed if the edit has ended.
    pub fn advance(&mut self, deadline: Instant) -> Result<Option<u64>, SiteError> {
        self.work_on(LoadMode::Background, || Instant::now() > deadline)
    }

    /// Works on the edit in hand as fast as possible. Returns the number of cells changed, or `None` if
    /// `should_stop` left it unfinished.
    pub fn complete(&mut self, should_stop: impl Fn() -> bool) -> Result<Option<u64>, SiteError> {
        self.work_on(LoadMode::Blocking, should_stop)
    }

    fn work_on(
        &mut self,
        load_mode: LoadMode,
        should_stop: impl Fn() -> bool,
    ) -> Result<Option<u64>, SiteError> {
        while let Some(Work { bulk, record, .. }) = &mut self.work {
            self.revision += 1;
            match bulk
                .as_mut()
                .and_then(|bulk| bulk.advance(&mut self.land, &mut self.activity, record, load_mode))
            {
                Some(changed) => self.changed += changed,
                None => self.finish()?,
            }
            if self.work.is_some() && should_stop() {
                return Ok(None);
            }
        }
        Ok(Some(self.changed))
    }

    /// Turns the edit in hand round, so that advancing rolls it back.
    pub fn cancel(&mut self) {
        if let Some(mut work) = self.work.take_if(|work| !matches!(work.purpose, Purpose::Rollback(_))) {
            let activity = std::mem::take(&mut work.record.activity);
            self.launch("cancelling", work.record.into_change_set(), Purpose::Rollback(activity));
        }
    }

    /// The label of the edit in hand, and the share of it that is done.
    pub fn progress(&self) -> Option<(&str, f32)> {
        self.work
            .as_ref()
            .map(|work| (work.record.label.as_str(), work.bulk.as_ref().map_or(1.0, BulkJob::progress)))
    }

    pub fn check_idle(&self) -> Result<(), SiteError> {
        if self.work.is_some() { Err(SiteError::Busy) } else { Ok(()) }
    }

    pub fn check_writable(&self) -> Result<(), ReadOnly> {
        self.land.store.shelf.read_only().cloned().map_or(Ok(()), Err)
    }

    fn launch_step(&mut self, direction: Direction, steps: usize) -> Result<(), SiteError> {
        if let Some((mut record, rest)) = self.history.peek(direction)?.zip(steps.checked_sub(1)) {
            let (label, activity) = (record.label.clone(), std::mem::take(&mut record.activity));
            self.launch(&label, record.into_change_set(), Purpose::Step(direction, activity, rest));
        }
        Ok(())
    }

    fn launch(&mut self, label: &str, set: ChangeSet, purpose: Purpose) {
        let mut record = Record::new(label, self.activity.encode());
        let bulk = match set.changes {
            Changes::Cells(cells) if cells.len() <= FEW_CELLS => {
                self.changed +=
                    apply_cells(&mut self.land, &mut self.activity, cells, set.response, &mut record);
                None
            }
            Changes::Cells(cells) => Some(BulkJob::editing(Box::new(Record::of_cells(cells)), set.response)),
            Changes::Bulk(edit) => Some(BulkJob::editing(edit, set.response)),
            Changes::FromCopy(source, sequel) => Some(BulkJob::copying(source, sequel, set.response)),
        };
        self.work = Some(Work { purpose, record, bulk });
    }

    fn finish(&mut self) -> Result<(), SiteError> {
        let Some(Work { purpose, record, .. }) = self.work.take() else { return Ok(()) };
        match purpose {
            // An action that did nothing is no step, and leaves what can be redone alone.
            Purpose::Action(loosed) if record.is_empty() && loosed.is_empty() => {}
            Purpose::Action(loosed) => {
                loosed.into_iter().for_each(|body| self.activity.add(body));
                self.history.push(record);
            }
            Purpose::Step(direction, activity, rest) => {
                let restored = self.activity.restore(&activity);
                self.history.step(direction, record, activity);
                restored?;
                self.launch_step(direction, rest)?;
            }
            Purpose::Rollback(activity) => {
                self.changed = 0;
                self.activity.restore(&activity)?;
            }
        }
        Ok(())
    }
}

/// Sets single cells, patching the light as it goes. Returns how many of them changed.
pub(super) fn apply_cells(
    land: &mut Land,
    activity: &mut Activity,
    cells: Vec<(CellPos, Block)>,
    response: UpdateFlags,
    record: &mut Record,
) -> u64 {
    let asked: FxHashMap<CellPos, Block> = cells.into_iter().filter(|(cell, _)| cell.is_in_world()).collect();
    let mut by_column: BTreeMap<ColumnPos, Vec<(CellPos, Block)>> = BTreeMap::new();
    asked.keys().for_each(|cell| _ = by_column.entry(cell.column()).or_default());
    land.require_around(by_column.keys().copied());

    let block_at = |cell| asked.get(&cell).copied().unwrap_or_else(|| land.world.block_or_air(cell));
    for (&cell, &block) in &asked {
        let block = if response == UpdateFlags::ALL { joined(block, cell, block_at) } else { block };
        by_column.entry(cell.column()).or_default().push((cell, block));
        let neighbours =
            Facing::ALL.map(|side| cell.step(side)).into_iter().filter(|_| response != UpdateFlags::NONE);
        for (cell, old) in neighbours
            .filter(|cell| !asked.contains_key(cell))
            .map(|cell| (cell, land.world.block_or_air(cell)))
        {
            if joins(old.shape()) {
                by_column.entry(cell.column()).or_default().push((cell, joined(old, cell, block_at)));
            }
        }
    }

    let mut changed = Vec::new();
    for (column, mut cells) in by_column {
        cells.sort_unstable_by_key(|(cell, _)| cell.sort_key());
        land.require_around([column]);
        let mut relit = Default::default();
        land.world.set_cells(column, &cells, &mut relit, |cell, old, _| {
            land.dirty.mark_cell(cell);
            land.edited.insert(cell.section());
            record.note_cell(cell, old);
            changed.push(cell);
        });
        land.dirty.mark_cells(relit.cells.into_iter());
    }
    if response != UpdateFlags::NONE {
        changed.iter().for_each(|&cell| stirring::stir_around(&land.world, activity, cell));
    }
    changed.iter().filter(|cell| asked.contains_key(cell)).count() as u64
}
