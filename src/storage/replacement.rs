//! Notices that the file at a world's path is no longer the one that is open, as after a sync tool's visit.
//! SQLite would go on writing to the open one, which nobody can reach any more.

use std::path::{Path, PathBuf};

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::{Connection, OpenFlags};

use super::Cause;
use super::file::WorldFile;

pub struct ReplacementWatch {
    /// Absolute, so that it outlives a change of the working directory.
    path: PathBuf,
    inode: Option<(u64, u64)>,
}

impl ReplacementWatch {
    pub fn new(file: &WorldFile) -> std::io::Result<Self> {
        Ok(Self { path: std::path::absolute(file.path())?, inode: inode(file.path()) })
    }

    /// Whether the file has been deleted, moved, replaced, or overwritten in place.
    pub fn is_replaced(&self, file: &WorldFile) -> Result<bool, Cause> {
        // The open connection answers from its cache, which no other program can change.
        Ok(inode(&self.path) != self.inode
            || Some(fingerprint(&file.connection)?) != self.fingerprint_on_disk())
    }

    /// Reads through SQLite, because on Unix closing any other handle of the file would release our lock on it.
    /// `immutable` makes it ignore that lock.
    fn fingerprint_on_disk(&self) -> Option<i64> {
        let path = percent_encode(self.path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        fingerprint(&Connection::open_with_flags(format!("file:{path}?immutable=1"), flags).ok()?).ok()
    }
}

/// Tells one saved state from another, since each save rewrites some of the records.
fn fingerprint(connection: &Connection) -> rusqlite::Result<i64> {
    connection.query_row("SELECT CAST(total(checksum) AS INTEGER) FROM records", [], |row| row.get(0))
}

/// The device and the number of a file. Windows lets nobody delete or replace a file that SQLite has open.
fn inode(path: &Path) -> Option<(u64, u64)> {
    let metadata = std::fs::metadata(path).ok()?;
    cfg_select! {
        unix => {
            use std::os::unix::fs::MetadataExt;
            Some((metadata.dev(), metadata.ino()))
        }
        _ => metadata.is_file().then_some((0, 0)),
    }
}
