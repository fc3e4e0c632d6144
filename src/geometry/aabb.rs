//! Axis-aligned bounding boxes (AABBs), measured in cells from some nearby origin.

use glam::{BVec3, Vec3};

use super::facing::{Axis, Facing};
use super::position::{CellBox, CellPos, floor};

/// Boxes that overlap by less than this merely touch. It is well above the rounding error of positions
/// within a few dozen cells of their origin (2⁻¹⁹), and far below anything that can be seen.
pub const TOUCH: f32 = 1.0 / 4096.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    pub min: Vec3,
    pub max: Vec3,
}

impl Aabb {
    /// One whole cell.
    pub const UNIT: Self = Self { min: Vec3::ZERO, max: Vec3::ONE };

    #[inline]
    pub fn shifted(self, by: Vec3) -> Self {
        Self { min: self.min + by, max: self.max + by }
    }

    #[inline]
    pub fn grown(self, by: f32) -> Self {
        Self { min: self.min - by, max: self.max + by }
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Whether the boxes share more than a face.
    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        Axis::ALL.into_iter().all(|axis| self.overlaps_along(other, axis))
    }

    #[inline]
    pub fn overlaps_along(self, other: Self, axis: Axis) -> bool {
        let i = axis.index();
        self.min[i] < other.max[i] - TOUCH && self.max[i] > other.min[i] + TOUCH
    }

    /// The cells that the box reaches into, given the cell that its coordinates count from.
    #[inline]
    pub fn cells(self, origin: CellPos) -> CellBox {
        CellBox { min: origin + floor(self.min).as_ivec3(), max: origin + floor(self.max).as_ivec3() }
    }

    /// Bit 0 of `index` picks the high x, bit 1 the high y and bit 2 the high z.
    pub fn corner(self, index: usize) -> Vec3 {
        Vec3::select(BVec3::new(index & 1 != 0, index & 2 != 0, index & 4 != 0), self.max, self.min)
    }

    /// The [`corner`](Self::corner) indices of a face, anticlockwise from outside.
    pub fn face_corners(facing: Facing) -> [usize; 4] {
        [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]][facing.index()]
    }

    /// The coordinate of a face along its axis.
    #[inline]
    pub fn face_depth(self, facing: Facing) -> f32 {
        (if facing.is_positive() { self.max } else { self.min })[facing.axis().index()]
    }

    /// The distance along a ray to the box, and the face that the ray enters by (the slab test). `None` if it
    /// misses, or starts inside.
    pub fn ray_entry(self, origin: Vec3, direction: Vec3) -> Option<(f32, Facing)> {
        let (mut entry, mut exit) = ((f32::NEG_INFINITY, Facing::Up), f32::INFINITY);
        for axis in Axis::ALL {
            let i = axis.index();
            if direction[i] == 0.0 {
                if origin[i] < self.min[i] || origin[i] >= self.max[i] {
                    return None;
                }
                continue;
            }
            let face = Facing::new(axis, direction[i] < 0.0);
            let distance_to = |face| (self.face_depth(face) - origin[i]) / direction[i];
            if distance_to(face) > entry.0 {
                entry = (distance_to(face), face);
            }
            exit = exit.min(distance_to(face.opposite()));
        }
        (entry.0 >= 0.0 && entry.0 <= exit).then_some(entry)
    }
}
