//! The address space on its own, managing a buffer that is just a `Vec`: `cargo run --example address_space`.

use cubelet::memory::{AddressError, AddressSpace};

fn main() -> Result<(), AddressError> {
    let (mut space, mut buffer) = (AddressSpace::new(), Vec::new());
    let mut store = |space: &mut AddressSpace, record: char| {
        let slot = space.allocate();
        buffer.resize(buffer.len().max(slot.index() as usize + 1), '.');
        buffer[slot.index() as usize] = record;
        slot
    };

    let slots: Vec<_> = ('a'..='z').map(|letter| store(&mut space, letter)).collect();
    for index in [4, 8, 24, 25] {
        space.free(slots[index])?;
    }
    println!(
        "{} slots are in use, and the high-water mark has fallen to {}",
        space.len(),
        space.high_water()
    );
    println!("a second free is refused: {}", space.free(slots[4]).unwrap_err());

    let refilled = ['1', '2', '3'].map(|digit| store(&mut space, digit).index());
    println!("the gaps fill first: {refilled:?}");
    println!("the buffer: {}", String::from_iter(&buffer[..space.high_water() as usize]));
    Ok(())
}
