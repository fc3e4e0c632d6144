//! The system's fonts, for the letters that the built-in ones lack.

use std::sync::{Arc, LazyLock};

use egui::epaint::text::{FallbackRequest, FontProvider};
use egui_system_font_provider::SystemFontProvider;

/// The fonts are listed only when a missing glyph is needed, and the font that has it is memory-mapped.
pub fn install(egui: &egui::Context) {
    let fonts = LazyLock::new(SystemFontProvider::new);
    egui.add_font_provider(Arc::new(move |request: &FallbackRequest<'_>| fonts.font_for(request)));
}
