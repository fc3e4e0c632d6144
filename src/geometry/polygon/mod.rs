//! Polygons that share vertices, which share coordinates, all from free lists (after Bikker).

mod clip_ring;
mod cut;
mod elements;
mod lists;
mod pool;

pub use elements::{Coordinate, Corner, FanVertex, Lifetime, Polygon, Vertex};
pub use pool::{PolygonError, PolygonPool, PoolCounts};
