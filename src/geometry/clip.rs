//! Line clipping in homogeneous coordinates, before the division by w (after Blinn and Newell).

use glam::Vec4;

/// One bit for each plane of a [`ClipVolume`] that a point lies outside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outcode(u32);

impl Outcode {
    /// Stands for a point that is not finite. No plane uses this bit.
    const NOT_FINITE: Self = Self(1 << 31);

    /// Bit `i` is set when the point is outside plane `i`. Bit 31 alone marks a point that is not finite.
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// Whether the point is inside or on every plane.
    pub const fn is_inside(self) -> bool {
        self.0 == 0
    }

    pub(super) fn is_finite(self) -> bool {
        self != Self::NOT_FINITE
    }
}

/// The part of a line that is left after clipping, still in homogeneous coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    /// The end nearer to the line's first point.
    pub start: Vec4,
    /// The end nearer to the line's second point.
    pub end: Vec4,
}

/// A [`ClipVolume`] already had [`ClipVolume::MAX_PLANES`] planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a clip volume holds at most {} planes", ClipVolume::MAX_PLANES)]
pub struct TooManyPlanes;

/// A convex volume in clip space. A plane is a 4-vector, and a point is outside it when their dot
/// product is negative.
///
/// Clipping comes before the division by w, so a line that passes behind the camera is cut where it
/// leaves the view and never wraps round.
///
/// ```
/// use cubelet::geometry::ClipVolume;
/// use cubelet::glam::Vec4;
///
/// let mut volume = ClipVolume::frustum();
/// let (left, right) = (Vec4::new(-3.0, 0.0, 0.5, 1.0), Vec4::new(1.0, 0.0, 0.5, 1.0));
/// assert_eq!(volume.clip_line(left, right).unwrap().start.x, -1.0);
///
/// volume.add_plane(Vec4::X)?; // keeps x >= 0
/// assert_eq!(volume.clip_line(left, right).unwrap().start.x, 0.0);
/// # Ok::<(), cubelet::geometry::TooManyPlanes>(())
/// ```
#[derive(Clone, Debug)]
pub struct ClipVolume {
    planes: [Vec4; Self::MAX_PLANES],
    len: usize,
}

impl ClipVolume {
    /// The most planes that a volume holds.
    pub const MAX_PLANES: usize = 16;

    /// A volume with no planes, which holds every finite point.
    pub const fn unbounded() -> Self {
        Self { planes: [Vec4::ZERO; Self::MAX_PLANES], len: 0 }
    }

    /// wgpu's view volume: -w ≤ x ≤ w, -w ≤ y ≤ w and 0 ≤ z ≤ w, as planes 0 to 5 in that order.
    pub fn frustum() -> Self {
        let (x, y, z, w) = (Vec4::X, Vec4::Y, Vec4::Z, Vec4::W);
        let mut volume = Self { len: 6, ..Self::unbounded() };
        volume.planes[..6].copy_from_slice(&[w + x, w - x, w + y, w - y, z, w - z]);
        volume
    }

    /// Cuts the volume down by one more plane.
    ///
    /// # Errors
    ///
    /// [`TooManyPlanes`] if the volume is at its limit.
    pub fn add_plane(&mut self, plane: Vec4) -> Result<(), TooManyPlanes> {
        *self.planes.get_mut(self.len).ok_or(TooManyPlanes)? = plane;
        self.len += 1;
        Ok(())
    }

    /// The planes, in the order of their outcode bits.
    pub fn planes(&self) -> &[Vec4] {
        &self.planes[..self.len]
    }

    /// The planes that a point lies outside.
    #[inline]
    pub fn outcode(&self, point: Vec4) -> Outcode {
        if !point.is_finite() {
            return Outcode::NOT_FINITE;
        }
        let outside = self.planes().iter().map(|plane| u32::from(plane.dot(point) < 0.0));
        Outcode(outside.enumerate().fold(0, |code, (bit, outside)| code | outside << bit))
    }

    /// The part of a line that lies inside. `None` if there is none, or if an end is not finite.
    pub fn clip_line(&self, from: Vec4, to: Vec4) -> Option<Segment> {
        self.clip_coded((from, self.outcode(from)), (to, self.outcode(to)))
    }

    /// A pen that clips a path of lines to this volume.
    pub fn pen(&self) -> Pen<'_> {
        Pen { volume: self, at: (Vec4::NAN, Outcode::NOT_FINITE) }
    }

    fn clip_coded(&self, (from, a): (Vec4, Outcode), (to, b): (Vec4, Outcode)) -> Option<Segment> {
        if a.0 & b.0 != 0 || !a.is_finite() || !b.is_finite() {
            return None;
        }
        let (mut start, mut end) = (0.0_f32, 1.0_f32);
        for bit in super::position::set_bits(a.0 | b.0) {
            let (at_from, at_to) = (self.planes[bit].dot(from), self.planes[bit].dot(to));
            let crossing = at_from / (at_from - at_to);
            if at_from < 0.0 {
                start = start.max(crossing);
            } else {
                end = end.min(crossing);
            }
            // Finite points can still overflow a dot product, or the difference of two.
            if start > end || !(at_from - at_to).is_finite() {
                return None;
            }
        }
        // An end that is inside is passed on untouched, so that lines which share it still meet.
        let start = if a.is_inside() { from } else { from.lerp(to, start) };
        let end = if b.is_inside() { to } else { from.lerp(to, end) };
        Some(Segment { start, end })
    }
}

/// Draws a path by move-to and line-to. It keeps the last point's outcode, so each point is classified once.
///
/// ```
/// use cubelet::geometry::ClipVolume;
/// use cubelet::glam::Vec4;
///
/// let volume = ClipVolume::frustum();
/// let mut pen = volume.pen();
/// pen.move_to(Vec4::new(0.0, 0.0, 0.5, 1.0));
/// assert_eq!(pen.line_to(Vec4::new(2.0, 0.0, 0.5, 1.0)).unwrap().end.x, 1.0);
/// assert_eq!(pen.line_to(Vec4::new(2.0, 0.5, 0.5, 1.0)), None);
/// ```
#[derive(Clone, Debug)]
pub struct Pen<'volume> {
    volume: &'volume ClipVolume,
    at: (Vec4, Outcode),
}

impl Pen<'_> {
    /// Moves without drawing.
    pub fn move_to(&mut self, point: Vec4) {
        self.at = (point, self.volume.outcode(point));
    }

    /// Moves, and returns the visible part of the line drawn. A pen that has not been placed draws nothing.
    pub fn line_to(&mut self, point: Vec4) -> Option<Segment> {
        let from = self.at;
        self.move_to(point);
        self.volume.clip_coded(from, self.at)
    }
}
