//! What is remembered from one input event to the next.

use std::time::Instant;

use glam::Vec2;
use winit::keyboard::ModifiersState;

use super::gamepad::Gamepads;
use super::pointer::Pointer;
use crate::settings::chord::Button;
use crate::settings::keys::KeyAction;
use crate::simulation::player::controls::Hold;
use crate::ui::UiPage;

/// A press that may be a chord or the start of a sprint. On a French keyboard the key that walks forward is
/// Z, so with Control it could mean either: a tap undoes, and holding it sprints.
pub struct UndecidedPress {
    pub button: Button,
    pub since: Instant,
    pub if_tapped: &'static KeyAction,
    pub if_held: &'static KeyAction,
}

#[derive(Default)]
pub struct Input {
    pub is_occluded: bool,
    pub has_focus: bool,
    pub pointer: Pointer,
    pub gamepads: Gamepads,
    pub modifiers: ModifiersState,
    /// The buttons that are down, each with the control that it activates.
    pub held: Vec<(Button, Hold)>,
    pub undecided: Option<UndecidedPress>,
    pub last_jump: Option<Instant>,
    pub scrolled: f32,
    pub look_stick: Vec2,
    pub has_explained_dragging: bool,
    pub last_page: Option<UiPage>,
}

impl Input {
    pub fn new(remarks: &mut Vec<String>) -> Self {
        Self { gamepads: Gamepads::open(remarks), ..Self::default() }
    }
}
