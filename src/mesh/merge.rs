//! Merges the faces of a slice into quads, afresh or for just the rows that changed.
//!
//! Each row is cut into the longest runs of equal faces, and a run extends the quad below it when the two
//! have the same start, length and look. Unlike greedy growth in two directions, this is local: a changed
//! row can alter only quads that touch it. Yet the result never depends on the order of edits.

use glam::IVec3;

use super::exposure::Exposure;
use super::faces::{cube_face, visible_faces};
use super::quad::{Field, Quad, Shading};
use crate::geometry::facing::{Axis, Facing};
use crate::geometry::position::{LocalPos, bit_span, set_bits};
use crate::memory::Slot;
use crate::world::block::FaceGroup;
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

    /// The (u, v) of a quad's first cell.
    #[inline]
    fn place_of(self, quad: Quad) -> (usize, usize) {
        let (cell, (u, v)) = (quad.cell(), self.group.axis().across());
        (cell[u.index()] as usize, cell[v.index()] as usize)
    }
}

/// The cell at (u, v) in a layer across an axis.
#[inline(always)]
fn cell_at(axis: Axis, layer: usize, u: usize, v: usize) -> IVec3 {
    let (layer, u, v) = (layer as i32, u as i32, v as i32);
    match axis {
        Axis::X => IVec3::new(layer, v, u),
        Axis::Y => IVec3::new(u, layer, v),
        Axis::Z => IVec3::new(u, v, layer),
    }
}

/// Every quad of a section, slice by slice.
pub fn mesh_section(hood: &Neighbourhood) -> Vec<Quad> {
    let mut quads = Vec::new();
    if hood.is_blank() {
        return quads;
    }
    // Enough for most sections, so that the list seldom moves.
    quads.reserve(512);
    for (group, exposure) in FaceGroup::all().zip(&Exposure::of_section(hood)) {
        let mut merger = Merger::new(hood, group, exposure, &mut quads);
        for layer in (0..32).filter(|&layer| exposure.rows(layer) != 0) {
            merger.begin(layer);
            set_bits(exposure.rows(layer)).for_each(|v| merger.add_row(v));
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
        if spans == [0; 32] {
            continue;
        }
        let exposure = Exposure::of_rows(hood, group, &spans);
        let mut merger = Merger::new(hood, group, &exposure, &mut new);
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
            merger.quads.clear();
            merger.begin(layer);
            remerge_rows(&mut merger, span, &old);
            compare(&mut old, merger.quads, &mut diff);
        }
    }
    diff
}

/// Merges the rows in `span` from the world, with the parts of the old quads that lie outside it.
fn remerge_rows(merger: &mut Merger, span: u32, old: &[(Quad, Slot)]) {
    let (first, end, slice) = (span.trailing_zeros() as usize, span.ilog2() as usize + 1, merger.slice);
    let axis = slice.group.axis();
    let placed = || {
        old.iter().map(|&(face, _)| {
            let (start, v) = slice.place_of(face);
            (Run { face, start, length: face.width(), is_even: false }, v, v + face.height())
        })
    };
    for (run, bottom, top) in placed().filter(|&(_, bottom, _)| bottom < first) {
        merger.add_strip(axis, run, bottom, top.min(first) - bottom);
    }
    (first..end).for_each(|v| merger.add_row(v));
    for (run, bottom, top) in placed().filter(|&(_, _, top)| top > end) {
        merger.add_strip(axis, run, bottom.max(end), top - bottom.max(end));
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

/// Equal faces side by side in a row.
#[derive(Clone, Copy, Default)]
struct Run {
    face: Quad,
    start: usize,
    length: usize,
    /// The face is known to be opaque and evenly lit, so that it merges both ways.
    is_even: bool,
}

/// Takes the slices of one group, and the rows of each in rising order.
struct Merger<'a> {
    hood: &'a Neighbourhood<'a>,
    exposure: &'a Exposure,
    slice: Slice,
    quads: &'a mut Vec<Quad>,
    /// For each `u`, the last quad that starts there and may still grow, and the row that would extend it.
    growing: [(u32, u8); 32],
    /// Palette entries met lately, each with its face if it is a plain cube.
    cubes: [(usize, Option<Quad>); 16],
}

impl<'a> Merger<'a> {
    fn new(
        hood: &'a Neighbourhood<'a>,
        group: FaceGroup,
        exposure: &'a Exposure,
        quads: &'a mut Vec<Quad>,
    ) -> Self {
        let (growing, cubes) = ([(0, u8::MAX); 32], [(usize::MAX, None); 16]);
        Self { hood, exposure, slice: Slice { group, layer: 0 }, quads, growing, cubes }
    }

    fn begin(&mut self, layer: usize) {
        (self.slice.layer, self.growing) = (layer, [(0, u8::MAX); 32]);
    }

    #[inline]
    fn cube(&mut self, entry: usize) -> Option<Quad> {
        let known = &mut self.cubes[entry % 16];
        if known.0 != entry {
            *known = (entry, cube_face(self.hood.middle().cells.palette()[entry], self.slice.group));
        }
        known.1
    }

    #[inline]
    fn add_row(&mut self, v: usize) {
        // A copy of the loop for each axis leaves no choice to be made inside it.
        match self.slice.group.axis() {
            Axis::X => self.add_row_across(Axis::X, v),
            Axis::Y => self.add_row_across(Axis::Y, v),
            Axis::Z => self.add_row_across(Axis::Z, v),
        }
    }

    #[inline(always)]
    fn add_row_across(&mut self, axis: Axis, v: usize) {
        let (mut cells, is_obstructed) = self.exposure.row(axis, self.slice.layer, v);
        let (blocks, layer) = (&*self.hood.middle().cells, self.slice.layer);
        let entry_at = |u: usize| blocks.index_at(LocalPos::wrapping(cell_at(axis, layer, u, v)));
        let mut run = Run::default();
        while cells != 0 {
            let (start, mut length) = (cells.trailing_zeros() as usize, 1);
            let entry = entry_at(start);
            match self.cube(entry) {
                // With no shading to tell them apart, cubes of one kind are taken together.
                Some(face) if !self.hood.is_shaded && !is_obstructed => {
                    while u64::from(cells) >> (start + length) & 1 != 0 && entry_at(start + length) == entry {
                        length += 1;
                    }
                    self.add_faces(axis, &mut run, Run { face, start, length, is_even: true }, v);
                }
                cube => run = self.add_cell(run, start, v, cube, is_obstructed),
            }
            cells &= (u64::MAX << (start + length)) as u32;
        }
        self.add_strip(axis, run, v, 1);
    }

    /// Adds the faces of one cell to the run of its row.
    fn add_cell(&mut self, mut run: Run, u: usize, v: usize, cube: Option<Quad>, is_obstructed: bool) -> Run {
        let (hood, group, axis) = (self.hood, self.slice.group, self.slice.group.axis());
        let cell = cell_at(axis, self.slice.layer, u, v);
        let front = cell + group.facing().map_or(IVec3::ZERO, Facing::normal);
        let mut show = |face: Quad| {
            if face.is_sheet() {
                self.add_faces(axis, &mut run, Run { face, start: u, length: 1, is_even: false }, v);
            } else {
                self.quads.push(face.placed(cell, 1, 1));
            }
        };
        match cube.filter(|_| !is_obstructed || hood.is_air(front)) {
            Some(face) => show(face.shaded(Shading::smooth(hood, front, axis))),
            None => visible_faces(hood, cell, group, show),
        }
        run
    }

    /// Lengthens the run by the next faces of its row, or ends it and begins another.
    #[inline(always)]
    fn add_faces(&mut self, axis: Axis, run: &mut Run, next: Run, v: usize) {
        if run.start + run.length == next.start
            && run.face == next.face
            && (next.is_even || next.face.merges_along_u(axis))
        {
            run.length += next.length;
        } else {
            self.add_strip(axis, *run, v, 1);
            *run = next;
        }
    }

    /// Adds a run that is some rows high, as more of the quad below it if that can be.
    #[inline(always)]
    fn add_strip(&mut self, axis: Axis, Run { face, start, length, is_even }: Run, v: usize, height: usize) {
        if length == 0 {
            return;
        }
        let (index, next_row) = &mut self.growing[start % 32];
        let below = self.quads.get_mut(*index as usize).filter(|_| usize::from(*next_row) == v);
        match below.filter(|below| {
            below.width() == length && below.looks_like(face) && (is_even || face.merges_along_v(axis))
        }) {
            Some(below) => *below = below.with(Field::EXTRA_V, (below.height() + height - 1) as u32),
            None => {
                *index = self.quads.len() as u32;
                self.quads.push(face.placed(cell_at(axis, self.slice.layer, start, v), length, height));
            }
        }
        *next_row = (v + height) as u8;
    }
}
