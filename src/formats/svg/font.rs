//! How a text is set, and how much room it takes.

use unicode_width::UnicodeWidthChar;

use crate::formats::printable::printable;

/// How much wider a bold text is than a regular one.
const BOLD_WIDENING: f64 = 1.08;

/// The size, colour, weight and alignment of a text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Font {
    /// In pixels.
    pub size: f64,
    pub colour: &'static str,
    pub is_bold: bool,
    /// The value of SVG's `text-anchor`.
    pub anchor: &'static str,
}

impl Font {
    pub const fn new(size: f64, colour: &'static str) -> Self {
        Self { size, colour, is_bold: false, anchor: "start" }
    }

    pub const fn bold(self) -> Self {
        Self { is_bold: true, ..self }
    }

    pub const fn centred(self) -> Self {
        Self { anchor: "middle", ..self }
    }

    pub const fn right_aligned(self) -> Self {
        Self { anchor: "end", ..self }
    }

    /// The width of `text` in pixels. It is an estimate, since the viewer chooses the typeface.
    pub fn width_of(self, text: &str) -> f64 {
        let ems: f64 = printable(text).chars().map(width_in_ems).sum();
        let widening = if self.is_bold { BOLD_WIDENING } else { 1.0 };
        ems * self.size * widening
    }

    /// This font, made smaller if `text` would be wider than `width`. It is for texts with a
    /// number, which must never be cut short.
    pub fn shrunk_to_fit(self, text: &str, width: f64) -> Self {
        let factor = (width / self.width_of(text)).min(1.0);
        Self { size: (self.size * factor).floor(), ..self }
    }

    /// Breaks `text` into lines no wider than `width`, unless a single word is.
    pub fn wrap(self, text: &str, width: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if self.width_of(&format!("{line} {word}")) <= width => {
                    line.push(' ');
                    line.push_str(word);
                }
                _ => lines.push(word.to_owned()),
            }
        }
        lines
    }

    /// Returns `text`, cut short with an ellipsis if it is wider than `width`.
    pub fn truncate(self, text: &str, width: f64) -> String {
        if self.width_of(text) <= width {
            return text.to_owned();
        }
        let ellipsis_width = self.size;
        let prefixes = text.char_indices().map(|(end, _)| &text[..end]);
        let fitting = prefixes.take_while(|prefix| self.width_of(prefix) + ellipsis_width <= width);
        format!("{}…", fitting.last().unwrap_or_default().trim_end())
    }
}

/// About how wide `character` is in a sans-serif typeface, as a share of the font's size.
fn width_in_ems(character: char) -> f64 {
    match character {
        'i' | 'j' | 'l' | 'f' | 't' | 'r' | 'I' | ' ' | ',' | '.' | '\'' => 0.31,
        'm' | 'w' | 'M' | 'W' => 0.86,
        _ if character.is_uppercase() => 0.72,
        _ => 0.56 * character.width().unwrap_or(0) as f64,
    }
}
