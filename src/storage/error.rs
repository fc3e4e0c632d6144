//! Why a world file cannot be opened, read or written.

use std::path::{Path, PathBuf};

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
        "the file is empty, so whatever it held is gone; it was left untouched. Restore a backup, or delete it to start a new world"
    )]
    Empty,
    #[error(
        "this world needs a newer Cubelet (it has {what} version {found}, and this one knows {known}); it was left untouched"
    )]
    TooNew { what: &'static str, found: u32, known: u32 },
    #[error("this world is open in another Cubelet; close that first")]
    InUse,
    #[error("the world is damaged ({0}); `cubelet check --repair` copies out all that can be saved")]
    Damaged(String),
    #[error(transparent)]
    ReadOnly(#[from] ReadOnly),
    #[error("{0}")]
    Io(#[from] std::io::Error),
    #[error("{0}")]
    Database(rusqlite::Error),
}

/// Why a world can be visited but not changed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReadOnly {
    #[error("this world is read-only, because its file or folder cannot be written")]
    Protected,
    #[error(
        "this world is read-only, because its file is damaged ({0}); the pause menu or `cubelet check --repair` copies out all that can be saved"
    )]
    Damaged(String),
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
