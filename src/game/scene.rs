//! Gets the game ready for a frame, and hands the renderer just what it draws.

use glam::{UVec2, Vec2};

use super::overlay::{Overlay, Sight};
use super::{Game, Pace};
use crate::geometry::camera::Camera;
use crate::mesh::Meshes;
use crate::mesh::loose::{Loose, LooseSlots};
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
    pub pace: Pace,
    /// The most slots that the GPU can hold.
    pub slot_limit: u32,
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
    pub meshes: &'game mut Meshes,
    pub loose: &'game mut LooseSlots,
    pub overlay: &'game Overlay,
}

impl Game {
    /// Loads and meshes all that is in view, and patches every edit.
    pub fn settle_view(&mut self) {
        self.view.settle(&mut self.site.land, self.player.eye(1.0).cell);
    }

    /// Brings the slots and overlays up to date. At a scripted pace this waits until the view is complete.
    pub fn scene(&mut self, request: FrameRequest) -> Scene<'_> {
        let FrameRequest { size, fraction, pace, slot_limit } = request;
        let camera =
            Camera { eye: self.player.eye(fraction), heading: self.player.heading, fov: self.fov, size };
        let eye = camera.eye;
        match pace {
            Pace::Live => self.view.stream(&mut self.site.land, eye.cell),
            Pace::Scripted => self.settle_view(),
        }
        if self.view.fit(&mut self.site.land, eye.cell, slot_limit) {
            self.tell(format!(
                "The GPU's buffer is full, so the view distance is now {} cells",
                self.view.distance()
            ));
        }

        let (target, world, bodies) = (self.target(), &self.site.land.world, &self.site.activity.bodies);
        let particles = self.debris.particles.list.iter().map(|particle| draw_particle(particle, world));
        self.loose.update(bodies.iter().map(|body| draw_body(body, world)).chain(particles));
        let (player, regions, revision) = (&self.player, &self.debris.solver.regions, self.site.revision);
        self.overlay.build(&Sight { camera, fraction, world, revision, player, bodies, regions, target });

        let surface = |level| {
            if world.block_or_air(eye.cell + glam::IVec3::Y).water_level().is_some() {
                16
            } else {
                water::depth(level)
            }
        };
        Scene {
            camera,
            fraction,
            hour: self.clock.hour(),
            seconds: ((self.clock.ticks % ANIMATION_TICKS) as f32 + fraction) * TICK,
            view_distance: self.view.distance() as f32,
            is_underwater: world
                .block_or_air(eye.cell)
                .water_level()
                .is_some_and(|level| eye.offset.y * 16.0 < surface(level) as f32),
            openness: world.light(eye.cell).map_or(1.0, |light| f32::from(light.sky()) / 15.0),
            meshes: &mut self.view.meshes,
            loose: &mut self.loose,
            overlay: &self.overlay,
        }
    }
}

fn draw_body(body: &Body, world: &World) -> Loose {
    Loose {
        id: body.id,
        block: body.block,
        centre: body.position + body.nudge,
        last_motion: body.last_motion,
        tumble: [body.tumble, body.last_tumble],
        // A hair small, so that its faces never fight with those of what it touches.
        size: 0.985,
        light: world.light(body.position.cell).unwrap_or_default(),
        is_flashing: body.fuse / 10 % 2 == 1,
    }
}

fn draw_particle(particle: &Particle, world: &World) -> Loose {
    Loose {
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
