//! Turns a device's failure into an error, however wgpu reports it.
//!
//! Most failures arrive through the device's callbacks. Once a device is lost, though, wgpu and egui's
//! painter also panic: in `Device::poll`, in uploads, and when a surface is dropped.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Once, OnceLock};

use anyhow::{Result, bail};

thread_local! {
    /// The device whose calls this thread is making inside [`DeviceFault::guard`].
    static GUARDED: RefCell<Option<DeviceFault>> = const { RefCell::new(None) };
}

/// A device's first error, or why it was lost. A device that has one is of no further use.
#[derive(Clone, Default)]
pub struct DeviceFault(Arc<OnceLock<String>>);

impl DeviceFault {
    pub fn watch(device: &wgpu::Device) -> Self {
        let fault = Self::default();
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error| on_error.set(error.to_string())));
        device.set_device_lost_callback(move |_, why| on_loss.set(format!("the device was lost ({why})")));
        fault
    }

    pub fn set(&self, cause: String) {
        _ = self.0.set(cause);
    }

    pub fn is_set(&self) -> bool {
        self.0.get().is_some()
    }

    /// Fails if the device has.
    pub fn check(&self) -> Result<()> {
        self.0.get().map_or(Ok(()), |cause| bail!("the GPU failed: {cause}"))
    }

    /// Runs `work`, and fails if the device has failed by the end of it. A panic that follows the device's
    /// failure becomes that error and is not printed; any other panic goes on as usual.
    pub fn guard<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        silence_guarded_panics();
        let outer = GUARDED.replace(Some(self.clone()));
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        GUARDED.set(outer);
        self.check()?;
        outcome.unwrap_or_else(|panic| panic::resume_unwind(panic))
    }

    /// Drops something that belongs to the device, whether or not that has failed.
    pub fn dispose<T>(&self, resource: T) {
        _ = self.guard(|| {
            drop(resource);
            Ok(())
        });
    }
}

fn silence_guarded_panics() {
    static INSTALLED: Once = Once::new();
    // The hook cannot be changed during a panic.
    if std::thread::panicking() {
        return;
    }
    INSTALLED.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            let is_expected =
                GUARDED.try_with(|fault| fault.borrow().as_ref().is_some_and(DeviceFault::is_set));
            if is_expected == Ok(true) {
                tracing::debug!("after the GPU failed: {panic}")
            } else {
                usual(panic)
            }
        }));
    });
}
