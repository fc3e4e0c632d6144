//! Short-lived particles that show where a block broke. They change nothing and are not saved.

use glam::Vec3;

use super::{GRAVITY, TICK};
use crate::block::Block;
use crate::geometry::position::{CellPos, WorldPoint};
use crate::world::World;

const MAX_PARTICLES: usize = 2048;
const LIFE_TICKS: u16 = 36;

#[derive(Clone, Copy, Debug)]
pub struct Particle {
    /// A unique id, which rises along the list.
    pub id: u64,
    pub block: Block,
    pub position: WorldPoint,
    pub last_motion: Vec3,
    velocity: Vec3,
    ticks_left: u16,
    full_size: f32,
}

impl Particle {
    /// The length of its edge, in cells. It shrinks to nothing at the end of its life.
    pub fn size(&self) -> f32 {
        self.full_size * (f32::from(self.ticks_left) / 14.0).min(1.0)
    }
}

pub struct Particles {
    pub list: Vec<Particle>,
    random: fastrand::Rng,
    made: u64,
}

impl Default for Particles {
    fn default() -> Self {
        Self { list: Vec::new(), random: fastrand::Rng::with_seed(0), made: 0 }
    }
}

impl Particles {
    /// Scatters particles of a block from a cell. `force` is 1 for a block broken by hand.
    pub fn spawn_burst(&mut self, cell: CellPos, block: Block, force: f32) {
        for _ in 0..((16.0 * force) as usize).min(MAX_PARTICLES - self.list.len()) {
            let spread = Vec3::from_array([(); 3].map(|()| self.random.f32() - 0.5));
            self.made += 1;
            self.list.push(Particle {
                id: self.made,
                block,
                position: WorldPoint::centre_of(cell) + spread * 0.8,
                last_motion: Vec3::ZERO,
                velocity: spread * 4.5 * force + Vec3::Y * 3.0,
                ticks_left: self.random.u16(LIFE_TICKS / 2..=LIFE_TICKS),
                full_size: (0.08 + self.random.f32() * 0.1) * force.sqrt(),
            });
        }
    }

    pub fn tick(&mut self, world: &World) {
        self.list.retain_mut(|particle| {
            particle.velocity.y -= GRAVITY * 0.6 * TICK;
            let motion = particle.velocity * TICK;
            let underside = particle.position + (motion - Vec3::Y * particle.size() / 2.0);
            let is_blocked = world.block_or_air(underside.cell).state().is_opaque();
            particle.velocity *= if is_blocked { -0.2 } else { 1.0 };
            particle.last_motion = if is_blocked { Vec3::ZERO } else { motion };
            particle.position = particle.position + particle.last_motion;
            particle.ticks_left -= 1;
            particle.ticks_left > 0
        });
    }
}
