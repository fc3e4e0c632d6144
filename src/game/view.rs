//! Keeps the columns within the view distance loaded and meshed, nearest first.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::jobs::Jobs;
use super::land::{Land, Workers};
use crate::geometry::position::{CellBox, CellPos, ColumnPos, SECTION_EDGE};
use crate::memory::Page;
use crate::mesh::{ColumnQuads, Meshes, mesh_column};

/// The range of view distances, in cells.
pub const DISTANCES: std::ops::RangeInclusive<u32> = 16..=1024;
/// The eye may stray this many cells from where the view was planned before it is planned again.
const SLACK: f32 = 4.0;
/// Meshes stay until they are this much beyond the view, so that pacing to and fro costs nothing.
const HYSTERESIS: f32 = 16.0;
/// How much further away a column's neighbour can be than the column: its diagonal.
const NEIGHBOUR_REACH: f32 = SECTION_EDGE as f32 * 1.42;
/// The time that a frame may spend on taking in finished jobs.
const INTAKE_BUDGET: Duration = Duration::from_micros(1500);

pub struct View {
    pub meshes: Meshes,
    distance: u32,
    meshing: Jobs<ColumnPos, ColumnQuads>,
    /// Where the eye was when the view was planned.
    planned_at: Option<CellPos>,
    /// The columns in view that have no mesh yet, nearest first.
    missing: Vec<ColumnPos>,
    planned: usize,
}

impl View {
    pub fn new(distance: u32, workers: &Workers) -> Self {
        let meshing = Jobs::new(Arc::clone(&workers.background));
        Self {
            meshes: Meshes::default(),
            distance,
            meshing,
            planned_at: None,
            missing: Vec::new(),
            planned: 0,
        }
    }

    /// In cells, measured level.
    pub fn distance(&self) -> u32 {
        self.distance
    }

    pub fn set_distance(&mut self, distance: u32) {
        (self.distance, self.planned_at) = (distance.clamp(*DISTANCES.start(), *DISTANCES.end()), None);
    }

    /// How far from the eye everything is meshed.
    pub fn complete_within(&self, eye: CellPos) -> f32 {
        self.missing
            .iter()
            .take(16)
            .map(|column| column.distance_to(eye))
            .fold(self.distance as f32, f32::min)
    }

    /// The share of the view that is meshed, from 0 to 1.
    pub fn progress(&self) -> f32 {
        1.0 - self.missing.len() as f32 / self.planned.max(1) as f32
    }

    /// One frame's streaming, which never waits: takes in finished jobs, starts more, and patches edits.
    pub fn stream(&mut self, land: &mut Land, eye: CellPos) {
        if self
            .planned_at
            .is_none_or(|at| (at.0.as_dvec3() - eye.0.as_dvec3()).with_y(0.0).length() > f64::from(SLACK))
        {
            self.plan(land, eye);
        }
        let deadline = Instant::now() + INTAKE_BUDGET;
        loop {
            let meshed =
                self.meshing.receive().map(|(column, quads)| self.meshes.insert_column(column, quads));
            if !(land.receive() | meshed.is_some()) || Instant::now() > deadline {
                break;
            }
        }
        // Before any job takes its snapshot, so that what stays marked is only what the job has not seen.
        self.patch(land);

        self.missing.retain(|&column| !self.meshes.contains(column));
        for &column in &self.missing {
            if self.meshing.is_busy() || !column.around().into_iter().all(|needed| land.request(needed)) {
                break;
            }
            if let Some(columns) =
                land.world.surroundings(column).filter(|_| !self.meshing.is_pending(column))
            {
                let snapshot = columns.map(Arc::clone);
                self.meshing
                    .start(column, move || mesh_column(column, snapshot.each_ref().map(|column| &**column)));
            }
        }
    }

    /// Returns when everything in view is meshed and every edit patched.
    pub fn settle(&mut self, land: &mut Land, eye: CellPos) {
        self.meshing.retain(|_| false);
        if self.planned_at != Some(eye) {
            self.plan(land, eye);
        }
        self.patch(land);
        // In batches, so that the quads of a wide view are never all in memory twice.
        for batch in std::mem::take(&mut self.missing).chunks(128) {
            land.require_around(batch.iter().copied());
            let world = &land.world;
            let mesh = |&column: &ColumnPos| {
                Some((column, mesh_column(column, world.surroundings(column)?.map(|column| &**column))))
            };
            let meshed: Vec<_> = land.workers.urgent.install(|| batch.par_iter().filter_map(mesh).collect());
            meshed.into_iter().for_each(|(column, quads)| self.meshes.insert_column(column, quads));
        }
    }

    /// Makes the slots fit a buffer of at most `capacity`, by closing gaps and then by seeing less far.
    /// Returns whether the view shrank.
    pub fn fit(&mut self, land: &mut Land, eye: CellPos, capacity: u32) -> bool {
        let distance = self.distance;
        while self.meshes.store.space.high_water().next_multiple_of(Page::SLOTS) > capacity {
            if self.meshes.close_a_gap() {
                continue;
            }
            let by_distance =
                |a: &ColumnPos, b: &ColumnPos| a.distance_to(eye).total_cmp(&b.distance_to(eye));
            let Some(furthest) = self.meshes.columns().max_by(by_distance) else { break };
            self.meshes.remove_column(furthest);
            self.distance = self.distance.min((furthest.distance_to(eye) - 2.0 * SLACK).max(0.0) as u32);
        }
        if self.distance < distance {
            self.plan(land, eye);
        }
        self.distance < distance
    }

    fn patch(&mut self, land: &mut Land) {
        self.meshes.catch_up(&mut land.world, |column| self.meshing.is_pending(column), &land.workers.urgent);
    }

    fn plan(&mut self, land: &mut Land, eye: CellPos) {
        let reach = self.distance as f32 + SLACK + 1.0;
        let is_kept = |column: ColumnPos| column.distance_to(eye) <= reach + HYSTERESIS;
        self.meshing.retain(is_kept);
        let leaving: Vec<ColumnPos> = self.meshes.columns().filter(|&column| !is_kept(column)).collect();
        leaving.into_iter().for_each(|column| self.meshes.remove_column(column));
        land.keep_only(eye, reach + HYSTERESIS + NEIGHBOUR_REACH);

        self.missing = CellBox::around(eye, reach as i32 + 1)
            .columns()
            .filter(|column| column.distance_to(eye) <= reach)
            .collect();
        self.planned = self.missing.len();
        self.missing.retain(|&column| !self.meshes.contains(column));
        self.missing.sort_by(|a, b| a.distance_to(eye).total_cmp(&b.distance_to(eye)));
        self.planned_at = Some(eye);
    }
}
