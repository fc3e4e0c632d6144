//! What the player is holding down, whether on a keyboard, on a gamepad or in a script.

use glam::Vec2;

use crate::physics::player_body::MovementInput;

/// Ticks from a press to its first repeat, and between repeats after that.
const REPEAT: (u32, u32) = (18, 9);

/// What a click or a key press does once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gesture {
    Break,
    /// Opens a door or the like, unless sneaking; otherwise places.
    Use,
    /// Places, and opens nothing. A held button repeats this.
    Place,
    Pick,
    Throw,
    Ignite,
}

/// Something that goes on for as long as it is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hold {
    Forward,
    Back,
    Left,
    Right,
    Jump,
    Sprint,
    Sneak,
    Break,
    Place,
}

impl Hold {
    pub const NAMED: [(&str, Self); 9] = [
        ("forward", Self::Forward),
        ("back", Self::Back),
        ("left", Self::Left),
        ("right", Self::Right),
        ("jump", Self::Jump),
        ("sprint", Self::Sprint),
        ("sneak", Self::Sneak),
        ("break", Self::Break),
        ("place", Self::Place),
    ];
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Controls {
    held: [bool; Hold::NAMED.len()],
    /// Pressed since the last tick. A tap shorter than a tick still counts for one.
    tapped: [bool; Hold::NAMED.len()],
    /// A gamepad's stick: rightwards and forwards.
    pub stick: Vec2,
    /// Ticks until a held break or place happens again.
    until_repeat: u32,
}

impl Controls {
    /// Returns what a new press of break or place does at once.
    pub fn set(&mut self, hold: Hold, is_held: bool) -> Option<Gesture> {
        let is_new = is_held && !std::mem::replace(&mut self.held[hold as usize], is_held);
        self.held[hold as usize] = is_held;
        self.tapped[hold as usize] |= is_new;
        let gesture = match hold {
            Hold::Break if is_new => Gesture::Break,
            Hold::Place if is_new => Gesture::Use,
            _ => return None,
        };
        self.until_repeat = REPEAT.0;
        Some(gesture)
    }

    pub fn is_held(&self, hold: Hold) -> bool {
        self.held[hold as usize]
    }

    /// What the body should do in this tick.
    pub fn movement_input(&mut self) -> MovementInput {
        let tapped = std::mem::take(&mut self.tapped);
        let is_on = |hold: Hold| self.held[hold as usize] || tapped[hold as usize];
        let axis = |positive, negative| f32::from(is_on(positive)) - f32::from(is_on(negative));
        let movement = self.stick + Vec2::new(axis(Hold::Right, Hold::Left), axis(Hold::Forward, Hold::Back));
        MovementInput {
            movement,
            jump: is_on(Hold::Jump),
            sprint: is_on(Hold::Sprint),
            sneak: is_on(Hold::Sneak),
        }
    }

    /// The repeat that is due in this tick, if any.
    pub fn tick(&mut self) -> Option<Gesture> {
        let gesture = [(Hold::Break, Gesture::Break), (Hold::Place, Gesture::Place)]
            .into_iter()
            .find(|&(hold, _)| self.is_held(hold))?
            .1;
        self.until_repeat = self.until_repeat.checked_sub(1).unwrap_or(REPEAT.1 - 1);
        (self.until_repeat == 0).then_some(gesture)
    }
}
