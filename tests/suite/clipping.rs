//! The line clipper against a reference in f64.

use cubelet::geometry::ClipVolume;
use cubelet::glam::{DVec4, Vec4};

/// Trims the interval by every plane in turn, with no outcodes.
fn reference(planes: &[Vec4], from: DVec4, to: DVec4) -> Option<(f64, f64)> {
    let trimmed = planes.iter().try_fold((0.0_f64, 1.0_f64), |(start, end), plane| {
        match (plane.as_dvec4().dot(from), plane.as_dvec4().dot(to)) {
            (a, b) if a < 0.0 && b < 0.0 => None,
            (a, b) if a < 0.0 => Some((start.max(a / (a - b)), end)),
            (a, b) if b < 0.0 => Some((start, end.min(a / (a - b)))),
            _ => Some((start, end)),
        }
    });
    trimmed.filter(|(start, end)| start <= end)
}

#[test]
fn agrees_with_the_reference() {
    let mut random = fastrand::Rng::with_seed(7);
    // Quarters put many points exactly on planes, and at w = 0 and behind the eye.
    let mut point = || Vec4::from_array([(); 4].map(|()| random.i32(-6..=8) as f32 / 4.0));
    let (mut drawn, mut from_behind, mut dots) = (0, 0, 0);
    for case in 0..60_000 {
        let mut volume = ClipVolume::frustum();
        (0..case % 3).for_each(|_| volume.add_plane(point()).unwrap());
        let from = point();
        let to = if case % 10 == 0 { from } else { point() };
        let (clipped, expected) =
            (volume.clip_line(from, to), reference(volume.planes(), from.as_dvec4(), to.as_dvec4()));
        assert_eq!(clipped.is_some(), expected.is_some(), "{from} to {to} in {volume:?}");
        if let Some((segment, (start, end))) = clipped.zip(expected) {
            let at = |t| from.as_dvec4().lerp(to.as_dvec4(), t).as_vec4();
            assert!(
                segment.start.abs_diff_eq(at(start), 1e-5) && segment.end.abs_diff_eq(at(end), 1e-5),
                "{from} to {to}"
            );
            (drawn, from_behind, dots) =
                (drawn + 1, from_behind + u32::from(from.w <= 0.0), dots + u32::from(from == to));
        }
        let mut pen = volume.pen();
        pen.move_to(from);
        assert_eq!([pen.line_to(to), pen.line_to(from)], [clipped, volume.clip_line(to, from)]);
    }
    assert!(drawn > 5000 && from_behind > 500 && dots > 100, "{drawn} {from_behind} {dots}");
}

#[test]
fn depth_runs_from_zero_to_w() {
    let segment = ClipVolume::frustum()
        .clip_line(Vec4::new(0.0, 0.0, -1.0, 1.0), Vec4::new(0.0, 0.0, 3.0, 1.0))
        .unwrap();
    assert_eq!((segment.start.z, segment.end.z), (0.0, 1.0));
}

#[test]
fn what_is_not_finite_draws_nothing() {
    let inside = Vec4::new(0.0, 0.0, 0.5, 1.0);
    for volume in [ClipVolume::frustum(), ClipVolume::unbounded()] {
        for (bad, axis) in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY]
            .into_iter()
            .flat_map(|bad| (0..4).map(move |axis| (bad, axis)))
        {
            let mut point = inside;
            point[axis] = bad;
            assert_eq!([volume.clip_line(inside, point), volume.clip_line(point, inside)], [None; 2]);
        }
        assert_eq!(volume.pen().line_to(inside), None, "the pen has not been placed");
    }
}

#[test]
fn a_full_volume_refuses_another_plane() {
    let mut volume = ClipVolume::unbounded();
    assert_eq!(
        std::iter::repeat_with(|| volume.add_plane(Vec4::W)).take_while(Result::is_ok).count(),
        ClipVolume::MAX_PLANES
    );
}
