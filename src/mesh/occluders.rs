//! A coarse map of a section's opaque cells, for occlusion culling.

use glam::IVec3;

use crate::geometry::position::set_bits;
use crate::world::cells::Cells;

/// The map has one bit for each square of this many cells a side, one cell high.
const SQUARE: usize = 4;
const ACROSS: usize = 32 / SQUARE;

/// For each layer of a section, a bit for each square whose cells are all opaque.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Occluders([u64; 32]);

impl Occluders {
    pub fn of(cells: &Cells) -> Self {
        Self::default().updated(cells, u32::MAX)
    }

    /// Recomputes the layers that have a bit in `layers`.
    pub fn updated(mut self, cells: &Cells, layers: u32) -> Self {
        const WHOLE: u32 = (1 << SQUARE) - 1;
        for y in set_bits(layers) {
            let bands = cells.rows()[y * 32..][..32].chunks_exact(SQUARE);
            let bands = bands.map(|rows| rows.iter().fold(u32::MAX, |all, row| all & row.opaque));
            let squares = |band: u32| {
                (0..ACROSS).map(|x| u64::from(band >> (x * SQUARE) & WHOLE == WHOLE) << x).sum::<u64>()
            };
            self.0[y] = bands.rev().fold(0, |layer, band| layer << ACROSS | squares(band));
        }
        self
    }

    /// Calls `visit` with the lowest and highest cell of each unbroken stack of opaque squares. Stacks that
    /// are adjacent along x, with the same bottom and top, are joined into one box.
    pub fn for_each_box(&self, mut visit: impl FnMut([IVec3; 2])) {
        let (mut below, mut bottoms) = (0_u64, [0; ACROSS * ACROSS]);
        for (y, &layer) in (0..).zip(self.0.iter().chain(&[0])) {
            let (mut begun, mut ended) = (layer & !below, below & !layer);
            while ended != 0 {
                let first = ended.trailing_zeros() as usize;
                let is_alike =
                    |&square: &usize| ended >> square & 1 != 0 && bottoms[square] == bottoms[first];
                let last =
                    (first..(first / ACROSS + 1) * ACROSS).take_while(is_alike).last().unwrap_or(first);
                let corner = |square: usize| {
                    IVec3::new((square % ACROSS) as i32, 0, (square / ACROSS) as i32) * SQUARE as i32
                };
                visit([
                    corner(first).with_y(bottoms[first]),
                    (corner(last) + (SQUARE as i32 - 1)).with_y(y - 1),
                ]);
                ended &= u64::MAX << last << 1;
            }
            while begun != 0 {
                bottoms[begun.trailing_zeros() as usize] = y;
                begun &= begun - 1;
            }
            below = layer;
        }
    }
}
