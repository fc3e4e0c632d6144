//! Software occlusion culling, with a small depth buffer on each face of a cube round the eye.
//!
//! The cube does not rotate with the camera. So a box's cross-section projects onto a face as an axis-aligned
//! rectangle at one depth, and there are no triangles to rasterise. The test is conservative: occluders are
//! rounded inwards and further away, and tested boxes outwards and nearer.

use glam::{IVec2, IVec4, Vec4, Vec4Swizzles};

use crate::geometry::aabb::Aabb;
use crate::geometry::camera::Frustum;
use crate::geometry::facing::{Axis, Facing};

/// Texels along the edge of a face.
const SIDE: usize = 512;
/// Texels that are read or written at once: one SIMD register.
const LANES: usize = 8;
/// The part of a face that is in view is found in this many strips each way.
const STRIPS: i32 = 16;
/// Depths count in quarters of a cell, which lets 16 bits reach twice the greatest view distance.
const DEPTH_STEPS: f32 = 4.0;
/// A tested box grows by this many texels, for rounding and for the overlap of quads in `terrain.wgsl`.
const MARGIN: f32 = 0.2;
/// Nothing is projected from nearer than this.
const NEAREST: f32 = 1.0 / 1024.0;

/// A rectangle as `(-min u, -min v, max u, max v)`, so that in every lane greater is further out.
type Extents = Vec4;

/// A box in the coordinates of one face of the cube.
#[derive(Clone, Copy)]
struct FaceBox {
    extents: Extents,
    near: f32,
    far: f32,
}

struct DepthFace {
    facing: Facing,
    /// The texels that are in view, counted from the face's middle. No others are cleared, written or read.
    window: Extents,
    /// In strips that are [`LANES`] texels high, so that a rectangle is a few runs of whole vectors.
    depths: Vec<[i16; LANES]>,
}

impl DepthFace {
    #[inline]
    fn in_face_space(&self, Aabb { min, max }: Aabb) -> FaceBox {
        let (extents, low, high) = match self.facing.axis() {
            Axis::X => (Vec4::new(-min.z, -min.y, max.z, max.y), min.x, max.x),
            Axis::Y => (Vec4::new(-min.x, -min.z, max.x, max.z), min.y, max.y),
            Axis::Z => (Vec4::new(-min.x, -min.y, max.x, max.y), min.z, max.z),
        };
        let (near, far) = if self.facing.is_positive() { (low, high) } else { (-high, -low) };
        FaceBox { extents, near, far }
    }

    /// Clears the part of the face that is within the frustum, and returns whether there is any.
    fn clear(&mut self, frustum: Frustum) -> bool {
        let (u, v) = self.facing.axis().across();
        let slope = |strip: IVec2| strip.as_vec2() * (2.0 / STRIPS as f32) - 1.0;
        let point = |strip: IVec2| {
            self.facing.normal().as_vec3()
                + u.unit().as_vec3() * slope(strip).x
                + v.unit().as_vec3() * slope(strip).y
        };
        let in_view = (0..STRIPS * STRIPS)
            .map(|index| IVec2::new(index % STRIPS, index / STRIPS))
            .filter(|&square| frustum.may_see(Aabb { min: point(square), max: point(square + 1) }))
            .map(|square| Vec4::from((-slope(square), slope(square + 1))))
            .reduce(Vec4::max);
        self.window = in_view.unwrap_or_default() * (SIDE / 2) as f32;
        Self::runs(self.texels(Vec4::ONE, 0.0), i16::MAX)
            .for_each(|(run, _)| self.depths[run].fill([i16::MAX; LANES]));
        in_view.is_some()
    }

    /// The first texels and the ends of a rectangle on the face, grown by some texels and cut to the window.
    #[inline]
    fn texels(&self, slopes: Extents, growth: f32) -> IVec4 {
        const HALF: f32 = (SIDE / 2) as f32;
        // Adding this leaves the nearest whole number in a float's lowest bits, four lanes at once.
        const ROUNDER: f32 = (3 << 22) as f32;
        let extents = (slopes * HALF + growth).max(Vec4::splat(-HALF)).min(self.window);
        let texels = extents * Vec4::new(-1.0, -1.0, 1.0, 1.0) + (HALF + ROUNDER);
        bytemuck::cast::<Vec4, IVec4>(texels) - ROUNDER.to_bits() as i32
    }

    /// For each strip that a rectangle lies in: its vectors, and `depth` in the lanes that it covers.
    #[inline]
    fn runs(texels: IVec4, depth: i16) -> impl Iterator<Item = (std::ops::Range<usize>, [i16; LANES])> {
        let [left, bottom, right, top] = texels.to_array().map(|texel| texel as usize);
        let strips = if left < right && bottom < top { bottom / LANES..top.div_ceil(LANES) } else { 0..0 };
        strips.map(move |strip| {
            let lanes = std::array::from_fn(|lane| {
                let v = (strip * LANES) as i16 + lane as i16;
                if (v >= bottom as i16) & (v < top as i16) { depth } else { i16::MAX }
            });
            (strip * SIDE + left..strip * SIDE + right, lanes)
        })
    }

    /// Draws a cross-section at some depth.
    #[inline]
    fn draw_cross_section(&mut self, extents: Extents, depth: f32) {
        // Skips a cross-section that projects wholly onto other faces.
        if depth > (-extents).max_element().max(NEAREST) {
            let texels = self.texels(extents / depth, -0.5);
            for (run, lanes) in Self::runs(texels, (depth * DEPTH_STEPS + 1.0) as i16) {
                for known in &mut self.depths[run] {
                    *known = std::array::from_fn(|lane| known[lane].min(lanes[lane]));
                }
            }
        }
    }

    #[inline]
    fn may_see(&self, bounds: Aabb) -> bool {
        let FaceBox { extents, near, far } = self.in_face_space(bounds);
        // A face holds only what is at least as far along its axis as it is to the side.
        let near = (-extents).max(Vec4::new(near, NEAREST, 0.0, 0.0)).max_element();
        if near > far {
            return false;
        }
        let inverse = Vec4::new(near, far, 1.0, 1.0).recip();
        let texels = self.texels((extents * inverse.xxxx()).max(extents * inverse.yyyy()), 0.5 + MARGIN);
        Self::runs(texels, (near * DEPTH_STEPS) as i16 - 1).any(|(run, lanes)| {
            let is_open =
                |known: &[i16; LANES]| (0..LANES).fold(false, |any, lane| any | (known[lane] > lanes[lane]));
            self.depths[run].iter().any(is_open)
        })
    }
}

/// All boxes are relative to the eye.
#[derive(Default)]
pub struct DepthCube {
    /// Those with most in view come first.
    faces: Vec<DepthFace>,
    in_view: usize,
}

impl DepthCube {
    pub fn clear(&mut self, frustum: Frustum) {
        if self.faces.is_empty() {
            let face = |facing| DepthFace {
                facing,
                window: Vec4::ZERO,
                depths: vec![[0; LANES]; SIDE * SIDE / LANES],
            };
            self.faces = Facing::ALL.map(face).into();
        }
        self.in_view = self.faces.iter_mut().map(|face| usize::from(face.clear(frustum))).sum();
        self.faces.sort_by_key(|face| -(face.window.xy() + face.window.zw()).element_product() as i32);
    }

    /// Draws an occluder.
    #[inline]
    pub fn add(&mut self, solid: Aabb) {
        for face in &mut self.faces[..self.in_view] {
            // Rounding leaves a crack between neighbours, but seldom in the same place at both ends.
            let FaceBox { extents, near, far } = face.in_face_space(solid);
            face.draw_cross_section(extents, near);
            face.draw_cross_section(extents, far);
        }
    }

    /// False only if all of the box that is in view lies behind what has been added.
    #[inline]
    pub fn may_see(&self, bounds: Aabb) -> bool {
        self.faces[..self.in_view].iter().any(|face| face.may_see(bounds))
    }
}
