//! The shapes of blocks, and the properties that each has. A shape's states are numbered in mixed radix, with
//! one digit for each property.

use super::property::Property;
use crate::geometry::facing::Facing;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Air,
    Cube,
    /// A cube with an axis, such as a log.
    Pillar,
    /// A cube with a front, such as a furnace.
    Fronted,
    Slab,
    Stairs,
    Fence,
    Gate,
    Wall,
    Pane,
    Door,
    Trapdoor,
    Ladder,
    Torch,
    WallTorch,
    Lantern,
    Carpet,
    Plant,
    Water,
    /// A cube that can point any of six ways, such as a piston.
    Aimed,
    /// Drawn on the floor, such as a rail.
    Decal,
    /// A low tile, such as a pressure plate.
    Plate,
    /// A button or lever on a floor, wall or ceiling.
    Knob,
    /// A thin bar with an axis, such as a chain.
    Rod,
    Sign,
    WallSign,
    /// Wide at the top and narrow at the bottom, such as a hopper.
    Funnel,
    Pot,
    Bed,
}

/// A property with its values, the default first.
pub type Domain = (Property, &'static [&'static str]);

const FLAG: &[&str] = &["false", "true"];
const RISE: &[&str] = &["none", "low", "tall"];
const FACING: Domain = (Property::Facing, &["north", "east", "south", "west"]);
const HALF: Domain = (Property::Half, &["bottom", "top"]);
const OPEN: Domain = (Property::Open, FLAG);
pub(super) const WATER_LEVELS: &[&str] = &["0", "1", "2", "3", "4", "5", "6", "7", "8"];

impl Shape {
    /// The properties of blocks of this shape, in alphabetical order.
    pub const fn domains(self) -> &'static [Domain] {
        use Property as P;
        match self {
            Self::Air | Self::Cube | Self::Torch | Self::Carpet | Self::Plant | Self::Funnel | Self::Pot => {
                &[]
            }
            Self::Aimed => &[(P::Facing, &["north", "east", "south", "west", "up", "down"])],
            Self::Knob => &[(P::Face, &["wall", "floor", "ceiling"]), FACING],
            Self::Pillar | Self::Rod => &[(P::Axis, &["y", "x", "z"])],
            Self::Fronted
            | Self::Ladder
            | Self::WallTorch
            | Self::Decal
            | Self::Plate
            | Self::Sign
            | Self::WallSign
            | Self::Bed => &[FACING],
            Self::Slab => &[(P::Type, &["bottom", "top", "double"])],
            Self::Stairs => &[
                FACING,
                HALF,
                (P::Shape, &["straight", "inner_left", "inner_right", "outer_left", "outer_right"]),
            ],
            Self::Fence | Self::Pane => {
                &[(P::East, FLAG), (P::North, FLAG), (P::South, FLAG), (P::West, FLAG)]
            }
            Self::Wall => &[
                (P::East, RISE),
                (P::North, RISE),
                (P::South, RISE),
                (P::Up, &["true", "false"]),
                (P::West, RISE),
            ],
            Self::Gate => &[FACING, OPEN],
            Self::Door => &[FACING, (P::Half, &["lower", "upper"]), (P::Hinge, &["left", "right"]), OPEN],
            Self::Trapdoor => &[FACING, HALF, OPEN],
            Self::Lantern => &[(P::Hanging, FLAG)],
            Self::Water => &[(P::Level, WATER_LEVELS)],
        }
    }

    pub(super) fn variant(self, index: usize) -> Variant {
        Variant { shape: self, index }
    }

    pub(super) fn variants(self) -> impl Iterator<Item = Variant> {
        let count = self.domains().iter().map(|(_, values)| values.len()).product();
        (0..count).map(move |index| self.variant(index))
    }
}

/// A shape with a value for each of its properties.
#[derive(Clone, Copy, Debug)]
pub(super) struct Variant {
    pub shape: Shape,
    pub index: usize,
}

impl Variant {
    /// A property's values, and its stride in the index.
    fn digit(self, property: Property) -> Option<(&'static [&'static str], usize)> {
        let mut stride = 1;
        for &(candidate, values) in self.shape.domains() {
            if candidate == property {
                return Some((values, stride));
            }
            stride *= values.len();
        }
        None
    }

    pub fn get(self, property: Property) -> Option<&'static str> {
        self.digit(property).map(|(values, stride)| values[self.index / stride % values.len()])
    }

    pub fn with(self, property: Property, value: &str) -> Option<Self> {
        let (values, stride) = self.digit(property)?;
        let (old, new) =
            (self.index / stride % values.len(), values.iter().position(|&known| known == value)?);
        Some(Self { index: self.index - old * stride + new * stride, ..self })
    }

    pub fn has(self, property: Property, value: &str) -> bool {
        self.get(property) == Some(value)
    }

    /// Clockwise quarter turns from north; 0 for a shape with no facing.
    pub fn quarter_turns(self) -> usize {
        self.get(Property::Facing).and_then(Facing::from_name).and_then(Facing::quarter_turns).unwrap_or(0)
    }
}
