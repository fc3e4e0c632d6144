//! The one way out of the window, which saves before it touches the GPU.

use std::panic::{self, AssertUnwindSafe};

use anyhow::{Result, anyhow};

use super::EventHandler;

/// Turns a panic into an error, so that the caller can still save. The panic itself has been printed by then.
pub fn catch_panic<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(anyhow!("stopped by a bug in Cubelet or in a driver; the lines above say where"))
    })
}

impl EventHandler {
    /// Saves, and then closes the window and the world. Does nothing the second time.
    pub(super) fn shut_down(&mut self) {
        self.save_world();
        if let Some(app) = &mut self.app {
            app.save_settings();
            if self.outcome.is_ok() {
                self.outcome = catch_panic(|| {
                    app.take_thumbnail();
                    Ok(())
                });
                self.save_world();
            }
        }
        // The world's file is closed first, and the GPU last.
        self.game = None;
        if let Some(mut app) = self.app.take() {
            app.session = None;
        }
    }

    fn save_world(&mut self) {
        let session = self.app.as_mut().and_then(|app| app.session.as_mut());
        if let Some(game) = session.map(|session| &mut session.game).or(self.game.as_mut()) {
            self.outcome = game.save_after(std::mem::replace(&mut self.outcome, Ok(())));
        }
    }
}
