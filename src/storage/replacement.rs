//! Notices that the file at a world's path is no longer the one that is open, as after a sync tool's visit.
//! SQLite would go on writing to the open one, which nobody can reach any more.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use percent_encoding::{NON_ALPHANUMERIC, percent_encode};
use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::Cause;
use super::file::WorldFile;

/// The device and the number of a file.
type Inode = (u64, u64);

pub struct ReplacementWatch {
    /// Absolute, so that it outlives a change of the working directory.
    path: PathBuf,
    inode: Option<Inode>,
}

impl ReplacementWatch {
    pub fn new(file: &WorldFile) -> std::io::Result<Self> {
        Ok(Self { path: std::path::absolute(file.path())?, inode: inode(file.path())? })
    }

    /// Whether the file has been deleted, moved, replaced, or overwritten in place. A failure that may pass, as on a
    /// network drive, is an error and not a replacement.
    pub fn is_replaced(&self, file: &WorldFile) -> Result<bool, Cause> {
        if inode(&self.path)? != self.inode {
            return Ok(true);
        }
        // The open connection answers from its cache, which no other program can change.
        let expected = fingerprint(&file.connection)?;
        match self.fingerprint_on_disk() {
            Ok(found) => Ok(found != expected),
            Err(error) => match error.sqlite_error_code() {
                Some(ErrorCode::SystemIoFailure | ErrorCode::CannotOpen | ErrorCode::OutOfMemory) => {
                    Err(error.into())
                }
                // It can be read, and is no world.
                _ => Ok(true),
            },
        }
    }

    /// Whether the path still leads to the file that was opened, whatever is in it now.
    pub fn is_same_file(&self) -> bool {
        inode(&self.path).is_ok_and(|found| found == self.inode)
    }

    /// Reads through SQLite, because on Unix closing any other handle of the file would release our lock on it.
    /// `immutable` makes it ignore that lock.
    fn fingerprint_on_disk(&self) -> rusqlite::Result<i64> {
        let path = percent_encode(self.path.as_os_str().as_encoded_bytes(), NON_ALPHANUMERIC);
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        fingerprint(&Connection::open_with_flags(format!("file:{path}?immutable=1"), flags)?)
    }
}

/// Tells one saved state from every other, since each save puts random bytes in one of the records.
fn fingerprint(connection: &Connection) -> rusqlite::Result<i64> {
    connection.query_row("SELECT CAST(total(checksum) AS INTEGER) FROM records", [], |row| row.get(0))
}

/// `None` if there is no such file. Windows lets nobody delete or replace a file that SQLite has open, so there
/// all files count as one.
fn inode(path: &Path) -> std::io::Result<Option<Inode>> {
    let metadata = match std::fs::metadata(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Ok(None);
        }
        found => found?,
    };
    cfg_select! {
        unix => {
            use std::os::unix::fs::MetadataExt;
            Ok(Some((metadata.dev(), metadata.ino())))
        }
        _ => Ok(metadata.is_file().then_some((0, 0))),
    }
}
