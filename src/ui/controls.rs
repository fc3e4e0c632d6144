//! The controls page, where every action can be rebound.

use egui::{Button, RichText};

use super::theme::{ERROR_TEXT, panel, scrolling};
use super::{UiContext, settings};
use crate::settings::keys::{ACTIONS, Bindings};

#[derive(Default)]
pub struct ControlsPage {
    /// The action that the next key or button goes to.
    pub listening: Option<usize>,
}

impl ControlsPage {
    pub fn show(&mut self, context: &mut UiContext, has_world: bool) {
        panel(context.egui, "Controls", 660.0, |ui| {
            ui.weak("Click a binding, then press a key or button. A key alone goes by its place on the keyboard, and a shortcut by its letter.");
            scrolling(ui, 220.0, |ui| {
                egui::Grid::new("controls")
                    .num_columns(3)
                    .striped(true)
                    .show(ui, |ui| (0..ACTIONS.len()).for_each(|index| self.row(ui, context, index)));
            });
            ui.horizontal(|ui| {
                ui.button("Done").clicked().then(|| *context.page = settings::parent(has_world));
                ui.button("Reset all").clicked().then(|| context.settings.bindings = Bindings::default());
            });
        });
    }

    fn row(&mut self, ui: &mut egui::Ui, context: &UiContext, index: usize) {
        let bindings = &context.settings.bindings;
        let (action, chords) = (&ACTIONS[index], &bindings.0[index]);
        let text = match self.listening {
            Some(listening) if listening == index => "Press a key; Escape cancels".to_owned(),
            _ => chords.iter().map(|&chord| context.keyboard.name_of(chord)).collect::<Vec<_>>().join(", "),
        };
        ui.label(action.title);
        let button = ui.add_sized([250.0, 26.0], Button::new(text).selected(self.listening == Some(index)));
        if button.clicked() {
            self.listening = Some(index);
            button.surrender_focus();
        }
        let rivals: Vec<&str> = chords
            .iter()
            .flat_map(|&chord| bindings.actions_of(chord))
            .filter(|other| other.name != action.name)
            .map(|other| other.title)
            .collect();
        ui.add(
            egui::Label::new(
                RichText::new(if rivals.is_empty() {
                    String::new()
                } else {
                    format!("Conflict: {}", rivals.join(", "))
                })
                .small()
                .color(ERROR_TEXT),
            )
            .truncate(),
        );
        ui.end_row();
    }
}
