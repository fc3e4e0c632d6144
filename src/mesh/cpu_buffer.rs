//! The CPU's copy of a GPU buffer, and the patches that bring the GPU up to date.

use std::ops::Range;

use bytemuck::Pod;

use crate::memory::{Page, Slot};

/// Patches up to this many unchanged slots apart are joined. A write call costs microseconds and a slot
/// nanoseconds, but joining across longer gaps would add bytes to every small edit.
const MAX_JOINED_GAP: u32 = 1;

/// One write to the GPU: the records of consecutive slots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Patch {
    pub slots: Range<u32>,
}

/// Records by slot, remembering which have changed. A slot never written holds zeros.
pub struct CpuBuffer<Record> {
    records: Vec<Record>,
    /// For each page, a bit for each slot that has changed since the last upload.
    stale: Vec<u64>,
    /// The pages with any such bit.
    stale_pages: Vec<Page>,
}

impl<Record> Default for CpuBuffer<Record> {
    fn default() -> Self {
        Self { records: Vec::new(), stale: Vec::new(), stale_pages: Vec::new() }
    }
}

impl<Record: Pod + PartialEq> CpuBuffer<Record> {
    #[inline]
    pub fn write(&mut self, slot: Slot, record: Record) {
        let page = slot.page().index() as usize;
        if page >= self.stale.len() {
            self.stale.resize(page + 1, 0);
            self.records.resize((page + 1) * Page::SLOTS as usize, Record::zeroed());
        }
        if std::mem::replace(&mut self.records[slot.index() as usize], record) != record {
            if self.stale[page] == 0 {
                self.stale_pages.push(slot.page());
            }
            self.stale[page] |= slot.bit();
        }
    }

    /// Overwrites a freed slot with the record that draws nothing.
    #[inline]
    pub fn erase(&mut self, slot: Slot) {
        self.write(slot, Record::zeroed());
    }

    pub fn records(&self) -> &[Record] {
        &self.records
    }

    pub fn records_of(&self, patch: &Patch) -> &[Record] {
        &self.records[patch.slots.start as usize..patch.slots.end as usize]
    }

    /// The slots that have changed since the last upload.
    pub fn stale_slots(&self) -> impl Iterator<Item = Slot> {
        let slots = self
            .stale_pages
            .iter()
            .flat_map(|page| (0..Page::SLOTS).map(|bit| Slot::new(page.first_slot().index() + bit)));
        slots.filter(|slot| self.stale[slot.page().index() as usize] & slot.bit() != 0)
    }

    /// Takes the pending writes, in rising order. Slots from `capacity` up must be free, and are left out.
    pub fn take_patches(&mut self, capacity: u32) -> Vec<Patch> {
        let mut patches: Vec<Patch> = Vec::new();
        self.stale_pages.sort_unstable();
        for page in self.stale_pages.drain(..) {
            for run in page.runs(std::mem::take(&mut self.stale[page.index() as usize])) {
                let slots = run.start..run.end.min(capacity);
                match patches.last_mut() {
                    _ if slots.is_empty() => {}
                    Some(last) if slots.start <= last.slots.end + MAX_JOINED_GAP => {
                        last.slots.end = slots.end
                    }
                    _ => patches.push(Patch { slots }),
                }
            }
        }
        patches
    }
}
