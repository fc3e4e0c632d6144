//! Gets the game ready for a frame, and hands the renderer just what it draws.

use glam::{UVec2, Vec2};
use rustc_hash::FxHashSet;

use super::tools::Tool;
use crate::geometry::position::{CellPos, Tile};

use super::inspection::Inspection;
use super::overlay::{Overlay, OverlayContext};
use super::{Game, LoadMode};
use crate::geometry::aabb::Aabb;
use crate::geometry::camera::Camera;
use crate::mesh::Meshes;
use crate::mesh::loose::{LooseInstance, LooseSlots};
use crate::physics::TICK;
use crate::physics::body::Body;
use crate::physics::particles::Particle;
use crate::world::{World, water};

/// Waves and clouds repeat within this many ticks (an hour), which keeps their clock small and precise.
const ANIMATION_TICKS: u64 = 3600 * 60;

/// What is asked of a frame.
#[derive(Clone, Copy, Debug)]
pub struct FrameRequest {
    pub size: UVec2,
    /// How far time has run on from the last tick, as a share of a tick. 1 shows the last tick itself.
    pub fraction: f32,
    pub load_mode: LoadMode,
    /// The most slots that the GPU can hold.
    pub slot_limit: u32,
    /// Draws the player's surroundings from another camera, with the fog closing at this distance.
    pub vantage: Option<(Camera, f32)>,
}

pub struct Scene<'game> {
    pub camera: Camera,
    pub fraction: f32,
    pub hour: f32,
    /// Drives waves and clouds.
    pub seconds: f32,
    /// Where the fog closes, in cells.
    pub view_distance: f32,
    pub is_underwater: bool,
    /// How open to the sky the camera is, from 0 deep in a cave to 1.
    pub openness: f32,
    /// Whether solid ground hides what is behind it. From inside it, or from outside what is loaded, one
    /// sees through its back.
    pub ground_hides: bool,
    pub meshes: &'game mut Meshes,
    /// The tiles to draw, of those in `meshes`.
    pub drawn: &'game FxHashSet<Tile>,
    /// Where the ghost's lowest corner goes.
    pub ghost: CellPos,
    pub loose: &'game mut LooseSlots,
    pub overlay: &'game Overlay,
    pub inspection: &'game Inspection,
    /// For work that the frame waits for.
    pub pool: &'game rayon::ThreadPool,
}

impl Game {
    pub fn camera(&self, size: UVec2, fraction: f32) -> Camera {
        Camera { eye: self.player.eye(fraction), heading: self.player.heading, fov: self.fov, size }
    }

    /// Loads and meshes all that is in view, and patches every edit.
    pub fn settle_view(&mut self) {
        self.view.settle(&mut self.site.land, self.player.eye(1.0).cell);
    }

    /// Brings the slots and overlays up to date. At a scripted pace this waits until the view is complete.
    pub fn scene(&mut self, request: FrameRequest) -> Scene<'_> {
        let FrameRequest { size, fraction, load_mode, slot_limit, vantage } = request;
        let camera = self.camera(size, fraction);
        let (eye, camera) = (camera.eye, vantage.map_or(camera, |(camera, _)| camera));
        match load_mode {
            LoadMode::Background => self.view.stream(&mut self.site.land, eye.cell),
            LoadMode::Blocking => self.settle_view(),
        }
        let is_pasting =
            self.tools.tool() == Tool::Paste && !self.overlay.is_hidden && self.site.check_idle().is_ok();
        self.tools.clipboard.update_ghost(is_pasting, &mut self.view.meshes, &self.site.land.workers.urgent);
        if self.view.fit(&mut self.site.land, eye.cell, slot_limit) {
            self.tell(format!(
                "The GPU's buffer is full, so the view distance is now {} cells",
                self.view.distance()
            ));
        }

        let is_building = self.tools.tool() == Tool::Build;
        let (target, aim) = if is_building { (self.target(), eye.cell) } else { (None, self.tool_cell()) };
        let (world, bodies, tools) = (&self.site.land.world, &self.site.activity.bodies, &self.tools);
        let particles = self.debris.particles.list.iter().map(|particle| draw_particle(particle, world));
        self.loose
            .update(bodies.iter().map(|body| draw_body(body, world, self.reduced_motion)).chain(particles));
        let (player, regions, revision) = (&self.player, &self.debris.solver.regions, self.site.revision);
        self.overlay.build(&OverlayContext {
            camera,
            fraction,
            world,
            revision,
            player,
            bodies,
            regions,
            target,
            tools,
            aim,
        });
        self.inspection.draw(&self.view.meshes, &mut self.overlay.canvas);

        let surface = |level| {
            if world.block_or_air(eye.cell + glam::IVec3::Y).water_level().is_some() {
                16
            } else {
                water::depth(level)
            }
        };
        let culling_eye = self.inspection.frozen.unwrap_or(camera).eye;
        let head = Aabb { min: culling_eye.offset, max: culling_eye.offset }.grown(Camera::CLEARANCE);
        let is_open = |cell| world.block(cell).is_some_and(|block| !block.state().is_opaque());
        Scene {
            ground_hides: vantage.is_none() && head.cells(culling_eye.cell).cells().all(is_open),
            camera,
            fraction,
            hour: self.clock.hour(),
            seconds: if self.reduced_motion {
                0.0
            } else {
                ((self.clock.ticks % ANIMATION_TICKS) as f32 + fraction) * TICK
            },
            view_distance: vantage.map_or(self.view.distance() as f32, |(_, distance)| distance),
            is_underwater: vantage.is_none()
                && world
                    .block_or_air(eye.cell)
                    .water_level()
                    .is_some_and(|level| eye.offset.y * 16.0 < surface(level) as f32),
            openness: world.light(eye.cell).map_or(1.0, |light| f32::from(light.sky()) / 15.0),
            ghost: tools.preview(aim).map_or(aim, |cells| cells.min),
            drawn: &self.view.drawn,
            meshes: &mut self.view.meshes,
            loose: &mut self.loose,
            overlay: &self.overlay,
            inspection: &self.inspection,
            pool: &self.site.land.workers.urgent,
        }
    }
}

fn draw_body(body: &Body, world: &World, reduced_motion: bool) -> LooseInstance {
    LooseInstance {
        id: body.id,
        block: body.block,
        centre: body.position + body.draw_offset,
        last_motion: body.last_motion,
        tumble: if reduced_motion { [Vec2::ZERO; 2] } else { [body.tumble, body.last_tumble] },
        // A hair small, so that its faces never fight with those of what it touches.
        size: 0.985,
        light: world.light(body.position.cell).unwrap_or_default(),
        is_flashing: if reduced_motion { body.fuse > 0 } else { body.fuse / 10 % 2 == 1 },
    }
}

fn draw_particle(particle: &Particle, world: &World) -> LooseInstance {
    LooseInstance {
        id: particle.id | 1 << 63,
        block: particle.block,
        centre: particle.position,
        last_motion: particle.last_motion,
        tumble: [Vec2::ZERO; 2],
        size: particle.size(),
        light: world.light(particle.position.cell).unwrap_or_default(),
        is_flashing: false,
    }
}
