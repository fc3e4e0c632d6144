//! The window's event loop.
//!
//! `input` turns events into actions, `frame` ticks and draws, and `session` opens and closes worlds.

mod desktop;
mod display;
mod frame;
pub mod gamepad;
mod input;
mod painter;
mod pointer;
mod session;
mod shutdown;
pub mod sound;
mod swapchain;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use self::display::Display;
use self::frame::Screen;
use self::input::Input;
use self::session::Session;
pub use self::shutdown::catch_panic;
use crate::command::Context;
use crate::command::runner::Runner;
use crate::game::{Game, Options};
use crate::settings::Settings;
use crate::settings::file::SettingsFile;

const NO_DISPLAY: &str = "there is no display to open a window on. Run this in a desktop session, or under `xvfb-run`; \
    `cubelet run` and `cubelet render` need no display. On Debian and Ubuntu, X11 also needs `libxkbcommon-x11-0`";
/// While nothing is drawn, the loop still wakes this often, for signals, saving and gamepads.
const IDLE_INTERVAL: Duration = Duration::from_millis(50);

/// What the command line asks of the window.
pub struct Launch {
    /// With none, the title screen shows.
    pub world: Option<PathBuf>,
    pub options: Options,
    pub script: Option<Runner>,
    pub size: Option<[u32; 2]>,
    /// Changes the settings for this run alone.
    pub overrides: Box<dyn Fn(&mut Settings)>,
    pub interrupted: Arc<AtomicBool>,
}

pub fn run(launch: Launch) -> Result<()> {
    let event_loop = open_event_loop()?;
    // The world is opened first, so that no window flashes up for one that is refused.
    let game = launch.world.as_deref().map(|path| Game::open(path, &launch.options)).transpose()?;
    let mut handler = EventHandler { launch, game, app: None, outcome: Ok(()) };
    let ran = catch_panic(|| {
        event_loop.run_app(&mut handler).map_err(|error| anyhow!("the window system failed: {error}"))
    });
    handler.outcome = handler.outcome.and(ran);
    // `exiting` has done this already, unless the loop itself failed.
    handler.shut_down();
    handler.outcome
}

fn open_event_loop() -> Result<EventLoop<()>> {
    // winit panics where a library of the window system is missing.
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| ()));
    let opened = std::panic::catch_unwind(EventLoop::new);
    std::panic::set_hook(hook);
    opened.ok().and_then(Result::ok).ok_or_else(|| anyhow!(NO_DISPLAY))
}

/// All that exists once there is a window.
struct App {
    screen: Screen,
    session: Option<Session>,
    input: Input,
    settings_file: Option<SettingsFile>,
    sounds: sound::Speakers,
    threads: usize,
    is_quitting: bool,
}

impl App {
    fn new(event_loop: &ActiveEventLoop, launch: &Launch, game: &mut Option<Game>) -> Result<Self> {
        let mut screen = Screen::new(Display::open(event_loop, launch.size)?);
        screen.join_desktop();
        // A script runs the same for everyone, whatever their settings.
        let mut settings_file = None;
        if let Some((mut file, settings)) =
            launch.script.is_none().then(SettingsFile::of_user).and_then(Result::ok)
        {
            screen.settings = settings;
            if file.is_new {
                let adapter = screen.display.renderer()?.gpu.adapter.get_info();
                screen.settings.suit(&adapter).into_iter().for_each(|notice| screen.say(&notice, false));
                file.save(&screen.settings)
                    .err()
                    .into_iter()
                    .for_each(|error| screen.say(&format!("{error:#}"), true));
            }
            file.problems.iter().for_each(|problem| screen.say(problem, true));
            screen.interface.remarks.clone_from(&file.problems);
            settings_file = Some(file);
        }
        screen.settings.hints &= launch.script.is_none();
        (launch.overrides)(&mut screen.settings);
        settings_file.iter_mut().for_each(|file| file.assume(&screen.settings));

        let remarks = &mut screen.interface.remarks;
        let (input, sounds) = if launch.script.is_none() {
            (Input::new(remarks), sound::Speakers::open(remarks))
        } else {
            Default::default()
        };
        let mut app = Self {
            screen,
            session: None,
            input,
            settings_file,
            sounds,
            threads: launch.options.threads,
            is_quitting: false,
        };
        match game.take() {
            Some(game) => app.enter(game),
            None => app.open_first_world(),
        }
        Ok(app)
    }

    /// Runs a script's next line. Returns false at its end.
    fn step_script(&mut self, script: &mut Runner, is_interrupted: &dyn Fn() -> bool) -> Result<bool> {
        let Some(session) = &mut self.session else { return Ok(false) };
        script.step(&mut Context::scripted(&mut session.game, &mut self.screen, is_interrupted))
    }

    fn is_hidden(&self) -> bool {
        self.input.is_occluded || self.screen.display.is_minimised()
    }

    /// Asks for a frame if one is due, and says when to look again.
    fn schedule(&mut self) -> ControlFlow {
        let is_busy = self
            .session
            .as_ref()
            .is_some_and(|session| session.is_busy() || !self.screen.interface.is_paused());
        let due = if is_busy { Some(self.screen.next_frame_at()) } else { self.screen.repaint_at };
        match due.filter(|_| !self.is_hidden()) {
            Some(due) if due <= Instant::now() => self.screen.display.request_redraw(),
            Some(due) => return ControlFlow::WaitUntil(due.min(Instant::now() + IDLE_INTERVAL)),
            None => {}
        }
        ControlFlow::WaitUntil(Instant::now() + IDLE_INTERVAL)
    }
}

struct EventHandler {
    launch: Launch,
    /// Until the window takes it over.
    game: Option<Game>,
    app: Option<App>,
    outcome: Result<()>,
}

impl EventHandler {
    fn end_if(&mut self, event_loop: &ActiveEventLoop, goes_on: Result<bool>) {
        if !matches!(goes_on, Ok(true)) && !event_loop.exiting() {
            self.outcome = goes_on.map(drop);
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for EventHandler {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.app.is_none() {
            let opened = catch_panic(|| App::new(event_loop, &self.launch, &mut self.game))
                .map(|app| self.app = Some(app));
            self.end_if(event_loop, opened.map(|()| true));
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(app) = self.app.as_mut().filter(|_| !event_loop.exiting()) else { return };
        let goes_on = catch_panic(|| match event {
            WindowEvent::CloseRequested if self.launch.script.is_some() => {
                Err(anyhow!("the window was closed before the script had ended"))
            }
            _ if self.launch.script.is_some() => Ok(true),
            WindowEvent::RedrawRequested => app.frame().map(|()| true),
            event => {
                app.window_event(&event);
                Ok(true)
            }
        });
        self.end_if(event_loop, goes_on);
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let (Some(app), DeviceEvent::MouseMotion { delta }, None) =
            (&mut self.app, event, &self.launch.script)
        {
            app.raw_motion(glam::DVec2::from(delta).as_vec2());
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(app) = self.app.as_mut().filter(|_| !event_loop.exiting()) else { return };
        let is_interrupted = || self.launch.interrupted.load(Ordering::Relaxed);
        let goes_on = catch_panic(|| {
            if let Some(script) = &mut self.launch.script {
                event_loop.set_control_flow(ControlFlow::Poll);
                app.step_script(script, &is_interrupted)
            } else {
                if app.screen.display.is_redraw_overdue() && !app.is_hidden() {
                    app.frame()?;
                }
                app.between_frames();
                event_loop.set_control_flow(app.schedule());
                app.is_quitting |= is_interrupted();
                Ok(!app.is_quitting)
            }
        });
        self.end_if(event_loop, goes_on);
    }

    /// All must be done here: after Cmd+Q or logging out, macOS ends the process as soon as this returns. And the
    /// surface must go while the connection to the display is still there.
    fn exiting(&mut self, event_loop: &ActiveEventLoop) {
        self.shut_down();
        if let Err(error) = &self.outcome
            && !event_loop.exiting()
        {
            // The system is ending the process, so `main` will have no chance to say this.
            tracing::error!("{error:#}");
        }
    }
}
