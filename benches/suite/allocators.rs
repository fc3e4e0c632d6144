//! The address space beside other allocators of slots.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use cubelet::Terrain;
use cubelet::internals::mesh::trace::{Trace, TraceStep};
use cubelet::memory::{AddressSpace, Slot};

use crate::support::{Scratch, Target, compare, medians, time};

const CHURN_SLOTS: u32 = 1 << 20;

/// Allocates (true) or frees the thing with this number.
type Request = (bool, u32);

/// Every adapter is inlined, so that none costs its allocator a call that a real user would not make.
trait Allocator {
    type Token: Copy;
    fn new() -> Self;
    /// Also returns the slot.
    fn allocate(&mut self) -> (Self::Token, u32);
    fn free(&mut self, token: Self::Token);
}

impl Allocator for AddressSpace {
    type Token = Slot;
    fn new() -> Self {
        Self::new()
    }
    #[inline(always)]
    fn allocate(&mut self) -> (Slot, u32) {
        let slot = self.allocate();
        (slot, slot.index())
    }
    #[inline(always)]
    fn free(&mut self, slot: Slot) {
        self.free(slot).unwrap();
    }
}

impl Allocator for offset_allocator::Allocator {
    type Token = offset_allocator::Allocation;
    fn new() -> Self {
        Self::with_max_allocs(2 * CHURN_SLOTS, 2 * CHURN_SLOTS)
    }
    #[inline(always)]
    fn allocate(&mut self) -> (Self::Token, u32) {
        let allocation = self.allocate(1).unwrap();
        (allocation, allocation.offset)
    }
    #[inline(always)]
    fn free(&mut self, allocation: Self::Token) {
        self.free(allocation);
    }
}

/// The free slots, lowest first, and the first that was never used.
struct Heap(BinaryHeap<Reverse<u32>>, u32);

impl Allocator for Heap {
    type Token = u32;
    fn new() -> Self {
        Self(BinaryHeap::new(), 0)
    }
    #[inline(always)]
    fn allocate(&mut self) -> (u32, u32) {
        let slot = self.0.pop().map_or(self.1, |Reverse(slot)| slot);
        self.1 = self.1.max(slot + 1);
        (slot, slot)
    }
    #[inline(always)]
    fn free(&mut self, slot: u32) {
        self.0.push(Reverse(slot));
    }
}

impl Allocator for slab::Slab<()> {
    type Token = u32;
    fn new() -> Self {
        Self::new()
    }
    #[inline(always)]
    fn allocate(&mut self) -> (u32, u32) {
        let slot = self.insert(()) as u32;
        (slot, slot)
    }
    #[inline(always)]
    fn free(&mut self, slot: u32) {
        self.remove(slot as usize);
    }
}

/// Nanoseconds a request, and the high-water mark at the end.
fn serve<A: Allocator>(requests: &[Request]) -> [f64; 2] {
    let (mut allocator, things) =
        (A::new(), requests.iter().map(|request| request.1 as usize + 1).max().unwrap());
    let first = allocator.allocate();
    allocator.free(first.0);
    let mut held = vec![first; things];
    let seconds = time(|| {
        for &(allocates, thing) in requests {
            if allocates {
                held[thing as usize] = allocator.allocate()
            } else {
                allocator.free(held[thing as usize].0)
            }
        }
    });
    let is_live: HashMap<u32, bool> = requests.iter().map(|&(allocates, thing)| (thing, allocates)).collect();
    let high_water = is_live
        .into_iter()
        .filter(|&(_, is_live)| is_live)
        .map(|(thing, _)| held[thing as usize].1 + 1)
        .max();
    [seconds * 1e9 / requests.len() as f64, high_water.unwrap().into()]
}

/// A flight with digging and a blast at every stop, read back from its trace file.
fn recorded_play() -> Vec<Request> {
    let mut scratch = Scratch::new(Terrain::Natural, 190);
    scratch.run("trace");
    for stop in 0..24 {
        let ground = scratch.run("height ~ ~")["y"].clone();
        let edits = (0..40)
            .map(|edit| format!("set ~{edit} {ground} ~{} air", edit % 7))
            .chain([format!("explode ~ {ground} ~9 4"), "tick 120".to_owned()]);
        edits
            .chain([format!("tp ~40 {ground} ~{}", stop % 3 * 10)])
            .flat_map(|line| [line, "stats".to_owned()])
            .for_each(|line| _ = scratch.run(&line));
    }
    let path = scratch.folder.path().join("play.trace");
    scratch.run(&format!("trace \"{}\"", path.display()));
    let trace =
        Trace::from_lines(std::fs::read_to_string(path).unwrap().lines().map(|line| Ok(line.to_owned())))
            .unwrap();
    let request = |step| match step {
        TraceStep::Allocate(slot) => Some((true, slot)),
        TraceStep::Free(slot) => Some((false, slot)),
        _ => None,
    };
    trace.0.into_iter().filter_map(request).collect()
}

/// Fills a million slots, then frees and allocates at random, wandering between that and half.
fn random_churn() -> Vec<Request> {
    let (mut random, mut live, mut free) =
        (fastrand::Rng::with_seed(1), Vec::from_iter(0..CHURN_SLOTS), Vec::new());
    let mut requests: Vec<Request> = live.iter().map(|&thing| (true, thing)).collect();
    for step in 0..4 * CHURN_SLOTS {
        let allocates = !free.is_empty() && random.u8(..100) < if step < CHURN_SLOTS { 25 } else { 50 };
        let (from, to) = if allocates { (&mut free, &mut live) } else { (&mut live, &mut free) };
        to.push(from.swap_remove(random.usize(..from.len())));
        requests.push((allocates, to[to.len() - 1]));
    }
    requests
}

pub fn run() {
    for (work, requests) in [("a recorded play", recorded_play()), ("random churn", random_churn())] {
        let all = || {
            [
                serve::<AddressSpace>(&requests),
                serve::<offset_allocator::Allocator>(&requests),
                serve::<Heap>(&requests),
                serve::<slab::Slab<()>>(&requests),
            ]
        };
        let figures: [f64; 8] = medians(5, || all().as_flattened().try_into().unwrap());
        println!(
            "{work}: {} requests; the address space's high water ends at {}",
            requests.len(),
            figures[1]
        );
        for (index, (peer, target)) in (1..).zip([
            ("offset-allocator", Target::AtLeast(2.0)),
            ("BinaryHeap", Target::AtLeast(2.0)),
            ("slab", Target::None),
        ]) {
            compare(
                &format!("  {peer} (high water {}) / the address space", figures[2 * index + 1]),
                [figures[2 * index], figures[0]],
                "ns",
                target,
            );
        }
    }
}
