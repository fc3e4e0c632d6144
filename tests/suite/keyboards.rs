//! Keyboard layouts, and the names of keys.

use cubelet::internals::settings::chord::{Button, Chord, KEYS, MOUSE_BUTTONS, PAD_BUTTONS};
use cubelet::internals::settings::keyboard::Keyboard;
use cubelet::internals::settings::keys::Bindings;
use winit::keyboard::KeyCode;

use crate::support::tool;
use crate::window::{Desktop, SMALL};

/// X's numbers for keys, by what a US keyboard has in their places.
const CONTROL: u8 = 37;
const US_Q: u8 = 24;
const US_W: u8 = 25;
const US_Y: u8 = 29;
const US_Z: u8 = 52;

/// A game with four bricks that can be undone one by one.
fn play_with(layout: &str) -> Desktop {
    let mut desktop = Desktop::new();
    assert!(tool("setxkbmap").args(["-display", &desktop.display, layout]).status().unwrap().success());
    desktop
        .ask("home --terrain flat", "set 5 0 5 bricks; set 5 1 5 bricks; set 5 2 5 bricks; set 5 3 5 bricks");
    desktop.launch(&format!("play home {SMALL}"), "Playing");
    desktop
}

fn bricks_left(mut desktop: Desktop) -> u64 {
    desktop.close();
    desktop.ask("home", "count 5 0 5 5 3 5 bricks")[0]["count"].as_u64().unwrap()
}

/// Undoes three times, redoes once, and walks with the key in W's place.
fn expect_chords_by_letter(layout: &str, z: u8, y: u8) {
    let desktop = play_with(layout);
    for key in [z, z, z, y] {
        desktop.act(&format!("key --delay 0 {CONTROL}+{key}"));
    }
    desktop.xdotool(&format!("keydown {US_W}"));
    desktop.expect(", 0, -2]");
    desktop.xdotool(&format!("keyup {US_W}"));
    assert_eq!(bricks_left(desktop), 2);
}

#[test]
fn undo_and_redo_go_by_the_letter_on_a_german_keyboard() {
    expect_chords_by_letter("de", US_Y, US_Z);
}

#[test]
fn undo_and_redo_go_by_the_letter_on_a_french_keyboard() {
    expect_chords_by_letter("fr", US_W, US_Y);
}

#[test]
fn undo_and_redo_go_by_position_on_a_russian_keyboard() {
    expect_chords_by_letter("ru", US_Z, US_Y);
}

#[test]
fn sprinting_on_a_french_keyboard_undoes_nothing() {
    let desktop = play_with("fr");
    // Far enough for the key to repeat.
    for (first, second, distance) in [(CONTROL, US_W, 8.0), (US_W, CONTROL, 20.0)] {
        desktop.xdotool(&format!("keydown {first} keydown {second}"));
        let z = |line: String| line.split([',', ']']).nth(2).unwrap().trim().parse::<f32>().unwrap();
        let mut frames = (0..5000).map(|_| z(desktop.expect("frame Some")));
        assert!(frames.any(|z| z < -distance), "the player does not move");
        desktop.act(&format!("keyup {US_W} keyup {CONTROL}"));
    }
    assert_eq!(bricks_left(desktop), 4);
}

#[test]
fn rebinding_stores_a_chord_by_its_letter_and_a_key_by_its_position() {
    for (keys, stored) in [(format!("{CONTROL}+{US_Q}"), "Ctrl+A"), (US_Q.to_string(), "Q")] {
        let mut desktop = play_with("fr");
        desktop.listen_for_the_first_binding();
        desktop.press(&keys);
        desktop.close();
        let text = std::fs::read_to_string(desktop.settings()).unwrap();
        assert!(text.contains(&format!("forward = [\"{stored}\"]")), "{text}");
    }
}

fn names(keyboard: &Keyboard, spellings: &str) -> String {
    spellings.split(' ').map(|text| keyboard.name_of(text.parse().unwrap())).collect::<Vec<_>>().join(", ")
}

#[test]
fn keys_are_shown_as_people_name_them() {
    let spellings = "ShiftLeft PadRightTrigger2 PadSouth Ctrl+Z AltLeft PageUp Numpad7 F11 Slash MouseLeft";
    assert_eq!(
        names(&Keyboard::new(false), spellings),
        "Left Shift, RT, Pad A, Ctrl+Z, Left Alt, Page Up, Numpad 7, F11, /, Left click"
    );
    assert_eq!(names(&Keyboard::new(true), "Ctrl+Z AltLeft SuperLeft"), "Cmd+Z, Left Option, Left Cmd");
}

#[test]
fn keys_are_named_by_the_layout_once_it_has_shown_itself() {
    let (mut keyboard, spellings) = (Keyboard::new(false), "W A Z BracketLeft 1 Ctrl+Z");
    keyboard.learn(KeyCode::KeyW, 'z');
    keyboard.learn(KeyCode::Digit1, '&');
    assert_eq!(names(&keyboard, spellings), "Z, Q, W, [, 1, Ctrl+Z");
    // The comma in M's place is not Ctrl+M.
    assert_eq!(keyboard.chord_button(Button::Key(KeyCode::KeyM)), Button::Key(KeyCode::Comma));

    [(KeyCode::KeyW, 'w'), (KeyCode::KeyY, 'z'), (KeyCode::BracketLeft, 'ü')]
        .into_iter()
        .for_each(|(position, typed)| keyboard.learn(position, typed));
    assert_eq!(names(&keyboard, spellings), "W, A, Y, Ü, 1, Ctrl+Z");
    keyboard.learn(KeyCode::KeyW, 'ц');
    assert_eq!(names(&keyboard, spellings), "W, A, Z, [, 1, Ctrl+Z");
}

#[test]
fn the_file_takes_its_own_spelling_and_the_name_that_is_shown() {
    let keys = KEYS.map(|(code, ..)| Button::Key(code));
    let mouse = MOUSE_BUTTONS.map(|(button, _)| Button::Mouse(button));
    let pad = PAD_BUTTONS.map(|(button, _)| Button::Pad(button));
    let defaults = Bindings::default().0.into_iter().flatten().map(|chord| chord.button);
    for button in defaults.chain(keys).chain(mouse).chain(pad) {
        for chord in [false, true].map(|control| Chord { button, control }) {
            let [pc, mac] = [false, true].map(|is_mac| Keyboard::new(is_mac).name_of(chord));
            for text in [chord.to_string(), pc.to_lowercase(), pc, mac] {
                assert_eq!(text.parse(), Ok(chord), "{text}");
            }
        }
    }
    assert_eq!(
        names(&Keyboard::new(false), "KeyW Digit1 mouseleft padsouth Mouse8"),
        "W, 1, Left click, Pad A, Mouse 8"
    );
}
