//! Catches panics, so that the world is saved before the program ends.

use std::panic::{self, AssertUnwindSafe};

use anyhow::{Result, anyhow};

/// Turns a panic into an error, so that the caller can still save. The panic itself has been printed by then.
pub fn catch_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(anyhow!("stopped by a bug in Cubelet or in a driver; the lines above say where"))
    })
}
