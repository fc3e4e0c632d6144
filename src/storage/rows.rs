//! The rows of a world file: their keys, their checksums, and batches of changes to them.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::IVec3;
use rusqlite::types::{Value, ValueRef};
use rusqlite::{Connection, Row, params_from_iter};

use crate::geometry::position::SectionPos;
use crate::world::codec::{DecodeError, Snapshot};

/// Names one row of the file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Record(String),
    Section(SectionPos),
    Step(i64),
}

/// The three tables that hold data, in the order of [`Key`]'s variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    Records,
    Sections,
    History,
}

impl Table {
    pub const ALL: [Self; 3] = [Self::Records, Self::Sections, Self::History];

    pub const fn name(self) -> &'static str {
        ["records", "sections", "history"][self as usize]
    }

    const fn key_columns(self) -> &'static str {
        ["name", "x, y, z", "step"][self as usize]
    }

    /// A query for the rows that [`entry`](Self::entry) reads.
    pub fn select(self, condition: &str) -> String {
        format!("SELECT checksum, data, {} FROM {} {condition}", self.key_columns(), self.name())
    }

    pub fn entry(self, row: &Row) -> rusqlite::Result<Entry> {
        let key = match self {
            Self::Records => Key::Record(row.get(2)?),
            Self::Sections => Key::Section(SectionPos(IVec3::new(row.get(2)?, row.get(3)?, row.get(4)?))),
            Self::History => Key::Step(row.get(2)?),
        };
        let bytes: Arc<[u8]> = row.get_ref(1)?.as_bytes().unwrap_or_default().into();
        let is_intact = row.get_ref(0)? == ValueRef::Integer(key.checksum(&bytes).into());
        Ok(Entry { key, bytes, is_intact })
    }
}

impl Key {
    pub fn record(name: &str) -> Self {
        Self::Record(name.to_owned())
    }

    fn place(&self) -> (Table, Vec<Value>) {
        match self {
            Self::Record(name) => (Table::Records, vec![name.clone().into()]),
            Self::Section(section) => (Table::Sections, section.0.to_array().map(Value::from).into()),
            Self::Step(step) => (Table::History, vec![(*step).into()]),
        }
    }

    /// The key is summed too, so that data which turns up under the wrong one is caught.
    fn checksum(&self, bytes: &[u8]) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        match self {
            Self::Record(name) => hasher.update(name.as_bytes()),
            Self::Section(section) => {
                section.0.to_array().iter().for_each(|at| hasher.update(&at.to_le_bytes()))
            }
            Self::Step(step) => hasher.update(&step.to_le_bytes()),
        }
        hasher.update(bytes);
        hasher.finalize()
    }
}

impl std::fmt::Display for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Record(name) => write!(f, "record `{name}`"),
            Self::Section(section) => {
                let corner = section.0.as_i64vec3() * 32;
                write!(f, "section at {} {} {}", corner.x, corner.y, corner.z)
            }
            Self::Step(step) => write!(f, "history step {step}"),
        }
    }
}

/// One row as it was read.
pub struct Entry {
    pub key: Key,
    pub bytes: Arc<[u8]>,
    is_intact: bool,
}

impl Entry {
    pub fn checked(&self) -> Result<&Arc<[u8]>, DecodeError> {
        if self.is_intact { Ok(&self.bytes) } else { Err(DecodeError::Checksum) }
    }
}

/// Changes to be written together. Records and steps are held as packed bytes; `None` deletes a row.
#[derive(Clone, Default)]
pub struct Batch {
    pub rows: BTreeMap<Key, Option<Snapshot>>,
    /// Rows that could not be read. Their bytes go to the `damaged` table before anything replaces them.
    pub damaged: BTreeMap<Key, Arc<[u8]>>,
}

impl Batch {
    pub fn put(&mut self, key: Key, bytes: impl Into<Arc<[u8]>>) {
        self.rows.insert(key, Some(Snapshot::Packed(bytes.into())));
    }

    /// Takes over the rows of a later batch.
    pub fn absorb(&mut self, later: &mut Self) {
        self.rows.extend(std::mem::take(&mut later.rows));
        self.damaged.append(&mut later.damaged);
    }
}

/// Writes a row with its checksum, or deletes it.
pub(super) fn write_row(connection: &Connection, key: &Key, bytes: Option<&[u8]>) -> rusqlite::Result<usize> {
    let (table, mut values) = key.place();
    let (name, columns, marks) = (table.name(), table.key_columns(), vec!["?"; values.len()].join(", "));
    let statement = match bytes {
        Some(_) => {
            format!("INSERT OR REPLACE INTO {name} ({columns}, checksum, data) VALUES ({marks}, ?, ?)")
        }
        None => format!("DELETE FROM {name} WHERE ({columns}) = ({marks})"),
    };
    values.extend(bytes.into_iter().flat_map(|bytes| [key.checksum(bytes).into(), bytes.to_vec().into()]));
    connection.prepare_cached(&statement)?.execute(params_from_iter(values))
}
