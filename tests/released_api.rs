//! A program written against the released public API, which it uses whole. It must go on compiling and
//! passing as it is: add to it for a new release, and change nothing.

use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;

use cubelet::geometry::{
    ClipVolume, Coordinate, Corner, FanVertex, Lifetime, Outcode, Pen, Polygon, PolygonError, PolygonPool,
    PoolCounts, Segment, TooManyPlanes, Vertex,
};
use cubelet::glam::{Mat4, Vec2, Vec3, Vec4};
use cubelet::memory::{
    Account, AddressError, AddressSpace, Allocation, Arena, ArenaFull, EmptyBlocks, FreeList, FreeListConfig,
    Handle, LiveAllocation, Overrun, Page, Pool, Slot, Span, StaleHandle, Tracker, Usage, purge_all,
};
use cubelet::{Headless, Options, Terrain};

type Outcome = Result<(), Box<dyn Error>>;

/// Compiles only while each type implements the traits.
macro_rules! implements {
    ($bounds:tt: $($type:ty),+) => { $(implements!(@one $bounds $type);)+ };
    (@one [$($bounds:tt)+] $type:ty) => {
        const _: fn() = || {
            fn check<T: $($bounds)+>() {}
            check::<$type>();
        };
    };
}

implements!([Copy + Debug + Ord + Hash + Send + Sync]: Slot, Page);
implements!([Copy + Debug + Eq + Default]: Span, EmptyBlocks, Outcode, PoolCounts, Terrain);
implements!([Copy + Debug + Eq]: Handle<String>, Usage, LiveAllocation, Lifetime);
implements!([Copy + Debug + PartialEq]: Segment, Corner, FanVertex);
implements!([Copy + Eq + Error]: AddressError, ArenaFull, StaleHandle, Overrun, TooManyPlanes, PolygonError);
implements!([Clone + Debug + Default + Send + Sync]: AddressSpace, FreeListConfig, Tracker, Account, Options);
implements!([Clone + Debug]: ClipVolume, Pen<'static>);
implements!([Debug + Default + Pool + Send]: FreeList<u8>, PolygonPool);
implements!([Debug + Send]: Arena<u32>, Allocation, Coordinate, Vertex, Polygon, Headless);
implements!([Error + Send + Sync]: cubelet::Error);
implements!([serde::Serialize + serde::de::DeserializeOwned]: Terrain);

#[test]
fn the_address_space() -> Outcome {
    let mut space = AddressSpace::new();
    let slot: Slot = space.allocate();
    assert_eq!((slot, slot.index(), slot.bit(), slot.page().index()), (Slot::new(0), 0_u32, 1_u64, 0_u32));

    let page: Page = space.claim_page();
    assert_eq!((space.allocate_in(page)?, page.first_slot().index()), (page.first_slot(), Page::SLOTS));
    assert_eq!((space.page_bits(page), space.slots_in(page).count()), (1_u64, 1));
    assert_eq!((space.len(), space.high_water(), space.is_allocated(slot)), (2_usize, 65_u32, true));
    assert!(space.levels().any(|words: &[u64]| words.starts_with(&[1, 1])));

    (1..Page::SLOTS).try_for_each(|_| space.allocate_in(page).map(drop))?;
    assert_eq!(space.allocate_in(page), Err(AddressError::PageFull(page)));
    space.release_page(page)?;
    assert_eq!(space.release_page(page), Err(AddressError::NotClaimed(page)));
    space.free(slot)?;
    assert_eq!(space.free(slot), Err(AddressError::NotAllocated(slot)));
    assert!(space.is_empty());
    Ok(())
}

#[test]
fn the_pools_and_the_tracker() -> Outcome {
    let tracker = Tracker::new();
    let account: Account = tracker.account("mine");

    let mut config = FreeListConfig::default();
    config.entries_per_block = 4;
    config.preallocated_blocks = 1;
    config.empty_blocks = EmptyBlocks::Keep;
    config.account = account.clone();
    assert_ne!(config.empty_blocks, EmptyBlocks::Release);
    let mut list: FreeList<u8> = FreeList::new(config);
    let handle: Handle<u8> = list.insert(1);
    *list.get_mut(handle)? += 1;
    assert_eq!((*list.get(handle)?, list.len(), list.capacity()), (2, 1, 4));
    assert_eq!(list.iter().collect::<Vec<_>>(), [(handle, &2)]);
    assert_eq!([list.remove(handle), list.remove(handle)], [Ok(2), Err(StaleHandle)]);
    assert!(list.is_empty());

    let mut arena: Arena<u32> = Arena::new(&account);
    arena.reset_with_room(8);
    let span: Span = arena.allocate(2)?;
    assert_eq!((span, span.range()), (Span { start: 0, len: 2 }, 0..2));
    arena[span].fill(7);
    arena.used_mut()[1] = 8;
    assert_eq!((&arena[span], arena.used()), (&[7, 8][..], &[7, 8][..]));
    let ArenaFull { wanted, room, .. } = arena.allocate(usize::MAX).unwrap_err();
    assert_eq!((wanted, room), (usize::MAX, arena.capacity() - 2));
    arena.reset();
    assert_eq!(arena.check().map_err(|Overrun { what, .. }| what), Ok(()));
    assert!(purge_all(&mut [&mut list, &mut arena]) > 0);
    assert_eq!(list.purge(), 0);

    let mut allocation: Allocation = tracker.account("other").record("buffer", 100);
    allocation.resize(40);
    let usage = tracker.usage();
    assert!(usage.iter().any(|usage| matches!(usage, Usage { subsystem: "other", live: 40, peak: 100, .. })));
    let is_it = |live| matches!(live, LiveAllocation { subsystem: "other", label: "buffer", bytes: 40, .. });
    assert!(tracker.walk().into_iter().any(is_it));
    Ok(())
}

#[test]
fn a_pool_of_ones_own() {
    struct Mine;
    impl Pool for Mine {
        fn purge(&mut self) -> usize {
            3
        }

        fn check(&self) -> Result<(), Overrun> {
            Ok(())
        }
    }
    assert_eq!(purge_all(&mut [&mut Mine]), 3);
}

#[test]
fn line_clipping() -> Outcome {
    let (inside, outside) = (Vec4::new(0.0, 0.0, 0.5, 1.0), Vec4::new(2.0, 0.0, 0.5, 1.0));
    let frustum = ClipVolume::frustum();
    let code: Outcode = frustum.outcode(outside);
    assert_eq!((code.is_inside(), code.bits().count_ones(), frustum.planes().len()), (false, 1, 6));
    let clipped = Some(Segment { start: inside, end: inside.with_x(1.0) });
    assert_eq!(frustum.clip_line(inside, outside), clipped);
    let mut pen: Pen = frustum.pen();
    pen.move_to(inside);
    assert_eq!(pen.line_to(outside), clipped);

    let mut volume = ClipVolume::unbounded();
    (0..ClipVolume::MAX_PLANES).try_for_each(|_| volume.add_plane(Vec4::X))?;
    assert_eq!(volume.add_plane(Vec4::X), Err(TooManyPlanes));
    Ok(())
}

#[test]
fn pooled_polygons() -> Outcome {
    let mut pool = PolygonPool::new(&Account::default());
    pool.begin_frame(Mat4::IDENTITY);
    let coordinate: Handle<Coordinate> = pool.add_coordinate(Vec3::ZERO);
    let vertex: Handle<Vertex> = pool.add_vertex(coordinate, Vec2::ZERO, Vec4::ONE)?;
    assert_eq!(pool.add_polygon(&[vertex], Lifetime::Frame), Err(PolygonError::TooFewVertices));
    pool.release_vertex(vertex)?;
    pool.release_coordinate(coordinate)?;
    assert_eq!(pool.add_polygon(&[vertex; 3], Lifetime::Frame), Err(PolygonError::Stale(StaleHandle)));

    let corner = |x, y| Corner { position: Vec3::new(x, y, 0.5), uv: Vec2::ZERO, colour: Vec4::ONE };
    let corners = [corner(0.0, 0.0), corner(2.0, 0.0), corner(0.0, 0.5)];
    let triangle: Handle<Polygon> = pool.add_corners(&corners, Lifetime::Kept)?;
    let cut = pool.cut(triangle, &ClipVolume::frustum(), Lifetime::Frame)?.ok_or("cut away")?;
    let clipped = pool.clip(cut, &ClipVolume::frustum())?.ok_or("clipped away")?;
    let mut vertices = Vec::new();
    pool.fan(clipped, |triangle: [FanVertex; 3]| vertices.extend(triangle))?;
    assert_eq!(vertices.len(), 6);
    assert!(vertices.contains(&FanVertex {
        position: Vec4::new(0.0, 0.0, 0.5, 1.0),
        uv: Vec2::ZERO,
        colour: Vec4::ONE
    }));

    pool.release_polygon(triangle)?;
    pool.begin_frame(Mat4::IDENTITY);
    let PoolCounts { polygons, vertex_lists, vertices, coordinates, transforms, .. } = pool.counts();
    assert_eq!([polygons, vertex_lists, vertices, coordinates, transforms], [0_usize; 5]);
    Ok(())
}

#[test]
fn the_game_with_no_window() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("home.cubelet");
    let mut options = Options::default();
    let Options { seed, terrain, size, view_distance, fov, threads, .. } = options;
    assert_eq!((seed, terrain, size), (None::<i64>, None::<Terrain>, [1280_u32, 720]));
    assert_eq!((view_distance, fov, threads), (192_u32, 72.0_f32, 0_usize));
    assert_eq!(Terrain::default(), Terrain::Natural);

    options.terrain = Some(Terrain::Flat);
    let mut game = Headless::open(&path, &options)?;
    let reply: serde_json::Value = game.run("fill 0 0 0 2 2 2 bricks")?;
    assert_eq!(reply["changed"], 27);
    let refusal: cubelet::Error = game.run("set 0 0 0 stoen").unwrap_err();
    assert!(refusal.to_string().contains("stone"));
    game.close()?;

    options.terrain = Some(Terrain::Void);
    let mut game = Headless::open(path, &options)?;
    let notices: Vec<String> = game.take_notices();
    assert!(notices.concat().contains("exists already"));
    assert_eq!(game.run("get 1 1 1")?["block"], "bricks");
    Ok(())
}
