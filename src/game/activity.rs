//! What is in motion: loose cubes, and cells that are about to flow or fall. It is saved and undone with the cells.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::geometry::position::CellPos;
use crate::physics::body::{Body, MAX_BODIES};
use crate::world::codec::{DecodeError, Reader, Writer};

/// Ticks from a disturbance to its effect, which sets the pace of water: twelve cells a second.
const DELAY: u64 = 5;

#[derive(Default)]
pub struct Activity {
    /// In the order of their ids.
    pub bodies: Vec<Body>,
    bodies_made: u64,
    /// Cells to look at again, each with the tick when that is due, soonest first.
    stirred: VecDeque<(CellPos, u64)>,
    is_stirred: FxHashSet<CellPos>,
    now: u64,
}

impl Activity {
    /// How many more bodies there may be.
    pub fn room(&self) -> usize {
        MAX_BODIES.saturating_sub(self.bodies.len())
    }

    pub fn add(&mut self, body: Body) {
        self.bodies_made += 1;
        self.bodies.push(Body { id: self.bodies_made, ..body });
    }

    pub fn stir(&mut self, cell: CellPos) {
        self.stir_in(cell, DELAY);
    }

    fn stir_in(&mut self, cell: CellPos, ticks: u64) {
        if self.is_stirred.insert(cell) {
            self.stirred.push_back((cell, self.now + ticks));
        }
    }

    /// Moves on by a tick, and takes at most `limit` of the cells that are due.
    pub fn take_due(&mut self, limit: usize) -> Vec<CellPos> {
        self.now += 1;
        let due = std::iter::from_fn(|| self.stirred.pop_front_if(|(_, tick)| *tick <= self.now)).take(limit);
        due.map(|(cell, _)| cell).inspect(|cell| _ = self.is_stirred.remove(cell)).collect()
    }

    /// Empty when nothing moves.
    pub fn encode(&self) -> Vec<u8> {
        let mut writer = Writer::default();
        if !self.bodies.is_empty() || !self.stirred.is_empty() {
            writer.u32(self.bodies.len() as u32);
            self.bodies.iter().for_each(|body| body.encode(&mut writer));
            writer.u32(self.stirred.len() as u32);
            for &(cell, tick) in &self.stirred {
                writer.cell(cell);
                writer.u32(tick.saturating_sub(self.now) as u32);
            }
        }
        writer.0
    }

    /// Replaces everything with what was encoded. On an error nothing changes.
    pub fn restore(&mut self, bytes: &[u8]) -> Result<(), DecodeError> {
        let (mut restored, mut reader) =
            (Self { bodies_made: self.bodies_made, ..Self::default() }, Reader(bytes));
        if !bytes.is_empty() {
            for _ in 0..reader.u32()? {
                restored.add(Body::decode(&mut reader)?);
            }
            for _ in 0..reader.u32()? {
                restored.stir_in(reader.cell()?, u64::from(reader.u32()?).min(DELAY));
            }
        }
        *self = restored;
        Ok(())
    }
}
