//! The player's keyboard: which letter each key types, and so what to call it.

use rustc_hash::FxHashMap;
use winit::event::MouseButton;
use winit::keyboard::KeyCode;

use super::chord::{Button, Chord, KEYS, MOUSE_BUTTONS, PAD_BUTTONS};

/// The letters that AZERTY and QWERTZ move. Meeting one tells where the rest are.
const MOVED_LETTERS: [&[(KeyCode, char)]; 2] = [
    &[
        (KeyCode::KeyQ, 'a'),
        (KeyCode::KeyW, 'z'),
        (KeyCode::KeyA, 'q'),
        (KeyCode::KeyZ, 'w'),
        (KeyCode::Semicolon, 'm'),
        (KeyCode::KeyM, ','),
    ],
    &[(KeyCode::KeyY, 'z'), (KeyCode::KeyZ, 'y')],
];
/// Unicode's Latin blocks end here.
const LAST_LATIN: char = '\u{24f}';

/// winit cannot be asked for the layout, so it is learned from the keys that are pressed. Until then it is
/// taken to be the US one.
pub struct Keyboard {
    is_mac: bool,
    /// What each key types with no modifier.
    typed: FxHashMap<KeyCode, char>,
}

impl Default for Keyboard {
    fn default() -> Self {
        Self::new(cfg!(target_os = "macos"))
    }
}

impl Keyboard {
    pub fn new(is_mac: bool) -> Self {
        Self { is_mac, typed: FxHashMap::default() }
    }

    /// Notes what a key types with no modifier.
    pub fn learn(&mut self, position: KeyCode, character: char) {
        let character = character.to_ascii_lowercase();
        // The player has switched to another layout.
        if self.typed.get(&position).is_some_and(|&known| known != character) {
            self.typed.clear();
        }
        self.typed.insert(position, character);
        let layout = MOVED_LETTERS.into_iter().find(|moved| moved.contains(&(position, character)));
        for &(position, character) in layout.unwrap_or_default() {
            self.typed.entry(position).or_insert(character);
        }
    }

    /// What a button counts as in a chord with Control: the US key with the same letter. A key that types
    /// no Latin letter, as on a Russian keyboard, counts by its position.
    pub fn chord_button(&self, button: Button) -> Button {
        let Button::Key(position) = button else { return button };
        // Punctuation in a letter's place must not count as that letter, which is then somewhere else.
        let counts = |typed: &&char| {
            typed.is_ascii_alphabetic() || typed.is_ascii_punctuation() && is_letter_key(position)
        };
        let typed = self.typed.get(&position).filter(counts);
        typed.and_then(|typed| Button::named(&typed.to_string())).unwrap_or(button)
    }

    /// A chord as people name it.
    pub fn name_of(&self, chord: Chord) -> String {
        match chord.button {
            button if chord.control => {
                format!("{}+{}", if self.is_mac { "Cmd" } else { "Ctrl" }, self.us_name(button))
            }
            Button::Key(position) => self.label(position).unwrap_or_else(|| self.us_name(chord.button)),
            button => self.us_name(button),
        }
    }

    /// What is printed on a letter or punctuation key. Keyboards for other scripts carry the US letters too.
    fn label(&self, position: KeyCode) -> Option<String> {
        let has_label = is_letter_key(position)
            || KEYS.iter().any(|&(code, name, _)| code == position && name.len() == 1);
        let typed = *self.typed.get(&position).filter(|&&typed| has_label && typed <= LAST_LATIN)?;
        // The capital of ß is two letters.
        let capital = typed.to_uppercase();
        Some(if capital.len() == 1 { capital.to_string() } else { typed.to_string() })
    }

    fn us_name(&self, button: Button) -> String {
        let listed = match button {
            Button::Key(code) => KEYS
                .into_iter()
                .find(|&(own, ..)| own == code)
                .map(|(_, pc, mac)| if self.is_mac { mac } else { pc }),
            Button::Mouse(MouseButton::Other(number)) => return format!("Mouse {number}"),
            Button::Mouse(button) => {
                MOUSE_BUTTONS.into_iter().find(|&(own, _)| own == button).map(|(_, name)| name)
            }
            Button::Pad(button) => {
                PAD_BUTTONS.into_iter().find(|&(own, _)| own == button).map(|(_, name)| name)
            }
        };
        listed.map_or_else(|| spaced(&button.to_string()), str::to_owned)
    }
}

fn is_letter_key(position: KeyCode) -> bool {
    format!("{position:?}").starts_with("Key")
}

/// `PageUp` as "Page Up", and `Numpad7` as "Numpad 7".
fn spaced(name: &str) -> String {
    let mut text = String::new();
    for character in name.chars() {
        if !character.is_lowercase() && text.ends_with(char::is_lowercase) {
            text.push(' ');
        }
        text.push(character);
    }
    text
}
