//! Which rows of which slices have changed since the mesher last looked.

use glam::IVec3;
use rustc_hash::FxHashMap;

use super::block::FaceGroup;
use crate::geometry::facing::Axis;
use crate::geometry::position::{CellBox, CellPos, SECTION_EDGE, SectionPos};

/// A section's cells and the shell of cells around it, along one axis.
const PADDED: usize = SECTION_EDGE as usize + 2;

/// The changed cells in and just around one section, projected along each axis.
#[derive(Clone, Debug)]
pub struct Touched {
    /// For each axis and each layer across it, a bit for each row `v`. Layers and rows count from -1.
    rows: [[u64; PADDED]; 3],
}

impl Touched {
    const NOTHING: Self = Self { rows: [[0; PADDED]; 3] };

    /// Marks the cells from `min` to `max`, counted from the section's origin.
    #[inline]
    fn mark(&mut self, min: IVec3, max: IVec3) {
        let (min, max) = ((min + 1).max(IVec3::ZERO), (max + 1).min(IVec3::splat(PADDED as i32 - 1)));
        for axis in Axis::ALL {
            let (layer, v) = (axis.index(), axis.across().1.index());
            let rows = (u64::MAX << min[v]) & (u64::MAX >> (63 - max[v]));
            self.rows[layer][min[layer] as usize..=max[layer] as usize]
                .iter_mut()
                .for_each(|marked| *marked |= rows);
        }
    }

    /// A bit for each of the section's own layers along y that has a changed cell in or beside it.
    pub fn layers(&self) -> u32 {
        (0..32).map(|y| u32::from(self.rows[Axis::Y.index()][y + 1] != 0) << y).sum()
    }

    /// The rows of one slice whose faces may have changed. A face depends on the cells of its own layer and
    /// of the layer in front, up to one row away.
    #[inline]
    pub fn rows(&self, group: FaceGroup, layer: usize) -> u32 {
        let layers = &self.rows[group.axis().index()];
        let in_front =
            group.facing().map_or(0, |facing| layers[if facing.is_positive() { layer + 2 } else { layer }]);
        let marked = layers[layer + 1] | in_front;
        (marked | marked >> 1 | marked >> 2) as u32
    }
}

/// [`Touched`] for every section that a change in blocks or light can show in.
#[derive(Default)]
pub struct TouchedSections {
    sections: FxHashMap<SectionPos, Box<Touched>>,
}

impl TouchedSections {
    pub fn mark_cell(&mut self, cell: CellPos) {
        self.mark(CellBox { min: cell, max: cell });
    }

    pub fn mark(&mut self, cells: CellBox) {
        let reach = cells.grown(1);
        // Section positions are walked as if they were cells.
        let sections = CellBox { min: CellPos(reach.min.section().0), max: CellPos(reach.max.section().0) };
        for section in
            sections.cells().map(|index| SectionPos(index.0)).filter(|section| section.level().is_some())
        {
            let touched = self.sections.entry(section).or_insert_with(|| Box::new(Touched::NOTHING));
            touched.mark(cells.min - section.origin(), cells.max - section.origin());
        }
    }

    /// Removes and returns the sections that `ready` accepts, in a fixed order.
    pub fn take(&mut self, mut ready: impl FnMut(SectionPos) -> bool) -> Vec<(SectionPos, Box<Touched>)> {
        let mut taken: Vec<_> = self.sections.extract_if(|&section, _| ready(section)).collect();
        taken.sort_unstable_by_key(|&(section, _)| section);
        taken
    }
}
