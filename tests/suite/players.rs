//! Several players in one simulation: their own undo, their tickets, and edits that go on side by side.

use cubelet::glam::IVec3;
use cubelet::internals::edit::history::Direction::{Redo, Undo};
use cubelet::internals::edit::request::{Edit, Operation, Request};
use cubelet::internals::geometry::{CellBox, CellPos, WorldPoint};
use cubelet::internals::simulation::player::controls::Hold;
use cubelet::internals::simulation::{EditOutcome, LoadMode, Refusal, Simulation};

use crate::simulated::{Simulated, cuboid, drop_cube, fill, set};
use crate::support::{call, tool};

#[test]
fn two_players_a_million_cells_apart_edit_and_undo_independently() {
    let mut world = Simulated::new();
    let [first, second, _] = world.players;
    let homes = [CellPos::new(0, 0, 0), CellPos::new(1_000_000, 0, 0)];
    let areas = homes.map(|home| CellBox::around(home, 40));
    let untouched = world.blocks(areas[0]);
    for (player, home) in [first, second].into_iter().zip(homes) {
        world.hover(player, home + IVec3::Y * 60);
        world.edit(player, fill(CellBox::sized(home, IVec3::splat(20)), "bricks"));
        world.edit(player, set(home + IVec3::new(5, 25, 5), "water"));
        world.edit(
            player,
            Edit::Explode { centre: WorldPoint::centre_of(home + IVec3::NEG_X * 9), radius: 3.0 },
        );
    }
    world.tick(20);

    // Each player's ticket holds the ground beneath, and no more.
    world.simulation.loader_mut().sweep();
    assert!(homes.iter().all(|home| world.simulation.world().is_surrounded(home.column())));
    assert!(world.simulation.world().columns().len() < 50);

    let (flying, built) = (world.simulation.motion().bodies().len(), world.blocks(areas[1]));
    assert_eq!(world.travel(first, Undo, 9).steps, 3);
    assert!(world.blocks(areas[0]) == untouched && world.blocks(areas[1]) == built);
    assert_eq!(world.simulation.motion().bodies().len(), flying / 2, "the second's debris flies on");

    let mut world = world.reopen();
    assert_eq!(world.travel(first, Redo, 9).steps, 3);
    world.come_to_rest();
    let built = world.blocks(areas[0]);
    assert!(built == world.blocks(areas[1]), "both did the same, so both have the same");
    assert_eq!(world.travel(second, Undo, 9).steps, 3);
    assert!(world.blocks(areas[1]) == untouched && world.blocks(areas[0]) == built);
}

#[test]
fn undo_skips_the_cells_that_another_player_has_changed_since() {
    let mut world = Simulated::new();
    let ([first, second, _], wall) = (world.players, cuboid([0, 0, 0], [9, 0, 0]));
    world.edit(first, fill(wall, "stone"));
    world.edit(second, fill(cuboid([7, 0, 0], [12, 0, 0]), "gold_block"));
    assert_eq!(world.travel(first, Undo, 1), EditOutcome { changed: 7, skipped: 3, steps: 1 });
    assert_eq!([world.count(wall, "air"), world.count(wall, "gold_block")], [7, 3]);
    world.edit(second, set(CellPos::new(0, 0, 0), "glass"));
    assert_eq!(world.travel(first, Redo, 1), EditOutcome { changed: 6, skipped: 1, steps: 1 });
}

#[test]
fn a_fence_is_undone_although_another_has_joined_it() {
    let mut world = Simulated::new();
    let [first, second, _] = world.players;
    world.edit(first, set(CellPos::new(0, 0, 0), "oak_fence"));
    world.edit(second, set(CellPos::new(1, 0, 0), "oak_fence"));
    assert_eq!(world.travel(first, Undo, 1), EditOutcome { changed: 1, skipped: 0, steps: 1 });
}

#[test]
fn a_flood_fills_the_place_of_a_block_that_is_undone_and_is_undone_by_its_own_player() {
    let mut world = Simulated::new();
    let ([first, second, _], post) = (world.players, CellPos::new(3, 0, 0));
    world.edit(first, set(CellPos::new(0, 0, 0), "water"));
    world.edit(second, set(post, "stone"));
    world.come_to_rest();
    assert_eq!(world.travel(second, Undo, 1).changed, 1);
    world.come_to_rest();
    assert_eq!(world.block(post), "water[level=3]");
    assert_eq!(world.travel(second, Redo, 1), EditOutcome { changed: 1, skipped: 0, steps: 1 });
    world.travel(first, Undo, 1);
    assert_eq!((world.count(CellBox::around(post, 15), "water"), world.block(post)), (0, "stone".to_owned()));
}

#[test]
fn a_large_edit_locks_only_its_own_sections() {
    let mut world = Simulated::new();
    let ([first, second, _], slab) = (world.players, cuboid([100, 0, 100], [400, 9, 400]));
    let (inside, outside) = (CellPos::new(390, 5, 390), CellPos::new(5, 0, 5));
    world.edit(second, set(inside, "gold_block"));
    world.begin(Request::edit(first, "fill", fill(slab, "bricks")));
    let is_partly_done = |simulation: &Simulation| simulation.edit_progress(first).unwrap().done > 0.2;
    world.advance_until(is_partly_done);

    let refusal = world.simulation.apply(Request::edit(second, "set", set(inside, "glass")));
    assert!(matches!(refusal, Err(Refusal::Locked)));
    assert!(world.simulation.check_unlocked(slab).is_err());
    assert_eq!(world.edit(first, set(outside, "water")), 1, "its own player builds elsewhere");
    assert_eq!(world.edit(second, set(CellPos::new(390, 40, 390), "glass")), 1, "and another above it");
    world.edit(second, drop_cube(CellPos::new(-9, 3, -9), "sand", 0));
    world.simulation.player_mut(second).controls_mut().set(Hold::Forward, true);
    world.come_to_rest();
    assert_eq!(world.count(CellBox::around(outside, 9), "water"), 113);
    assert_eq!(world.block(CellPos::new(-9, 0, -9)), "sand");
    assert!(world.simulation.players()[second].body().position.cell.0.z < -5);

    // A save holds all else, and none of the edit, even where its columns have been unloaded.
    world.simulation.loader_mut().sweep();
    world.simulation.save().unwrap();
    let home = world.folder.path();
    assert!(tool("cp").current_dir(home).args(["w.cubelet", "copy.cubelet"]).status().unwrap().success());
    let saved = call(home, "run copy.cubelet - --json", "count 100 0 100 400 9 400\nget -9 0 -9").replies();
    assert_eq!((&saved[0]["count"], &saved[1]["block"]), (&1.into(), &"sand".into()));

    world.advance_until(|simulation| simulation.edit_progress(first).is_none());
    assert_eq!(world.notices(first), "fill: 906010 cells changed");
    let mut world = world.reopen();
    assert_eq!(world.count(slab, "bricks"), 906_010);
    assert_eq!(world.travel(first, Undo, 1).changed, 906_010);
    assert_eq!(world.block(inside), "gold_block");
}

#[test]
fn a_large_edit_or_a_large_undo_can_be_cancelled() {
    let mut world = Simulated::new();
    let ([actor, ..], lake) = (world.players, cuboid([-90, 0, -90], [90, 3, 90]));
    let cancel_halfway = |world: &mut Simulated, request| {
        let before = (world.blocks(lake), world.simulation.motion().snapshot());
        world.begin(request);
        world.advance_until(|simulation| simulation.edit_progress(actor).unwrap().done > 0.4);
        assert!(world.blocks(lake) != before.0);
        world.simulation.apply(Request { actor, operation: Operation::Cancel }).unwrap();
        world.advance_until(|simulation| simulation.edit_progress(actor).is_none());
        assert!((world.blocks(lake), world.simulation.motion().snapshot()) == before);
        assert!(world.notices(actor).ends_with("cancelled") && world.simulation.check_unlocked(lake).is_ok());
    };
    cancel_halfway(&mut world, Request::edit(actor, "fill", fill(lake, "water")));
    assert_eq!(world.travel(actor, Undo, 1).steps, 0);

    world.edit(actor, fill(lake, "water"));
    cancel_halfway(&mut world, Request { actor, operation: Operation::Travel { direction: Undo, steps: 1 } });
    assert_eq!(world.travel(actor, Undo, 1).changed, 181 * 181 * 4);
}

#[test]
fn an_edit_made_during_a_large_undo_ends_the_undoing() {
    let mut world = Simulated::new();
    let ([actor, ..], slab) = (world.players, cuboid([100, 0, 100], [300, 3, 300]));
    world.edit(actor, set(CellPos::new(0, 0, 0), "stone"));
    world.edit(actor, fill(slab, "bricks"));
    world.begin(Request { actor, operation: Operation::Travel { direction: Undo, steps: 2 } });
    world.edit(actor, set(CellPos::new(1, 0, 0), "stone"));
    world.advance_until(|simulation| simulation.edit_progress(actor).is_none());

    let mut world = world.reopen();
    assert_eq!((world.count(slab, "bricks"), world.travel(actor, Redo, 1).steps), (0, 0));
    assert_eq!(world.travel(actor, Undo, 9), EditOutcome { changed: 2, skipped: 0, steps: 2 });
}

#[test]
fn in_the_live_game_an_edit_waits_for_its_terrain_instead_of_loading_it() {
    let mut world = Simulated::new();
    let ([actor, ..], far) = (world.players, CellPos::new(50_000, -1, 0));
    let explosion = Edit::Explode { centre: WorldPoint::centre_of(far + IVec3::Z * 999), radius: 1.0 };
    for edit in [set(far, "gold_block"), explosion] {
        let columns = world.simulation.world().columns().len();
        let submitted =
            world.simulation.submit(Request::edit(actor, "far", edit), LoadMode::Background, &|| true);
        assert_eq!((submitted.unwrap(), world.simulation.world().columns().len()), (None, columns));
        // Its ticket keeps what has been loaded for it so far.
        while world.simulation.edit_progress(actor).is_some() {
            world.simulation.loader_mut().sweep();
            world.simulation.advance_edits(std::time::Instant::now());
        }
    }
    assert_eq!((world.block(far).as_str(), world.simulation.motion().bodies().len()), ("gold_block", 6));
}

#[test]
fn flowing_water_holds_its_columns_until_it_is_at_rest() {
    let mut world = Simulated::new();
    let spring = CellPos::new(9000, 0, 9000);
    world.edit(world.players[0], set(spring, "water"));
    world.simulation.loader_mut().sweep();
    assert!(world.simulation.world().block(spring).is_none());

    // As in the live game, where nobody is near to load anything for it.
    let start = std::time::Instant::now();
    while !world.simulation.motion().snapshot().is_empty() {
        assert!(start.elapsed().as_secs() < 60, "the water never got its terrain");
        world.simulation.tick(LoadMode::Background);
        world.simulation.loader_mut().sweep();
    }
    assert!(world.simulation.world().block(spring).is_some());
    world.tick(200);
    world.simulation.loader_mut().sweep();
    assert!(world.simulation.world().block(spring).is_none());
    assert_eq!(world.count(CellBox::around(spring, 9), "water"), 113);
}

#[test]
fn a_player_is_told_when_old_steps_are_forgotten() {
    let mut world = Simulated::with_history_of(20_000);
    let [first, second, _] = world.players;
    world.edit(second, set(CellPos::new(0, 9, 0), "stone"));
    let told: Vec<String> = (0..100)
        .map(|x| {
            world.edit(first, set(CellPos::new(x, 0, 0), "stone"));
            world.notices(first)
        })
        .filter(|notice| !notice.is_empty())
        .collect();
    let count_in = |notice: &String| notice.split(' ').find_map(|word| word.parse::<usize>().ok()).unwrap();
    assert!((1..5).contains(&told.len()) && told[0].contains("can no longer be undone"), "{told:?}");

    let mut world = world.reopen();
    assert_eq!(world.travel(first, Undo, 999).steps, 100 - told.iter().map(count_in).sum::<usize>());
    assert_eq!(world.travel(second, Undo, 999).steps, 1, "each player has a budget of their own");

    world.edit(first, fill(cuboid([0, 20, 0], [63, 51, 63]), "stone,dirt,glass"));
    assert_eq!(world.travel(first, Undo, 1).changed, 64 * 32 * 64, "the latest is kept, however large");
}
