//! Named places, which all the players of a world share.

use std::collections::BTreeMap;

use crate::geometry::position::WorldPoint;
use crate::geometry::ray::Heading;

/// Where someone stood and looked, by name.
pub type Places = BTreeMap<String, (WorldPoint, Heading)>;
