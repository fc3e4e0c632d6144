//! The free list, the arena, the tracker and the polygon pool.

use cubelet::geometry::{ClipVolume, Corner, Lifetime, PolygonError, PolygonPool};
use cubelet::glam::{Mat4, Vec2, Vec3, Vec4};
use cubelet::memory::{
    Account, Arena, EmptyBlocks, FreeList, FreeListConfig, Pool, StaleHandle, Tracker, purge_all,
};

fn config(entries: usize, empty_blocks: EmptyBlocks, account: Account) -> FreeListConfig {
    let mut config = FreeListConfig::default();
    (config.entries_per_block, config.empty_blocks, config.account) = (entries, empty_blocks, account);
    config
}

#[test]
fn a_free_list_agrees_with_a_list_and_never_follows_a_stale_handle() {
    for (seed, entries, policy) in
        [(1, 1, EmptyBlocks::Release), (2, 5, EmptyBlocks::Release), (3, 7, EmptyBlocks::Keep)]
    {
        let (mut random, tracker) = (fastrand::Rng::with_seed(seed), Tracker::new());
        let mut list = FreeList::new(config(entries, policy, tracker.account("list")));
        let (mut live, mut stale) = (Vec::new(), Vec::new());
        for step in 0..4000 {
            if live.is_empty() || random.u32(..100) < if step / 200 % 2 == 0 { 65 } else { 35 } {
                live.push((list.insert(step.to_string()), step.to_string()));
            } else {
                let (handle, value) = live.swap_remove(random.usize(..live.len()));
                assert_eq!(list.remove(handle), Ok(value));
                stale.push(handle);
            }
            if step % 97 == 0 {
                let before = tracker.usage()[0].live;
                assert_eq!(list.purge(), before - tracker.usage()[0].live);
                assert!(
                    stale
                        .iter()
                        .all(|&handle| list.get(handle) == Err(StaleHandle) && list.remove(handle).is_err())
                );
                assert!(live.iter().all(|(handle, value)| list.get(*handle) == Ok(value)));
                assert!(list.iter().all(|(handle, value)| live.contains(&(handle, value.clone()))));
                assert_eq!(
                    (list.len(), list.iter().count(), tracker.walk().len() * entries),
                    (live.len(), live.len(), list.capacity())
                );
            }
        }
        live.into_iter().for_each(|(handle, _)| drop(list.remove(handle).unwrap()));
        assert_eq!(list.capacity() == 0, policy == EmptyBlocks::Release);
        list.purge();
        assert!(tracker.usage()[0].live == 0 && tracker.usage()[0].peak > 0);
    }
}

#[test]
fn a_free_list_honours_alignment_and_preallocates() {
    #[repr(align(128))]
    struct Wide(u8);
    let mut config = config(3, EmptyBlocks::Keep, Account::default());
    config.preallocated_blocks = 2;
    let mut list = FreeList::new(config);
    assert_eq!(list.capacity(), 6);
    for value in 0..10 {
        let handle = list.insert(Wide(value));
        let stored = list.get(handle).unwrap();
        assert_eq!((std::ptr::from_ref(stored).addr() % 128, stored.0), (0, value));
    }
}

#[test]
fn an_arena_puts_runs_side_by_side_and_grows_only_at_a_reset() {
    let tracker = Tracker::new();
    let mut arena = Arena::<u64>::new(&tracker.account("arena"));
    arena.reset_with_room(10);
    let (first, second) = (arena.allocate(4).unwrap(), arena.allocate(6).unwrap());
    assert_eq!((first.range(), second.range()), (0..4, 4..10));
    assert!(arena.allocate(arena.capacity()).is_err());
    assert_eq!(arena.purge(), 0, "its runs are in use");
    arena.reset();
    let mut list = FreeList::new(config(8, EmptyBlocks::Keep, tracker.account("arena")));
    let handle = list.insert(1);
    list.remove(handle).unwrap();
    let before = tracker.usage()[0].live;
    assert_eq!(purge_all(&mut [&mut arena, &mut list]), before - tracker.usage()[0].live);
    assert_eq!((arena.capacity(), list.capacity()), (0, 0));
}

/// Only checked builds have canaries.
#[cfg(debug_assertions)]
#[test]
fn an_overwritten_canary_is_caught() {
    /// Writes just past a value, as a bug in unsafe code would.
    fn overrun<T>(last: &mut T) {
        // SAFETY: the byte belongs to the guard that follows in the same allocation, and is part of a number.
        unsafe { std::ptr::from_mut(std::hint::black_box(last)).add(1).cast::<u8>().write_volatile(0) }
    }
    let mut arena = Arena::<u32>::new(&Account::default());
    arena.reset_with_room(4);
    let span = arena.allocate(arena.capacity()).unwrap();
    assert_eq!(arena.check(), Ok(()));
    overrun(arena[span].last_mut().unwrap());
    assert!(arena.check().is_err());

    let mut list = FreeList::new(config(2, EmptyBlocks::Keep, Account::default()));
    let [_, last] = [1_u32, 2].map(|value| list.insert(value));
    assert_eq!(list.check(), Ok(()));
    overrun(list.get_mut(last).unwrap());
    assert!(list.check().is_err());
}

fn ring(sides: usize, centre: Vec2, radius: f32) -> Vec<Corner> {
    let point = |side| centre + Vec2::from_angle(side as f32 / sides as f32 * std::f32::consts::TAU) * radius;
    (0..sides).map(point).map(|at| Corner { position: at.extend(0.5), uv: at, colour: Vec4::ONE }).collect()
}

#[test]
fn polygon_counts_return_to_zero_after_any_order_of_share_clip_and_free() {
    for seed in 0..20 {
        let (mut random, mut pool) = (fastrand::Rng::with_seed(seed), PolygonPool::default());
        let (mut coordinates, mut vertices, mut kept) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..600 {
            let (roll, pick) = (random.u8(..11), random.usize(..1 << 20));
            match roll {
                0 | 1 => coordinates.push(pool.add_coordinate(Vec3::new(
                    random.f32() * 4.0 - 2.0,
                    random.f32() * 4.0 - 2.0,
                    0.5,
                ))),
                2 | 3 if !coordinates.is_empty() => vertices.push(
                    pool.add_vertex(coordinates[pick % coordinates.len()], Vec2::ZERO, Vec4::ONE).unwrap(),
                ),
                4 if !vertices.is_empty() => {
                    let corners: Vec<_> =
                        (0..random.usize(3..26)).map(|_| vertices[random.usize(..vertices.len())]).collect();
                    kept.push(pool.add_polygon(&corners, Lifetime::Kept).unwrap());
                }
                5 if !kept.is_empty() => {
                    _ = pool.clip(kept[pick % kept.len()], &ClipVolume::frustum()).unwrap()
                }
                6 if !kept.is_empty() => kept.extend(
                    pool.cut(kept[pick % kept.len()], &ClipVolume::frustum(), Lifetime::Kept).unwrap(),
                ),
                7 if !coordinates.is_empty() => {
                    pool.release_coordinate(coordinates.swap_remove(pick % coordinates.len())).unwrap()
                }
                8 if !vertices.is_empty() => {
                    pool.release_vertex(vertices.swap_remove(pick % vertices.len())).unwrap()
                }
                9 if !kept.is_empty() => pool.release_polygon(kept.swap_remove(pick % kept.len())).unwrap(),
                _ => pool.begin_frame(Mat4::from_rotation_z(random.f32())),
            }
        }
        assert!(pool.counts().coordinates > 0);
        coordinates.iter().for_each(|&it| pool.release_coordinate(it).unwrap());
        kept.iter().for_each(|&it| pool.release_polygon(it).unwrap());
        vertices.iter().for_each(|&it| pool.release_vertex(it).unwrap());
        pool.begin_frame(Mat4::IDENTITY);
        assert_eq!((pool.counts(), pool.check()), (Default::default(), Ok(())), "seed {seed}");
        assert!(kept.iter().all(|&it| pool.clip(it, &ClipVolume::frustum()) == Err(StaleHandle)));
    }
}

#[test]
fn a_shared_coordinate_is_transformed_once_a_frame() {
    let mut pool = PolygonPool::default();
    let coordinates: Vec<_> = (0..25)
        .map(|index| pool.add_coordinate(Vec3::new((index % 5) as f32 - 2.3, (index / 5) as f32 - 2.3, 0.5)))
        .collect();
    let squares = (0..20).filter(|index| index % 5 < 4).map(|index| {
        let vertices = [0, 1, 6, 5]
            .map(|step| pool.add_vertex(coordinates[index + step], Vec2::ZERO, Vec4::ONE).unwrap());
        pool.add_polygon(&vertices, Lifetime::Kept).unwrap()
    });
    let squares: Vec<_> = squares.collect();
    for _ in 0..3 {
        pool.begin_frame(Mat4::IDENTITY);
        let mut area = 0.0;
        for visible in squares
            .iter()
            .filter_map(|&square| pool.clip(square, &ClipVolume::frustum()).unwrap())
            .collect::<Vec<_>>()
        {
            pool.fan(visible, |[a, b, c]| {
                area +=
                    (b.position - a.position).truncate().cross((c.position - a.position).truncate()).z / 2.0
            })
            .unwrap();
        }
        assert_eq!(pool.counts().transforms, 25);
        assert!((area - 4.0_f32).abs() < 1e-4, "the pieces tile the view: {area}");
    }
}

#[test]
fn clipping_interpolates_and_leaves_the_original_alone() {
    let mut pool = PolygonPool::default();
    let polygon = pool.add_corners(&ring(24, Vec2::X, 0.8), Lifetime::Kept).unwrap();
    let clipped = pool.clip(polygon, &ClipVolume::frustum()).unwrap().unwrap();
    pool.fan(clipped, |triangle| {
        assert!(
            triangle
                .iter()
                .all(|at| at.position.x < 1.000_01
                    && at.uv.abs_diff_eq(at.position.truncate().truncate(), 1e-5))
        )
    })
    .unwrap();
    let mut triangles = 0;
    pool.fan(polygon, |_| triangles += 1).unwrap();
    assert_eq!(triangles, 22);

    let broken = pool.add_corners(&ring(3, Vec2::NAN, 0.5), Lifetime::Frame).unwrap();
    assert_eq!(pool.clip(broken, &ClipVolume::frustum()), Ok(None));
    assert_eq!(
        pool.add_corners(&ring(2, Vec2::ZERO, 1.0), Lifetime::Kept),
        Err(PolygonError::TooFewVertices)
    );
}

#[test]
fn releasing_twice_cannot_free_what_a_polygon_still_uses() {
    let mut pool = PolygonPool::default();
    let coordinate = pool.add_coordinate(Vec3::ZERO);
    let vertex = pool.add_vertex(coordinate, Vec2::ZERO, Vec4::ONE).unwrap();
    pool.add_polygon(&[vertex; 3], Lifetime::Kept).unwrap();
    assert_eq!([pool.release_vertex(vertex), pool.release_vertex(vertex)], [Ok(()), Err(StaleHandle)]);
    assert_eq!(
        [pool.release_coordinate(coordinate), pool.release_coordinate(coordinate)],
        [Ok(()), Err(StaleHandle)]
    );
    assert_eq!((pool.counts().vertices, pool.counts().coordinates), (1, 1));
}
