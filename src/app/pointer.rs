//! Captures the pointer for looking around, in the best way that the window system allows.

use glam::Vec2;
use winit::dpi::PhysicalPosition;
use winit::event::MouseButton;
use winit::window::{CursorGrabMode, Window};

/// A press that moves fewer pixels than this is a click, not a drag.
const DRAG_THRESHOLD: f32 = 5.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Mode {
    #[default]
    Free,
    /// Locked in place or confined to the window. Looking follows raw motion.
    Grabbed,
    /// The pointer cannot be grabbed, so dragging turns the view. Holds the pressed button and the distance dragged.
    Dragging(Option<(MouseButton, f32)>),
}

#[derive(Default)]
pub struct Pointer {
    mode: Mode,
    position: Option<Vec2>,
    /// The last raw motion, if it looked like a position.
    last_absolute: Option<Vec2>,
    /// macOS counts the jump to the centre into the next raw motion.
    skips_motion: bool,
}

impl Pointer {
    /// Returns true when it has just had to fall back on dragging.
    pub fn capture(&mut self, window: &Window, is_wanted: bool) -> bool {
        if is_wanted == (self.mode != Mode::Free) {
            return false;
        }
        if is_wanted {
            self.centre(window);
            self.grab(window);
        } else {
            self.release(window);
        }
        self.mode == Mode::Dragging(None)
    }

    /// Tries again for a grab, which the window manager may have held at the first attempt.
    pub fn retry(&mut self, window: &Window) {
        if self.mode == Mode::Dragging(None) {
            self.grab(window);
        }
    }

    /// Locks the pointer in the centre again, after the window has moved, changed size or gained the focus.
    pub fn recentre(&mut self, window: &Window) {
        if self.mode == Mode::Grabbed && window.has_focus() {
            _ = window.set_cursor_grab(CursorGrabMode::None);
            self.centre(window);
            self.grab(window);
        }
    }

    /// Windows and macOS lock the pointer wherever it is, so that a click could land in another window.
    fn centre(&mut self, window: &Window) {
        // Without the focus, the pointer is in use elsewhere.
        if window.has_focus() {
            let size = window.inner_size();
            _ = window.set_cursor_position(PhysicalPosition::new(size.width / 2, size.height / 2));
            self.skips_motion = cfg!(target_os = "macos");
        }
    }

    fn grab(&mut self, window: &Window) {
        let is_grabbed = [CursorGrabMode::Locked, CursorGrabMode::Confined]
            .into_iter()
            .any(|mode| window.set_cursor_grab(mode).is_ok());
        self.mode = if is_grabbed { Mode::Grabbed } else { Mode::Dragging(None) };
        window.set_cursor_visible(!is_grabbed);
    }

    fn release(&mut self, window: &Window) {
        if std::mem::take(&mut self.mode) == Mode::Grabbed {
            // Wayland moves the pointer only while it is locked.
            self.centre(window);
            _ = window.set_cursor_grab(CursorGrabMode::None);
        }
        window.set_cursor_visible(true);
    }

    /// How far raw motion turns the view, in counts.
    pub fn raw_motion(&mut self, motion: Vec2) -> Option<Vec2> {
        // Tablets and virtual machines report positions here, far larger than any hand's motion.
        let is_absolute = motion.min_element() >= 0.0 && motion.max_element() > 3000.0;
        let previous = std::mem::replace(&mut self.last_absolute, is_absolute.then_some(motion));
        let motion = if is_absolute { (motion - previous?) / 32.0 } else { motion };
        (!std::mem::take(&mut self.skips_motion) && self.mode == Mode::Grabbed).then_some(motion)
    }

    /// How far a drag turns the view.
    pub fn moved_to(&mut self, position: Vec2) -> Option<Vec2> {
        let motion = position - self.position.replace(position)?;
        let Mode::Dragging(Some((_, distance))) = &mut self.mode else { return None };
        *distance += motion.length();
        Some(motion * 2.0)
    }

    /// The presses and releases that the game should see. In drag mode, a click counts only once
    /// it is known not to be a drag.
    pub fn button(&mut self, button: MouseButton, is_pressed: bool) -> &'static [bool] {
        match &mut self.mode {
            Mode::Dragging(held) if is_pressed => *held = Some((button, 0.0)),
            Mode::Dragging(held) => {
                let is_click =
                    held.take().is_some_and(|(own, distance)| own == button && distance < DRAG_THRESHOLD);
                return if is_click { &[true, false] } else { &[] };
            }
            _ => return if is_pressed { &[true] } else { &[false] },
        }
        &[]
    }
}
