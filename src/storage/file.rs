//! The SQLite database: opening, locking, reading and writing it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use glam::IVec3;
use rusqlite::{Connection, OpenFlags, params};

use super::error::Cause;
use super::origin::Origin;
use super::rows::{Batch, Entry, Key, Table, write_row};
use crate::geometry::position::{ColumnPos, SectionPos};
use crate::world::codec::Snapshot;
use crate::world::terrain::GENERATOR_VERSION;

/// "CBLT", in the database's header.
const APPLICATION_ID: i32 = 0x4342_4c54;
pub const FORMAT_VERSION: u32 = 1;
/// No SQLite database is smaller, and SQLite takes some smaller files for empty ones.
const SMALLEST_DATABASE: u64 = 512;

const SCHEMA: &str = "
    CREATE TABLE records (name TEXT PRIMARY KEY, checksum INTEGER NOT NULL, data BLOB NOT NULL);
    CREATE TABLE sections (x INTEGER, y INTEGER, z INTEGER, checksum INTEGER NOT NULL, data BLOB NOT NULL,
                           PRIMARY KEY (x, z, y));
    CREATE TABLE history (step INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, data BLOB NOT NULL);
    CREATE TABLE damaged (what TEXT NOT NULL, data BLOB);";

/// An open world file. No other process can open it meanwhile.
pub struct WorldFile {
    pub path: PathBuf,
    pub(super) connection: Connection,
}

impl WorldFile {
    /// Opens a world, first creating it from `origin` if the file is missing or empty.
    pub fn open_or_create(path: &Path, origin: Origin) -> Result<Self, Cause> {
        if let Some(folder) = path.parent() {
            std::fs::create_dir_all(folder)?;
        }
        let mut file = Self::connect(path, OpenFlags::SQLITE_OPEN_CREATE)?;
        if file.pragma("page_count")? == 0 {
            let transaction = file.connection.transaction()?;
            transaction.execute_batch(SCHEMA)?;
            transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
            transaction.pragma_update(None, "user_version", FORMAT_VERSION)?;
            write_row(
                &transaction,
                &Key::record("origin"),
                Some(&serde_json::to_vec(&origin).map_err(std::io::Error::from)?),
            )?;
            transaction.commit()?;
        }
        file.claim()?;
        Ok(file)
    }

    /// Connects to a file that exists, and reads nothing yet.
    pub(super) fn connect(path: &Path, flags: OpenFlags) -> Result<Self, Cause> {
        match std::fs::metadata(path) {
            Ok(found) if !found.is_file() || (1..SMALLEST_DATABASE).contains(&found.len()) => {
                return Err(Cause::NotAWorld);
            }
            Err(error) if !flags.contains(OpenFlags::SQLITE_OPEN_CREATE) => return Err(error.into()),
            _ => {}
        }
        // An absolute path, so that SQLite cannot take a name such as `:memory:` or `file:x` for an order.
        let connection = Connection::open_with_flags(
            std::path::absolute(path)?,
            flags | OpenFlags::SQLITE_OPEN_READ_WRITE,
        )?;
        connection.busy_timeout(Duration::from_millis(250))?;
        Ok(Self { path: path.to_owned(), connection })
    }

    /// Checks that this is a world that we understand, and locks it until it is closed.
    pub(super) fn claim(&self) -> Result<(), Cause> {
        if self.pragma("application_id")? != i64::from(APPLICATION_ID) {
            return Err(Cause::NotAWorld);
        }
        let found = self.pragma("user_version")? as u32;
        if found > FORMAT_VERSION {
            return Err(Cause::TooNew { what: "format", found, known: FORMAT_VERSION });
        }
        // With a rollback journal, unlike a write-ahead log, every finished save is in the one file.
        match self.connection.execute_batch(
            "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; BEGIN EXCLUSIVE; COMMIT",
        ) {
            // A world that cannot be written can still be visited. Saving says what is wrong.
            Err(error) if error.sqlite_error_code() != Some(rusqlite::ErrorCode::ReadOnly) => {
                Err(error.into())
            }
            _ => Ok(()),
        }
    }

    fn pragma(&self, name: &str) -> rusqlite::Result<i64> {
        self.connection.pragma_query_value(None, name, |row| row.get(0))
    }

    pub fn origin(&self) -> Result<Origin, Cause> {
        let entry = self.record("origin")?.ok_or_else(|| Cause::Damaged("its seed is missing".to_owned()))?;
        let bytes =
            entry.checked().map_err(|error| Cause::Damaged(format!("the record of its seed: {error}")))?;
        // The version is read on its own first: a newer generator may come with terrains that we cannot name.
        let fields: serde_json::Value = serde_json::from_slice(bytes).unwrap_or_default();
        match fields["generator"].as_u64().map(|found| found as u32) {
            Some(found) if found > GENERATOR_VERSION => {
                Err(Cause::TooNew { what: "terrain generator", found, known: GENERATOR_VERSION })
            }
            _ => serde_json::from_value(fields)
                .map_err(|error| Cause::Damaged(format!("the record of its seed: {error}"))),
        }
    }

    pub fn record(&self, name: &str) -> Result<Option<Entry>, Cause> {
        Ok(self.entries(Table::Records, "WHERE name = ?", [name])?.pop())
    }

    pub fn column(&self, column: ColumnPos) -> Result<Vec<Entry>, Cause> {
        self.entries(Table::Sections, "WHERE x = ? AND z = ?", [column.x, column.z])
    }

    pub fn history(&self) -> Result<Vec<Entry>, Cause> {
        self.entries(Table::History, "", [])
    }

    /// Every section that has been edited.
    pub fn edited_sections(&self) -> Result<Vec<SectionPos>, Cause> {
        let mut statement = self.connection.prepare("SELECT x, y, z FROM sections")?;
        let rows = statement
            .query_map([], |row| Ok(SectionPos(IVec3::new(row.get(0)?, row.get(1)?, row.get(2)?))))?;
        Ok(rows.collect::<Result<_, _>>()?)
    }

    fn entries(
        &self,
        table: Table,
        condition: &str,
        values: impl rusqlite::Params,
    ) -> Result<Vec<Entry>, Cause> {
        let mut statement = self.connection.prepare_cached(&table.select(condition))?;
        let entries = statement.query_map(values, |row| table.entry(row))?;
        Ok(entries.collect::<Result<_, _>>()?)
    }

    /// Writes all of a batch or none of it, and returns when it is on the disk.
    pub fn write(&mut self, batch: &Batch) -> Result<(), Cause> {
        let transaction = self.connection.transaction()?;
        for (key, bytes) in &batch.damaged {
            let keep = "INSERT INTO damaged SELECT ?1, ?2 WHERE NOT EXISTS (SELECT 1 FROM damaged WHERE what = ?1 AND data = ?2)";
            transaction.execute(keep, params![key.to_string(), &bytes[..]])?;
        }
        for (key, data) in &batch.rows {
            write_row(&transaction, key, data.as_ref().map(Snapshot::bytes).as_deref())?;
        }
        Ok(transaction.commit()?)
    }
}
