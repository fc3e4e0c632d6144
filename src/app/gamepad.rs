//! Gamepads, through gilrs, when the `gamepad` feature is on.

use glam::Vec2;

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "gamepad"), allow(dead_code))]
pub enum PadEvent {
    /// One of `PAD_BUTTONS`, pressed or released.
    Button(&'static str, bool),
    /// The positions of both sticks. Positive x is right, and positive y is up.
    Sticks {
        walk: Vec2,
        look: Vec2,
    },
    Plugged(bool),
}

/// The key that a button stands for in a menu. With nothing focused, any direction goes to the first control.
pub fn menu_key(button: &str, has_focus: bool) -> Option<egui::Key> {
    use egui::Key::*;
    let keys = [
        ("South", Enter),
        ("East", Escape),
        ("DPadUp", ArrowUp),
        ("DPadDown", ArrowDown),
        ("DPadLeft", ArrowLeft),
        ("DPadRight", ArrowRight),
    ];
    keys.into_iter()
        .find(|&(name, _)| name == button)
        .map(|(_, key)| if has_focus || key == Escape { key } else { Tab })
}

#[cfg(feature = "gamepad")]
pub use present::Gamepads;

#[cfg(feature = "gamepad")]
mod present {
    use std::collections::VecDeque;

    use gilrs::{Axis, EventType, Gilrs};
    use glam::Vec2;

    use super::PadEvent;
    use crate::settings::chord::PAD_BUTTONS;

    /// All gamepads act as one.
    #[derive(Default)]
    pub struct Gamepads {
        library: Option<Gilrs>,
        /// Gamepads report to every program, whichever window has the focus.
        has_focus: bool,
        sticks: [Vec2; 2],
        pressed: Vec<&'static str>,
        ready: VecDeque<PadEvent>,
    }

    impl Gamepads {
        pub fn open(remarks: &mut Vec<String>) -> Self {
            let library = Gilrs::new()
                .inspect_err(|error| remarks.push(format!("Gamepads are not available: {error}")))
                .ok();
            Self { library, ..Self::default() }
        }

        /// Without the focus, all buttons count as released and the sticks as centred.
        pub fn set_focus(&mut self, has_focus: bool) {
            // Events that are already queued belong to the window that had the focus until now.
            self.take_in_all();
            self.has_focus = has_focus;
            if !has_focus {
                self.release_buttons();
            }
            self.report_sticks();
        }

        pub fn next_event(&mut self) -> Option<PadEvent> {
            self.take_in_all();
            self.ready.pop_front()
        }

        fn take_in_all(&mut self) {
            while let Some(event) = self.library.as_mut().and_then(Gilrs::next_event) {
                self.take_in(event.event);
            }
        }

        pub fn take_in(&mut self, event: EventType) {
            match event {
                EventType::ButtonPressed(button, _) | EventType::ButtonReleased(button, _)
                    if self.has_focus =>
                {
                    let Some((name, _)) =
                        PAD_BUTTONS.into_iter().find(|(name, _)| *name == format!("{button:?}"))
                    else {
                        return;
                    };
                    let is_pressed = matches!(event, EventType::ButtonPressed(..));
                    self.pressed.retain(|&other| other != name);
                    self.pressed.extend(is_pressed.then_some(name));
                    self.ready.push_back(PadEvent::Button(name, is_pressed));
                }
                EventType::AxisChanged(axis, value, _) => {
                    let Some(index) =
                        [Axis::LeftStickX, Axis::LeftStickY, Axis::RightStickX, Axis::RightStickY]
                            .iter()
                            .position(|&known| known == axis)
                    else {
                        return;
                    };
                    self.sticks[index / 2][index % 2] = value;
                    if self.has_focus {
                        self.report_sticks();
                    }
                }
                EventType::Connected => self.ready.push_back(PadEvent::Plugged(true)),
                // Otherwise the buttons of an unplugged gamepad would stay pressed.
                EventType::Disconnected => {
                    self.sticks = [Vec2::ZERO; 2];
                    self.release_buttons();
                    self.report_sticks();
                    self.ready.push_back(PadEvent::Plugged(false));
                }
                _ => {}
            }
        }

        fn release_buttons(&mut self) {
            self.ready.extend(self.pressed.drain(..).map(|name| PadEvent::Button(name, false)));
        }

        fn report_sticks(&mut self) {
            let [walk, look] = if self.has_focus { self.sticks } else { [Vec2::ZERO; 2] };
            // Squaring gives fine aim near the middle. gilrs has taken out the dead zone.
            self.ready.push_back(PadEvent::Sticks { walk, look: look * look.length() });
        }
    }
}

#[cfg(not(feature = "gamepad"))]
#[derive(Default)]
pub struct Gamepads(());

#[cfg(not(feature = "gamepad"))]
impl Gamepads {
    pub fn open(remarks: &mut Vec<String>) -> Self {
        remarks.push("This build has no gamepad support: build it with `--features gamepad`.".to_owned());
        Self(())
    }

    pub fn set_focus(&mut self, _: bool) {}

    pub fn next_event(&mut self) -> Option<PadEvent> {
        None
    }
}
