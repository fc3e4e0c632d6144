//! The address space against the paper's trace and a set model. No GPU is needed.

use std::collections::BTreeSet;

use cubelet::memory::{AddressError, AddressSpace, Page, Slot};

#[test]
fn follows_the_papers_trace() {
    let mut space = AddressSpace::new();
    for expected in 0..190 {
        assert_eq!(space.allocate().index(), expected);
    }
    for index in [13, 17, 70, 71, 150, 152] {
        space.free(Slot::new(index)).unwrap();
    }
    let next: Vec<u32> = (0..10).map(|_| space.allocate().index()).collect();
    assert_eq!(next, [150, 152, 190, 191, 13, 17, 70, 71, 192, 193]);
}

#[test]
fn a_full_root_gains_a_level() {
    let mut space = AddressSpace::new();
    for (slots, levels) in [(4095, 2), (4096, 3), (262_143, 3), (262_144, 4)] {
        while space.len() < slots {
            space.allocate();
        }
        assert_eq!(space.levels().count(), levels, "with {slots} slots");
    }
}

#[test]
fn a_page_claimed_beyond_the_root_is_kept_from_other_users() {
    let mut space = AddressSpace::new();
    let slots: Vec<Slot> = (0..64 * 63 + 1).map(|_| space.allocate()).collect();
    space.free(slots[0]).unwrap();
    let page = space.claim_page();
    assert_eq!(page.index(), 64);
    assert!((0..300).all(|_| space.allocate().page() != page));
}

/// The rules of the address space, said with sets.
#[derive(Default)]
struct Model {
    used: BTreeSet<u32>,
    /// Free slots below `end`.
    gaps: BTreeSet<u32>,
    end: u32,
    claimed: BTreeSet<u32>,
    last_page: Option<u32>,
}

impl Model {
    fn slots_of(page: u32) -> std::ops::Range<u32> {
        page * 64..page * 64 + 64
    }

    fn lowest_free_in(&self, page: u32) -> Option<u32> {
        Self::slots_of(page).find(|slot| !self.used.contains(slot))
    }

    fn is_empty(&self, page: u32) -> bool {
        self.used.range(Self::slots_of(page)).next().is_none()
    }

    fn free_slots(&self) -> impl Iterator<Item = u32> {
        self.gaps.iter().copied().chain(self.end..).filter(|slot| !self.claimed.contains(&(slot / 64)))
    }

    fn take(&mut self, slot: u32) -> Slot {
        self.gaps.extend(self.end..slot);
        self.end = self.end.max(slot + 1);
        self.gaps.remove(&slot);
        self.used.insert(slot);
        Slot::new(slot)
    }

    fn allocate(&mut self) -> Slot {
        let nearby = self.last_page.and_then(|page| self.lowest_free_in(page));
        let slot = nearby.or_else(|| self.free_slots().next()).unwrap();
        self.last_page = Some(slot / 64);
        self.take(slot)
    }

    fn free(&mut self, slot: u32) -> Result<(), AddressError> {
        if !self.used.remove(&slot) {
            return Err(AddressError::NotAllocated(Slot::new(slot)));
        }
        self.gaps.insert(slot);
        self.last_page = self.last_page.filter(|&page| !self.is_empty(page));
        Ok(())
    }

    fn claim(&mut self) -> u32 {
        let page = self.free_slots().find(|slot| slot % 64 == 0 && self.is_empty(slot / 64)).unwrap() / 64;
        self.claimed.insert(page);
        page
    }

    fn allocate_in(&mut self, page: Page) -> Result<Slot, AddressError> {
        if !self.claimed.contains(&page.index()) {
            return Err(AddressError::NotClaimed(page));
        }
        let slot = self.lowest_free_in(page.index()).ok_or(AddressError::PageFull(page))?;
        Ok(self.take(slot))
    }

    fn release(&mut self, page: Page) -> Result<(), AddressError> {
        if !self.claimed.remove(&page.index()) {
            return Err(AddressError::NotClaimed(page));
        }
        Self::slots_of(page.index()).for_each(|slot| _ = self.free(slot));
        Ok(())
    }
}

/// Fills to just under `boundary`, then churns back and forth across it.
fn churn_across(boundary: u32, seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut space, mut model) = (AddressSpace::new(), Model::default());
    for _ in 0..boundary - 8 {
        assert_eq!(space.allocate(), model.allocate());
    }
    let mut pages = vec![Slot::new(0).page()];
    let (mut was_above, mut crossings) = (false, 0);
    for step in 0..3000 {
        let (burst, page) = (random.u32(1..90), pages[pages.len() - 1 - random.usize(..pages.len().min(3))]);
        match random.u8(..12) {
            0..=3 => (0..burst).for_each(|_| assert_eq!(space.allocate(), model.allocate())),
            4 | 5 => {
                let first = random.u32(..boundary + 200);
                (first..first + burst)
                    .for_each(|slot| assert_eq!(space.free(Slot::new(slot)), model.free(slot)));
            }
            6 | 7 => {
                while let Some(&slot) = model.used.last().filter(|&&slot| slot + burst / 8 >= boundary) {
                    assert_eq!(space.free(Slot::new(slot)), model.free(slot));
                }
            }
            8 => {
                pages.push(space.claim_page());
                assert_eq!(pages.last().unwrap().index(), model.claim());
            }
            9 => (0..burst).for_each(|_| assert_eq!(space.allocate_in(page), model.allocate_in(page))),
            _ => assert_eq!(space.release_page(page), model.release(page)),
        }
        let context = format!("boundary {boundary}, seed {seed}, step {step}");
        assert_eq!(space.len(), model.used.len(), "{context}");
        assert_eq!(space.high_water(), model.used.last().map_or(0, |slot| slot + 1), "{context}");
        let is_above = space.high_water() > boundary;
        crossings += u32::from(std::mem::replace(&mut was_above, is_above) != is_above);
    }
    assert!(crossings > 20, "the churn crossed {boundary} only {crossings} times");
    for slot in 0..model.end + 64 {
        assert_eq!(space.is_allocated(Slot::new(slot)), model.used.contains(&slot), "slot {slot}");
    }
}

#[test]
fn agrees_with_a_set_model_across_every_level() {
    for (boundary, seeds) in [(64, 0..8), (4096, 0..4), (262_144, 0..2)] {
        seeds.for_each(|seed| churn_across(boundary, seed));
    }
}
