//! What is saved beside the cells, and when.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::Vec3;
use serde::{Deserialize, Serialize};

use super::activity::Activity;
use super::clock::Clock;
use super::hand::Hand;
use super::land::Land;
use super::{Event, Game, Places};
use crate::game::history::{Cursor, History, OPEN_KEY};
use crate::geometry::position::WorldPoint;
use crate::physics::player_body::PlayerBody;
use crate::physics::sweep::TerrainCollider;
use crate::storage::rows::{Batch, Key, Table};
use crate::storage::{Origin, StorageError};
use crate::world::codec::{DecodeError, Snapshot, compress, decompress};
use crate::world::terrain::Terrain;

/// With the time that a write takes, this keeps what a crash can lose under five seconds.
const AUTOSAVE_INTERVAL: Duration = Duration::from_secs(2);

/// The `state` record. A field that a later version adds needs a default.
#[derive(Serialize, Deserialize)]
pub(super) struct State {
    pub player: PlayerBody,
    pub hand: Hand,
    pub clock: Clock,
    pub history: Cursor,
    pub places: Places,
}

impl State {
    fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let is_in_reach = |point: &WorldPoint| {
            TerrainCollider::PLAYER_BOUNDS.contains(point.cell) && point.offset.abs().max_element() <= 1.0
        };
        let is_sound = |Self { player, places, .. }: &Self| {
            places.values().map(|(point, _)| point).chain([&player.position]).all(is_in_reach)
                && player.velocity.abs().cmplt(Vec3::splat(1e3)).all()
        };
        serde_json::from_slice(bytes).ok().filter(is_sound).ok_or(DecodeError::OutOfRange)
    }
}

/// Reads all but the cells. What is damaged is reported through `land.problems` and starts afresh.
pub(super) fn load(land: &mut Land, origin: Origin) -> Result<(State, History, Activity), StorageError> {
    let (shelf, problems) = (Arc::clone(&land.store.shelf), &mut land.problems);
    let state = shelf
        .read(|file| file.record("state"))?
        .and_then(|entry| shelf.decode(entry, problems, |bytes| State::decode(bytes)));
    let mut activity = Activity::default();
    if let Some(entry) = shelf.read(|file| file.record("activity"))? {
        shelf.decode(entry, problems, |bytes| activity.restore(&decompress(bytes)?));
    }
    let entries = shelf.read(|file| file.table(Table::OldHistory)).unwrap_or_else(|error| {
        problems.push(format!("{error}. The undo history is lost"));
        Vec::new()
    });
    let steps = entries.into_iter().filter_map(|entry| match entry.key {
        Key::OldStep(key) => Some((key, shelf.decode(entry, problems, |bytes| Ok(Arc::clone(bytes)))?)),
        _ => None,
    });
    let mut steps: BTreeMap<_, _> = steps.collect();
    let state = state.unwrap_or_else(|| {
        // With no cursor, nobody can tell which steps were undone.
        steps.remove(&OPEN_KEY);
        let (cell, heading) = land.source.generator.spawn();
        let mut player = PlayerBody::standing_in(cell, heading);
        player.is_flying = origin.terrain == Terrain::Void;
        State {
            player,
            hand: Hand::default(),
            clock: Clock::default(),
            history: Cursor::default(),
            places: Places::new(),
        }
    });
    let history = History::restore(state.history, steps, activity.encode());
    Ok((state, history, activity))
}

#[derive(Default)]
pub(super) struct Autosave {
    last: Option<Instant>,
    /// The `state` record as it was last sealed.
    state: Vec<u8>,
    /// The failure that the player has been told of.
    failure: Option<String>,
}

impl Game {
    /// Saves in the background if it is time. Call it often.
    pub fn autosave(&mut self) {
        if self.autosave.last.get_or_insert_with(Instant::now).elapsed() < AUTOSAVE_INTERVAL {
            return;
        }
        self.autosave.last = Some(Instant::now());
        self.seal();
        self.site.land.store.write_soon();
        self.memory_stats.sample(&self.site, &self.view.meshes);
        let failure = self.site.land.store.failure();
        match (&failure, std::mem::replace(&mut self.autosave.failure, failure.clone())) {
            (Some(cause), None) => self.events.push(Event::Problem(format!(
                "Cannot save {cause}. Your work is kept in memory, and saving is retried"
            ))),
            (None, Some(_)) => self.tell("Saving works again"),
            _ => {}
        }
    }

    /// Returns when everything is on the disk. A large edit that is under way is left out whole.
    pub fn save(&mut self) -> Result<(), StorageError> {
        // A read-only world has refused every edit, so it has no work to lose.
        if self.site.check_writable().is_err() {
            return Ok(());
        }
        self.seal();
        self.site.land.store.write_now()
    }

    /// Saves at the end of a run, however that went, and reports whichever of the two failed.
    pub fn save_after(&mut self, outcome: anyhow::Result<()>) -> anyhow::Result<()> {
        let saved = self.save();
        self.site.land.store.take_notices().iter().for_each(|notice| tracing::warn!("{notice}"));
        match (outcome, saved) {
            (outcome, Ok(())) => outcome,
            (Ok(()), Err(unsaved)) => Err(anyhow::anyhow!("cannot save {unsaved}")),
            (Err(error), Err(unsaved)) => Err(anyhow::anyhow!("{error:#}\nerror: cannot save {unsaved}")),
        }
    }

    /// Marks the world as it is now for the next write. Nothing can be sealed while an edit is under way, so
    /// this comes before any that may take long.
    pub fn seal(&mut self) {
        if self.site.check_idle().is_err() {
            return;
        }
        let (history, steps) = self.site.history.take_unsaved();
        self.site.land.stage_edits();
        let state = State {
            player: self.player.clone(),
            hand: self.hand.clone(),
            clock: self.clock,
            history,
            places: self.places.clone(),
        };
        let state = serde_json::to_vec(&state).expect("the state holds only what JSON can");
        // Whatever moves, moves with the clock, which is in the state; and every edit is in the history.
        if state != self.autosave.state || !steps.is_empty() {
            let mut batch = Batch::default();
            batch.rows.extend(
                steps.into_iter().map(|(key, bytes)| (Key::OldStep(key), bytes.map(Snapshot::Packed))),
            );
            batch.put(Key::record("activity"), compress(&self.site.activity.encode()));
            batch.put(Key::record("state"), state.clone());
            self.autosave.state = state;
            self.site.land.store.stage(batch);
        }
        self.site.land.store.seal();
    }
}
