//! The title screen, with the player's worlds.

use std::path::PathBuf;

use anyhow::Result;
use egui::{Button, Key, RichText, TextEdit, TextureHandle, Ui, vec2};

use super::theme::{self, ALARM, SUNKEN, panel, scrolling};
use super::{Desk, Page, Request};
use crate::game::Options;
use crate::storage::library::{Library, Listing};
use crate::world::terrain::Terrain;

#[derive(Clone, PartialEq, Eq)]
enum Form {
    Create,
    Rename(PathBuf),
    Delete(PathBuf),
}

#[derive(Default)]
pub struct Worlds {
    listed: Vec<(Listing, Option<TextureHandle>)>,
    form: Option<Form>,
    is_form_new: bool,
    name: String,
    seed: String,
    terrain: Terrain,
    pub problem: Option<String>,
}

impl Worlds {
    /// Returns whether one was open.
    pub fn close_form(&mut self) -> bool {
        self.problem = None;
        self.form.take().is_some()
    }

    pub fn show(&mut self, desk: &mut Desk, is_new: bool) {
        if is_new {
            self.refresh(desk.egui);
        }
        let egui = desk.egui;
        match self.form.clone() {
            None => panel(egui, "Cubelet", 640.0, |ui| self.list(ui, desk)),
            Some(form) => {
                let title =
                    [(form == Form::Create, "A new world"), (matches!(form, Form::Rename(_)), "Rename")]
                        .into_iter()
                        .find(|&(is, _)| is);
                panel(egui, title.map_or("Delete", |(_, title)| title), 420.0, |ui| {
                    self.fill_in(ui, desk, form)
                })
            }
        };
    }

    fn refresh(&mut self, egui: &egui::Context) {
        let picture = |listing: &Listing| {
            listing.thumbnail().map(|picture| theme::texture(egui, &picture, egui::TextureOptions::LINEAR))
        };
        self.listed = Library::of_user()
            .map(|library| library.list())
            .unwrap_or_default()
            .into_iter()
            .map(|listing| (picture(&listing), listing))
            .map(|(a, b)| (b, a))
            .collect();
    }

    fn open_form(&mut self, form: Form, name: String) {
        (self.form, self.is_form_new, self.name, self.problem) = (Some(form), true, name, None);
    }

    /// Does something to the library, and shows the result.
    fn attempt(&mut self, egui: &egui::Context, work: impl FnOnce(&Library) -> Result<()>) {
        self.problem =
            Library::of_user().and_then(|library| work(&library)).err().map(|error| format!("{error:#}"));
        self.form.take_if(|_| self.problem.is_none());
        self.refresh(egui);
    }

    fn list(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let mut chosen = None;
        scrolling(ui, 230.0, |ui| {
            self.listed.is_empty().then(|| ui.weak("You have no worlds yet."));
            for (index, (listing, thumbnail)) in self.listed.iter().enumerate() {
                ui.horizontal(|ui| {
                    let (rect, response) = ui.allocate_exact_size(vec2(160.0, 90.0), egui::Sense::CLICK);
                    ui.painter().rect_filled(rect, 0.0, SUNKEN);
                    thumbnail.iter().for_each(|texture| egui::Image::new(texture).paint_at(ui, rect));
                    ui.vertical(|ui| {
                        ui.add(egui::Label::new(RichText::new(&listing.name).size(20.0)).truncate());
                        ui.weak(format!(
                            "Played {}",
                            ago(listing.last_played.elapsed().unwrap_or_default().as_secs())
                        ));
                        let clicks = ui
                            .horizontal(|ui| {
                                ["Play", "Rename", "Duplicate", "Delete"]
                                    .map(|text| ui.add(Button::new(text).selected(text == "Play")).clicked())
                            })
                            .inner;
                        chosen = chosen.or(clicks
                            .iter()
                            .position(|&is| is)
                            .or(response.clicked().then_some(0))
                            .map(|button| (index, button)));
                    });
                });
            }
        });
        if let Some((Listing { name, path, .. }, button)) =
            chosen.map(|(index, button)| (self.listed[index].0.clone(), button))
        {
            match button {
                0 => desk.requests.push(Request::Open(path, Options::default())),
                1 => self.open_form(Form::Rename(path), name),
                2 => self.attempt(desk.egui, |library| library.duplicate(&path)),
                _ => self.open_form(Form::Delete(path), name),
            }
        }
        self.problem.iter().for_each(|problem| _ = ui.colored_label(ALARM, problem));
        ui.separator();
        ui.horizontal(|ui| {
            if ui.add(Button::new("New world").selected(true)).clicked() {
                self.open_form(
                    Form::Create,
                    Library::of_user().map(|library| library.vacant_name("New world")).unwrap_or_default(),
                );
            }
            ui.button("Settings").clicked().then(|| *desk.page = Page::Settings);
            ui.button("Controls").clicked().then(|| *desk.page = Page::Controls);
            ui.button("Quit").clicked().then(|| desk.requests.push(Request::Quit));
        });
    }

    fn fill_in(&mut self, ui: &mut Ui, desk: &mut Desk, form: Form) {
        let mut is_entered = false;
        let mut field = |ui: &mut Ui, text: &mut String, hint: &str| {
            let output = TextEdit::singleline(text)
                .hint_text(hint)
                .char_limit(100)
                .desired_width(f32::INFINITY)
                .show(ui);
            is_entered |= output.response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
            output
        };
        if let Form::Delete(_) = form {
            ui.label(format!("Delete “{}” and all that is built in it? This cannot be undone.", self.name));
        } else {
            let mut name = field(ui, &mut self.name, "Its name");
            // The name starts out selected, so that typing replaces it.
            if !ui.is_sizing_pass() && std::mem::take(&mut self.is_form_new) {
                name.response.request_focus();
                name.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&name.galley)));
                name.state.store(ui.ctx(), name.response.id);
            }
        }
        if form == Form::Create {
            field(ui, &mut self.seed, "A seed: any number or words, or empty for a surprise");
            ui.horizontal(|ui| {
                Terrain::ALL.map(|terrain| ui.selectable_value(&mut self.terrain, terrain, terrain.name()))
            });
        }
        self.problem.iter().for_each(|problem| _ = ui.colored_label(ALARM, problem));
        let confirm = match form {
            Form::Create => "Create",
            Form::Rename(_) => "Rename",
            Form::Delete(_) => "Delete for good",
        };
        let [is_cancelled, is_confirmed] = ui
            .horizontal(|ui| {
                ["Cancel", confirm].map(|text| ui.add(Button::new(text).selected(text == confirm)).clicked())
            })
            .inner;
        let (name, options) = (
            self.name.clone(),
            Options { seed: seed_of(&self.seed), terrain: Some(self.terrain), ..Options::default() },
        );
        match form {
            _ if is_cancelled => _ = self.close_form(),
            _ if !is_confirmed && !is_entered => {}
            Form::Create => self.attempt(desk.egui, |library| {
                library.vacant_path(&name).map(|path| desk.requests.push(Request::Open(path, options)))
            }),
            Form::Rename(path) => self.attempt(desk.egui, |library| library.rename(&path, &name)),
            Form::Delete(path) => self.attempt(desk.egui, |_| Library::delete(&path)),
        }
    }
}

/// A number is itself, and words are their checksum.
fn seed_of(text: &str) -> Option<i64> {
    Some(text.trim())
        .filter(|text| !text.is_empty())
        .map(|text| text.parse().unwrap_or_else(|_| crc32fast::hash(text.as_bytes()).into()))
}

fn ago(seconds: u64) -> String {
    let (count, unit) = [(86_400, "day"), (3600, "hour"), (60, "minute")]
        .into_iter()
        .map(|(length, unit)| (seconds / length, unit))
        .find(|&(count, _)| count > 0)
        .unwrap_or_default();
    match count {
        0 => "just now".to_owned(),
        1 => format!("1 {unit} ago"),
        _ => format!("{count} {unit}s ago"),
    }
}
