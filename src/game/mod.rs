//! The game, with no window and no GPU: a fixed tick, streaming, saving and commands.
//!
//! A click starts in `hand`, becomes a change set, and is applied by `site`. `view` then patches the slots.

pub mod activity;
mod bulk;
pub mod clock;
pub mod controls;
pub mod debris;
pub mod hand;
pub mod history;
pub mod inspection;
mod jobs;
pub mod land;
mod lod_tree;
pub mod memory_stats;
mod options;
pub mod overlay;
pub mod record;
mod saving;
pub mod scene;
pub mod site;
pub mod stirring;
pub mod tools;
pub mod view;

use std::path::Path;
use std::time::Instant;

use self::clock::Clock;
use self::controls::Controls;
use self::debris::Debris;
use self::hand::Hand;
use self::inspection::Inspection;
use self::land::{Land, Workers};
use self::memory_stats::MemoryStats;
pub use self::options::Options;
use self::overlay::Overlay;
use self::saving::Autosave;
use self::site::Site;
use self::tools::Tools;
use self::view::View;
use crate::block::Block;
use crate::geometry::aabb::Aabb;
use crate::geometry::position::{CellBox, CellPos, WorldPoint};
use crate::geometry::ray::Heading;
use crate::mesh::loose::LooseSlots;
use crate::physics::player_body::PlayerBody;
use crate::storage::file::WorldFile;
use crate::storage::store::Store;
use crate::world::terrain::Generator;

/// Whether the game may wait for terrain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoadMode {
    /// Frames are being drawn: whatever needs terrain that is not there yet waits for it instead.
    Background,
    /// Terrain is loaded on the spot, so results do not depend on timing.
    Blocking,
}

/// Something that the player should see or hear.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    Notice(String),
    Problem(String),
    Broke(CellPos, Block),
    Placed(CellPos, Block),
    Exploded(CellPos),
}

/// Where the player stood and looked, by name.
pub type Places = std::collections::BTreeMap<String, (WorldPoint, Heading)>;

pub struct Game {
    pub site: Site,
    pub view: View,
    pub player: PlayerBody,
    pub controls: Controls,
    pub hand: Hand,
    pub tools: Tools,
    pub clock: Clock,
    pub debris: Debris,
    pub loose: LooseSlots,
    pub overlay: Overlay,
    pub inspection: Inspection,
    pub places: Places,
    pub memory_stats: MemoryStats,
    /// The vertical field of view, in degrees.
    pub fov: f32,
    /// Reduced motion: waves and clouds stand still, and nothing tumbles, flashes or crumbles.
    pub reduced_motion: bool,
    pub(crate) events: Vec<Event>,
    autosave: Autosave,
}

impl Game {
    /// Opens a world, or creates it if the file is missing.
    pub fn open(path: &Path, options: &Options) -> anyhow::Result<Self> {
        options.check()?;
        let file = WorldFile::open_or_create(path, options.origin()).map_err(|cause| cause.at(path))?;
        let origin = file.origin().map_err(|cause| cause.at(path))?;
        let read_only =
            file.read_only().map(|reason| Event::Problem(format!("{}: {reason}", path.display())));
        let generator = Generator::new(origin.terrain, origin.seed.cast_unsigned());
        let mut land = Land::new(generator, Store::new(file)?, Workers::new(options.threads)?);
        let (state, history, activity) = saving::load(&mut land, origin)?;
        let memory_stats = MemoryStats::new();
        Ok(Self {
            view: View::new(options.view_distance, &land.workers),
            site: Site::new(land, history, activity),
            player: state.player,
            controls: Controls::default(),
            hand: state.hand,
            tools: Tools::default(),
            clock: state.clock,
            debris: Debris::new(&memory_stats.tracker.account("collision")),
            loose: LooseSlots::default(),
            overlay: Overlay::new(&memory_stats.tracker.account("polygons")),
            inspection: Inspection::default(),
            places: state.places,
            memory_stats,
            fov: options.fov,
            reduced_motion: false,
            events: options.conflict_with(origin).map(Event::Notice).into_iter().chain(read_only).collect(),
            autosave: Autosave::default(),
        })
    }

    /// Moves time on by one tick. While a large edit is under way only the player moves.
    pub fn tick(&mut self, load_mode: LoadMode) {
        let at = self.player.position.cell;
        if load_mode == LoadMode::Blocking {
            self.site.land.shed_strays();
            self.site.land.require(CellBox::around(at, 4).columns());
        }
        let reach = self.player.bounds(at).grown(2.5);
        let bodies = self.site.activity.bodies.iter().map(|body| body.bounds(at));
        let nearby: Vec<Aabb> = bodies.filter(|body| body.overlaps(reach)).collect();
        self.player.tick(&self.site.land.world, self.controls.intent(), &nearby);
        self.clock.tick();
        if self.site.check_idle().is_ok() {
            stirring::tick(&mut self.site, load_mode);
            let blasts = self.debris.tick(&mut self.site, &self.player, load_mode);
            self.events.extend(blasts.into_iter().map(|at| Event::Exploded(at.cell)));
        }
    }

    /// Carries on with a large edit until the deadline, and says how it ended.
    pub fn advance_edit(&mut self, deadline: Instant) {
        let Some((label, _)) = self.site.progress() else { return };
        let label = label.to_owned();
        match self.site.advance(deadline) {
            Ok(None) => {}
            Ok(Some(changed)) => self.tell(format!("{label}: {changed} cells changed")),
            Err(error) => self.events.push(Event::Problem(error.to_string())),
        }
    }

    pub fn tell(&mut self, notice: impl Into<String>) {
        self.events.push(Event::Notice(notice.into()));
    }

    /// What has happened since this was last called.
    pub fn take_events(&mut self) -> Vec<Event> {
        self.events.extend(self.site.land.problems.drain(..).map(Event::Problem));
        self.events.extend(self.site.land.store.take_notices().into_iter().map(Event::Problem));
        std::mem::take(&mut self.events)
    }
}
