//! Opens a renderer on the best adapter that works, at the start and again after a device has failed.

use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};

use super::Renderer;
use super::adapters::{self, Candidate};

const NO_ADAPTER: &str = "no graphics adapter was found. Install your GPU's Vulkan or OpenGL driver; on Debian and \
    Ubuntu, `sudo apt-get install mesa-vulkan-drivers libvulkan1` also gives one that needs no GPU";
/// An adapter is passed over once this many of its devices have failed.
const DEVICES_PER_ADAPTER: usize = 2;
/// Failures are forgotten when a device still works this long after the last of them.
const FORGET_AFTER: Duration = Duration::from_secs(60);

/// What outlives a device.
#[derive(Default)]
pub struct DeviceRecovery {
    /// The adapter of each device that has failed lately.
    failed: Vec<wgpu::AdapterInfo>,
    last_failure: Option<DeviceFailure>,
}

struct DeviceFailure {
    at: Instant,
    message: String,
    bytes_uploaded: u64,
}

impl DeviceRecovery {
    /// Calls `attempt` with one adapter after another, until it makes a renderer, and whatever goes with one.
    pub fn open<T>(
        &self,
        descriptor: &dyn Fn() -> wgpu::InstanceDescriptor,
        mut attempt: impl FnMut(Candidate) -> Result<(Renderer, T)>,
    ) -> Result<(Renderer, T)> {
        let mut first_error = None;
        for candidate in adapters::candidates(descriptor) {
            let info = candidate.adapter.get_info();
            if self.failed.iter().filter(|&failed| *failed == info).count() >= DEVICES_PER_ADAPTER {
                continue;
            }
            let name = format!("{} ({:?})", info.name, info.backend);
            match attempt(candidate) {
                Ok((mut renderer, rest)) => {
                    tracing::debug!("drawing with {name}");
                    if let Some(failure) = &self.last_failure {
                        renderer.take_over(failure.bytes_uploaded);
                    }
                    return Ok((renderer, rest));
                }
                Err(error) => {
                    let error = error.context(format!("cannot draw with {name}"));
                    tracing::warn!("{error:#}");
                    first_error.get_or_insert(error);
                }
            }
        }
        Err(match &self.last_failure {
            Some(failure) => anyhow!("{}, and no other device works", failure.message),
            None => first_error.unwrap_or_else(|| anyhow!(NO_ADAPTER)),
        })
    }

    pub fn note_failure(&mut self, adapter: wgpu::AdapterInfo, bytes_uploaded: u64, error: &anyhow::Error) {
        self.failed.push(adapter);
        self.last_failure =
            Some(DeviceFailure { at: Instant::now(), message: format!("{error:#}"), bytes_uploaded });
    }

    pub fn note_success(&mut self) {
        if self.last_failure.as_ref().is_some_and(|failure| failure.at.elapsed() > FORGET_AFTER) {
            self.failed.clear();
        }
    }
}
