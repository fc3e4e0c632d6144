//! The broad phase: sorts bodies into a spatial hash of regions, and finds the pairs and impacts of each
//! region on its own.
//!
//! The regions' lists lie side by side in one arena, so memory grows with the bodies and not with the
//! space that they cover. A body is listed in every region that its path this tick touches. Two bodies may
//! share several regions; their pair belongs to the lowest, so it is solved exactly once.

use bytemuck::{Pod, Zeroable};
use glam::{IVec3, Vec3, Vec4};
use rustc_hash::FxHashMap;

use super::body::{Body, SIZE};
use crate::geometry::aabb::{Aabb, TOUCH};
use crate::geometry::position::{CellBox, CellPos};
use crate::memory::{Account, Arena, Overrun, Pool, Span};

/// A region is `1 << REGION_SHIFT` cells a side.
const REGION_SHIFT: i32 = 3;
/// The regions are split into this many batches for the threads. It does not depend on the number of threads,
/// so neither does the order of the pairs.
pub const BATCHES: usize = 16;
/// Below this many members, waking another thread costs more than it saves.
const FEW_MEMBERS: usize = 256;
/// The share of their closing speed with which two bodies part again.
pub const RESTITUTION: f32 = 0.3;
/// Anything slower than this, in cells a second, does not bounce.
pub const MIN_BOUNCE_SPEED: f32 = 3.0;
/// Bodies that overlap are pushed apart at this speed.
const SEPARATION_SPEED: f32 = 2.0;

/// A body's entry in one region. Positions are relative to the region's lowest corner.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct RegionMember {
    /// The AABB that the body sweeps this tick.
    min: Vec4,
    max: Vec4,
    /// The sum of the impulses from its pairs, and in `w` their number.
    impulse: Vec4,
    centre: Vec3,
    body: u32,
    motion: Vec3,
    /// A bit for each axis along which no lower region lists the body.
    lowest: u32,
}

/// Two bodies whose paths cross this tick.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub bodies: [u32; 2],
    /// From the first one's centre to the second's.
    pub offset: Vec3,
}

#[derive(Clone, Copy)]
struct Region {
    origin: CellPos,
    members: Span,
}

pub struct Regions {
    arena: Arena<RegionMember>,
    numbers: FxHashMap<IVec3, u32>,
    regions: Vec<Region>,
    /// For each body in turn, each region that lists it and the axes along which that is its lowest.
    listings: Vec<(u32, u32, u32)>,
    pub pairs: [Vec<Pair>; BATCHES],
}

impl Regions {
    pub fn new(account: &Account) -> Self {
        Self {
            arena: Arena::new(account),
            numbers: FxHashMap::default(),
            regions: Vec::new(),
            listings: Vec::new(),
            pairs: Default::default(),
        }
    }

    /// The cells of each region that held a body in the last tick.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = CellBox> {
        self.regions.iter().map(|region| CellBox {
            min: region.origin,
            max: region.origin + IVec3::splat((1 << REGION_SHIFT) - 1),
        })
    }

    /// Sorts the bodies into regions, given how far each is about to move.
    pub fn rebuild(&mut self, bodies: &[Body], motion: impl Fn(usize) -> Vec3) {
        self.numbers.clear();
        self.regions.clear();
        self.listings.clear();
        // Consecutive bodies are mostly in one region, so the last look-up is cached.
        let mut last = None;
        for (index, body) in bodies.iter().enumerate() {
            let cells = swept(body.bounds(body.position.cell), motion(index)).cells(body.position.cell);
            let (low, high) = (cells.min.0 >> REGION_SHIFT, cells.max.0 >> REGION_SHIFT);
            let mut list = |key: IVec3| {
                let number = last
                    .filter(|&(known, _)| known == key)
                    .map_or_else(|| self.number_of(key), |(_, number)| number);
                last = Some((key, number));
                self.regions[number as usize].members.len += 1;
                self.listings.push((index as u32, number, key.cmpeq(low).bitmask()));
            };
            if low == high {
                list(low);
            } else {
                CellBox { min: CellPos(low), max: CellPos(high) }.cells().for_each(|key| list(key.0));
            }
        }

        self.arena.reset_with_room(self.listings.len());
        for Region { members, .. } in &mut self.regions {
            let span =
                self.arena.allocate(members.len).expect("the arena was reset with room for every listing");
            *members = Span { len: 0, ..span };
        }
        let arena = self.arena.used_mut();
        for &(index, number, lowest) in &self.listings {
            let (body, region, motion) =
                (&bodies[index as usize], &mut self.regions[number as usize], motion(index as usize));
            let path = swept(body.bounds(region.origin), motion);
            let (min, max, centre) =
                (path.min.extend(0.0), path.max.extend(1.0), body.position.relative_to(region.origin));
            arena[region.members.range().end] =
                RegionMember { min, max, impulse: Vec4::ZERO, centre, body: index, motion, lowest };
            region.members.len += 1;
        }
    }

    /// The index of a region, which is added if it is new.
    fn number_of(&mut self, key: IVec3) -> u32 {
        *self.numbers.entry(key).or_insert_with(|| {
            self.regions.push(Region { origin: CellPos(key << REGION_SHIFT), members: Span::default() });
            self.regions.len() as u32 - 1
        })
    }

    /// Finds each region's pairs and works out their impacts, on the current thread pool.
    pub fn solve(&mut self) {
        solve_batches(&self.regions, self.arena.used_mut(), &mut self.pairs);
    }

    /// For each listing of a body that was hit: the sum of the changes to its motion, and in `w` their number.
    pub fn impulses(&self) -> impl Iterator<Item = (usize, Vec4)> {
        self.arena
            .used()
            .iter()
            .filter(|member| member.impulse.w > 0.0)
            .map(|member| (member.body as usize, member.impulse))
    }
}

impl Pool for Regions {
    fn purge(&mut self) -> usize {
        self.regions.clear();
        self.arena.reset();
        self.arena.purge()
    }

    fn check(&self) -> Result<(), Overrun> {
        self.arena.check()
    }
}

/// The AABB of a body's whole path, with a margin so that bodies which touch are a pair.
#[inline]
pub fn swept(bounds: Aabb, motion: Vec3) -> Aabb {
    bounds.union(bounds.shifted(motion)).grown(TOUCH)
}

/// Splits the regions in two by their number of members, recursively and in parallel, until each part has one
/// list of pairs to itself.
fn solve_batches(regions: &[Region], members: &mut [RegionMember], pairs: &mut [Vec<Pair>]) {
    let first = regions.first().map_or(0, |region| region.members.start);
    if pairs.len() == 1 || members.len() < FEW_MEMBERS {
        pairs.iter_mut().for_each(Vec::clear);
        for region in regions {
            solve_region(&mut members[region.members.start - first..][..region.members.len], &mut pairs[0]);
        }
        return;
    }
    let (low, high) =
        regions.split_at(regions.partition_point(|region| region.members.start - first < members.len() / 2));
    let (low_members, high_members) =
        members.split_at_mut(high.first().map_or(members.len(), |region| region.members.start - first));
    let (low_pairs, high_pairs) = pairs.split_at_mut(pairs.len() / 2);
    rayon::join(
        || solve_batches(low, low_members, low_pairs),
        || solve_batches(high, high_members, high_pairs),
    );
}

fn solve_region(members: &mut [RegionMember], pairs: &mut Vec<Pair>) {
    // Sweep and prune along x: each member meets only those that start before it ends.
    members.sort_unstable_by(|a, b| a.min.x.total_cmp(&b.min.x));
    // No region holds this many bodies unless they overlap. Keeping all their pairs would take quadratic
    // memory.
    let is_crowded = members.len() > 4 << (3 * REGION_SHIFT);
    let mut rest = members;
    while let Some((a, others)) = rest.split_first_mut() {
        let end = a.max.x;
        for b in others.iter_mut().take_while(|b| b.min.x < end) {
            if (a.min.cmplt(b.max) & b.min.cmplt(a.max)).all() && a.lowest | b.lowest == 0b111 {
                let offset = b.centre - a.centre;
                let overlap = offset.abs().cmplt(SIZE - TOUCH).all();
                if let Some(change) =
                    if overlap { separation(a, b, offset) } else { impact(offset, b.motion - a.motion) }
                {
                    a.impulse += (-change).extend(1.0);
                    b.impulse += change.extend(1.0);
                }
                if !(overlap && is_crowded) {
                    pairs.push(Pair { bodies: [a.body, b.body], offset });
                }
            }
        }
        rest = others;
    }
}

/// The change to the second body's motion if the two hit hard this tick. Their masses are equal, so the
/// first gets the opposite.
#[inline]
fn impact(offset: Vec3, relative: Vec3) -> Option<Vec3> {
    let threshold = MIN_BOUNCE_SPEED * super::TICK;
    if relative.abs().max_element() < threshold {
        return None;
    }
    let (time, face) = Aabb { min: -SIZE, max: SIZE }.grown(-TOUCH).ray_entry(offset, relative)?;
    let normal = face.normal().as_vec3();
    let closing = -relative.dot(normal);
    // Friction removes a little of the sliding speed.
    let friction = (relative + normal * closing).clamp_length_max(closing) * -0.15;
    (time <= 1.0 && closing > threshold).then(|| normal * closing * (1.0 + RESTITUTION) / 2.0 + friction)
}

/// Pushes overlapping bodies apart, sideways.
fn separation(a: &RegionMember, b: &RegionMember, offset: Vec3) -> Option<Vec3> {
    // Bodies at exactly the same position separate in a direction hashed from their indices.
    let pick = (a.body ^ b.body).wrapping_mul(0x9e37_79b9).wrapping_add(a.body.wrapping_mul(0x85eb_ca6b));
    let any_way = Vec3::new((pick >> 24) as f32 - 127.5, 0.0, (pick >> 16 & 255) as f32 - 127.5);
    let away = offset.with_y(0.0).try_normalize().unwrap_or_else(|| any_way.normalize());
    let lacking = SEPARATION_SPEED * super::TICK - (b.motion - a.motion).dot(away);
    (lacking > 0.0 && offset.y.abs() < 0.5).then(|| away * lacking / 2.0)
}
