//! Merges the faces of a slice into quads, afresh or for just the rows that changed.
//!
//! Each row is cut into the longest runs of equal faces, and a run extends the quad below it when the two
//! have the same start, length and look. Unlike greedy growth in two directions, this is local: a changed
//! row can alter only quads that touch it. Yet the result never depends on the order of edits.

use glam::IVec3;

use super::faces::{candidates, cube_face, visible_faces};
use super::quad::{Field, Quad, Shading};
use crate::geometry::facing::Axis;
use crate::geometry::position::{LocalPos, bit_span, set_bits};
use crate::memory::Slot;
use crate::world::block::{Block, FaceGroup};
use crate::world::column::Neighbourhood;
use crate::world::touched::Touched;

/// One layer of one group of faces: the unit of merging.
#[derive(Clone, Copy, Debug)]
pub struct Slice {
    group: FaceGroup,
    layer: usize,
}

impl Slice {
    /// Slices in a section.
    pub const COUNT: usize = FaceGroup::COUNT * 32;

    #[inline]
    pub fn of(quad: Quad) -> Self {
        Self::through(quad.cell(), quad.group())
    }

    #[inline]
    pub fn through(cell: IVec3, group: FaceGroup) -> Self {
        Self { group, layer: cell[group.axis().index()] as usize }
    }

    #[inline]
    pub fn index(self) -> usize {
        self.group.index() * 32 + self.layer
    }

    #[inline]
    fn cell(self, u: usize, v: usize) -> IVec3 {
        let (layer, u, v) = (self.layer as i32, u as i32, v as i32);
        match self.group.axis() {
            Axis::X => IVec3::new(layer, v, u),
            Axis::Y => IVec3::new(u, layer, v),
            Axis::Z => IVec3::new(u, v, layer),
        }
    }

    /// The (u, v) of a quad's first cell.
    #[inline]
    fn place_of(self, quad: Quad) -> (usize, usize) {
        let (cell, (u, v)) = (quad.cell(), self.group.axis().across());
        (cell[u.index()] as usize, cell[v.index()] as usize)
    }
}

/// Every quad of a section, slice by slice.
pub fn mesh_section(hood: &Neighbourhood) -> Vec<Quad> {
    let mut quads = Vec::new();
    if hood.is_blank() {
        return quads;
    }
    for group in FaceGroup::all() {
        for (layer, rows) in candidates(hood, group, &[u32::MAX; 32]).iter().enumerate() {
            if rows != &[0; 32] {
                let mut merger = Merger::new(Slice { group, layer }, &mut quads);
                for (v, &cells) in rows.iter().enumerate().filter(|&(_, &cells)| cells != 0) {
                    merger.add_row(hood, v, cells);
                }
            }
        }
    }
    quads
}

/// What must change in a section's slots.
#[derive(Debug, Default)]
pub struct Diff {
    pub removed: Vec<Slot>,
    pub added: Vec<Quad>,
}

impl Diff {
    pub fn adding(added: Vec<Quad>) -> Self {
        Self { removed: Vec::new(), added }
    }

    /// From the quads in some slots to a new list of them.
    pub fn between(slots: impl Iterator<Item = Slot>, mut new: Vec<Quad>, records: &[Quad]) -> Self {
        let (mut diff, mut old) =
            (Self::default(), slots.map(|slot| (records[slot.index() as usize], slot)).collect::<Vec<_>>());
        compare(&mut old, &mut new, &mut diff);
        diff
    }
}

/// Re-merges the touched rows, given the slots of each slice and the records in all slots.
pub fn remerge<'a>(
    hood: &Neighbourhood,
    touched: &Touched,
    slots: impl Fn(Slice) -> &'a [Slot],
    records: &[Quad],
) -> Diff {
    let (mut diff, mut old, mut new) = (Diff::default(), Vec::new(), Vec::new());
    for group in FaceGroup::all() {
        let spans: [u32; 32] = std::array::from_fn(|layer| match touched.rows(group, layer) {
            0 => 0,
            rows => bit_span(rows.trailing_zeros() as usize, rows.ilog2() as usize),
        });
        let masks = candidates(hood, group, &spans);
        for (layer, &span) in spans.iter().enumerate().filter(|&(_, &span)| span != 0) {
            let slice = Slice { group, layer };
            old.clear();
            old.extend(slots(slice).iter().map(|&slot| (records[slot.index() as usize], slot)).filter(
                |&(quad, _)| {
                    // A sheet that ends just outside the span may now join up with what is inside.
                    let reach = if quad.is_sheet() { span | span << 1 | span >> 1 } else { span };
                    let (_, v) = slice.place_of(quad);
                    bit_span(v, v + quad.height() - 1) & reach != 0
                },
            ));
            new.clear();
            remerge_rows(hood, Merger::new(slice, &mut new), span, &masks[layer], &old);
            compare(&mut old, &mut new, &mut diff);
        }
    }
    diff
}

/// Merges the rows in `span` from the world, with the parts of the old quads that lie outside it.
fn remerge_rows(
    hood: &Neighbourhood,
    mut merger: Merger,
    span: u32,
    cells: &[u32; 32],
    old: &[(Quad, Slot)],
) {
    let (first, end, slice) = (span.trailing_zeros() as usize, span.ilog2() as usize + 1, merger.slice);
    let placed = || old.iter().map(|&(quad, _)| (quad, slice.place_of(quad)));
    for (quad, (u, v)) in placed().filter(|&(_, (_, v))| v < first) {
        merger.add_strip(quad, u, v, quad.width(), quad.height().min(first - v));
    }
    (first..end).for_each(|v| merger.add_row(hood, v, cells[v]));
    for (quad, (u, v)) in placed().filter(|&(quad, (_, v))| v + quad.height() > end) {
        merger.add_strip(quad, u, v.max(end), quad.width(), v + quad.height() - v.max(end));
    }
}

/// Adds to `diff` whatever is not in both lists.
fn compare(old: &mut [(Quad, Slot)], new: &mut [Quad], diff: &mut Diff) {
    old.sort_unstable();
    new.sort_unstable();
    let mut old = old.iter().peekable();
    for &quad in &*new {
        while let Some(&(_, slot)) = old.next_if(|(gone, _)| *gone < quad) {
            diff.removed.push(slot);
        }
        if old.next_if(|(kept, _)| *kept == quad).is_none() {
            diff.added.push(quad);
        }
    }
    diff.removed.extend(old.map(|&(_, slot)| slot));
}

/// Takes the rows of one slice in rising order.
struct Merger<'out> {
    slice: Slice,
    quads: &'out mut Vec<Quad>,
    /// For each `u`, the last quad that starts there and may still grow, and the row that would extend it.
    growing: [(u32, u8); 32],
    /// The last block met, and its face if it is a plain cube.
    last: (Block, Option<Quad>),
}

impl<'out> Merger<'out> {
    fn new(slice: Slice, quads: &'out mut Vec<Quad>) -> Self {
        Self { slice, quads, growing: [(0, u8::MAX); 32], last: (Block::AIR, None) }
    }

    #[inline]
    fn add_row(&mut self, hood: &Neighbourhood, v: usize, cells: u32) {
        let (slice, axis) = (self.slice, self.slice.group.axis());
        let (mut run, mut start, mut length) = (Quad::EMPTY, 0, 0);
        let normal = slice.group.facing().map_or(IVec3::ZERO, |facing| facing.normal());
        for u in set_bits(cells) {
            let cell = slice.cell(u, v);
            let block = hood.middle().cells.get(LocalPos::wrapping(cell));
            if block != self.last.0 {
                self.last = (block, cube_face(block, slice.group));
            }
            let cube = self.last.1.filter(|_| hood.is_air(cell + normal));
            let mut show = |face: Quad| {
                if !face.is_sheet() {
                    self.quads.push(face.placed(cell, 1, 1));
                } else if face == run && start + length == u && face.merges_along_u(axis) {
                    length += 1;
                } else {
                    self.add_strip(run, start, v, length, 1);
                    (run, start, length) = (face, u, 1);
                }
            };
            match cube {
                Some(face) => show(face.shaded(Shading::smooth(hood, cell + normal, axis))),
                None => visible_faces(hood, cell, slice.group, show),
            }
        }
        self.add_strip(run, start, v, length, 1);
    }

    #[inline]
    fn add_strip(&mut self, face: Quad, u: usize, v: usize, width: usize, height: usize) {
        if width == 0 {
            return;
        }
        let (index, next_row) = &mut self.growing[u];
        let below = self.quads.get_mut(*index as usize).filter(|_| usize::from(*next_row) == v);
        match below.filter(|below| {
            below.width() == width && below.looks_like(face) && face.merges_along_v(self.slice.group.axis())
        }) {
            Some(below) => *below = below.with(Field::EXTRA_V, (below.height() + height - 1) as u32),
            None => {
                *index = self.quads.len() as u32;
                self.quads.push(face.placed(self.slice.cell(u, v), width, height));
            }
        }
        *next_row = (v + height) as u8;
    }
}
