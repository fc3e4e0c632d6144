//! What the panels share with the rest of the desktop: the clipboard, and dropped files.

use egui::{Context, Event, FullOutput, OutputCommand, RawInput};

use super::screen::Screen;

impl Screen {
    pub(super) fn set_up_clipboard_and_drops(&mut self) {
        let is_wayland = self.display.is_wayland();
        // winit reports no dropped files there.
        self.interface.files.refuses_drops = is_wayland;
        // egui-winit reaches Wayland's clipboard by itself.
        if is_wayland {
            return;
        }
        match arboard::Clipboard::new() {
            Ok(clipboard) => {
                // egui-winit reports a paste only if its own clipboard holds some text.
                self.display.egui.set_clipboard_text(" ".to_owned());
                self.display.egui.egui_ctx().add_plugin(SystemClipboard(clipboard));
            }
            Err(error) => self.interface.remarks.push(format!("The clipboard is not available: {error}")),
        }
    }
}

/// Sends copied text to the system's clipboard, and fills every paste from it.
struct SystemClipboard(arboard::Clipboard);

impl egui::Plugin for SystemClipboard {
    fn debug_name(&self) -> &'static str {
        "system clipboard"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        for event in &mut input.events {
            if let Event::Paste(text) = event {
                *text = self.0.get_text().unwrap_or_default().replace("\r\n", "\n");
            }
        }
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        output.platform_output.commands.retain(|command| {
            let OutputCommand::CopyText(text) = command else { return true };
            if let Err(error) = self.0.set_text(text) {
                tracing::warn!("cannot copy to the clipboard: {error}");
            }
            false
        });
    }
}
