//! The pool: adding, releasing and triangulating polygons.

use glam::{Mat4, Vec2, Vec3, Vec4};

use super::clip_ring::ClipRing;
use super::elements::{Coordinate, Corner, FanVertex, Lifetime, NEVER, Polygon, RefCount, Vertex};
use super::lists::VertexLists;
use crate::memory::{
    Account, FreeList, FreeListConfig, Handle, Overrun, Place, Pool, StaleHandle, purge_all,
};

/// A request that a [`PolygonPool`] refused. A refused request changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PolygonError {
    /// A handle named something that has been freed.
    #[error(transparent)]
    Stale(#[from] StaleHandle),
    /// There were fewer than three vertices.
    #[error("a polygon needs at least three vertices")]
    TooFewVertices,
}

/// What a [`PolygonPool`] holds, and the work that it has done this frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PoolCounts {
    /// Live polygons.
    pub polygons: usize,
    /// Live vertex lists: one a polygon.
    pub vertex_lists: usize,
    /// Live vertices.
    pub vertices: usize,
    /// Live coordinates.
    pub coordinates: usize,
    /// Coordinates transformed since the frame began.
    pub transforms: usize,
}

/// Polygons, vertices and coordinates. Each is reference-counted, and freed with its last reference.
///
/// Whoever adds a coordinate or a vertex holds a reference until they release it, which they may do as soon
/// as it is in use. Once it has enough blocks the pool does not allocate, except for polygons of more than 20
/// vertices.
///
/// ```
/// use cubelet::geometry::{ClipVolume, Corner, Lifetime, PolygonPool};
/// use cubelet::glam::{Mat4, Vec2, Vec3, Vec4};
///
/// let mut pool = PolygonPool::default();
/// let corner = |x, y| Corner { position: Vec3::new(x, y, 0.5), uv: Vec2::ZERO, colour: Vec4::ONE };
/// let triangle = pool.add_corners(&[corner(0.0, 0.0), corner(2.0, 0.0), corner(0.0, 0.5)], Lifetime::Kept)?;
///
/// pool.begin_frame(Mat4::IDENTITY);
/// let visible = pool.clip(triangle, &ClipVolume::frustum())?.unwrap();
/// assert_eq!(pool.counts().vertices, 5, "two are shared, one is cut off and two are new");
/// let mut triangles = Vec::new();
/// pool.fan(visible, |triangle| triangles.push(triangle))?;
/// assert_eq!(triangles.len(), 2);
///
/// pool.release_polygon(triangle)?;
/// pool.begin_frame(Mat4::IDENTITY); // frees the clipped copy
/// assert_eq!(pool.counts().coordinates, 0);
/// # Ok::<(), cubelet::geometry::PolygonError>(())
/// ```
pub struct PolygonPool {
    pub(super) coordinates: FreeList<Coordinate>,
    pub(super) vertices: FreeList<Vertex>,
    pub(super) lists: VertexLists,
    pub(super) polygons: FreeList<Polygon>,
    /// The polygons to release when the next frame begins.
    pub(super) temporaries: Vec<Place>,
    pub(super) frame: u32,
    pub(super) transform: Mat4,
    pub(super) transforms: usize,
    /// The vertices of the polygon being made.
    pub(super) ring: Vec<Place>,
    pub(super) clip_ring: ClipRing,
}

impl PolygonPool {
    /// An empty pool, whose blocks are counted in `account`.
    pub fn new(account: &Account) -> Self {
        let config = FreeListConfig { account: account.clone(), ..FreeListConfig::default() };
        Self {
            coordinates: FreeList::new(config.clone()),
            vertices: FreeList::new(config.clone()),
            lists: VertexLists::new(&config),
            polygons: FreeList::new(config),
            temporaries: Vec::new(),
            frame: NEVER + 1,
            transform: Mat4::IDENTITY,
            transforms: 0,
            ring: Vec::new(),
            clip_ring: ClipRing::default(),
        }
    }

    /// Frees the last frame's temporary polygons, and sets the transform into clip space.
    pub fn begin_frame(&mut self, transform: Mat4) {
        while let Some(polygon) = self.temporaries.pop() {
            self.drop_polygon(polygon, RefCount::POOL);
        }
        self.frame = self.frame.wrapping_add(1).max(NEVER + 1);
        self.transform = transform;
        self.transforms = 0;
    }

    /// Adds a coordinate.
    #[inline]
    pub fn add_coordinate(&mut self, position: Vec3) -> Handle<Coordinate> {
        self.coordinates.insert(Coordinate {
            position,
            frame: NEVER,
            transformed: [0.0; 4],
            ref_count: RefCount::CALLER,
        })
    }

    /// Adds a vertex that shares a coordinate.
    ///
    /// # Errors
    ///
    /// [`StaleHandle`] if the coordinate has been freed.
    #[inline]
    pub fn add_vertex(
        &mut self,
        coordinate: Handle<Coordinate>,
        uv: Vec2,
        colour: Vec4,
    ) -> Result<Handle<Vertex>, StaleHandle> {
        self.coordinates.get_mut(coordinate)?.ref_count.add();
        Ok(self.vertices.insert(Vertex {
            coordinate: coordinate.place(),
            uv,
            colour: colour.into(),
            ref_count: RefCount::CALLER,
        }))
    }

    /// Adds a polygon that shares vertices.
    ///
    /// # Errors
    ///
    /// If a vertex has been freed, or there are fewer than three.
    #[inline]
    pub fn add_polygon(
        &mut self,
        vertices: &[Handle<Vertex>],
        lifetime: Lifetime,
    ) -> Result<Handle<Polygon>, PolygonError> {
        if vertices.len() < 3 {
            return Err(PolygonError::TooFewVertices);
        }
        vertices.iter().try_for_each(|&vertex| self.vertices.get(vertex).map(drop))?;
        for vertex in vertices {
            self.vertices.at_mut(vertex.place()).ref_count.add();
            self.ring.push(vertex.place());
        }
        Ok(self.close_ring(lifetime))
    }

    /// Adds a polygon with vertices and coordinates of its own.
    ///
    /// # Errors
    ///
    /// If there are fewer than three corners.
    #[inline]
    pub fn add_corners(
        &mut self,
        corners: &[Corner],
        lifetime: Lifetime,
    ) -> Result<Handle<Polygon>, PolygonError> {
        if corners.len() < 3 {
            return Err(PolygonError::TooFewVertices);
        }
        corners.iter().for_each(|&corner| self.extend_ring(corner, NEVER, Vec4::ZERO));
        Ok(self.close_ring(lifetime))
    }

    /// Releases the reference that [`add_coordinate`](Self::add_coordinate) returned.
    ///
    /// # Errors
    ///
    /// [`StaleHandle`] if it was released already.
    #[inline]
    pub fn release_coordinate(&mut self, coordinate: Handle<Coordinate>) -> Result<(), StaleHandle> {
        self.coordinates.get(coordinate)?.ref_count.check_held()?;
        drop_coordinate(&mut self.coordinates, coordinate.place(), RefCount::CALLER);
        Ok(())
    }

    /// Releases the reference that [`add_vertex`](Self::add_vertex) returned.
    ///
    /// # Errors
    ///
    /// [`StaleHandle`] if it was released already.
    #[inline]
    pub fn release_vertex(&mut self, vertex: Handle<Vertex>) -> Result<(), StaleHandle> {
        self.vertices.get(vertex)?.ref_count.check_held()?;
        drop_vertex(&mut self.vertices, &mut self.coordinates, vertex.place(), RefCount::CALLER);
        Ok(())
    }

    /// Releases a [`Lifetime::Kept`] polygon.
    ///
    /// # Errors
    ///
    /// [`StaleHandle`] if it was released already, or belongs to the frame.
    #[inline]
    pub fn release_polygon(&mut self, polygon: Handle<Polygon>) -> Result<(), StaleHandle> {
        self.polygons.get(polygon)?.ref_count.check_held()?;
        self.drop_polygon(polygon.place(), RefCount::CALLER);
        Ok(())
    }

    /// Triangulates a polygon as a fan about its first vertex, in clip space.
    ///
    /// # Errors
    ///
    /// [`StaleHandle`] if the polygon has been freed.
    #[inline]
    pub fn fan(
        &mut self,
        polygon: Handle<Polygon>,
        mut triangle: impl FnMut([FanVertex; 3]),
    ) -> Result<(), StaleHandle> {
        let mut ring = self.lists.get(self.polygons.get(polygon)?.vertices).iter().map(|&place| {
            let vertex = self.vertices.at(place);
            let position = self.coordinates.at_mut(vertex.coordinate).clip_position(
                self.frame,
                &self.transform,
                &mut self.transforms,
            );
            FanVertex { position, uv: vertex.uv, colour: vertex.colour.into() }
        });
        if let (Some(first), Some(mut last)) = (ring.next(), ring.next()) {
            ring.for_each(|next| triangle([first, std::mem::replace(&mut last, next), next]));
        }
        Ok(())
    }

    /// What the pool holds.
    pub fn counts(&self) -> PoolCounts {
        PoolCounts {
            polygons: self.polygons.len(),
            vertex_lists: self.lists.len(),
            vertices: self.vertices.len(),
            coordinates: self.coordinates.len(),
            transforms: self.transforms,
        }
    }

    /// Adds a vertex and coordinate that only the polygon being made will use.
    #[inline]
    pub(super) fn extend_ring(
        &mut self,
        Corner { position, uv, colour }: Corner,
        frame: u32,
        transformed: Vec4,
    ) {
        let coordinate = self.coordinates.insert(Coordinate {
            position,
            frame,
            transformed: transformed.into(),
            ref_count: RefCount::POOL,
        });
        let vertex =
            Vertex { coordinate: coordinate.place(), uv, colour: colour.into(), ref_count: RefCount::POOL };
        self.ring.push(self.vertices.insert(vertex).place());
    }

    #[inline]
    pub(super) fn close_ring(&mut self, lifetime: Lifetime) -> Handle<Polygon> {
        let ref_count = if lifetime == Lifetime::Kept { RefCount::CALLER } else { RefCount::POOL };
        let polygon = self.polygons.insert(Polygon { vertices: self.lists.insert(&self.ring), ref_count });
        self.ring.clear();
        if lifetime == Lifetime::Frame {
            self.temporaries.push(polygon.place());
        }
        polygon
    }

    #[inline]
    fn drop_polygon(&mut self, place: Place, holder: RefCount) {
        if self.polygons.at_mut(place).ref_count.remove(holder) {
            let list = self.polygons.remove_at(place).vertices;
            for &vertex in self.lists.get(list) {
                drop_vertex(&mut self.vertices, &mut self.coordinates, vertex, RefCount::POOL);
            }
            self.lists.remove(list);
        }
    }
}

#[inline]
fn drop_vertex(
    vertices: &mut FreeList<Vertex>,
    coordinates: &mut FreeList<Coordinate>,
    place: Place,
    holder: RefCount,
) {
    if vertices.at_mut(place).ref_count.remove(holder) {
        drop_coordinate(coordinates, vertices.remove_at(place).coordinate, RefCount::POOL);
    }
}

#[inline]
fn drop_coordinate(coordinates: &mut FreeList<Coordinate>, place: Place, holder: RefCount) {
    if coordinates.at_mut(place).ref_count.remove(holder) {
        coordinates.remove_at(place);
    }
}

impl Default for PolygonPool {
    fn default() -> Self {
        Self::new(&Account::default())
    }
}

impl std::fmt::Debug for PolygonPool {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("PolygonPool").field(&self.counts()).finish()
    }
}

impl Pool for PolygonPool {
    fn purge(&mut self) -> usize {
        purge_all(&mut [&mut self.coordinates, &mut self.vertices, &mut self.lists, &mut self.polygons])
    }

    fn check(&self) -> Result<(), Overrun> {
        self.coordinates.check().and(self.vertices.check()).and(self.lists.check()).and(self.polygons.check())
    }
}
