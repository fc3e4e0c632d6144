//! From window events to actions.

use std::time::{Duration, Instant};

use glam::Vec2;
use winit::event::{KeyEvent, MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, ModifiersState, PhysicalKey};

use super::App;
use super::gamepad::{Gamepads, PadEvent};
use super::pointer::Pointer;
use crate::edit::brushes::MAX_BRUSH_RADIUS;
use crate::game::controls::{Controls, Hold};
use crate::game::tools::Tool;
use crate::geometry::ray::Heading;
use crate::settings::keys::{Button, Chord, Effect, KeyAction, Panel};
use crate::ui::{Page, Request};

/// Degrees for each count of the mouse, and for each second of a stick held right over.
const MOUSE_TURN: f32 = 0.12;
const STICK_TURN: f32 = 190.0;
const DOUBLE_TAP: Duration = Duration::from_millis(300);
/// Pixels of a touchpad's scrolling that count as one notch of a wheel.
const PIXELS_PER_NOTCH: f32 = 50.0;

#[derive(Default)]
pub struct Input {
    pub is_occluded: bool,
    has_focus: bool,
    pointer: Pointer,
    gamepads: Gamepads,
    modifiers: ModifiersState,
    /// The buttons that are down, and what each holds.
    held: Vec<(Button, Hold)>,
    last_jump: Option<Instant>,
    scrolled: f32,
    look_stick: Vec2,
    has_explained_dragging: bool,
    last_page: Option<Page>,
}

impl Input {
    pub fn new(remarks: &mut Vec<String>) -> Self {
        Self { gamepads: Gamepads::open(remarks), ..Self::default() }
    }
}

impl App {
    pub(super) fn window_event(&mut self, event: &WindowEvent) {
        let (page, was_listening) =
            (self.screen.interface.page, self.screen.interface.controls.listening.is_some());
        match *event {
            WindowEvent::CloseRequested => self.grant(Request::Quit),
            WindowEvent::DroppedFile(ref path) => self.grant(Request::Import(path.clone())),
            WindowEvent::Occluded(is_occluded) => self.input.is_occluded = is_occluded,
            WindowEvent::ModifiersChanged(modifiers) => self.input.modifiers = modifiers.state(),
            WindowEvent::Focused(true) => {
                self.input.has_focus = true;
                self.input.pointer.retry(&self.screen.display.window);
            }
            // A new window is told that it lacks the focus before it is given it.
            WindowEvent::Focused(false)
                if std::mem::take(&mut self.input.has_focus) && page == Page::Playing =>
            {
                self.screen.interface.page = Page::Panel(Panel::Pause)
            }
            WindowEvent::CursorEntered { .. } => self.input.pointer.retry(&self.screen.display.window),
            WindowEvent::KeyboardInput {
                event: KeyEvent { physical_key: PhysicalKey::Code(code), state, repeat, .. },
                is_synthetic,
                ..
            }
                // Keys that were down before the window had the focus are not meant for it.
                if !(is_synthetic && state.is_pressed()) => {
                    self.button(Button::Key(code), state.is_pressed(), repeat);
                }
            WindowEvent::MouseInput { button, state, .. } => {
                self.input
                    .pointer
                    .button(button, state.is_pressed())
                    .iter()
                    .for_each(|&is_pressed| self.button(Button::Mouse(button), is_pressed, false));
                (!state.is_pressed()).then(|| self.input.pointer.retry(&self.screen.display.window));
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.input
                    .pointer
                    .moved_to(Vec2::new(position.x as f32, position.y as f32))
                    .into_iter()
                    .for_each(|motion| self.turn(motion * MOUSE_TURN));
            }
            WindowEvent::MouseWheel { delta, .. } if page == Page::Playing => {
                self.input.scrolled -= match delta {
                    MouseScrollDelta::LineDelta(_, notches) => notches,
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y as f32 / PIXELS_PER_NOTCH,
                };
                self.effect(Effect::Scroll(self.input.scrolled as isize));
                self.input.scrolled = self.input.scrolled.fract();
            }
            _ => {}
        }
        // A press that the game has used, such as the key that opens a panel, must not be typed into it too.
        let is_press = matches!(event, WindowEvent::KeyboardInput { event: KeyEvent { state, .. }, .. } | WindowEvent::MouseInput { state, .. } if state.is_pressed());
        let is_used = page == Page::Playing || was_listening || page != self.screen.interface.page;
        if !(is_used && (is_press || matches!(event, WindowEvent::MouseWheel { .. }))) {
            _ = self.screen.display.egui.on_window_event(&self.screen.display.window, event);
        }
        self.screen.repaint();
        self.follow_page();
    }

    pub(super) fn raw_motion(&mut self, motion: Vec2) {
        self.input.pointer.raw_motion(motion).into_iter().for_each(|motion| self.turn(motion * MOUSE_TURN));
    }

    /// Captures the pointer while playing. Otherwise frees it, and lets go of all that is held.
    pub(super) fn follow_page(&mut self) {
        let page = self.screen.interface.page;
        let is_playing = page == Page::Playing;
        if self.input.last_page.replace(page) != Some(page) {
            tracing::debug!("page {page:?}");
        }
        if self.input.pointer.capture(&self.screen.display.window, is_playing)
            && self.input.has_focus
            && !std::mem::replace(&mut self.input.has_explained_dragging, true)
        {
            self.screen.say("The pointer cannot be captured just now: drag to look around", false);
        }
        if !is_playing {
            self.input.held.clear();
            self.session.iter_mut().for_each(|session| session.game.controls = Controls::default());
        }
    }

    pub(super) fn poll_gamepads(&mut self) {
        while let Some(event) = self.input.gamepads.next_event() {
            self.screen.repaint();
            match event {
                PadEvent::Button(name, is_pressed) => self.pad_button(name, is_pressed),
                PadEvent::Sticks { walk, look } => {
                    self.input.look_stick = look;
                    self.session.iter_mut().for_each(|session| session.game.controls.stick = walk);
                }
                PadEvent::Plugged(is_in) => {
                    self.screen.say(if is_in { "Gamepad connected" } else { "Gamepad disconnected" }, false)
                }
            }
        }
    }

    pub(super) fn look_with_stick(&mut self, elapsed: Duration) {
        self.turn(self.input.look_stick * Vec2::new(1.0, -1.0) * STICK_TURN * elapsed.as_secs_f32().min(0.1));
    }

    /// In menus a gamepad stands in for the keys that move the focus and press.
    fn pad_button(&mut self, name: &'static str, is_pressed: bool) {
        let interface = &self.screen.interface;
        let egui = &mut self.screen.display.egui;
        let has_focus = egui.egui_ctx().memory(|memory| memory.focused().is_some());
        match super::gamepad::menu_key(name, has_focus).filter(|_| {
            is_pressed && interface.page != Page::Playing && interface.controls.listening.is_none()
        }) {
            Some(egui::Key::Escape) => self.escape(),
            Some(key) => {
                let event = |pressed| egui::Event::Key {
                    key,
                    physical_key: None,
                    pressed,
                    repeat: false,
                    modifiers: egui::Modifiers::NONE,
                };
                egui.egui_input_mut().events.extend([true, false].map(event));
            }
            None => self.button(Button::Pad(name), is_pressed, false),
        }
    }

    /// Degrees to the right and down.
    fn turn(&mut self, degrees: Vec2) {
        let settings = &self.screen.settings;
        if let Some(session) = self
            .session
            .as_mut()
            .filter(|_| self.screen.interface.page == Page::Playing && degrees.is_finite())
        {
            let (heading, turn) = (&mut session.game.player.heading, degrees * settings.sensitivity as f32);
            *heading = Heading::new(
                heading.yaw + turn.x,
                heading.pitch + if settings.inverted_look { turn.y } else { -turn.y },
            );
        }
    }

    fn button(&mut self, button: Button, is_pressed: bool, is_repeat: bool) {
        let (interface, bindings) = (&mut self.screen.interface, &mut self.screen.settings.bindings);
        let is_control_key = matches!(
            button,
            Button::Key(
                KeyCode::ControlLeft | KeyCode::ControlRight | KeyCode::SuperLeft | KeyCode::SuperRight
            )
        );
        let control = !is_control_key
            && (self.input.modifiers.control_key()
                || cfg!(target_os = "macos") && self.input.modifiers.super_key());
        let is_escape = button == Button::Key(KeyCode::Escape);
        // Control is bound when it is let go, since until then it may be the start of a chord.
        if let Some(action) =
            interface.controls.listening.take_if(|_| is_pressed != is_control_key && !is_repeat)
        {
            return if !is_escape {
                bindings.rebind(action, Chord { button, control })
            };
        }
        if !is_pressed {
            let released: Vec<_> = self.input.held.extract_if(.., |&mut (own, _)| own == button).collect();
            return released.into_iter().for_each(|(_, hold)| self.hold(hold, false));
        }
        match bindings.pressed(button, control) {
            _ if is_escape && !is_repeat => self.escape(),
            Some(action) if self.is_available(action, button, is_repeat) => {
                self.screen.interface.hints.note(action.name);
                self.input.held.extend(if let Effect::Hold(hold) = action.effect {
                    Some((button, hold))
                } else {
                    None
                });
                self.effect(action.effect);
            }
            _ => {}
        }
    }

    fn is_available(&self, action: &KeyAction, button: Button, is_repeat: bool) -> bool {
        let page = self.screen.interface.page;
        let is_typing =
            self.screen.display.egui.egui_ctx().text_edit_focused() && matches!(button, Button::Key(_));
        match action.effect {
            Effect::Radius(_) => page == Page::Playing,
            Effect::Command(line) => {
                page == Page::Playing
                    && (!is_repeat
                        || ["undo", "redo", "grow", "shrink", "shift"]
                            .iter()
                            .any(|name| line.starts_with(name)))
            }
            _ if is_repeat => false,
            Effect::Open(panel) => {
                page == Page::Playing
                    || page == Page::Panel(panel) && !is_typing && !matches!(button, Button::Mouse(_))
            }
            Effect::Fullscreen | Effect::Screenshot | Effect::Statistics | Effect::Capture => {
                page == Page::Playing || !is_typing && matches!(button, Button::Key(_))
            }
            Effect::Scroll(_) => {
                page == Page::Playing
                    || page == Page::Panel(Panel::Blocks) && matches!(button, Button::Pad(_))
            }
            _ => page == Page::Playing,
        }
    }

    fn escape(&mut self) {
        match &mut self.session {
            Some(session)
                if session.game.site.progress().is_some()
                    && self.screen.interface.page != Page::Panel(Panel::Console) =>
            {
                session.game.site.cancel()
            }
            session => self.screen.interface.go_back(session.is_some()),
        }
    }

    fn hold(&mut self, hold: Hold, is_held: bool) {
        let Some(session) = &mut self.session else { return };
        let gesture = session
            .game
            .controls
            .set(hold, is_held || self.input.held.iter().any(|&(_, other)| other == hold));
        gesture.into_iter().for_each(|gesture| self.command(|context| context.click(gesture)));
        if (hold, is_held) == (Hold::Jump, true)
            && self.input.last_jump.replace(Instant::now()).is_some_and(|last| last.elapsed() < DOUBLE_TAP)
        {
            self.input.last_jump = None;
            self.screen.interface.hints.note("fly");
            self.effect(Effect::Fly);
        }
    }

    fn effect(&mut self, effect: Effect) {
        let interface = &mut self.screen.interface;
        match (effect, self.session.as_mut().map(|session| &mut session.game)) {
            (Effect::Fullscreen, _) => self.screen.settings.fullscreen ^= true,
            (Effect::Statistics, _) => interface.statistics.is_shown ^= true,
            (Effect::HideInterface, _) => interface.is_hidden ^= true,
            (Effect::Screenshot, _) => self.screenshot(),
            (Effect::Capture, _) => self.capture(),
            (Effect::Hold(hold), _) => self.hold(hold, true),
            (Effect::Command(line), _) => self.grant(Request::Line(line.to_owned())),
            (Effect::Open(panel), _) => {
                interface.page =
                    if interface.page == Page::Playing { Page::Panel(panel) } else { Page::Playing }
            }
            (_, None) => {}
            (Effect::Hotbar(slot), Some(game)) => game.hand.select(slot),
            (Effect::Scroll(steps), Some(game)) => game.hand.select(game.hand.selected() as isize + steps),
            (Effect::Tool(steps), Some(game)) => game.tools.choose(
                Tool::ALL[(game.tools.tool().index() as isize + steps).rem_euclid(Tool::ALL.len() as isize)
                    as usize]
                    .1,
            ),
            (Effect::Radius(steps), Some(game)) => {
                game.tools.radius = (game.tools.radius + steps).clamp(0, MAX_BRUSH_RADIUS)
            }
            (Effect::Fly, Some(game)) => {
                game.player.set_flying(!game.player.is_flying);
                interface.toasts.push(if game.player.is_flying { "Flying" } else { "Walking" }, false);
            }
        }
    }
}
