//! Every action that a key or button can do. One line here gives it a binding, a setting and a row on the
//! controls page.

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;
use serde::de::value::{Error as NameError, StrDeserializer};
use winit::event::MouseButton;
use winit::keyboard::KeyCode;

use crate::game::controls::Hold;

/// A panel that an action opens, or closes if it is open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Panel {
    Blocks,
    Console,
    Toolbox,
    Files,
    Places,
    Inspector,
    Pause,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    /// Lasts while the key is down.
    Hold(Hold),
    /// Runs a line of the console.
    Command(&'static str),
    Open(Panel),
    Hotbar(isize),
    /// Steps through the hotbar.
    Scroll(isize),
    /// Steps through the tools.
    Tool(isize),
    Radius(i32),
    Fly,
    Screenshot,
    Capture,
    HideInterface,
    Statistics,
    Fullscreen,
}

pub struct KeyAction {
    /// Its key in the settings file.
    pub name: &'static str,
    pub title: &'static str,
    pub effect: Effect,
    /// Separated by spaces.
    pub defaults: &'static str,
}

const fn action(
    name: &'static str,
    title: &'static str,
    defaults: &'static str,
    effect: Effect,
) -> KeyAction {
    KeyAction { name, title, effect, defaults }
}

#[rustfmt::skip]
pub const ACTIONS: &[KeyAction] = &[
    action("forward", "Walk forward", "W", Effect::Hold(Hold::Forward)),
    action("back", "Walk back", "S", Effect::Hold(Hold::Back)),
    action("left", "Walk left", "A", Effect::Hold(Hold::Left)),
    action("right", "Walk right", "D", Effect::Hold(Hold::Right)),
    action("jump", "Jump, swim or fly up", "Space PadSouth", Effect::Hold(Hold::Jump)),
    action("sneak", "Sneak, dive or fly down", "ShiftLeft PadEast", Effect::Hold(Hold::Sneak)),
    action("sprint", "Sprint", "ControlLeft PadLeftThumb", Effect::Hold(Hold::Sprint)),
    action("fly", "Fly (or jump twice)", "F PadDPadUp", Effect::Fly),
    action("break", "Break, or use the tool", "MouseLeft PadRightTrigger2", Effect::Hold(Hold::Break)),
    action("place", "Place or open", "MouseRight PadLeftTrigger2", Effect::Hold(Hold::Place)),
    action("pick", "Take the block aimed at", "MouseMiddle PadRightThumb", Effect::Command("click pick")),
    action("throw", "Throw the block in hand", "Q PadDPadDown", Effect::Command("click throw")),
    action("ignite", "Light TNT", "G", Effect::Command("click ignite")),
    action("blocks", "Choose blocks", "E PadNorth", Effect::Open(Panel::Blocks)),
    action("previous_slot", "Hotbar: previous", "PadLeftTrigger", Effect::Scroll(-1)),
    action("next_slot", "Hotbar: next", "PadRightTrigger", Effect::Scroll(1)),
    action("slot_1", "Hotbar: 1", "1", Effect::Hotbar(0)),
    action("slot_2", "Hotbar: 2", "2", Effect::Hotbar(1)),
    action("slot_3", "Hotbar: 3", "3", Effect::Hotbar(2)),
    action("slot_4", "Hotbar: 4", "4", Effect::Hotbar(3)),
    action("slot_5", "Hotbar: 5", "5", Effect::Hotbar(4)),
    action("slot_6", "Hotbar: 6", "6", Effect::Hotbar(5)),
    action("slot_7", "Hotbar: 7", "7", Effect::Hotbar(6)),
    action("slot_8", "Hotbar: 8", "8", Effect::Hotbar(7)),
    action("slot_9", "Hotbar: 9", "9", Effect::Hotbar(8)),
    action("toolbox", "Open the toolbox", "Tab PadWest", Effect::Open(Panel::Toolbox)),
    action("previous_tool", "Previous tool", "Z PadDPadLeft", Effect::Tool(-1)),
    action("next_tool", "Next tool", "X PadDPadRight", Effect::Tool(1)),
    action("build_tool", "Back to building", "B", Effect::Command("tool build")),
    action("smaller", "Smaller brush", "BracketLeft", Effect::Radius(-1)),
    action("larger", "Larger brush", "BracketRight", Effect::Radius(1)),
    action("undo", "Undo", "Ctrl+Z PadSelect", Effect::Command("undo")),
    action("redo", "Redo", "Ctrl+Y", Effect::Command("redo")),
    action("copy", "Copy", "Ctrl+C", Effect::Command("copy")),
    action("cut", "Cut", "Ctrl+X", Effect::Command("cut")),
    action("paste", "Paste", "Ctrl+V", Effect::Command("tool paste")),
    action("rotate", "Turn the paste", "R", Effect::Command("rotate")),
    action("flip", "Flip the paste", "V", Effect::Command("flip")),
    action("fill", "Fill", "Enter", Effect::Command("fill")),
    action("clear", "Clear", "Delete", Effect::Command("fill air")),
    action("replace", "Replace the block aimed at", "P", Effect::Command("replace target")),
    action("walls", "Walls", "J", Effect::Command("walls")),
    action("hollow", "Hollow", "H", Effect::Command("hollow")),
    action("stack", "Stack ahead", "N", Effect::Command("stack")),
    action("move", "Move ahead", "M", Effect::Command("move")),
    action("grow", "Grow ahead", "Equal", Effect::Command("grow")),
    action("shrink", "Shrink ahead", "Minus", Effect::Command("shrink")),
    action("shift_forward", "Shift ahead", "ArrowUp", Effect::Command("shift forward")),
    action("shift_back", "Shift back", "ArrowDown", Effect::Command("shift back")),
    action("shift_left", "Shift left", "ArrowLeft", Effect::Command("shift left")),
    action("shift_right", "Shift right", "ArrowRight", Effect::Command("shift right")),
    action("shift_up", "Shift up", "PageUp", Effect::Command("shift up")),
    action("shift_down", "Shift down", "PageDown", Effect::Command("shift down")),
    action("console", "Open the console", "T Slash", Effect::Open(Panel::Console)),
    action("files", "Import and export", "I", Effect::Open(Panel::Files)),
    action("places", "Named places", "L", Effect::Open(Panel::Places)),
    action("pause", "Pause (Escape always does)", "PadStart", Effect::Open(Panel::Pause)),
    action("hide_interface", "Hide the interface", "F1", Effect::HideInterface),
    action("screenshot", "Screenshot", "F2", Effect::Screenshot),
    action("statistics", "Statistics", "F3", Effect::Statistics),
    action("inspector", "Slot inspector", "F4", Effect::Open(Panel::Inspector)),
    action("capture", "Capture the next frame", "F9", Effect::Capture),
    action("fullscreen", "Fullscreen", "F11", Effect::Fullscreen),
];

/// A gamepad's buttons, by gilrs's names.
pub const PAD_BUTTONS: [&str; 16] = [
    "South",
    "East",
    "North",
    "West",
    "LeftTrigger",
    "LeftTrigger2",
    "RightTrigger",
    "RightTrigger2",
    "Select",
    "Start",
    "LeftThumb",
    "RightThumb",
    "DPadUp",
    "DPadDown",
    "DPadLeft",
    "DPadRight",
];
const MOUSE_BUTTONS: [(&str, MouseButton); 5] = [
    ("Left", MouseButton::Left),
    ("Right", MouseButton::Right),
    ("Middle", MouseButton::Middle),
    ("Back", MouseButton::Back),
    ("Forward", MouseButton::Forward),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    /// By its place on the keyboard, named as on a US one.
    Key(KeyCode),
    Mouse(MouseButton),
    /// One of [`PAD_BUTTONS`].
    Pad(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chord {
    pub button: Button,
    /// With Control held, or Command on a Mac.
    pub control: bool,
}

impl Chord {
    pub fn is_pad(self) -> bool {
        matches!(self.button, Button::Pad(_))
    }
}

impl fmt::Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.control { "Ctrl+" } else { "" })?;
        match self.button {
            Button::Key(code) => {
                f.write_str(format!("{code:?}").trim_start_matches("Key").trim_start_matches("Digit"))
            }
            Button::Mouse(MouseButton::Other(number)) => write!(f, "Mouse{number}"),
            Button::Mouse(button) => write!(f, "Mouse{button:?}"),
            Button::Pad(name) => write!(f, "Pad{name}"),
        }
    }
}

impl FromStr for Chord {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (control, name) = match text.split_once('+') {
            Some((modifier, name)) if modifier.trim().eq_ignore_ascii_case("ctrl") => (true, name.trim()),
            _ => (false, text.trim()),
        };
        let is_named = |device: &str, button: &str| name.eq_ignore_ascii_case(&format!("{device}{button}"));
        let capitalised: String =
            name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect();
        let key = ["", "Key", "Digit"].into_iter().find_map(|prefix| {
            KeyCode::deserialize(StrDeserializer::<NameError>::new(&format!("{prefix}{capitalised}"))).ok()
        });
        let mouse =
            MOUSE_BUTTONS.into_iter().find(|(button, _)| is_named("Mouse", button)).map(|(_, button)| button);
        let mouse = mouse.or_else(|| Some(MouseButton::Other(name.strip_prefix("Mouse")?.parse().ok()?)));
        let pad = PAD_BUTTONS.into_iter().find(|button| is_named("Pad", button));
        let button = key.map(Button::Key).or(mouse.map(Button::Mouse)).or(pad.map(Button::Pad));
        button.map(|button| Self { button, control }).ok_or_else(|| format!("`{text}` is not a key; write names such as W, Space, ShiftLeft, Ctrl+Z, MouseLeft or PadSouth"))
    }
}

/// The chords of each of [`ACTIONS`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bindings(pub Vec<Vec<Chord>>);

impl Default for Bindings {
    fn default() -> Self {
        Self(
            ACTIONS
                .iter()
                .map(|action| {
                    action
                        .defaults
                        .split(' ')
                        .map(|chord| chord.parse().expect("the defaults are keys"))
                        .collect()
                })
                .collect(),
        )
    }
}

impl Bindings {
    /// What pressing a button does. With Control held, a chord that asks for it comes before the bare
    /// key, which still works otherwise, since Control is also for sprinting.
    pub fn pressed(&self, button: Button, control: bool) -> Option<&'static KeyAction> {
        let find = |control| self.actions_of(Chord { button, control }).next();
        find(control).or_else(|| find(false))
    }

    pub fn actions_of(&self, chord: Chord) -> impl Iterator<Item = &'static KeyAction> {
        ACTIONS
            .iter()
            .zip(&self.0)
            .filter(move |(_, chords)| chords.contains(&chord))
            .map(|(action, _)| action)
    }

    /// Gives an action a chord in place of those that it has on the same device.
    pub fn rebind(&mut self, action: usize, chord: Chord) {
        self.0[action].retain(|own| own.is_pad() != chord.is_pad());
        self.0[action].push(chord);
    }

    /// The key of an action, for a hint.
    pub fn key_of(&self, name: &str) -> String {
        let chords = ACTIONS
            .iter()
            .zip(&self.0)
            .filter(|(action, _)| action.name == name)
            .flat_map(|(_, chords)| chords);
        let key = chords.min_by_key(|chord| chord.is_pad()).map_or("(no key)".to_owned(), Chord::to_string);
        let friendly = [
            ("MouseLeft", "Left click"),
            ("MouseRight", "Right click"),
            ("MouseMiddle", "Middle click"),
            ("BracketLeft", "["),
            ("BracketRight", "]"),
            ("Equal", "="),
            ("Minus", "-"),
        ];
        friendly.into_iter().find(|&(raw, _)| raw == key).map_or(key, |(_, friendly)| friendly.to_owned())
    }
}
