//! The game's memory by subsystem.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::memory::{Allocation, Tracker};
use crate::mesh::Meshes;
use crate::simulation::Simulation;
use crate::world::column::{Column, Section};

const SAMPLE_INTERVAL: Duration = Duration::from_secs(2);

/// The pools report their blocks as they take them. The parts that live on the ordinary heap are measured
/// from time to time, so their peaks are the highest measured.
pub struct MemoryStats {
    tracker: Tracker,
    measured: [Allocation; MEASURED.len()],
    last_sample: Instant,
}

type Measure = fn(&Simulation, &Meshes) -> usize;

const MEASURED: [(&str, &str, Measure); 6] = [
    ("world", "blocks", |simulation, _| {
        let share = |section: &Section| section.cells.heap_bytes() / Arc::strong_count(&section.cells);
        simulation.world().columns().len() * size_of::<Column>()
            + sections(simulation).map(share).sum::<usize>()
    }),
    ("world", "light", |simulation, _| sections(simulation).map(|section| section.light.heap_bytes()).sum()),
    ("mesh", "slot records", |_, meshes| size_of_val(meshes.store.cpu_buffer.records())),
    ("mesh", "slices and pages", |_, meshes| meshes.sections().map(|(_, mesh)| mesh.heap_bytes()).sum()),
    ("history", "packed steps", |simulation, _| {
        simulation.players().all().map(|player| player.history().heap_bytes()).sum()
    }),
    ("collision", "bodies", |simulation, _| size_of_val(simulation.motion().bodies())),
];

fn sections(simulation: &Simulation) -> impl Iterator<Item = &Section> {
    simulation.world().columns().flat_map(|(_, column)| &column.sections)
}

impl MemoryStats {
    pub fn new() -> Self {
        let tracker = Tracker::new();
        let measured = MEASURED.map(|(subsystem, label, _)| tracker.account(subsystem).record(label, 0));
        Self { tracker, measured, last_sample: Instant::now() }
    }

    pub fn tracker(&self) -> &Tracker {
        &self.tracker
    }

    pub fn sample_if_due(&mut self, simulation: &Simulation, meshes: &Meshes) {
        if self.last_sample.elapsed() >= SAMPLE_INTERVAL {
            self.sample(simulation, meshes);
        }
    }

    pub fn sample(&mut self, simulation: &Simulation, meshes: &Meshes) {
        self.last_sample = Instant::now();
        for (allocation, (_, _, measure)) in self.measured.iter_mut().zip(MEASURED) {
            allocation.resize(measure(simulation, meshes));
        }
    }
}
