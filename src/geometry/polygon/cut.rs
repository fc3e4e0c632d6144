//! Clips the pool's polygons to a volume, one plane after another. The result shares every vertex that was
//! not cut off.

use super::clip_ring::{ClipVertex, VertexOrigin};
use super::elements::{Corner, Lifetime, NEVER, Polygon};
use super::pool::PolygonPool;
use crate::geometry::ClipVolume;
use crate::geometry::position::set_bits;
use crate::memory::{Handle, StaleHandle};

/// The space that a volume's planes are given in.
#[derive(Clone, Copy, PartialEq)]
enum PlaneSpace {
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
        self.intersect(polygon, volume, PlaneSpace::Clip, Lifetime::Frame)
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
        self.intersect(polygon, volume, PlaneSpace::Model, lifetime)
    }

    #[inline]
    fn intersect(
        &mut self,
        polygon: Handle<Polygon>,
        volume: &ClipVolume,
        space: PlaneSpace,
        lifetime: Lifetime,
    ) -> Result<Option<Handle<Polygon>>, StaleHandle> {
        let (mut outside_any, mut outside_all, mut is_finite) = (0, u32::MAX, true);
        self.clip_ring.vertices.clear();
        for &place in self.lists.get(self.polygons.get(polygon)?.vertices) {
            let coordinate = self.coordinates.at_mut(self.vertices.at(place).coordinate);
            let point = match space {
                PlaneSpace::Model => coordinate.position.extend(1.0),
                PlaneSpace::Clip => {
                    coordinate.clip_position(self.frame, &self.transform, &mut self.transforms)
                }
            };
            let outcode = volume.outcode(point);
            (outside_any, outside_all) = (outside_any | outcode.bits(), outside_all & outcode.bits());
            is_finite &= outcode.is_finite();
            self.clip_ring.vertices.push(ClipVertex { point, origin: VertexOrigin::Shared(place) });
        }
        if outside_all != 0 || !is_finite {
            return Ok(None);
        }
        if outside_any == 0 && lifetime == Lifetime::Frame {
            // Nothing is cut off, so the polygon itself is returned, with a reference that lasts the frame.
            self.polygons.at_mut(polygon.place()).ref_count.add();
            self.temporaries.push(polygon.place());
            return Ok(Some(polygon));
        }

        self.clip_ring.made.clear();
        let corner_at = |place| {
            let vertex = self.vertices.at(place);
            let position = self.coordinates.at(vertex.coordinate).position;
            Corner { position, uv: vertex.uv, colour: vertex.colour.into() }
        };
        for plane in set_bits(outside_any) {
            self.clip_ring.cut(volume.planes()[plane], corner_at);
        }
        if self.clip_ring.vertices.len() < 3 {
            return Ok(None);
        }
        for index in 0..self.clip_ring.vertices.len() {
            let ClipVertex { point, origin } = self.clip_ring.vertices[index];
            match origin {
                VertexOrigin::Shared(place) => {
                    self.vertices.at_mut(place).ref_count.add();
                    self.ring.push(place);
                }
                VertexOrigin::Made(made) => {
                    let frame = if space == PlaneSpace::Clip { self.frame } else { NEVER };
                    self.extend_ring(self.clip_ring.made[made as usize], frame, point);
                }
            }
        }
        Ok(Some(self.close_ring(lifetime)))
    }
}
