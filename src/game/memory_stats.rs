//! The game's memory by subsystem.

use std::sync::Arc;

use super::site::Site;
use crate::memory::{Allocation, Tracker};
use crate::mesh::Meshes;
use crate::world::column::Column;

/// The pools report their blocks as they take them. The parts that live on the ordinary heap are measured
/// from time to time, so their peaks are the highest measured.
pub struct MemoryStats {
    pub tracker: Tracker,
    measured: [Allocation; MEASURED.len()],
}

type Measure = fn(&Site, &Meshes) -> usize;

const MEASURED: [(&str, &str, Measure); 6] = [
    ("world", "blocks", |site, _| {
        let blocks = |column: &Column| {
            column
                .sections
                .iter()
                .map(|section| section.cells.heap_bytes() / Arc::strong_count(&section.cells))
                .sum::<usize>()
        };
        site.land.world.columns().map(|(_, column)| size_of::<Column>() + blocks(column)).sum()
    }),
    ("world", "light", |site, _| {
        site.land
            .world
            .columns()
            .flat_map(|(_, column)| &column.sections)
            .map(|section| section.light.heap_bytes())
            .sum()
    }),
    ("mesh", "slot records", |_, meshes| size_of_val(meshes.store.cpu_buffer.records())),
    ("mesh", "slices and pages", |_, meshes| meshes.sections().map(|(_, mesh)| mesh.heap_bytes()).sum()),
    ("history", "packed steps", |site, _| site.history.heap_bytes()),
    ("collision", "bodies", |site, _| size_of_val(&site.activity.bodies[..])),
];

impl Default for MemoryStats {
    fn default() -> Self {
        Self::new()
    }
}

impl MemoryStats {
    pub fn new() -> Self {
        let tracker = Tracker::new();
        Self {
            measured: MEASURED.map(|(subsystem, label, _)| tracker.account(subsystem).record(label, 0)),
            tracker,
        }
    }

    pub fn sample(&mut self, site: &Site, meshes: &Meshes) {
        for (allocation, (_, _, measure)) in self.measured.iter_mut().zip(MEASURED) {
            allocation.resize(measure(site, meshes));
        }
    }
}
