//! Tickets keep columns loaded. A view, a player, an edit under way and whatever is in motion each hold one.

use std::sync::{Arc, Weak};

use rustc_hash::FxHashSet;

use crate::geometry::position::{CellPos, ColumnPos, Tile};

#[derive(Debug)]
pub enum TicketArea {
    /// Every column that comes within a level distance of a cell.
    Around {
        centre: CellPos,
        radius: f32,
    },
    Columns(FxHashSet<ColumnPos>),
}

impl TicketArea {
    fn contains(&self, column: ColumnPos) -> bool {
        match self {
            Self::Around { centre, radius } => Tile::holding(column, 0).distance_to(*centre) <= *radius,
            Self::Columns(columns) => columns.contains(&column),
        }
    }
}

/// While this exists, no column of its area is unloaded. It does not load any.
#[derive(Debug)]
pub struct Ticket(Arc<TicketArea>);

impl Ticket {
    pub fn holds(&self, column: ColumnPos) -> bool {
        self.0.contains(column)
    }
}

/// All tickets that have not been dropped.
#[derive(Default)]
pub struct Tickets(Vec<Weak<TicketArea>>);

impl Tickets {
    pub fn issue(&mut self, area: TicketArea) -> Ticket {
        self.0.retain(|area| area.strong_count() > 0);
        let ticket = Ticket(Arc::new(area));
        self.0.push(Arc::downgrade(&ticket.0));
        ticket
    }

    /// A test for whether any ticket holds a column.
    pub fn holding(&self) -> impl Fn(ColumnPos) -> bool + use<> {
        let areas: Vec<Arc<TicketArea>> = self.0.iter().filter_map(Weak::upgrade).collect();
        move |column| areas.iter().any(|area| area.contains(column))
    }
}
