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
/// While a driver resets, its adapter is missing or opens no device. Software is not accepted for this long.
const DRIVER_RESET_TIMEOUT: Duration = Duration::from_secs(5);
const RETRY_INTERVAL: Duration = Duration::from_millis(500);

/// Remembers which devices have failed, to choose the next one.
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
    /// Just after a real GPU has failed, this may block for up to [`DRIVER_RESET_TIMEOUT`].
    pub fn open<T>(
        &self,
        descriptor: &dyn Fn() -> wgpu::InstanceDescriptor,
        mut attempt: impl FnMut(Candidate) -> Result<(Renderer, T)>,
    ) -> Result<(Renderer, T)> {
        while self.may_be_resetting() {
            let hardware = adapters::candidates(descriptor)
                .filter(|candidate| is_hardware(&candidate.adapter.get_info()));
            if let Ok(opened) = self.open_first(hardware, &mut attempt) {
                return Ok(opened);
            }
            std::thread::sleep(RETRY_INTERVAL);
        }
        self.open_first(adapters::candidates(descriptor), &mut attempt)
    }

    /// Whether a real GPU failed so recently that its driver may still be restarting.
    fn may_be_resetting(&self) -> bool {
        self.failed.last().is_some_and(is_hardware)
            && self.last_failure.as_ref().is_some_and(|failure| failure.at.elapsed() < DRIVER_RESET_TIMEOUT)
    }

    /// Tries each candidate once.
    fn open_first<T>(
        &self,
        candidates: impl Iterator<Item = Candidate>,
        attempt: &mut impl FnMut(Candidate) -> Result<(Renderer, T)>,
    ) -> Result<(Renderer, T)> {
        let mut first_error = None;
        for candidate in candidates {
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

fn is_hardware(adapter: &wgpu::AdapterInfo) -> bool {
    adapter.device_type != wgpu::DeviceType::Cpu
}
