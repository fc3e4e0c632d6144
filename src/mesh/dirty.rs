//! Tracks which rows of each section must be meshed again after blocks or light change.

use glam::IVec3;
use rustc_hash::FxHashMap;

use crate::block::FaceGroup;
use crate::geometry::facing::Axis;
use crate::geometry::position::{CellBox, CellPos, SECTION_EDGE, SectionPos};

/// The cells along one axis of a section, with a border of one cell at each end.
const PADDED: usize = SECTION_EDGE as usize + 2;

/// The changed cells in and just around one section, projected along each axis.
#[derive(Clone, Debug)]
pub struct DirtyRows {
    /// For each axis and each layer across it, a bit for each `u` and a bit for each `v`. All count from -1.
    layers: [[[u64; 2]; PADDED]; 3],
}

impl DirtyRows {
    const NOTHING: Self = Self { layers: [[[0; 2]; PADDED]; 3] };

    /// Marks the cells from `min` to `max`, counted from the section's origin.
    #[inline]
    fn mark(&mut self, min: IVec3, max: IVec3) {
        let (min, max) = ((min + 1).max(IVec3::ZERO), (max + 1).min(IVec3::splat(PADDED as i32 - 1)));
        let span = |axis: Axis| (u64::MAX << min[axis.index()]) & (u64::MAX >> (63 - max[axis.index()]));
        for axis in Axis::ALL {
            let (layer, (u, v)) = (axis.index(), axis.across());
            for marked in &mut self.layers[layer][min[layer] as usize..=max[layer] as usize] {
                *marked = [marked[0] | span(u), marked[1] | span(v)];
            }
        }
    }

    /// A bit for each y at which the section or its border has a changed cell.
    pub fn heights(&self) -> u32 {
        (0..32).map(|y| u32::from(self.layers[Axis::Y.index()][y + 1] != [0; 2]) << y).sum()
    }

    /// A bit for each `u` and for each `v` at which a slice's faces may have changed. A face depends on the
    /// cells of its own layer and of the layer in front, up to one cell away.
    #[inline]
    pub fn within(&self, group: FaceGroup, layer: usize) -> [u32; 2] {
        let layers = &self.layers[group.axis().index()];
        let in_front =
            group.facing().map_or(layer + 1, |facing| if facing.is_positive() { layer + 2 } else { layer });
        [0, 1].map(|way| {
            let marked = layers[layer + 1][way] | layers[in_front][way];
            (marked | marked >> 1 | marked >> 2) as u32
        })
    }
}

/// The [`DirtyRows`] of every section whose mesh a change in blocks or light may affect.
#[derive(Default)]
pub struct DirtySections {
    sections: FxHashMap<SectionPos, Box<DirtyRows>>,
}

impl DirtySections {
    pub fn mark_cell(&mut self, cell: CellPos) {
        self.mark(CellBox { min: cell, max: cell });
    }

    /// Like [`mark_cell`](Self::mark_cell) for each, but faster for the many adjacent cells of a change in
    /// light.
    pub fn mark_cells(&mut self, cells: impl Iterator<Item = CellPos>) {
        // A cell away from the borders affects only its own section. Those sections are few, so a linear
        // search is faster than hashing for each cell.
        let (mut inner, mut outer) = (Vec::<(SectionPos, Box<DirtyRows>)>::new(), Vec::new());
        for cell in cells {
            let (section, local) = (cell.section(), cell.local().offset());
            if local.min_element() == 0 || local.max_element() == SECTION_EDGE - 1 {
                outer.push(cell);
                continue;
            }
            let index = inner.iter().position(|(known, _)| *known == section).unwrap_or_else(|| {
                inner.push((
                    section,
                    self.sections.remove(&section).unwrap_or_else(|| Box::new(DirtyRows::NOTHING)),
                ));
                inner.len() - 1
            });
            inner[index].1.mark(local, local);
        }
        self.sections.extend(inner);
        outer.into_iter().for_each(|cell| self.mark_cell(cell));
    }

    pub fn mark(&mut self, cells: CellBox) {
        let reach = cells.grown(1);
        // `CellBox` is used here to iterate over section positions.
        let sections = CellBox { min: CellPos(reach.min.section().0), max: CellPos(reach.max.section().0) };
        for section in
            sections.cells().map(|index| SectionPos(index.0)).filter(|section| section.level().is_some())
        {
            let dirty = self.sections.entry(section).or_insert_with(|| Box::new(DirtyRows::NOTHING));
            dirty.mark(cells.min - section.origin(), cells.max - section.origin());
        }
    }

    /// Removes and returns the sections that `ready` accepts, in a fixed order.
    pub fn take(&mut self, mut ready: impl FnMut(SectionPos) -> bool) -> Vec<(SectionPos, Box<DirtyRows>)> {
        let mut taken: Vec<_> = self.sections.extract_if(|&section, _| ready(section)).collect();
        taken.sort_unstable_by_key(|&(section, _)| section);
        taken
    }
}
