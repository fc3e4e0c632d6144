//! One step of Sutherland-Hodgman clipping: a ring of vertices against one plane, in reused scratch space.

use glam::Vec4;

use super::elements::Corner;
use crate::memory::Place;

/// A vertex of the polygon being clipped. Only those that survive every plane enter the pool.
#[derive(Clone, Copy)]
pub struct ClipVertex {
    /// The position that is tested against the planes.
    pub point: Vec4,
    pub origin: VertexOrigin,
}

#[derive(Clone, Copy)]
pub enum VertexOrigin {
    /// A vertex of the original polygon.
    Shared(Place),
    /// An index into [`ClipRing::made`].
    Made(u32),
}

#[derive(Default)]
pub struct ClipRing {
    pub vertices: Vec<ClipVertex>,
    /// The corners made where edges crossed planes.
    pub made: Vec<Corner>,
    next: Vec<ClipVertex>,
}

impl ClipRing {
    /// Keeps the part of the ring that is inside or on a plane. `corner_at` reads a shared vertex.
    #[inline]
    pub fn cut(&mut self, plane: Vec4, corner_at: impl Fn(Place) -> Corner) {
        let Self { vertices, next, made } = self;
        let Some(&last) = vertices.last() else { return };
        let mut previous = (last, plane.dot(last.point));
        next.clear();
        for &vertex in &*vertices {
            let current = (vertex, plane.dot(vertex.point));
            // Always interpolate from the inside out, so that two polygons which share an edge cut it at the
            // same point.
            let (inner, outer) =
                if current.1 > previous.1 { (current, previous) } else { (previous, current) };
            if inner.1 > 0.0 && outer.1 < 0.0 {
                let [from, to] = [inner.0.origin, outer.0.origin].map(|origin| match origin {
                    VertexOrigin::Made(index) => made[index as usize],
                    VertexOrigin::Shared(place) => corner_at(place),
                });
                let t = inner.1 / (inner.1 - outer.1);
                next.push(ClipVertex {
                    point: inner.0.point.lerp(outer.0.point, t),
                    origin: VertexOrigin::Made(made.len() as u32),
                });
                made.push(Corner {
                    position: from.position.lerp(to.position, t),
                    uv: from.uv.lerp(to.uv, t),
                    colour: from.colour.lerp(to.colour, t),
                });
            }
            if current.1 >= 0.0 {
                next.push(vertex);
            }
            previous = current;
        }
        std::mem::swap(vertices, next);
    }
}
