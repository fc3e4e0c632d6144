//! The world file, and the thread that writes it. `docs/world-format.md` describes the format.

pub mod atomic;
pub mod check;
pub mod file;
pub mod library;
pub mod store;
pub mod text;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::world::terrain::Terrain;

/// The extension of a world file.
pub const EXTENSION: &str = "cubelet";

/// What unedited terrain is made from. It is written once, when the world is created.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Origin {
    pub seed: i64,
    pub terrain: Terrain,
    pub generator: u32,
}

#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct StorageError {
    pub path: PathBuf,
    pub cause: Cause,
}

#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("this is not a Cubelet world; it was left untouched")]
    NotAWorld,
    #[error(
        "this world needs a newer Cubelet (it has {what} version {found}, and this one knows {known}); it was left untouched"
    )]
    TooNew { what: &'static str, found: u32, known: u32 },
    #[error("this world is open in another Cubelet; close that first")]
    InUse,
    #[error("the world is damaged ({0}); `cubelet check --repair` copies out all that can be saved")]
    Damaged(String),
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("{0}")]
    Database(rusqlite::Error),
}

impl Cause {
    pub fn at(self, path: &Path) -> StorageError {
        StorageError { path: path.to_owned(), cause: self }
    }
}

impl From<rusqlite::Error> for Cause {
    fn from(error: rusqlite::Error) -> Self {
        use rusqlite::ErrorCode::*;
        let explained = |cause: &str| Self::Io(std::io::Error::other(format!("{cause} ({error})")));
        match error.sqlite_error_code() {
            Some(NotADatabase) => Self::NotAWorld,
            Some(DatabaseBusy | DatabaseLocked) => Self::InUse,
            Some(DatabaseCorrupt) => Self::Damaged(error.to_string()),
            Some(DiskFull | SystemIoFailure) => explained("the disk is full or failing"),
            Some(ReadOnly | CannotOpen | PermissionDenied) => {
                explained("the file or its folder cannot be written")
            }
            _ => Self::Database(error),
        }
    }
}
