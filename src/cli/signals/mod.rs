//! Turns the system's requests to end the program into a flag, so that it can save first.

#[cfg(windows)]
mod windows;

#[cfg(windows)]
pub use self::windows::catch;

/// The flag that is set when the program is to end.
#[cfg(unix)]
pub fn catch() -> std::io::Result<std::sync::Arc<std::sync::atomic::AtomicBool>> {
    use std::sync::Arc;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    let flag = Arc::default();
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        signal_hook::flag::register(signal, Arc::clone(&flag))?;
    }
    // Going over a limit on file size should fail the write, as a full disk does, and not end the program.
    signal_hook::flag::register(SIGXFSZ, Arc::default())?;
    Ok(flag)
}
