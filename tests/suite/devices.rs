//! Sound and gamepads, at the boundary with their libraries: events in, samples out.

use cubelet::Terrain;
use cubelet::internals::app::sound::Speakers;
use kira::AudioManager;
use kira::backend::{Backend, Renderer};

use crate::support::Sandbox;

/// A sound device that the test reads.
struct Tape(Option<Renderer>);

impl Backend for Tape {
    type Settings = ();
    type Error = ();

    fn setup((): (), _: usize) -> Result<(Self, u32), ()> {
        Ok((Self(None), 32_000))
    }

    fn start(&mut self, renderer: Renderer) -> Result<(), ()> {
        self.0 = Some(renderer);
        Ok(())
    }
}

/// Half a second of what some commands sound like, left and right in turn.
fn listen(lines: &str, volume: f32) -> Vec<f32> {
    let (mut sandbox, mut speakers) =
        (Sandbox::new(Terrain::Flat), Speakers::with(AudioManager::<Tape>::new(Default::default()).ok()));
    sandbox.run("tick 2");
    speakers.play(sandbox.game(), &[], 0.0);
    sandbox.run(lines);
    let events = sandbox.game().take_events();
    speakers.play(sandbox.game(), &events, volume);
    let (renderer, mut samples) =
        (speakers.manager.as_mut().unwrap().backend_mut().0.as_mut().unwrap(), vec![0.0; 32_000]);
    renderer.on_start_processing();
    renderer.process(&mut samples, 2);
    samples
}

fn loudness(samples: &[f32]) -> [f32; 2] {
    [0, 1].map(|ear| samples.iter().skip(ear).step_by(2).map(|sample| sample * sample).sum::<f32>().sqrt())
}

#[test]
fn sounds_come_from_where_things_happen() {
    let [right, left, far, quiet] = [("9", 1.0), ("-9", 1.0), ("300", 1.0), ("9", 0.5)]
        .map(|(x, volume)| loudness(&listen(&format!("explode {x} 1 0 1"), volume)));
    assert!(
        right[1] > right[0] * 2.0
            && left[0] > left[1] * 2.0
            && far[1] < right[1] / 3.0
            && quiet[1] < right[1] / 2.0,
        "{right:?} {left:?} {far:?} {quiet:?}"
    );
    assert_eq!([loudness(&listen("tick 30", 1.0)), loudness(&listen("explode 9 1 0 1", 0.0))], [[0.0; 2]; 2]);
}

#[test]
fn steps_water_placing_and_breaking_each_sound_and_materials_differ() {
    for lines in
        ["hold forward; tick 40", "set 0 0 0 water", "look 0 -40; click place", "look 0 -40; click break"]
    {
        let samples = listen(lines, 1.0);
        assert!(loudness(&samples)[0] > 0.3 && samples.iter().all(|sample| sample.abs() < 1.0), "{lines}");
    }
    let pitch = |block: &str| {
        let left: Vec<f32> = listen(&format!("hand {block}; look 0 -40; click place"), 1.0)
            .into_iter()
            .step_by(2)
            .take(3000)
            .collect();
        left.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count()
    };
    assert!(pitch("glass") > pitch("stone") && pitch("stone") > pitch("white_wool"));
}

#[cfg(feature = "gamepad")]
#[test]
fn a_gamepad_plays_steers_menus_and_lets_go_when_unplugged() {
    use cubelet::glam::Vec2;
    use cubelet::internals::app::gamepad::{Gamepads, PadEvent, menu_key};
    use cubelet::internals::settings::chord::Button;
    use cubelet::internals::settings::keys::Bindings;
    use gilrs::{Axis, EventType};

    let (mut pads, code) = (Gamepads::default(), gilrs::Button::South.to_nec().unwrap());
    let events = [
        EventType::Connected,
        EventType::ButtonPressed(gilrs::Button::RightTrigger2, code),
        EventType::AxisChanged(Axis::LeftStickY, 0.5, code),
        EventType::Disconnected,
    ];
    pads.set_focus(true);
    pads.next_event();
    events.into_iter().for_each(|event| pads.take_in(event));
    let sticks = |walk| PadEvent::Sticks { walk, look: Vec2::ZERO };
    let [down, up] = [true, false].map(|is_pressed| PadEvent::Button("RightTrigger2", is_pressed));
    assert_eq!(
        std::iter::from_fn(|| pads.next_event()).collect::<Vec<_>>(),
        [
            PadEvent::Plugged(true),
            down,
            sticks(Vec2::Y * 0.5),
            up,
            sticks(Vec2::ZERO),
            PadEvent::Plugged(false)
        ]
    );
    assert_eq!(Bindings::default().alone(Button::Pad("RightTrigger2")).unwrap().name, "break");
    assert_eq!(
        [menu_key("DPadDown", false), menu_key("DPadDown", true), menu_key("South", true)],
        [egui::Key::Tab, egui::Key::ArrowDown, egui::Key::Enter].map(Some)
    );
}

#[cfg(feature = "gamepad")]
#[test]
fn a_gamepad_does_nothing_while_another_window_has_the_focus() {
    use cubelet::glam::Vec2;
    use cubelet::internals::app::gamepad::{Gamepads, PadEvent};
    use gilrs::{Axis, Button, EventType};

    let (mut pads, code) = (Gamepads::default(), Button::South.to_nec().unwrap());
    let events = |pads: &mut Gamepads| std::iter::from_fn(|| pads.next_event()).collect::<Vec<_>>();
    let sticks = |walk| PadEvent::Sticks { walk, look: Vec2::ZERO };
    pads.set_focus(true);
    pads.take_in(EventType::ButtonPressed(Button::South, code));
    pads.take_in(EventType::AxisChanged(Axis::LeftStickY, 1.0, code));
    assert_eq!(events(&mut pads)[1..], [PadEvent::Button("South", true), sticks(Vec2::Y)]);

    pads.set_focus(false);
    assert_eq!(events(&mut pads), [PadEvent::Button("South", false), sticks(Vec2::ZERO)]);
    pads.take_in(EventType::ButtonPressed(Button::Start, code));
    pads.take_in(EventType::AxisChanged(Axis::LeftStickY, 0.5, code));
    assert_eq!(events(&mut pads), []);

    pads.set_focus(true);
    assert_eq!(events(&mut pads), [sticks(Vec2::Y * 0.5)]);
}
