//! Records the game's requests to the address space, and replays them with no world and no GPU.
//!
//! As text, each line is a letter and a number: `c` claims a page, `a` allocates a slot, `f` frees one, `r`
//! releases a page, and `t` ends a frame or an edit. The numbers only say which page or slot is meant.

use std::fmt::Write;

use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashMap;

use crate::memory::{AddressSpace, Page, Slot};

const HEADER: &str = "cubelet slot trace 1";
/// Recording stops at this many steps: half a gigabyte.
pub const MAX_STEPS: usize = 1 << 26;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TraceStep {
    Claim(u32),
    Allocate(u32),
    Free(u32),
    Release(u32),
    Frame,
}

#[derive(Clone, Debug, Default)]
pub struct Trace(pub Vec<TraceStep>);

/// The address space at one moment of a replay.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct TraceSample {
    pub step: usize,
    pub used: usize,
    pub high_water: u32,
    /// Free slots below the high-water mark.
    pub gaps: usize,
}

impl Trace {
    #[inline]
    pub fn push(&mut self, step: TraceStep) {
        let is_repeat = step == TraceStep::Frame && self.0.last() == Some(&step);
        if self.0.len() < MAX_STEPS && !is_repeat {
            self.0.push(step);
        }
    }

    pub fn to_text(&self) -> String {
        self.0.iter().fold(format!("{HEADER}\n"), |mut text, step| {
            _ = match step {
                TraceStep::Claim(page) => writeln!(text, "c {page}"),
                TraceStep::Allocate(slot) => writeln!(text, "a {slot}"),
                TraceStep::Free(slot) => writeln!(text, "f {slot}"),
                TraceStep::Release(page) => writeln!(text, "r {page}"),
                TraceStep::Frame => writeln!(text, "t"),
            };
            text
        })
    }

    pub fn from_lines(mut lines: impl Iterator<Item = std::io::Result<String>>) -> Result<Self> {
        ensure!(
            lines.next().and_then(Result::ok).is_some_and(|line| line.trim() == HEADER),
            "it does not begin with `{HEADER}`"
        );
        let parse = |line: String| match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["c", page] => Ok(TraceStep::Claim(page.parse()?)),
            ["a", slot] => Ok(TraceStep::Allocate(slot.parse()?)),
            ["f", slot] => Ok(TraceStep::Free(slot.parse()?)),
            ["r", page] => Ok(TraceStep::Release(page.parse()?)),
            ["t"] | [] => Ok(TraceStep::Frame),
            _ => bail!("`{line}` is not a step"),
        };
        Ok(Self(
            lines
                .take(MAX_STEPS)
                .zip(2..)
                .map(|(line, number)| parse(line?).with_context(|| format!("line {number}")))
                .collect::<Result<_>>()?,
        ))
    }

    /// Runs the steps through a new address space, and samples it at the end of each frame and of the trace.
    pub fn replay(&self) -> Result<Vec<TraceSample>> {
        let (mut space, mut samples) = (AddressSpace::new(), Vec::new());
        let (mut pages, mut slots) = (FxHashMap::<u32, Page>::default(), FxHashMap::<u32, Slot>::default());
        for (index, &step) in self
            .0
            .iter()
            .chain((self.0.last() != Some(&TraceStep::Frame)).then_some(&TraceStep::Frame))
            .enumerate()
        {
            let mut take = || {
                match step {
                    TraceStep::Claim(page) => ensure!(
                        pages.insert(page, space.claim_page()).is_none(),
                        "page {page} is claimed already"
                    ),
                    TraceStep::Allocate(slot) => {
                        let page = pages
                            .get(&Slot::new(slot).page().index())
                            .with_context(|| format!("the page of slot {slot} is not claimed"))?;
                        ensure!(
                            slots.insert(slot, space.allocate_in(*page)?).is_none(),
                            "slot {slot} is allocated already"
                        );
                    }
                    TraceStep::Free(slot) => space.free(
                        slots.remove(&slot).with_context(|| format!("slot {slot} is not allocated"))?,
                    )?,
                    TraceStep::Release(page) => space.release_page(
                        pages.remove(&page).with_context(|| format!("page {page} is not claimed"))?,
                    )?,
                    TraceStep::Frame => {
                        let (used, high_water) = (space.len(), space.high_water());
                        samples.push(TraceSample {
                            step: index,
                            used,
                            high_water,
                            gaps: high_water as usize - used,
                        });
                    }
                }
                Ok(())
            };
            take().with_context(|| format!("line {}", index + 2))?;
        }
        Ok(samples)
    }
}
