//! What a polygon pool stores and hands out: coordinates, vertices and polygons, with their reference counts.

use glam::{Mat4, Vec2, Vec3, Vec4};

use super::lists::ListId;
use crate::memory::{Place, StaleHandle};

/// The frame number of a coordinate that has never been transformed.
pub(super) const NEVER: u32 = 0;

/// A position, shared by the vertices at it. It is transformed at most once a frame.
#[derive(Debug)]
pub struct Coordinate {
    pub(super) position: Vec3,
    /// The number of the frame for which `transformed` is valid. Nothing needs clearing between frames.
    pub(super) frame: u32,
    pub(super) transformed: [f32; 4],
    pub(super) ref_count: RefCount,
}

impl Coordinate {
    #[inline]
    pub(super) fn clip_position(&mut self, frame: u32, transform: &Mat4, transforms: &mut usize) -> Vec4 {
        if self.frame != frame {
            (self.frame, self.transformed) = (frame, (*transform * self.position.extend(1.0)).into());
            *transforms += 1;
        }
        self.transformed.into()
    }
}

/// A coordinate with a texture position and a colour, shared by the polygons that meet there.
#[derive(Debug)]
pub struct Vertex {
    pub(super) coordinate: Place,
    pub(super) uv: Vec2,
    pub(super) colour: [f32; 4],
    pub(super) ref_count: RefCount,
}

/// A convex ring of three or more vertices.
#[derive(Debug)]
pub struct Polygon {
    pub(super) vertices: ListId,
    pub(super) ref_count: RefCount,
}

/// A reference count. The lowest bit is the caller's own reference, so that releasing it twice is caught
/// before it can free something that the pool still refers to.
#[derive(Clone, Copy, Debug)]
pub(super) struct RefCount(u32);

impl RefCount {
    pub(super) const CALLER: Self = Self(1);
    pub(super) const POOL: Self = Self(2);

    #[inline]
    pub(super) fn add(&mut self) {
        self.0 += Self::POOL.0;
    }

    /// Returns whether that was the last reference.
    #[inline]
    pub(super) fn remove(&mut self, holder: Self) -> bool {
        self.0 -= holder.0;
        self.0 == 0
    }

    #[inline]
    pub(super) fn check_held(self) -> Result<(), StaleHandle> {
        if self.0 & Self::CALLER.0 != 0 { Ok(()) } else { Err(StaleHandle) }
    }
}

/// How long a polygon lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifetime {
    /// Until the next [`PolygonPool::begin_frame`](super::PolygonPool::begin_frame).
    Frame,
    /// Until [`PolygonPool::release_polygon`](super::PolygonPool::release_polygon).
    Kept,
}

/// One corner of a polygon that shares nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Corner {
    /// Before the frame's transform.
    pub position: Vec3,
    /// The texture position.
    pub uv: Vec2,
    /// Any four channels.
    pub colour: Vec4,
}

/// One corner of a triangle, ready to draw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FanVertex {
    /// After the frame's transform, before the division by w.
    pub position: Vec4,
    /// The texture position.
    pub uv: Vec2,
    /// Any four channels.
    pub colour: Vec4,
}
