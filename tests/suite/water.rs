//! Water flows, falls and drains.

use cubelet::Terrain;
use cubelet::internals::simulation::block_updates::CELLS_PER_TICK;

use crate::support::Sandbox;

#[test]
fn a_source_spreads_seven_cells_and_drains_when_it_goes() {
    let mut sandbox = Sandbox::new(Terrain::Flat);
    sandbox.run("set 31 0 0 water");
    sandbox.come_to_rest();
    assert_eq!(sandbox.count("0 0 -20 60 9 20 water"), 2 * 7 * 8 + 1);
    assert_eq!([sandbox.block("38 0 0"), sandbox.block("39 0 0")], ["water[level=7]", "air"]);
    sandbox.run("set 31 0 0 air");
    sandbox.come_to_rest();
    assert_eq!(sandbox.count("0 0 -20 60 9 20 water"), 0);
}

#[test]
fn water_falls_and_goes_on_after_a_reopen() {
    let mut sandbox = Sandbox::new(Terrain::Flat);
    sandbox.run("set 9 12 9 water; tick 20");
    assert_eq!(
        [sandbox.block("9 10 9"), sandbox.block("9 0 9"), sandbox.block("10 12 9")],
        ["water[level=8]", "air", "air"]
    );
    let mut sandbox = sandbox.reopen();
    sandbox.come_to_rest();
    assert_eq!(sandbox.block("10 0 9"), "water[level=1]");
}

#[test]
fn a_lake_fills_a_hole_dug_beside_it_in_bulk() {
    let mut sandbox = Sandbox::new(Terrain::Flat);
    sandbox.run("fill 0 -3 0 31 -1 31 water; tick 30; fill 32 -3 0 70 -1 31 air");
    sandbox.come_to_rest();
    assert_eq!([sandbox.block("33 -3 9"), sandbox.block("60 -3 9")], ["water[level=1]", "air"]);
}

#[test]
fn the_work_in_a_tick_is_bounded() {
    let mut sandbox = Sandbox::new(Terrain::Flat);
    sandbox.run("fill -30 9 -30 30 9 30 water");
    let counts: Vec<i64> =
        (0..12).map(|_| sandbox.number("tick 1; count -40 0 -40 40 9 40 water", "count")).collect();
    assert_eq!(counts.windows(2).map(|pair| pair[1] - pair[0]).max(), Some(CELLS_PER_TICK as i64));
}
