//! Keeps kira's mixer connected to the default sound device, through unplugging and plugging in.
//!
//! kira's own backend gives up for good if no other device is there at the moment when one is lost.

use std::convert::Infallible;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use kira::backend::cpal::cpal;
use kira::backend::cpal::cpal::traits::{DeviceTrait, HostTrait, StreamTrait};
use kira::backend::{Backend, Renderer};

use super::synth::SAMPLE_RATE;

/// How often a missing device is looked for, and a playing one checked.
const CHECK_INTERVAL: Duration = Duration::from_secs(1);
/// A device that takes no samples for this many checks in a row is opened again. Bluetooth is slow to start.
const MAX_STALLED_CHECKS: u32 = 3;
/// An upper bound on the length of any sound.
const LONGEST_SOUND_SECONDS: usize = 4;

/// The default device, whichever that is at the moment.
pub struct DefaultDevice {
    is_missing: Arc<AtomicBool>,
    /// The thread that watches the device ends when this is dropped.
    keep_alive: Option<Sender<Infallible>>,
}

impl DefaultDevice {
    pub fn is_missing(&self) -> bool {
        self.is_missing.load(Ordering::Relaxed)
    }
}

impl Backend for DefaultDevice {
    type Settings = ();
    type Error = std::io::Error;

    fn setup((): (), _: usize) -> std::io::Result<(Self, u32)> {
        Ok((Self { is_missing: Arc::default(), keep_alive: None }, SAMPLE_RATE))
    }

    fn start(&mut self, renderer: Renderer) -> std::io::Result<()> {
        let (keep_alive, owner) = channel();
        self.keep_alive = Some(keep_alive);
        let watcher = DeviceWatcher {
            mixer: Arc::new(Mutex::new(renderer)),
            is_missing: Arc::clone(&self.is_missing),
            owner,
        };
        std::thread::Builder::new().name("sound device".to_owned()).spawn(move || watcher.run()).map(drop)
    }
}

struct DeviceWatcher {
    mixer: Arc<Mutex<Renderer>>,
    is_missing: Arc<AtomicBool>,
    owner: Receiver<Infallible>,
}

/// What a stream's callbacks tell the watcher.
#[derive(Default)]
struct StreamHealth {
    has_played: AtomicBool,
    is_lost: AtomicBool,
}

impl DeviceWatcher {
    fn run(self) {
        loop {
            // ALSA prints its complaints unless the thread has somewhere else for them.
            #[cfg(target_os = "linux")]
            let _complaints = alsa::Output::local_error_handler();
            let Err(error) = self.play() else { return };
            if !self.is_missing.swap(true, Ordering::Relaxed) {
                tracing::debug!("no sound: {error:#}");
            }
            if !self.wait() {
                return;
            }
        }
    }

    /// Returns false if the game has ended meanwhile.
    fn wait(&self) -> bool {
        self.owner.recv_timeout(CHECK_INTERVAL) == Err(RecvTimeoutError::Timeout)
    }

    /// Plays on the default device until the game ends, or until that device fails or is no longer the default.
    fn play(&self) -> Result<()> {
        let host = cpal::default_host();
        let device = host.default_output_device().context("there is no device")?;
        let (id, health) = (device.id().ok(), Arc::new(StreamHealth::default()));
        let _stream = self.open_stream(&device, &health)?;
        self.is_missing.store(false, Ordering::Relaxed);
        tracing::debug!("the sound device is open");

        let mut stalled_checks = 0;
        while self.wait() {
            let has_played = health.has_played.swap(false, Ordering::Relaxed);
            stalled_checks = if has_played { 0 } else { stalled_checks + 1 };
            if health.is_lost.load(Ordering::Relaxed) || stalled_checks >= MAX_STALLED_CHECKS {
                bail!("the device has stopped");
            }
            // On macOS the stream follows the default by itself, and asking makes it crackle.
            if !cfg!(target_os = "macos") && host.default_output_device().and_then(|now| now.id().ok()) != id
            {
                bail!("another device is now the default");
            }
        }
        Ok(())
    }

    fn open_stream(&self, device: &cpal::Device, health: &Arc<StreamHealth>) -> Result<cpal::Stream> {
        let config = device.default_output_config()?.config();
        self.restart_mixer(config.sample_rate);
        let (mixer, channels) = (Arc::clone(&self.mixer), config.channels);
        let (on_data, on_error) = (Arc::clone(health), Arc::clone(health));
        let fill = move |samples: &mut [f32], _: &cpal::OutputCallbackInfo| {
            on_data.has_played.store(true, Ordering::Relaxed);
            // The watcher takes the lock only while there is no stream.
            let Ok(mut mixer) = mixer.try_lock() else { return samples.fill(0.0) };
            mixer.on_start_processing();
            mixer.process(samples, channels);
        };
        let note = move |error: cpal::Error| {
            use cpal::ErrorKind::{DeviceNotAvailable, HostUnavailable, StreamInvalidated};
            if matches!(error.kind(), DeviceNotAvailable | HostUnavailable | StreamInvalidated) {
                on_error.is_lost.store(true, Ordering::Relaxed);
            }
        };
        let stream = device.build_output_stream(config, fill, note, None)?;
        stream.play()?;
        Ok(stream)
    }

    /// Discards the sounds that were queued while there was no device, so that they do not all play at once.
    fn restart_mixer(&self, sample_rate: u32) {
        let Ok(mut mixer) = self.mixer.lock() else { return };
        mixer.on_change_sample_rate(SAMPLE_RATE);
        mixer.on_start_processing();
        mixer.process(&mut vec![0.0; LONGEST_SOUND_SECONDS * SAMPLE_RATE as usize], 1);
        mixer.on_change_sample_rate(sample_rate);
    }
}
