//! What block updates and loose cubes work with during a tick. It records their changes in the steps that caused them.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashSet;

use super::editor::{EditLog, WorldEditor};
use super::loader::LoadMode;
use super::motion::Motion;
use super::player::Players;
use super::tickets::{Ticket, TicketArea};
use crate::block::Block;
use crate::edit::flags::UpdateFlags;
use crate::geometry::position::{CellBox, CellPos, ColumnPos};
use crate::physics::TICK_RATE;
use crate::world::cause::StepId;

/// How long a column stays loaded after something has moved in it.
const TICKET_TICKS: u64 = 2 * TICK_RATE as u64;

/// The tickets of what is in motion, each with the tick at which it ends. Oldest first.
#[derive(Default)]
pub struct MotionTickets(VecDeque<(Ticket, u64)>);

impl MotionTickets {
    pub fn expire(&mut self, now: u64) {
        self.0.retain(|&(_, ends)| ends > now);
    }
}

pub struct Consequences<'a> {
    pub editor: &'a mut WorldEditor,
    pub motion: &'a mut Motion,
    pub players: &'a mut Players,
    pub tickets: &'a mut MotionTickets,
    pub mode: LoadMode,
    pub now: u64,
}

impl Consequences<'_> {
    /// Loads columns, or gets on with loading them, and keeps them for a while. Returns whether all are there.
    pub fn obtain(&mut self, columns: impl IntoIterator<Item = ColumnPos>) -> bool {
        let columns: FxHashSet<ColumnPos> = columns.into_iter().collect();
        let loader = self.editor.loader_mut();
        let is_loaded = loader.obtain(columns.iter().copied(), self.mode);
        let is_held = |column: &ColumnPos| {
            let mut lasting =
                self.tickets.0.iter().rev().take_while(|&&(_, ends)| ends > self.now + TICKET_TICKS / 2);
            lasting.any(|(ticket, _)| ticket.holds(*column))
        };
        let unheld: FxHashSet<ColumnPos> = columns.into_iter().filter(|column| !is_held(column)).collect();
        if !unheld.is_empty() {
            self.tickets
                .0
                .push_back((loader.issue_ticket(TicketArea::Columns(unheld)), self.now + TICKET_TICKS));
        }
        is_loaded
    }

    /// The same for all that a change to each of these cells needs: the joins beside it, and their light.
    pub fn obtain_around(&mut self, cells: impl IntoIterator<Item = CellPos>) {
        let columns: FxHashSet<ColumnPos> =
            cells.into_iter().flat_map(|cell| CellBox::around(cell, 1).columns()).collect();
        self.obtain(columns.into_iter().flat_map(ColumnPos::around));
    }

    /// Whether a cell can be changed now, with no waiting for terrain or for a large edit.
    pub fn can_change(&self, cell: CellPos) -> bool {
        let mut columns = CellBox::around(cell, 1).columns();
        !self.editor.is_near_lock(cell)
            && (self.mode == LoadMode::Blocking
                || columns.all(|column| self.editor.world().is_surrounded(column)))
    }

    /// The step that a consequence of `cause` belongs to, if it changes this cell.
    pub fn owner(&self, cause: StepId, cell: CellPos) -> StepId {
        let history = self.players.get(cause.player).map(|player| player.history());
        StepId { number: history.map_or(cause.number, |history| history.owner(cause.number, cell)), ..cause }
    }

    /// Sets cells, each with its cause, and schedules the block updates that follow.
    pub fn apply(&mut self, cells: impl IntoIterator<Item = (CellPos, Block, StepId)>) {
        let mut by_owner: BTreeMap<StepId, Vec<(CellPos, Block)>> = BTreeMap::new();
        for (cell, block, cause) in cells {
            by_owner.entry(self.owner(cause, cell)).or_default().push((cell, block));
        }
        for (owner, cells) in by_owner {
            let mut log = EditLog::new(owner.player);
            self.editor.set_cells(cells, UpdateFlags::ALL, &mut log);
            if let Some(player) = self.players.get_mut(owner.player) {
                for (cell, change) in log.delta.cells() {
                    player.history_mut().record_consequence(owner.number, cell, change, self.now);
                }
            }
            log.unstable.into_iter().for_each(|cell| self.motion.schedule(cell, owner));
        }
    }
}
