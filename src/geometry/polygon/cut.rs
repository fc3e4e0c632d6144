//! Clipping polygons, one plane after another. The result shares every vertex that was not cut off.

use glam::Vec4;

use super::{Corner, Lifetime, NEVER, Polygon, PolygonPool};
use crate::geometry::ClipVolume;
use crate::geometry::position::set_bits;
use crate::memory::{Handle, Place, StaleHandle};

/// A vertex on its way through the planes. Only those that survive them all enter the pool.
#[derive(Clone, Copy)]
struct Working {
    /// What the planes are tested against.
    point: Vec4,
    origin: VertexOrigin,
}

#[derive(Clone, Copy)]
enum VertexOrigin {
    Shared(Place),
    /// An index into [`Scratch::made`].
    Made(u32),
}

#[derive(Default)]
pub(super) struct Scratch {
    ring: Vec<Working>,
    next: Vec<Working>,
    made: Vec<Corner>,
}

/// The space that a volume's planes are given in.
#[derive(Clone, Copy, PartialEq)]
enum Space {
    Model,
    Clip,
}

impl PolygonPool {
    /// The part of a polygon that lies within a volume in clip space, as a polygon that lasts the frame.
    /// The original is left alone. `None` if nothing is left, or if a coordinate is not finite.
    ///
    /// # Errors
    ///
    /// [`StaleHandle`] if the polygon has been freed.
    #[inline]
    pub fn clip(
        &mut self,
        polygon: Handle<Polygon>,
        volume: &ClipVolume,
    ) -> Result<Option<Handle<Polygon>>, StaleHandle> {
        self.intersect(polygon, volume, Space::Clip, Lifetime::Frame)
    }

    /// Like [`clip`](Self::clip), for planes that apply to positions before the frame's transform. The
    /// result does not depend on the camera, so it may be kept.
    ///
    /// # Errors
    ///
    /// [`StaleHandle`] if the polygon has been freed.
    #[inline]
    pub fn cut(
        &mut self,
        polygon: Handle<Polygon>,
        volume: &ClipVolume,
        lifetime: Lifetime,
    ) -> Result<Option<Handle<Polygon>>, StaleHandle> {
        self.intersect(polygon, volume, Space::Model, lifetime)
    }

    #[inline]
    fn intersect(
        &mut self,
        polygon: Handle<Polygon>,
        volume: &ClipVolume,
        space: Space,
        lifetime: Lifetime,
    ) -> Result<Option<Handle<Polygon>>, StaleHandle> {
        let (mut outside_any, mut outside_all, mut is_finite) = (0, u32::MAX, true);
        self.scratch.ring.clear();
        for &place in self.lists.get(self.polygons.get(polygon)?.vertices) {
            let coordinate = self.coordinates.at_mut(self.vertices.at(place).coordinate);
            let point = match space {
                Space::Model => coordinate.position.extend(1.0),
                Space::Clip => coordinate.in_frame(self.frame, &self.transform, &mut self.transforms),
            };
            let outcode = volume.outcode(point);
            (outside_any, outside_all) = (outside_any | outcode.bits(), outside_all & outcode.bits());
            is_finite &= outcode.is_finite();
            self.scratch.ring.push(Working { point, origin: VertexOrigin::Shared(place) });
        }
        if outside_all != 0 || !is_finite {
            return Ok(None);
        }
        if outside_any == 0 && lifetime == Lifetime::Frame {
            // The whole polygon is shared: the frame becomes one more of its users.
            self.polygons.at_mut(polygon.place()).users.add();
            self.temporaries.push(polygon.place());
            return Ok(Some(polygon));
        }

        self.scratch.made.clear();
        set_bits(outside_any).for_each(|plane| self.cut_ring(volume.planes()[plane]));
        if self.scratch.ring.len() < 3 {
            return Ok(None);
        }
        for index in 0..self.scratch.ring.len() {
            let Working { point, origin } = self.scratch.ring[index];
            match origin {
                VertexOrigin::Shared(place) => {
                    self.vertices.at_mut(place).users.add();
                    self.ring.push(place);
                }
                VertexOrigin::Made(made) => {
                    let frame = if space == Space::Clip { self.frame } else { NEVER };
                    self.extend_ring(self.scratch.made[made as usize], frame, point);
                }
            }
        }
        Ok(Some(self.close_ring(lifetime)))
    }

    /// Keeps the part of the working ring that is inside or on one plane.
    #[inline]
    fn cut_ring(&mut self, plane: Vec4) {
        let Scratch { ring, next, made } = &mut self.scratch;
        let Some(&last) = ring.last() else { return };
        let mut previous = (last, plane.dot(last.point));
        next.clear();
        for &vertex in &*ring {
            let current = (vertex, plane.dot(vertex.point));
            // Always from the inside out, so that two polygons which share an edge cut it at the same point.
            let (inner, outer) =
                if current.1 > previous.1 { (current, previous) } else { (previous, current) };
            if inner.1 > 0.0 && outer.1 < 0.0 {
                let [from, to] = [inner.0.origin, outer.0.origin].map(|origin| match origin {
                    VertexOrigin::Made(index) => made[index as usize],
                    VertexOrigin::Shared(place) => {
                        let vertex = self.vertices.at(place);
                        Corner {
                            position: self.coordinates.at(vertex.coordinate).position,
                            uv: vertex.uv,
                            colour: vertex.colour.into(),
                        }
                    }
                });
                let t = inner.1 / (inner.1 - outer.1);
                next.push(Working {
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
        std::mem::swap(ring, next);
    }
}
