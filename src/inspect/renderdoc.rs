//! Asks RenderDoc for a frame, if the game was started under it.
//!
//! wgpu's own capture calls are compiled out of release builds, so this calls RenderDoc's API itself.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_int, c_void};
use std::path::PathBuf;
use std::ptr::null_mut;

use renderdoc_sys::{RENDERDOC_API_1_1_2 as Api, eRENDERDOC_API_Version_1_1_2 as VERSION};

pub struct RenderDoc(Api);

impl RenderDoc {
    /// Never loads RenderDoc: it must be there before the graphics API is, or it hooks nothing.
    pub fn attached() -> Option<Self> {
        let library = loaded_library()?;
        let mut api: *mut c_void = null_mut();
        // SAFETY: this is the signature of `RENDERDOC_GetAPI`. On success it points `api` at a table of the
        // version asked for, and both live as long as the process.
        unsafe {
            let get_api = library
                .get::<unsafe extern "C" fn(u32, *mut *mut c_void) -> c_int>(b"RENDERDOC_GetAPI\0")
                .ok()?;
            (get_api(VERSION, &raw mut api) == 1).then(|| Self(*api.cast::<Api>()))
        }
    }

    pub fn begin_frame(&self) {
        if let Some(start) = self.0.StartFrameCapture {
            // SAFETY: null stands for whichever device and window there are.
            unsafe { start(null_mut(), null_mut()) };
        }
    }

    /// The file that RenderDoc wrote.
    pub fn end_frame(&self) -> Option<PathBuf> {
        let (end, count, get) = (self.0.EndFrameCapture?, self.0.GetNumCaptures?, self.0.GetCapture?);
        // SAFETY: as above; and `GetCapture` is first asked how long the path is, with its terminator, and
        // then given a buffer of that length.
        let path = unsafe {
            let latest = (end(null_mut(), null_mut()) == 1).then(|| count().checked_sub(1))??;
            let mut length = 0;
            get(latest, null_mut(), &raw mut length, null_mut());
            let mut path = vec![0_u8; length as usize + 1];
            get(latest, path.as_mut_ptr().cast(), &raw mut length, null_mut());
            path
        };
        Some(CStr::from_bytes_until_nul(&path).ok()?.to_str().ok()?.into())
    }
}

#[cfg(target_os = "linux")]
fn loaded_library() -> Option<libloading::Library> {
    const RTLD_NOLOAD: c_int = 4;
    // SAFETY: with `RTLD_NOLOAD` nothing is loaded, so no initialiser runs.
    unsafe {
        libloading::os::unix::Library::open(
            Some("librenderdoc.so"),
            libloading::os::unix::RTLD_NOW | RTLD_NOLOAD,
        )
    }
    .ok()
    .map(Into::into)
}

#[cfg(windows)]
fn loaded_library() -> Option<libloading::Library> {
    libloading::os::windows::Library::open_already_loaded("renderdoc.dll").ok().map(Into::into)
}

#[cfg(not(any(target_os = "linux", windows)))]
fn loaded_library() -> Option<libloading::Library> {
    None
}
