//! The consequences of an edit: water flows and drains, and sand falls.

use glam::{IVec3, Vec3};

use super::LoadMode;
use super::activity::Activity;
use super::site::Site;
use crate::block::{Behaviour, Block};
use crate::geometry::facing::Facing;
use crate::geometry::position::{CellBox, CellPos, SectionPos, WorldPoint, bit_span, set_bits};
use crate::physics::body::Body;
use crate::world::{World, water};

/// The most cells looked at in one tick, however great the flood.
pub const CELLS_PER_TICK: usize = 384;

fn is_loose(world: &World, cell: CellPos) -> bool {
    let below = cell.step(Facing::Down);
    let is_hollow = |block: Block| block.is_air() || block.water_level().is_some();
    world.block_or_air(cell).kind().behaviour == Behaviour::Falls
        && below.is_in_world()
        && world.block(below).is_some_and(is_hollow)
}

fn stir_if_restless(world: &World, activity: &mut Activity, cell: CellPos) {
    if water::next_state(world, cell).is_some() || is_loose(world, cell) {
        activity.stir(cell);
    }
}

/// Stirs whatever a change to one cell unsettles: it, its neighbours, and what water standing on it feeds.
pub fn stir_around(world: &World, activity: &mut Activity, cell: CellPos) {
    let above = cell.step(Facing::Up);
    let fed = world
        .block_or_air(above)
        .water_level()
        .into_iter()
        .flat_map(|_| Facing::COMPASS.map(|side| above.step(side)));
    for cell in Facing::ALL.map(|side| cell.step(side)).into_iter().chain([cell]).chain(fed) {
        stir_if_restless(world, activity, cell);
    }
}

/// The same for a box within a section, a row of cells at a time.
pub fn stir_within(world: &World, activity: &mut Activity, section: SectionPos, part: CellBox) {
    let Some(cells) = world.section(section).map(|section| &section.cells) else { return };
    let has =
        |wanted: fn(Block) -> bool| if cells.palette().iter().copied().any(wanted) { u32::MAX } else { 0 };
    let (falls, flows) = (
        has(|block| block.kind().behaviour == Behaviour::Falls),
        has(|block| block.water_level() > Some(water::SOURCE)),
    );
    if falls | has(|block| block.water_level().is_some()) == 0 {
        return;
    }
    let (min, max) = (part.min - section.origin(), part.max - section.origin());
    let row_at = |cell: CellPos| {
        world
            .section(cell.section())
            .map(|section| section.cells.rows()[cell.local().row()])
            .unwrap_or_default()
    };
    for start in CellBox::spanning(CellPos(min.with_x(0)), CellPos(max.with_x(0)))
        .cells()
        .map(|at| section.origin() + at.0)
    {
        let sealed = |side: Facing, steps| {
            Some(row_at(start + side.normal() * steps)).map_or(0, |row| row.opaque | row.water)
        };
        let (row, span) = (cells.rows()[start.local().row()], bit_span(min.x as usize, max.x as usize));
        let own = row.opaque | row.water;
        let along_x =
            (own << 1 | sealed(Facing::West, 32) >> 31) & (own >> 1 | sealed(Facing::East, 32) << 31);
        let held = along_x & sealed(Facing::North, 1) & sealed(Facing::South, 1) & sealed(Facing::Down, 1);
        let restless =
            row.water & (flows | !held) | row.opaque & falls & !row_at(start.step(Facing::Down)).opaque;
        set_bits(restless & span).for_each(|x| stir_around(world, activity, start + IVec3::X * x as i32));
    }
}

/// Moves the water and looses the sand that is due in this tick.
pub fn tick(site: &mut Site, load_mode: LoadMode) {
    let (due, mut changes) = (site.activity.take_due(CELLS_PER_TICK), Vec::new());
    if load_mode == LoadMode::Blocking {
        site.land.require_around(due.iter().map(|cell| cell.column()));
    }
    let (world, activity) = (&site.land.world, &mut site.activity);
    let mut loosed = rustc_hash::FxHashSet::default();
    for cell in due {
        if !world.is_surrounded(cell.column()) || activity.room() == 0 && is_loose(world, cell) {
            activity.stir(cell);
        } else if is_loose(world, cell) {
            // All that stands on it goes with it.
            let stack = (0..).map(|up| cell + IVec3::Y * up).map(|cell| (cell, world.block_or_air(cell)));
            let falling = stack.take_while(|&(cell, block)| {
                block.kind().behaviour == Behaviour::Falls && loosed.insert(cell)
            });
            for (cell, block) in falling.take(activity.room()) {
                activity.add(Body::new(block, WorldPoint::centre_of(cell), Vec3::ZERO));
                changes.push((cell, Block::AIR));
            }
        } else {
            changes.extend(water::next_state(world, cell).map(|block| (cell, block)));
        }
    }
    site.apply_consequence(changes);
}
