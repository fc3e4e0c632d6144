//! What one action overwrote. Putting it back is an edit like any other, whose own record is the redo.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::IVec3;
use rustc_hash::FxHashMap;

use crate::block::Block;
use crate::edit::{BulkEdit, ChangeSet, Changes, FEW_CELLS, UpdateFlags};
use crate::geometry::position::{CellBox, CellPos, LocalPos, SectionPos};
use crate::world::cells::Cells;
use crate::world::codec::{DecodeError, Reader, Snapshot, Writer, compress, decompress};

/// The earlier blocks of one section: those of `whole`, if there is one, overlaid with `cells`.
#[derive(Clone, Default)]
struct Before {
    whole: Option<Snapshot>,
    cells: BTreeMap<LocalPos, Block>,
}

/// The oldest known content of every cell that has changed since some moment.
#[derive(Clone, Default)]
pub struct Record {
    pub label: String,
    /// Whatever was in motion at that moment, encoded by the game.
    pub activity: Vec<u8>,
    sections: BTreeMap<SectionPos, Before>,
}

impl Record {
    pub fn new(label: &str, activity: Vec<u8>) -> Self {
        Self { label: label.to_owned(), activity, sections: BTreeMap::new() }
    }

    /// A record whose restoring sets these cells, which is how many scattered cells are set in bulk.
    pub fn of_cells(cells: Vec<(CellPos, Block)>) -> Self {
        let mut record = Self::default();
        cells
            .into_iter()
            .rev()
            .filter(|(cell, _)| cell.is_in_world())
            .for_each(|(cell, block)| record.note_cell(cell, block));
        record
    }

    pub fn is_empty(&self) -> bool {
        self.sections.is_empty()
    }

    pub fn note_cell(&mut self, cell: CellPos, old: Block) {
        let before = self.sections.entry(cell.section()).or_default();
        if before.whole.is_none() {
            before.cells.entry(cell.local()).or_insert(old);
        }
    }

    pub fn note_section(&mut self, section: SectionPos, old: Snapshot) {
        self.sections.entry(section).or_default().whole.get_or_insert(old);
    }

    /// Adds what a later record knows and this one does not.
    pub fn absorb(&mut self, later: Self) {
        for (section, before) in later.sections {
            before.cells.into_iter().for_each(|(local, old)| self.note_cell(section.cell(local), old));
            before.whole.into_iter().for_each(|old| self.note_section(section, old));
        }
    }

    /// The change set that puts everything back.
    pub fn into_change_set(self) -> ChangeSet {
        let size: usize = self
            .sections
            .values()
            .map(|before| before.whole.as_ref().map_or(before.cells.len(), |_| FEW_CELLS + 1))
            .sum();
        let changes = if size <= FEW_CELLS {
            let cells = self.sections.into_iter().flat_map(|(at, before)| {
                before.cells.into_iter().map(move |(local, old)| (at.cell(local), old))
            });
            Changes::Cells(cells.collect())
        } else {
            Changes::Bulk(Box::new(self))
        };
        ChangeSet { changes, response: UpdateFlags::NONE }
    }

    pub fn encode(&self) -> Vec<u8> {
        let (mut head, mut body) = (Writer::default(), Writer::default());
        let mut palette: FxHashMap<Block, u32> = FxHashMap::default();
        let mut names = Writer::default();
        body.u32(self.sections.len() as u32);
        for (section, before) in &self.sections {
            body.cell(section.origin());
            body.bytes(&before.whole.as_ref().map(Snapshot::bytes).unwrap_or_default());
            body.u32(before.cells.len() as u32);
            for (local, &old) in &before.cells {
                let next = palette.len() as u32;
                body.u32(local.index() as u32);
                body.u32(*palette.entry(old).or_insert_with(|| {
                    names.block(old);
                    next
                }));
            }
        }
        head.bytes(self.label.as_bytes());
        head.bytes(&self.activity);
        head.u32(palette.len() as u32);
        compress(&[head.0, names.0, body.0].concat())
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let bytes = decompress(bytes)?;
        let mut reader = Reader(&bytes);
        let mut record = Self::new(reader.text()?, reader.bytes()?.to_vec());
        let palette = (0..reader.u32()?).map(|_| reader.block()).collect::<Result<Vec<_>, _>>()?;
        for _ in 0..reader.u32()? {
            let before = record.sections.entry(reader.cell()?.section()).or_default();
            before.whole = Some(reader.bytes()?)
                .filter(|bytes| !bytes.is_empty())
                .map(|bytes| Snapshot::Packed(bytes.into()));
            for _ in 0..reader.u32()? {
                let local = LocalPos::from_index(reader.u32()? as usize);
                before
                    .cells
                    .insert(local, *palette.get(reader.u32()? as usize).ok_or(DecodeError::OutOfRange)?);
            }
        }
        Ok(record)
    }
}

impl BulkEdit for Record {
    fn parts(&self) -> Vec<(SectionPos, CellBox)> {
        let part = |section: SectionPos, before: &Before| {
            let offsets = before.cells.keys().map(|local| local.offset());
            let (min, max) =
                offsets.fold((IVec3::MAX, IVec3::MIN), |(min, max), at| (min.min(at), max.max(at)));
            let is_sparse = before.whole.is_none() && !before.cells.is_empty();
            if is_sparse {
                CellBox { min: section.origin() + min, max: section.origin() + max }
            } else {
                section.cells()
            }
        };
        self.sections.iter().map(|(&section, before)| (section, part(section, before))).collect()
    }

    fn rewrite(&self, (section, _): (SectionPos, CellBox), old: &Arc<Cells>) -> Arc<Cells> {
        let before = &self.sections[&section];
        // Snapshots were packed by this code and are under the record's checksum, so they do unpack.
        let mut cells =
            before.whole.as_ref().and_then(|whole| whole.cells().ok()).unwrap_or_else(|| Arc::clone(old));
        for (&local, &block) in &before.cells {
            Arc::make_mut(&mut cells).set(local, block);
        }
        cells
    }
}
