//! The time of day.

use serde::{Deserialize, Serialize};

use crate::physics::TICK_RATE;

/// A day lasts 24 minutes.
const TICKS_PER_HOUR: u32 = 60 * TICK_RATE;
const TICKS_PER_DAY: u32 = 24 * TICKS_PER_HOUR;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clock {
    /// Ticks played in this world. Waves and clouds move by it.
    pub ticks: u64,
    since_midnight: u32,
    /// Whether the sun stands still.
    #[serde(skip)]
    pub is_paused: bool,
}

impl Default for Clock {
    fn default() -> Self {
        Self { ticks: 0, since_midnight: 9 * TICKS_PER_HOUR, is_paused: false }
    }
}

impl Clock {
    pub fn tick(&mut self) {
        self.ticks = self.ticks.wrapping_add(1);
        self.since_midnight =
            (self.since_midnight % TICKS_PER_DAY + u32::from(!self.is_paused)) % TICKS_PER_DAY;
    }

    /// From 0 to 24.
    pub fn hour(self) -> f32 {
        self.since_midnight as f32 / TICKS_PER_HOUR as f32
    }

    pub fn set_hour(&mut self, hour: f32) {
        self.since_midnight = (hour * TICKS_PER_HOUR as f32).round() as u32 % TICKS_PER_DAY;
    }
}
