//! The builder's tools: what is selected, what is on the clipboard, and what a click does with each tool.
//!
//! A click only composes a command, so the mouse, the keys and scripts all reach the same code.

pub mod clipboard;

use glam::IVec3;

use self::clipboard::Clipboard;
use super::Game;
use crate::edit::brushes::{Brush, Symmetry};
use crate::edit::pattern::{Mask, Pattern};
use crate::geometry::position::{CellBox, CellPos};
use crate::world::pick::{Hit, pick};

/// How far the tools reach, in cells.
pub const LONG_REACH: f32 = 256.0;
/// With nothing under the crosshair, a tool works this many cells ahead.
const MID_AIR: f32 = 12.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Build,
    Select,
    Line,
    Sphere,
    Cylinder,
    Brush(Brush),
    Flood,
    Paste,
}

impl Tool {
    /// Each tool with what the first and the second button do.
    pub const ALL: [(&str, Self, [&str; 2]); 11] = [
        ("build", Self::Build, ["break", "place, or open"]),
        ("select", Self::Select, ["pick a corner", "select nothing"]),
        ("line", Self::Line, ["pick an end", "start again"]),
        ("sphere", Self::Sphere, ["make a ball", "make a hollow ball"]),
        ("cylinder", Self::Cylinder, ["pick the base, then rim and height", "start again"]),
        ("add", Self::Brush(Brush::Add), ["add", "carve"]),
        ("carve", Self::Brush(Brush::Carve), ["carve", "add"]),
        ("paint", Self::Brush(Brush::Paint), ["paint", "smooth"]),
        ("smooth", Self::Brush(Brush::Smooth), ["smooth", "paint"]),
        ("flood", Self::Flood, ["paint all that is joined", "erase all that is joined"]),
        ("paste", Self::Paste, ["paste", "paste with its air"]),
    ];

    pub fn index(self) -> usize {
        Self::ALL.iter().position(|&(_, tool, _)| tool == self).unwrap_or(0)
    }

    pub fn has_radius(self) -> bool {
        matches!(self, Self::Sphere | Self::Brush(_))
    }
}

pub struct Tools {
    tool: Tool,
    pub selection: Option<CellBox>,
    /// The first of two clicks.
    pub anchor: Option<CellPos>,
    pub radius: i32,
    /// What the tools build with; the block in hand if `None`.
    pub pattern: Option<Pattern>,
    pub mask: Mask,
    pub symmetry: Symmetry,
    pub clipboard: Clipboard,
}

impl Default for Tools {
    fn default() -> Self {
        let (mask, symmetry, clipboard) = Default::default();
        Self {
            tool: Tool::Build,
            selection: None,
            anchor: None,
            radius: 3,
            pattern: None,
            mask,
            symmetry,
            clipboard,
        }
    }
}

impl Tools {
    pub fn tool(&self) -> Tool {
        self.tool
    }

    pub fn choose(&mut self, tool: Tool) {
        (self.tool, self.anchor) = (tool, None);
    }

    /// The box that the next click would work on, with the tool aimed at a cell.
    pub fn preview(&self, aim: CellPos) -> Option<CellBox> {
        match (self.tool, self.anchor) {
            (Tool::Build, _) => None,
            (Tool::Select, Some(anchor)) => Some(CellBox::spanning(anchor, aim)),
            (Tool::Cylinder, Some(base)) => {
                let (radius, height) = cylinder_through(base, aim);
                Some(CellBox::spanning(
                    base + IVec3::new(-radius, 0, -radius),
                    base + IVec3::new(radius, height - height.signum(), radius),
                ))
            }
            (Tool::Paste, _) => self.clipboard.stamp(aim).map(|stamp| stamp.bounds()),
            (tool, _) => Some(CellBox::around(aim, if tool.has_radius() { self.radius } else { 0 })),
        }
    }
}

/// The radius and height of a cylinder on `base` whose rim passes through a cell.
fn cylinder_through(base: CellPos, rim: CellPos) -> (i32, i32) {
    let reach = rim - base;
    (reach.with_y(0).as_vec3().length().round() as i32, if reach.y < 0 { reach.y - 1 } else { reach.y + 1 })
}

impl Game {
    pub fn pattern(&self) -> Pattern {
        self.tools.pattern.clone().unwrap_or_else(|| self.hand.held().into())
    }

    pub fn far_target(&self) -> Option<Hit> {
        pick(&self.site.land.world, self.aim(), LONG_REACH)
    }

    /// The cell that the tool works at: the one aimed at, or for tools that add, the one in front of it.
    pub fn tool_cell(&self) -> CellPos {
        let adds =
            matches!(self.tools.tool, Tool::Line | Tool::Cylinder | Tool::Paste | Tool::Brush(Brush::Add));
        let in_air = || (self.aim().origin + self.aim().direction * MID_AIR).cell;
        let cell = self.far_target().map_or_else(in_air, |hit| {
            if adds && !hit.block.is_replaceable() { hit.cell.step(hit.face) } else { hit.cell }
        });
        CellPos(cell.0.clamp(CellBox::WORLD.min.0, CellBox::WORLD.max.0))
    }

    /// The command for a click with the first button, or with the second; `None` if it only takes note.
    pub fn click_tool(&mut self, is_first: bool) -> Option<String> {
        let (cell, tools) = (self.tool_cell(), &mut self.tools);
        let radius = tools.radius;
        Some(match (tools.tool, is_first, tools.anchor.take()) {
            (Tool::Select | Tool::Line | Tool::Cylinder, true, None) => {
                tools.anchor = Some(cell);
                return None;
            }
            (Tool::Select, true, Some(anchor)) => format!("select {anchor} {cell}"),
            (Tool::Select, false, _) => "select none".to_owned(),
            (Tool::Line, true, Some(anchor)) => format!("line {anchor} {cell}"),
            (Tool::Cylinder, true, Some(base)) => {
                let (radius, height) = cylinder_through(base, cell);
                format!("cylinder {base} {radius} {height}")
            }
            (Tool::Build | Tool::Line | Tool::Cylinder, ..) => return None,
            (Tool::Sphere, ..) => format!("sphere {cell} {radius} {}", if is_first { "" } else { "hollow" }),
            (Tool::Brush(brush), ..) => {
                format!("brush {} {cell} {radius}", Brush::NAMED[brush as usize ^ usize::from(!is_first)].0)
            }
            (Tool::Flood, ..) => format!("flood {cell} {}", if is_first { "" } else { "air" }),
            (Tool::Paste, ..) => match tools.clipboard.stamp(cell) {
                Some(stamp) => format!("paste {} {}", stamp.corner, if is_first { "" } else { "air" }),
                None => "paste".to_owned(),
            },
        })
    }
}
