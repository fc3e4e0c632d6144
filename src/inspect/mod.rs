//! Captures: one frame with all that was sent to the GPU for it, saved in a folder, and the checks on it.

pub mod capture;
pub mod images;
mod manifest;
mod page;
mod renderdoc;
pub mod report;
