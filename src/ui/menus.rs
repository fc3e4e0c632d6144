//! The small menus: pause, named places, and the warnings about the world file.

use std::path::Path;

use egui::{Key, TextEdit};

use super::theme::{ALARM, panel, scrolling, wide_button};
use super::worlds::REPAIR_HELP;
use super::{Desk, Page, Request};
use crate::game::Game;
use crate::settings::keys::Panel;
use crate::storage::ReadOnly;
use crate::storage::library::name_of;

pub fn pause(desk: &mut Desk, game: &mut Game) {
    let is_dismissed = panel(desk.egui, "Paused", 300.0, |ui| {
        ui.add(
            egui::Label::new(egui::RichText::new(name_of(&game.site.land.store.shelf.path())).weak())
                .truncate(),
        );
        let pages = [
            ("Back to the game", Page::Playing),
            ("Settings", Page::Settings),
            ("Controls", Page::Controls),
            ("Places", Page::Panel(Panel::Places)),
            ("Import and export", Page::Panel(Panel::Files)),
        ];
        pages.into_iter().for_each(|(text, page)| _ = wide_button(ui, text).then(|| *desk.page = page));
        let mut hour = game.clock.hour();
        if ui.add(egui::Slider::new(&mut hour, 0.0..=23.9).show_value(false).text("Time of day")).changed() {
            game.clock.set_hour(hour);
        }
        ui.separator();
        let read_only = game.site.check_writable().err();
        if matches!(read_only, Some(ReadOnly::Damaged(_))) && wide_button(ui, "Repair this world") {
            *desk.page = Page::Damaged;
        }
        let [leave, quit] = match read_only {
            Some(_) => ["Leave this read-only world", "Quit"],
            None => ["Save and leave this world", "Save and quit"],
        };
        wide_button(ui, leave).then(|| desk.requests.push(Request::Leave));
        wide_button(ui, quit).then(|| desk.requests.push(Request::Quit));
    });
    if is_dismissed {
        *desk.page = Page::Playing;
    }
}

pub fn unsaved(desk: &mut Desk, cause: Option<String>) {
    panel(desk.egui, "Not saved", 460.0, |ui| {
        ui.colored_label(ALARM, cause.unwrap_or("Saving works again.".to_owned()));
        ui.label("Your work is still in memory. Free some space or make the folder writable, and try again.");
        wide_button(ui, "Try again and quit").then(|| desk.requests.push(Request::Quit));
        wide_button(ui, "Back to the game").then(|| *desk.page = Page::Playing);
        wide_button(ui, "Quit and lose what is not saved").then(|| desk.requests.push(Request::QuitUnsaved));
    });
}

pub fn damaged(desk: &mut Desk, world: &Path) {
    panel(desk.egui, "This world is damaged", 440.0, |ui| {
        ui.label(format!(
            "Part of the file of “{}” cannot be read, so it is open read-only.",
            name_of(world)
        ));
        ui.label(format!("{REPAIR_HELP} Its backups are in the list of worlds."));
        if wide_button(ui, "Repair a copy and play it") {
            desk.requests.push(Request::Repair(world.to_owned()));
        }
        if wide_button(ui, "Look around, read-only") {
            *desk.page = Page::Playing;
        }
        if wide_button(ui, "Go to the list of worlds") {
            desk.requests.push(Request::Leave);
        }
    });
}

pub fn places(desk: &mut Desk, game: &Game, name: &mut String, is_new: bool) {
    let is_dismissed = panel(desk.egui, "Places", 440.0, |ui| {
        ui.horizontal(|ui| {
            let field = ui.add(
                TextEdit::singleline(name)
                    .hint_text("A name for where you are")
                    .char_limit(80)
                    .desired_width(330.0),
            );
            is_new.then(|| field.request_focus());
            let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            if (ui.button("Mark").clicked() || is_entered) && !name.trim().is_empty() {
                desk.run(&["mark", &std::mem::take(name)]);
            }
        });
        scrolling(ui, 420.0, |ui| {
            game.places
                .is_empty()
                .then(|| ui.weak("Places that you mark are listed here. Click one to go back to it."));
            for (name, (position, _)) in &game.places {
                ui.horizontal(|ui| {
                    if ui
                        .add_sized([320.0, 28.0], egui::Button::new(name).truncate())
                        .on_hover_text(position.cell.to_string())
                        .clicked()
                    {
                        desk.run(&["goto", name]);
                        *desk.page = Page::Playing;
                    }
                    ui.button("Forget").clicked().then(|| desk.run(&["unmark", name]));
                });
            }
        });
    });
    if is_dismissed {
        *desk.page = Page::Playing;
    }
}
