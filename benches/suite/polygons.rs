//! The polygon pool beside the same design on `Box`, `Rc` and `Vec`: the work of a frame of contact shadows.

use std::cell::Cell;
use std::hint::black_box;
use std::rc::Rc;

use cubelet::geometry::{ClipVolume, Corner, FanVertex, Lifetime, PolygonPool};
use cubelet::glam::{Vec2, Vec3, Vec4};

use crate::support::{Target, compare, medians, time};

const CASTERS: usize = 3000;

struct Coordinate {
    position: Vec3,
    transformed: Cell<(u32, Vec4)>,
}

struct Vertex {
    coordinate: Rc<Coordinate>,
    uv: Vec2,
    colour: Vec4,
}

struct Polygon(Vec<Rc<Vertex>>);

fn vertex(Corner { position, uv, colour }: Corner, transformed: (u32, Vec4)) -> Rc<Vertex> {
    Rc::new(Vertex {
        coordinate: Rc::new(Coordinate { position, transformed: Cell::new(transformed) }),
        uv,
        colour,
    })
}

impl Polygon {
    fn new(corners: &[Corner]) -> Box<Self> {
        Box::new(Self(corners.iter().map(|&corner| vertex(corner, (0, Vec4::ZERO))).collect()))
    }

    /// Cuts by each plane that some vertex is outside, sharing the vertices that are left. `frame` is 0 in model space.
    fn cut(&self, volume: &ClipVolume, frame: u32, point: impl Fn(&Vertex) -> Vec4) -> Option<Box<Self>> {
        let (any, all) = self
            .0
            .iter()
            .map(|vertex| volume.outcode(point(vertex)).bits())
            .fold((0, u32::MAX), |(any, all), code| (any | code, all & code));
        let mut ring = (all == 0).then(|| self.0.clone())?;
        for plane in (0..).zip(volume.planes()).filter(|(bit, _)| any >> bit & 1 != 0).map(|(_, plane)| plane)
        {
            let mut next = Vec::with_capacity(ring.len() + 1);
            for (from, to) in ring.iter().cycle().skip(ring.len().saturating_sub(1)).zip(&ring) {
                let (a, b) = (plane.dot(point(from)), plane.dot(point(to)));
                if a * b < 0.0 {
                    let t = a / (a - b);
                    let corner = Corner {
                        position: from.coordinate.position.lerp(to.coordinate.position, t),
                        uv: from.uv.lerp(to.uv, t),
                        colour: from.colour.lerp(to.colour, t),
                    };
                    next.push(vertex(corner, (frame, point(from).lerp(point(to), t))));
                }
                next.extend((b >= 0.0).then(|| Rc::clone(to)));
            }
            ring = next;
        }
        (ring.len() >= 3).then(|| Box::new(Self(ring)))
    }
}

/// A square for each caster, and the four cells that it lies over.
fn work() -> Vec<([Corner; 4], [ClipVolume; 4])> {
    let mut random = fastrand::Rng::with_seed(1);
    let caster = |_| {
        let middle = Vec2::new(random.i32(-40..40) as f32, random.i32(-60..5) as f32);
        let centre = middle + Vec2::new(random.f32(), random.f32()) * 0.6 - 0.3;
        let corners =
            [Vec2::NEG_ONE, Vec2::new(-1.0, 1.0), Vec2::ONE, Vec2::new(1.0, -1.0)].map(|uv| Corner {
                position: Vec3::new(centre.x + uv.x * 0.9, -5.0, centre.y + uv.y * 0.9),
                uv,
                colour: Vec4::W,
            });
        let cells = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|step| {
            let (high, mut volume) = (middle + step, ClipVolume::unbounded());
            [
                Vec3::X.extend(1.0 - high.x),
                Vec3::NEG_X.extend(high.x),
                Vec3::Z.extend(1.0 - high.y),
                Vec3::NEG_Z.extend(high.y),
            ]
            .into_iter()
            .for_each(|plane| volume.add_plane(plane).unwrap());
            volume
        });
        (corners, cells)
    };
    (0..CASTERS).map(caster).collect()
}

pub fn run() {
    let (work, frustum) = (work(), ClipVolume::frustum());
    let transform = cubelet::glam::camera::rh::proj::directx::perspective_infinite_reverse(1.2, 1.8, 0.05);
    let (mut pool, mut pooled, mut boxed, mut frame, mut triangles) =
        (PolygonPool::default(), Vec::new(), Vec::new(), 0, [Vec::new(), Vec::new()]);
    let times = medians(200, || {
        frame += 1;
        triangles.iter_mut().for_each(Vec::clear);
        let in_frame = |vertex: &Vertex| {
            let Coordinate { position, transformed } = &*vertex.coordinate;
            if transformed.get().0 != frame {
                transformed.set((frame, transform * position.extend(1.0)));
            }
            transformed.get().1
        };
        let on_heap =
            time(|| {
                boxed.clear();
                for (corners, cells) in &work {
                    let square = Polygon::new(corners);
                    boxed.extend(cells.iter().filter_map(|cell| {
                        square.cut(cell, 0, |vertex| vertex.coordinate.position.extend(1.0))
                    }));
                }
                for visible in boxed.iter().filter_map(|piece| piece.cut(&frustum, frame, in_frame)) {
                    let fanned = |vertex: &Rc<Vertex>| FanVertex {
                        position: in_frame(vertex),
                        uv: vertex.uv,
                        colour: vertex.colour,
                    };
                    triangles[0].extend(
                        visible.0[1..].windows(2).map(|edge| [&visible.0[0], &edge[0], &edge[1]].map(fanned)),
                    );
                }
            });
        let in_pool = time(|| {
            pool.begin_frame(transform);
            pooled.drain(..).for_each(|piece| pool.release_polygon(piece).unwrap());
            for (corners, cells) in &work {
                let square = pool.add_corners(corners, Lifetime::Kept).unwrap();
                pooled
                    .extend(cells.iter().filter_map(|cell| pool.cut(square, cell, Lifetime::Kept).unwrap()));
                pool.release_polygon(square).unwrap();
            }
            for &piece in &pooled {
                pool.clip(piece, &frustum)
                    .unwrap()
                    .into_iter()
                    .for_each(|visible| pool.fan(visible, |triangle| triangles[1].push(triangle)).unwrap());
            }
        });
        // The two round a rare sliver differently.
        assert!(
            black_box(&triangles[0]).len().abs_diff(black_box(&triangles[1]).len())
                < triangles[0].len() / 1000
        );
        [on_heap * 1e3, in_pool * 1e3]
    });
    compare(
        &format!("Box, Rc and Vec / the pool: {CASTERS} shadows made, cut, clipped, fanned"),
        times,
        "ms",
        Target::AtLeast(2.0),
    );
}
