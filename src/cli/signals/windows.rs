//! Ctrl+C, closing the console, logging off and shutting down.
//!
//! For the last three, Windows ends the process as soon as the handler returns. So the handlers never do: they
//! run on threads of their own, and the main thread ends the process when it has saved.

#![allow(unsafe_code)]

use std::io;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, mpsc};

use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, TRUE, WPARAM};
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CreateWindowExW, DefWindowProcW, DispatchMessageW, GetMessageW, MSG, RegisterClassW, WM_CLOSE,
    WM_ENDSESSION, WNDCLASSW,
};
use windows_sys::core::BOOL;
use windows_sys::w;

static IS_ENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The flag that is set when the program is to end.
pub fn catch() -> io::Result<Arc<AtomicBool>> {
    // SAFETY: the handler is a plain function that may run on any thread at any time.
    if unsafe { SetConsoleCtrlHandler(Some(on_console_event), TRUE) } == 0 {
        return Err(io::Error::last_os_error());
    }
    // A program that links user32 hears of logging off only through a top-level window, and `run` has none.
    let (sender, created) = mpsc::channel();
    std::thread::Builder::new().name("session end".to_owned()).spawn(move || {
        _ = sender.send(create_hidden_window());
        dispatch_messages();
    })?;
    if let Ok(Err(error)) = created.recv() {
        tracing::warn!("logging off will not wait for the world to be saved: {error}");
    }
    Ok(Arc::clone(&IS_ENDING))
}

fn end_and_wait() -> ! {
    IS_ENDING.store(true, Ordering::Relaxed);
    loop {
        std::thread::park();
    }
}

extern "system" fn on_console_event(event: u32) -> BOOL {
    if !matches!(event, CTRL_C_EVENT | CTRL_BREAK_EVENT) {
        end_and_wait();
    }
    IS_ENDING.store(true, Ordering::Relaxed);
    TRUE
}

extern "system" fn on_message(window: HWND, message: u32, wparam: WPARAM, lparam: LPARAM) -> LRESULT {
    match message {
        // With a `wparam` of 0, logging off was cancelled.
        WM_ENDSESSION if wparam != 0 => end_and_wait(),
        // `taskkill` asks in this way.
        WM_CLOSE => end_and_wait(),
        // SAFETY: the arguments are those that Windows passed in.
        _ => unsafe { DefWindowProcW(window, message, wparam, lparam) },
    }
}

fn create_hidden_window() -> io::Result<()> {
    let name = w!("cubelet session end");
    // SAFETY: the name is static and ends in a zero, and each null pointer is one that the call allows.
    let window = unsafe {
        let module = GetModuleHandleW(null());
        let class = WNDCLASSW {
            lpfnWndProc: Some(on_message),
            hInstance: module,
            lpszClassName: name,
            ..Default::default()
        };
        RegisterClassW(&class);
        CreateWindowExW(0, name, null(), 0, 0, 0, 0, 0, null_mut(), null_mut(), module, null())
    };
    if window.is_null() { Err(io::Error::last_os_error()) } else { Ok(()) }
}

fn dispatch_messages() {
    let mut message = MSG::default();
    // SAFETY: `message` is valid for writing, and is dispatched only after it has been filled in.
    unsafe {
        while GetMessageW(&mut message, null_mut(), 0, 0) > 0 {
            DispatchMessageW(&message);
        }
    }
}
