//! A key or button, with or without Control, and how the settings file spells it.

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;
use serde::de::value::{Error as NameError, StrDeserializer};
use winit::event::MouseButton;
use winit::keyboard::KeyCode;

/// A gamepad's buttons: gilrs's names, and the labels of an Xbox controller.
pub const PAD_BUTTONS: [(&str, &str); 16] = [
    ("South", "Pad A"),
    ("East", "Pad B"),
    ("North", "Pad Y"),
    ("West", "Pad X"),
    ("LeftTrigger", "LB"),
    ("LeftTrigger2", "LT"),
    ("RightTrigger", "RB"),
    ("RightTrigger2", "RT"),
    ("Select", "Pad Back"),
    ("Start", "Pad Start"),
    ("LeftThumb", "Left stick click"),
    ("RightThumb", "Right stick click"),
    ("DPadUp", "D-pad up"),
    ("DPadDown", "D-pad down"),
    ("DPadLeft", "D-pad left"),
    ("DPadRight", "D-pad right"),
];

pub const MOUSE_BUTTONS: [(MouseButton, &str); 5] = [
    (MouseButton::Left, "Left click"),
    (MouseButton::Right, "Right click"),
    (MouseButton::Middle, "Middle click"),
    (MouseButton::Back, "Mouse back"),
    (MouseButton::Forward, "Mouse forward"),
];

/// The keys that people do not call by winit's names, each with its name on a PC and on a Mac.
pub const KEYS: [(KeyCode, &str, &str); 31] = [
    (KeyCode::ShiftLeft, "Left Shift", "Left Shift"),
    (KeyCode::ShiftRight, "Right Shift", "Right Shift"),
    (KeyCode::ControlLeft, "Left Ctrl", "Left Control"),
    (KeyCode::ControlRight, "Right Ctrl", "Right Control"),
    (KeyCode::AltLeft, "Left Alt", "Left Option"),
    (KeyCode::AltRight, "Right Alt", "Right Option"),
    (KeyCode::SuperLeft, "Left Win", "Left Cmd"),
    (KeyCode::SuperRight, "Right Win", "Right Cmd"),
    (KeyCode::Enter, "Enter", "Return"),
    (KeyCode::Delete, "Delete", "Forward Delete"),
    (KeyCode::ContextMenu, "Menu", "Menu"),
    (KeyCode::ArrowUp, "Up", "Up"),
    (KeyCode::ArrowDown, "Down", "Down"),
    (KeyCode::ArrowLeft, "Left", "Left"),
    (KeyCode::ArrowRight, "Right", "Right"),
    (KeyCode::Backquote, "`", "`"),
    (KeyCode::Minus, "-", "-"),
    (KeyCode::Equal, "=", "="),
    (KeyCode::BracketLeft, "[", "["),
    (KeyCode::BracketRight, "]", "]"),
    (KeyCode::Backslash, "\\", "\\"),
    (KeyCode::IntlBackslash, "<", "<"),
    (KeyCode::Semicolon, ";", ";"),
    (KeyCode::Quote, "'", "'"),
    (KeyCode::Comma, ",", ","),
    (KeyCode::Period, ".", "."),
    (KeyCode::Slash, "/", "/"),
    (KeyCode::NumpadAdd, "Numpad +", "Numpad +"),
    (KeyCode::NumpadSubtract, "Numpad -", "Numpad -"),
    (KeyCode::NumpadMultiply, "Numpad *", "Numpad *"),
    (KeyCode::NumpadDivide, "Numpad /", "Numpad /"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    /// Named as on a US keyboard.
    Key(KeyCode),
    Mouse(MouseButton),
    /// gilrs's name for one of [`PAD_BUTTONS`].
    Pad(&'static str),
}

impl Button {
    /// Reads the file's own spelling, or the name that the game shows.
    pub fn named(name: &str) -> Option<Self> {
        let is = |known: &str| name.eq_ignore_ascii_case(known);
        let keys = KEYS.into_iter().map(|(code, pc, mac)| (Self::Key(code), [pc, mac]));
        let mouse = MOUSE_BUTTONS.into_iter().map(|(button, shown)| (Self::Mouse(button), [shown; 2]));
        let pad = PAD_BUTTONS.into_iter().map(|(button, shown)| (Self::Pad(button), [shown; 2]));
        let listed = keys
            .chain(mouse)
            .chain(pad)
            .find(|(button, shown)| is(&button.to_string()) || shown.iter().copied().any(is));
        // "Page Up", "page up" and "PageUp" are all winit's `PageUp`.
        let joined: String = name.split_whitespace().map(capitalised).collect();
        let key = || {
            ["", "Key", "Digit"].into_iter().find_map(|prefix| {
                KeyCode::deserialize(StrDeserializer::<NameError>::new(&format!("{prefix}{joined}"))).ok()
            })
        };
        let numbered = || Some(Self::Mouse(MouseButton::Other(joined.strip_prefix("Mouse")?.parse().ok()?)));
        listed.map(|(button, _)| button).or_else(|| key().map(Self::Key)).or_else(numbered)
    }

    /// Whether this is a key that makes chords: Control, or Command.
    pub fn is_control(self) -> bool {
        use KeyCode::{ControlLeft, ControlRight, SuperLeft, SuperRight};
        matches!(self, Self::Key(ControlLeft | ControlRight | SuperLeft | SuperRight))
    }
}

fn capitalised(word: &str) -> String {
    word.chars().take(1).flat_map(char::to_uppercase).chain(word.chars().skip(1)).collect()
}

/// The spelling in the settings file.
impl fmt::Display for Button {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Key(code) => {
                f.write_str(format!("{code:?}").trim_start_matches("Key").trim_start_matches("Digit"))
            }
            Self::Mouse(MouseButton::Other(number)) => write!(f, "Mouse{number}"),
            Self::Mouse(button) => write!(f, "Mouse{button:?}"),
            Self::Pad(name) => write!(f, "Pad{name}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Chord {
    /// A key alone is matched by its position, and with Control by its letter.
    pub button: Button,
    /// With Control held, or Command on a Mac.
    pub control: bool,
}

impl Chord {
    pub fn is_pad(self) -> bool {
        matches!(self.button, Button::Pad(_))
    }
}

/// The spelling in the settings file.
impl fmt::Display for Chord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.control { "Ctrl+" } else { "" }, self.button)
    }
}

impl FromStr for Chord {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_control = |word: &str| {
            ["ctrl", "control", "cmd", "command"].iter().any(|known| word.trim().eq_ignore_ascii_case(known))
        };
        let (control, name) = match text.split_once('+') {
            Some((modifier, name)) if is_control(modifier) => (true, name),
            _ => (false, text),
        };
        Button::named(name.trim()).map(|button| Self { button, control }).ok_or_else(|| {
            format!(
                "`{text}` is not a key; write names such as W, Space, Left Shift, Ctrl+Z, Left click or RT"
            )
        })
    }
}
