//! A steady tick of collision, clipping and polygons makes no heap call. This is a program of its own, since
//! it counts the allocations of every thread.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use cubelet::glam::UVec2;
use cubelet::internals::game::Game;
use cubelet::internals::game::overlay::OverlayContext;
use cubelet::{Headless, Options, Terrain};

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.fetch_add(1, Ordering::Relaxed);
        // SAFETY: as above.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations_in_ticks(game: &mut Game, ticks: usize) -> usize {
    let (camera, before) = (game.camera(UVec2::new(1280, 720), 1.0), ALLOCATIONS.load(Ordering::Relaxed));
    let (world, bodies, player) = (&game.site.land.world, &mut game.site.activity.bodies, &game.player);
    for _ in 0..ticks {
        game.debris.solver.tick(bodies, world, std::slice::from_ref(player), false);
        let (regions, tools) = (&game.debris.solver.regions, &game.tools);
        game.overlay.build(&OverlayContext {
            camera,
            fraction: 1.0,
            world,
            revision: 0,
            player,
            bodies,
            regions,
            target: None,
            tools,
            aim: camera.eye.cell,
        });
    }
    ALLOCATIONS.load(Ordering::Relaxed) - before
}

#[test]
fn a_steady_tick_allocates_nothing() {
    let (folder, mut options) = (tempfile::tempdir().unwrap(), Options::default());
    (options.terrain, options.threads) = (Some(Terrain::Flat), 2);
    let mut handle = Headless::open(folder.path().join("world.cubelet"), &options).unwrap();
    for line in [
        "stats",
        "show bodies on",
        "show regions on",
        "select -9 0 -9 9 9 9",
        "explode 0 -1 -9 9",
        "tick 100",
        "save",
    ] {
        handle.run(line).unwrap();
    }
    let game = handle.parts().0;
    let (start, pool) = (game.site.activity.bodies.clone(), Arc::clone(&game.site.land.workers.urgent));
    // The same ticks are run twice: the first time, the pools and lists grow to fit.
    let counts = [(); 2].map(|()| {
        game.site.activity.bodies.clone_from(&start);
        pool.install(|| allocations_in_ticks(game, 30))
    });
    assert!(counts[0] > 0 && start.len() > 1000 && game.overlay.shadow_vertices > 1000);
    assert_eq!(counts[1], 0);
}
