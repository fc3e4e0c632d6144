//! The parts of a section that nothing can be seen through, coarsely, for occlusion culling.

use glam::IVec3;

use crate::geometry::position::set_bits;
use crate::world::cells::Cells;

/// A patch is this many cells square, and one high.
const PATCH: usize = 4;
const ACROSS: usize = 32 / PATCH;

/// For each layer of a section, a bit for each patch whose cells are all opaque.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Occluders([u64; 32]);

impl Occluders {
    pub fn of(cells: &Cells) -> Self {
        Self::default().updated(cells, u32::MAX)
    }

    /// Looks again at the layers that have a bit in `layers`.
    pub fn updated(mut self, cells: &Cells, layers: u32) -> Self {
        const WHOLE: u32 = (1 << PATCH) - 1;
        for y in set_bits(layers) {
            let bands = cells.rows()[y * 32..][..32].chunks_exact(PATCH);
            let bands = bands.map(|rows| rows.iter().fold(u32::MAX, |all, row| all & row.opaque));
            let patches = |band: u32| {
                (0..ACROSS).map(|x| u64::from(band >> (x * PATCH) & WHOLE == WHOLE) << x).sum::<u64>()
            };
            self.0[y] = bands.rev().fold(0, |layer, band| layer << ACROSS | patches(band));
        }
        self
    }

    /// Calls `visit` with the lowest and highest cell of each unbroken stack of solid patches. Stacks side by
    /// side along x that begin and end together are one.
    pub fn for_each_box(&self, mut visit: impl FnMut([IVec3; 2])) {
        let (mut below, mut feet) = (0_u64, [0; ACROSS * ACROSS]);
        for (y, &layer) in (0..).zip(self.0.iter().chain(&[0])) {
            let (mut begun, mut ended) = (layer & !below, below & !layer);
            while ended != 0 {
                let first = ended.trailing_zeros() as usize;
                let is_alike = |&patch: &usize| ended >> patch & 1 != 0 && feet[patch] == feet[first];
                let last =
                    (first..(first / ACROSS + 1) * ACROSS).take_while(is_alike).last().unwrap_or(first);
                let corner = |patch: usize| {
                    IVec3::new((patch % ACROSS) as i32, 0, (patch / ACROSS) as i32) * PATCH as i32
                };
                visit([corner(first).with_y(feet[first]), (corner(last) + (PATCH as i32 - 1)).with_y(y - 1)]);
                ended &= u64::MAX << last << 1;
            }
            while begun != 0 {
                feet[begun.trailing_zeros() as usize] = y;
                begun &= begun - 1;
            }
            below = layer;
        }
    }
}
