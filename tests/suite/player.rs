//! Moving, and the hand.

use cubelet::Terrain;
use cubelet::glam::DVec3;

use crate::bodies::REQUEST;
use crate::support::Sandbox;

#[test]
fn the_walk_is_the_same_a_billion_cells_out() {
    let [near, far] = [0, 999_999_968].map(|x: i32| {
        let mut sandbox = Sandbox::new(Terrain::Flat);
        sandbox.run(&format!("tp {x}.25 3 0.5; fill ~3 0 -9 ~3 0 9 stone_slab; fill ~6 0 -9 ~6 2 9 stone"));
        let lines = [
            "look 77 0; hold forward; tick 50",
            "hold jump sprint; tick 45",
            "release; look 200 0; hold left sneak; tick 40",
        ];
        lines.map(|line| {
            sandbox.run(line);
            let player = &sandbox.game().player().body();
            (player.position.cell.0.x - x, player.position.offset, player.position.cell.0.z, player.velocity)
        })
    });
    assert_eq!(near, far);
    assert!(near[1].0 == 5 && near[2].2 != 0, "{near:?}");
}

#[test]
fn sneaking_walking_sprinting_and_flying_each_go_further() {
    let distances = ["hold sneak", "", "hold sprint", "fly on", "fly on; hold sprint"].map(|how| {
        let mut sandbox = Sandbox::new(Terrain::Flat);
        sandbox.run(&format!("{how}; look 90 0; hold forward; tick 120"));
        assert_eq!((sandbox.position().y, sandbox.position().z), (0.0, 0.5));
        sandbox.position().x
    });
    assert!(
        distances.windows(2).all(|pair| pair[0] * 1.3 < pair[1]) && (8.0..10.0).contains(&distances[1]),
        "{distances:?}"
    );
}

#[test]
fn steps_are_walked_cells_are_jumped_and_fences_are_neither() {
    for (obstacle, keys, passes) in [
        ("stone_slab", "", true),
        ("oak_stairs", "", true),
        ("stone", "", false),
        ("stone", "jump", true),
        ("oak_fence", "jump", false),
    ] {
        let mut sandbox = Sandbox::new(Terrain::Flat);
        sandbox.run(&format!("fill -3 0 -3 3 0 -3 {obstacle}; hold forward {keys}; tick 150"));
        assert_eq!(sandbox.position().z < -4.0, passes, "{obstacle} with `{keys}`");
    }
}

#[test]
fn sneaking_stops_at_an_edge() {
    let mut sandbox = Sandbox::new(Terrain::Flat);
    sandbox.run("set 0 4 0 stone; tp 0.5 5 0.5; look 30 0; hold forward sneak; tick 200");
    assert_eq!(sandbox.position().y, 5.0);
    sandbox.run("release; hold forward; tick 90");
    assert_eq!(sandbox.position().y, 0.0);
}

#[test]
fn a_long_fall_ends_on_a_thin_floor() {
    let mut sandbox = Sandbox::new(Terrain::Void);
    sandbox.run("set 0 0 0 red_carpet; fly off; tp 0.5 900 0.5; tick 1200");
    assert_eq!(sandbox.position(), DVec3::new(0.5, 0.0625, 0.5));
}

#[test]
fn ladders_climb_and_water_swims() {
    let mut sandbox = Sandbox::new(Terrain::Flat);
    sandbox.run("fill 0 0 -2 0 5 -6 stone; fill 0 0 -1 0 5 -1 ladder[facing=south]; hold forward; tick 170; release; tick 30");
    assert_eq!(sandbox.position().y, 6.0);
    sandbox.run("fill 10 -9 -3 16 -1 3 water; tp 13.5 -3 0.5; tick 60");
    assert!((-4.5..-3.2).contains(&sandbox.position().y), "it sinks slowly: {}", sandbox.position());
    sandbox.run("hold jump forward; tick 300; release; tick 60");
    assert!(
        sandbox.position().y == 0.0 && sandbox.position().z < -3.0,
        "it climbs out: {}",
        sandbox.position()
    );
}

#[test]
fn the_hand_breaks_places_picks_and_repeats_but_never_builds_in_the_player() {
    let mut sandbox = Sandbox::new(Terrain::Flat);
    sandbox.run("look 0 -90; hand bricks; click place");
    assert_eq!(sandbox.block("0 0 0"), "air");
    sandbox.run("fill 0 1 -2 0 1 -12 stone; look 0 0; click pick; hold break; tick 40; release");
    assert_eq!(
        (sandbox.game().player().hotbar().held().to_string(), sandbox.count("0 1 -2 0 1 -12")),
        ("stone".to_owned(), 7)
    );
    assert!(!sandbox.game().scene(REQUEST).loose.space.is_empty(), "there are particles");
    sandbox.run("hold break; tick 300; release");
    assert_eq!(sandbox.count("0 1 -2 0 1 -12"), 4, "the rest is out of reach");
}

#[test]
fn picking_goes_by_true_shapes() {
    let mut sandbox = Sandbox::new(Terrain::Flat);
    sandbox.run("set 0 1 -2 oak_slab; set 0 1 -3 water; set 0 1 -4 bricks; look 0 0; click break");
    assert_eq!([sandbox.block("0 1 -2"), sandbox.block("0 1 -4")], ["oak_slab[type=bottom]", "air"]);
}

#[test]
fn places_are_named_and_kept() {
    let mut sandbox = Sandbox::new(Terrain::Flat);
    sandbox.run("tp 5.5 9 -7.25; mark \"Robert') drop table records--\"");
    let mut sandbox = sandbox.reopen();
    sandbox.run("tp 0 0 0; goto \"robert') DROP TABLE records--\"");
    assert_eq!(sandbox.position(), DVec3::new(5.5, 9.0, -7.25));
    assert!(sandbox.refusal("goto Robert").contains("did you mean"));
}
