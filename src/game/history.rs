//! The undo history: a line of records with a cursor in it.
//!
//! Every change is recorded, also those that water and loose cubes make on their own. They go to the
//! *open* record and end up with the action before them, so undoing returns the world to exactly what it
//! was before that action.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::record::Record;
use crate::world::codec::DecodeError;

/// A key with its bytes, or with `None` if it is gone.
pub type UnsavedStep = (i64, Option<Arc<[u8]>>);

/// The oldest steps are forgotten when the packed history outgrows this. The latest is always kept.
pub const BUDGET_BYTES: usize = 128 << 20;
/// What each step is charged beyond its bytes, for its row in the file and its place in memory.
const STEP_OVERHEAD: usize = 64;

/// The key under which the open record is stored. Steps count up from 1.
pub const OPEN_KEY: i64 = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Undo,
    Redo,
}

/// Where the history stands, as the world file keeps it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cursor {
    /// The key of the next step to redo. Lower keys can be undone.
    pub next: i64,
    /// The open record is an action of its own, not just the aftermath of the step before.
    pub open_is_action: bool,
}

impl Default for Cursor {
    fn default() -> Self {
        Self { next: OPEN_KEY + 1, open_is_action: false }
    }
}

pub struct History {
    /// Packed records with consecutive keys.
    steps: VecDeque<Arc<[u8]>>,
    first_key: i64,
    cursor: Cursor,
    open: Record,
    bytes: usize,
    /// Keys that were written or dropped since storage last asked.
    unsaved: BTreeSet<i64>,
}

impl History {
    /// Takes up the unbroken run of stored steps around the cursor.
    pub fn restore(
        cursor: Cursor,
        mut stored: std::collections::BTreeMap<i64, Arc<[u8]>>,
        activity: Vec<u8>,
    ) -> Self {
        let open = stored.remove(&OPEN_KEY).and_then(|bytes| Record::decode(&bytes).ok());
        let (mut steps, mut first_key) = (VecDeque::new(), cursor.next);
        // Without the open record, no step fits the world as it is now.
        if open.is_some() {
            steps.extend((cursor.next..).map_while(|key| stored.remove(&key)));
            while let Some(step) = stored.remove(&(first_key - 1)) {
                steps.push_front(step);
                first_key -= 1;
            }
        }
        Self {
            bytes: steps.iter().map(|step| step.len() + STEP_OVERHEAD).sum(),
            steps,
            first_key,
            cursor: Cursor { open_is_action: cursor.open_is_action && open.is_some(), ..cursor },
            open: open.unwrap_or_else(|| Record::new("", activity)),
            unsaved: stored.into_keys().collect(),
        }
    }

    /// The record that changes go to.
    pub fn open(&mut self) -> &mut Record {
        self.unsaved.insert(OPEN_KEY);
        &mut self.open
    }

    /// Makes a finished action the latest. Whatever could be redone is forgotten.
    pub fn push(&mut self, action: Record) {
        self.close(action);
        self.drop_from(self.cursor.next);
        self.cursor.open_is_action = true;
    }

    /// How many steps there are in one direction.
    pub fn available(&self, direction: Direction) -> usize {
        let behind = (self.cursor.next - self.first_key) as usize;
        match direction {
            Direction::Undo => behind + usize::from(self.cursor.open_is_action),
            Direction::Redo => self.steps.len() - behind,
        }
    }

    /// The record whose restoring takes one step. It includes whatever has drifted since the last step.
    pub fn peek(&self, direction: Direction) -> Result<Option<Record>, DecodeError> {
        if self.available(direction) == 0 {
            return Ok(None);
        }
        if direction == Direction::Undo && self.cursor.open_is_action {
            return Ok(Some(self.open.clone()));
        }
        let mut record = Record::decode(
            &self.steps[self.index(self.cursor.next - i64::from(direction == Direction::Undo))],
        )?;
        record.absorb(self.open.clone());
        Ok(Some(record))
    }

    /// Completes a step: `inverse` is what restoring the [`peek`](Self::peek)ed record overwrote.
    pub fn step(&mut self, direction: Direction, inverse: Record, activity: Vec<u8>) {
        let drift = std::mem::replace(self.open(), Record::new("", activity));
        match direction {
            // The steps further ahead expect the world as it was before it drifted, and so does the
            // step behind when this one is redone.
            _ if !std::mem::take(&mut self.cursor.open_is_action) => {
                let mut undrifted = drift;
                undrifted.label.clone_from(&inverse.label);
                undrifted.absorb(inverse);
                self.cursor.next -= i64::from(direction == Direction::Undo);
                self.store(self.cursor.next, &undrifted);
            }
            _ => self.store(self.cursor.next, &inverse),
        }
        self.cursor.next += i64::from(direction == Direction::Redo);
    }

    /// The cursor, and each step that has changed.
    pub fn take_unsaved(&mut self) -> (Cursor, Vec<UnsavedStep>) {
        let bytes = |key: i64| match key {
            OPEN_KEY => Some(self.open.encode().into()),
            _ => usize::try_from(key - self.first_key).ok().and_then(|index| self.steps.get(index)).cloned(),
        };
        let changes = self.unsaved.iter().map(|&key| (key, bytes(key))).collect();
        self.unsaved.clear();
        (self.cursor, changes)
    }

    pub fn heap_bytes(&self) -> usize {
        self.bytes
    }

    /// Files the open record away and opens another.
    fn close(&mut self, next: Record) {
        let closed = std::mem::replace(self.open(), next);
        if self.cursor.open_is_action {
            self.store(self.cursor.next, &closed);
            self.cursor.next += 1;
        } else if !closed.is_empty() && self.available(Direction::Undo) > 0 {
            let key = self.cursor.next - 1;
            if let Ok(mut latest) = Record::decode(&self.steps[self.index(key)]) {
                latest.absorb(closed);
                self.store(key, &latest);
            }
        }
        while self.bytes > BUDGET_BYTES && self.first_key < self.cursor.next {
            self.bytes -= self.steps.pop_front().map_or(0, |oldest| oldest.len() + STEP_OVERHEAD);
            self.unsaved.insert(self.first_key);
            self.first_key += 1;
        }
    }

    fn index(&self, key: i64) -> usize {
        (key - self.first_key) as usize
    }

    /// Replaces the step with this key, or appends it.
    fn store(&mut self, key: i64, record: &Record) {
        let (index, packed): (_, Arc<[u8]>) = (self.index(key), record.encode().into());
        self.bytes += packed.len() + STEP_OVERHEAD;
        match self.steps.get_mut(index) {
            Some(step) => self.bytes -= std::mem::replace(step, packed).len() + STEP_OVERHEAD,
            None => self.steps.push_back(packed),
        }
        self.unsaved.insert(key);
    }

    fn drop_from(&mut self, key: i64) {
        for (key, step) in (key..).zip(self.steps.drain(self.index(key)..)) {
            self.bytes -= step.len() + STEP_OVERHEAD;
            self.unsaved.insert(key);
        }
    }
}
