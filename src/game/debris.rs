//! Sets cubes loose, moves them, and turns them back into cells. None is ever lost on the way.

use glam::{IVec3, Vec3};
use rustc_hash::FxHashMap;

use super::LoadMode;
use super::site::Site;
use crate::block::{Behaviour, Block};
use crate::geometry::aabb::Aabb;
use crate::geometry::facing::Facing;
use crate::geometry::position::{CellBox, CellPos, WorldPoint};
use crate::memory::Account;
use crate::physics::TICK;
use crate::physics::body::{Body, MAX_BODIES, MAX_SPEED};
use crate::physics::particles::Particles;
use crate::physics::player_body::PlayerBody;
use crate::physics::regions::swept;
use crate::physics::solver::Solver;
use crate::world::World;

/// The widest blast, in cells. Its 137,000 cubes are within [`MAX_BODIES`].
pub const MAX_BLAST_RADIUS: f32 = 32.0;
const TNT_RADIUS: f32 = 4.5;
/// Ticks from lighting an explosive by hand to its blast.
pub const FUSE_TICKS: u16 = 120;
/// The most bodies that become cells in one tick.
const SETTLING_PER_TICK: usize = 192;
/// How far a body looks for a free cell with something beneath, before it takes any free cell.
const SUPPORT_SEARCH: i32 = 5;

#[derive(Debug, thiserror::Error)]
#[error("that would make {0} loose cubes, and the limit is {MAX_BODIES}; let some settle first")]
pub struct TooManyBodies(pub usize);

/// The cells that a blast empties, and the bodies that they become.
pub type Blast = (Vec<(CellPos, Block)>, Vec<Body>);

pub fn blast(site: &mut Site, centre: WorldPoint, radius: f32) -> Result<Blast, TooManyBodies> {
    let reach = CellBox::around(centre.cell, radius as i32 + 1);
    site.land.require(reach.columns());
    let cells = reach
        .cells()
        .filter(|&cell| cell.is_in_world() && (WorldPoint::centre_of(cell) - centre).length() <= radius);
    let solid = cells
        .map(|cell| (cell, site.land.world.block_or_air(cell)))
        .filter(|(_, block)| !block.is_air() && block.water_level().is_none());
    let mut bodies: Vec<Body> =
        solid.map(|(cell, block)| Body::new(block, WorldPoint::centre_of(cell), Vec3::ZERO)).collect();
    if bodies.len() > site.activity.room() {
        return Err(TooManyBodies(site.activity.bodies.len() + bodies.len()));
    }
    bodies.iter_mut().for_each(|body| throw_clear(body, centre, radius));
    Ok((bodies.iter().map(|body| (body.position.cell, Block::AIR)).collect(), bodies))
}

/// Throws a body that is within a blast, and lights it if it can explode.
pub fn throw_clear(body: &mut Body, centre: WorldPoint, radius: f32) {
    let offset = (body.position - centre) / radius.max(1.0);
    if offset.length() > 1.0 {
        return;
    }
    // Seeded by the place relative to the blast, so that a blast is the same wherever it happens.
    let place = (body.position.cell - centre.cell).as_uvec3().as_u64vec3();
    let mut random = fastrand::Rng::with_seed(place.x ^ place.y << 21 ^ place.z << 42);
    let scatter = Vec3::from_array([(); 3].map(|()| random.f32() - 0.5));
    // Mostly upwards, and the upper cubes fastest, so that the ground opens and the cubes do not jam.
    let throw =
        offset.with_y(0.0) * 0.8 + Vec3::Y * (1.25 + offset.y * 0.7 - offset.length() * 0.3) + scatter * 0.25;
    body.velocity = (body.velocity + throw * 7.0 * radius.sqrt()).clamp_length_max(MAX_SPEED);
    body.still_ticks = 0;
    if body.block.kind().behaviour == Behaviour::Explodes && body.fuse == 0 {
        body.fuse = random.u16(8..24);
    }
}

pub struct Debris {
    pub solver: Solver,
    pub particles: Particles,
    /// The site's revision at the last tick.
    seen_revision: u64,
}

impl Debris {
    pub fn new(account: &Account) -> Self {
        Self { solver: Solver::new(account), particles: Particles::default(), seen_revision: 0 }
    }

    /// Returns where anything exploded.
    pub fn tick(&mut self, site: &mut Site, player: &PlayerBody, load_mode: LoadMode) -> Vec<WorldPoint> {
        self.particles.tick(&site.land.world);
        if site.activity.bodies.is_empty() {
            self.solver.regions.rebuild(&[], |_| Vec3::ZERO);
            return Vec::new();
        }
        if load_mode == LoadMode::Blocking {
            // A cell further, for what gravity adds in this tick.
            let path = |body: &Body| {
                swept(body.bounds(body.position.cell), body.velocity * TICK)
                    .grown(1.0)
                    .cells(body.position.cell)
            };
            site.land.require(site.activity.bodies.iter().flat_map(|body| path(body).columns()));
        }
        let is_disturbed = std::mem::replace(&mut self.seen_revision, site.revision) != site.revision;
        let (bodies, world, solver) = (&mut site.activity.bodies, &site.land.world, &mut self.solver);
        site.land
            .workers
            .urgent
            .install(|| solver.tick(bodies, world, std::slice::from_ref(player), is_disturbed));
        let blasts = self.burn_fuses(site, load_mode);
        settle(site, player, load_mode);
        blasts
    }

    fn burn_fuses(&mut self, site: &mut Site, load_mode: LoadMode) -> Vec<WorldPoint> {
        let mut blasts = Vec::new();
        for index in 0..site.activity.bodies.len() {
            let Body { fuse, position, block, .. } = site.activity.bodies[index];
            if fuse != 1 {
                site.activity.bodies[index].fuse = fuse.saturating_sub(1);
                continue;
            }
            // The blast waits for its terrain, and for room if there are too many bodies already.
            let is_loaded =
                load_mode == LoadMode::Blocking || site.land.world.is_surrounded(position.cell.column());
            let Some((cells, loosed)) = is_loaded.then(|| blast(site, position, TNT_RADIUS).ok()).flatten()
            else {
                continue;
            };
            // Even the explosive is not destroyed: it is left charred.
            site.activity.bodies[index] =
                Body { fuse: 0, block: Block::named("coal_block"), ..site.activity.bodies[index] };
            site.activity.bodies.iter_mut().for_each(|body| throw_clear(body, position, TNT_RADIUS));
            loosed.into_iter().for_each(|body| site.activity.add(body));
            site.apply_consequence(cells);
            self.particles.spawn_burst(position.cell, block, 3.0);
            blasts.push(position);
        }
        blasts
    }
}

/// Turns bodies that have come to rest into cells.
fn settle(site: &mut Site, player: &PlayerBody, load_mode: LoadMode) {
    let mut placed: FxHashMap<CellPos, Block> = FxHashMap::default();
    let land = &mut site.land;
    site.activity.bodies.retain(|body| {
        if placed.len() == SETTLING_PER_TICK || !body.is_ready_to_settle() {
            return true;
        }
        if load_mode == LoadMode::Blocking {
            land.require_around([body.position.cell.column()]);
        }
        let place = land
            .world
            .is_surrounded(body.position.cell.column())
            .then(|| resting_place(&land.world, body.position, player, &placed));
        place.flatten().map(|cell| placed.insert(cell, body.block)).is_none()
    });
    site.apply_consequence(placed.into_iter().collect());
}

/// The nearest cell that holds only air or water, preferably one with something beneath it.
fn resting_place(
    world: &World,
    centre: WorldPoint,
    player: &PlayerBody,
    placed: &FxHashMap<CellPos, Block>,
) -> Option<CellPos> {
    let is_empty = |cell: CellPos| {
        cell.is_in_world()
            && !placed.contains_key(&cell)
            && world.block(cell).is_some_and(|block| block.is_air() || block.water_level().is_some())
    };
    let is_free = |cell: &CellPos| is_empty(*cell) && !player.bounds(*cell).overlaps(Aabb::UNIT);
    let is_supported = |cell: &CellPos| !is_empty(cell.step(Facing::Down));
    let distance = |cell: &CellPos| (WorldPoint::centre_of(*cell) - centre).length_squared();
    let nearest = |reach: i32, wants_support: bool| {
        let cells = CellBox::around(centre.cell, reach)
            .cells()
            .filter(|cell| is_free(cell) && (!wants_support || is_supported(cell)));
        cells.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    // Buried deep, it rises straight up; or sinks, if the world is solid to its top.
    let in_line = |way: IVec3| {
        (1..).map(move |steps| centre.cell + way * steps).take_while(|cell| cell.is_in_world()).find(is_free)
    };
    let nearby = (0..=SUPPORT_SEARCH)
        .find_map(|reach| nearest(reach, true))
        .or_else(|| nearest(SUPPORT_SEARCH, false));
    nearby.or_else(|| in_line(IVec3::Y)).or_else(|| in_line(IVec3::NEG_Y))
}
