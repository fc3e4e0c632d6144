//! Holds what is not yet on the disk, and writes it on a thread of its own.
//!
//! A change is first *staged*. *Sealing* marks all staged changes as one consistent state of the world,
//! and only sealed states are written, so the file never holds half an edit. What fails to be written
//! stays here and goes with the next attempt. Readers see the newest version, wherever it is.

use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use super::file::WorldFile;
use super::guard::GuardedFile;
use super::rows::{Batch, Entry, Key};
use super::{Cause, ReadOnly, StorageError};
use crate::geometry::position::{COLUMN_SECTIONS, ColumnPos, SectionPos};
use crate::world::cells::Cells;
use crate::world::codec::{DecodeError, Snapshot, decode_section};

/// What is sealed is written this soon even if nobody asks, as while the game is busy with a long edit.
const IDLE_WRITE_INTERVAL: std::time::Duration = std::time::Duration::from_millis(2500);

#[derive(Default)]
struct Unwritten {
    staged: Batch,
    sealed: Batch,
    /// What the writer has taken and is working on.
    writing: Arc<Batch>,
    /// Why the last write failed, if it did.
    failure: Option<String>,
    /// Where the world is. It changes if the world has to be rescued.
    path: PathBuf,
    /// What the player has yet to be told about the file.
    notices: Vec<String>,
}

/// The file and what is unwritten, shared with the writer and with the jobs that load columns.
pub struct Shelf {
    file: Mutex<GuardedFile>,
    read_only: Option<ReadOnly>,
    /// Held only for moments, so that the frame never waits for the disk.
    unwritten: Mutex<Unwritten>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shelf {
    pub fn path(&self) -> PathBuf {
        lock(&self.unwritten).path.clone()
    }

    pub fn read_only(&self) -> Option<&ReadOnly> {
        self.read_only.as_ref()
    }

    /// Reads from the file alone. This may wait for the writer.
    pub fn read<T>(&self, read: impl Fn(&WorldFile) -> Result<T, Cause>) -> Result<T, StorageError> {
        self.with_file(|file| file.read(read))
    }

    /// Uses the file, and then publishes what the game may ask about it without waiting for the disk.
    fn with_file<T>(&self, work: impl FnOnce(&mut GuardedFile) -> T) -> T {
        let mut file = lock(&self.file);
        let result = work(&mut file);
        let notices = file.take_notices();
        if !notices.is_empty() {
            let mut unwritten = lock(&self.unwritten);
            unwritten.notices.extend(notices);
            unwritten.path = file.path().to_owned();
        }
        result
    }

    /// Decodes a row. One that is damaged is described in `problems`, and its bytes are set aside.
    pub fn decode<T>(
        &self,
        entry: Entry,
        problems: &mut Vec<String>,
        decode: impl FnOnce(&Arc<[u8]>) -> Result<T, DecodeError>,
    ) -> Option<T> {
        let decoded = entry.checked().and_then(decode);
        if let Err(error) = &decoded {
            problems.push(format!(
                "{}: the {} is damaged: {error}. Its bytes are kept; see `cubelet check`",
                self.path().display(),
                entry.key
            ));
            lock(&self.unwritten).staged.damaged.insert(entry.key, entry.bytes);
        }
        decoded.ok()
    }

    /// The edited sections of a column. Those that cannot be read are left out and described in `problems`.
    pub fn column(&self, column: ColumnPos, problems: &mut Vec<String>) -> Vec<(SectionPos, Arc<Cells>)> {
        // Memory is read before the file: whatever leaves it in between has reached the file.
        let mut newer = std::collections::BTreeMap::new();
        let unwritten = lock(&self.unwritten);
        for batch in [&*unwritten.writing, &unwritten.sealed, &unwritten.staged] {
            let rows = batch
                .rows
                .range(Key::Section(column.section(0))..=Key::Section(column.section(COLUMN_SECTIONS - 1)));
            newer.extend(rows.filter_map(|(key, data)| Some((key.clone(), data.clone()?))));
        }
        drop(unwritten);

        let stored = self.with_file(|file| file.column(column));
        let stored = stored.into_iter().filter(|entry| !newer.contains_key(&entry.key));
        let stored = stored.filter_map(|entry| {
            Some((entry.key.clone(), self.decode(entry, problems, |bytes| decode_section(bytes))?))
        });
        let newer = newer.iter().filter_map(|(key, snapshot)| Some((key.clone(), snapshot.cells().ok()?)));
        stored
            .chain(newer)
            .filter_map(
                |(key, cells)| if let Key::Section(section) = key { Some((section, cells)) } else { None },
            )
            .collect()
    }

    /// Writes whatever is sealed.
    fn write(&self) -> Result<(), StorageError> {
        self.with_file(|file| self.write_to(file))
    }

    fn write_to(&self, file: &mut GuardedFile) -> Result<(), StorageError> {
        let batch = {
            let mut unwritten = lock(&self.unwritten);
            unwritten.writing = Arc::new(std::mem::take(&mut unwritten.sealed));
            Arc::clone(&unwritten.writing)
        };
        let result = file.write(&batch);
        let mut unwritten = lock(&self.unwritten);
        unwritten.writing = Arc::default();
        unwritten.failure = result.as_ref().err().map(StorageError::to_string);
        if result.is_err() || batch.rows.is_empty() {
            let mut newer = std::mem::replace(&mut unwritten.sealed, Arc::unwrap_or_clone(batch));
            unwritten.sealed.absorb(&mut newer);
        }
        result
    }
}

/// The game's end of the shelf. Dropping it stops the writer.
pub struct Store {
    pub shelf: Arc<Shelf>,
    writer: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Store {
    pub fn new(file: WorldFile) -> std::io::Result<Self> {
        let shelf = Arc::new(Shelf {
            unwritten: Mutex::new(Unwritten { path: file.path().to_owned(), ..Unwritten::default() }),
            read_only: file.read_only().cloned(),
            file: Mutex::new(GuardedFile::new(file)?),
        });
        if shelf.read_only.is_some() {
            return Ok(Self { shelf, writer: None });
        }
        let ((wake, woken), shared) = (mpsc::channel(), Arc::clone(&shelf));
        // A failure is left in `Unwritten::failure` for the game to show.
        let work = move || {
            while woken.recv_timeout(IDLE_WRITE_INTERVAL) != Err(RecvTimeoutError::Disconnected) {
                _ = shared.write();
            }
        };
        Ok(Self {
            shelf,
            writer: Some((wake, std::thread::Builder::new().name("autosave".to_owned()).spawn(work)?)),
        })
    }

    pub fn stage(&self, mut batch: Batch) {
        lock(&self.shelf.unwritten).staged.absorb(&mut batch);
    }

    pub fn stage_sections(&self, sections: impl IntoIterator<Item = (SectionPos, Snapshot)>) {
        let rows =
            sections.into_iter().map(|(section, snapshot)| (Key::Section(section), Some(snapshot))).collect();
        self.stage(Batch { rows, ..Batch::default() });
    }

    /// Declares that what is staged is a consistent state of the world.
    pub fn seal(&self) {
        let Unwritten { staged, sealed, .. } = &mut *lock(&self.shelf.unwritten);
        sealed.absorb(staged);
    }

    /// Has what is sealed written in the background.
    pub fn write_soon(&self) {
        self.writer.iter().for_each(|(wake, _)| _ = wake.send(()));
    }

    /// Returns when what is sealed is on the disk.
    pub fn write_now(&self) -> Result<(), StorageError> {
        self.shelf.write()
    }

    pub fn take_notices(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.shelf.unwritten).notices)
    }

    /// Why the last write failed, if it did.
    pub fn failure(&self) -> Option<String> {
        lock(&self.shelf.unwritten).failure.clone()
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        if let Some((wake, thread)) = self.writer.take() {
            drop(wake);
            _ = thread.join();
        }
    }
}
