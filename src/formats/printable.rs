//! Makes users' text safe to show, by writing out the characters that a terminal would obey.

use std::borrow::Cow;

/// Whether `character` acts on the display instead of being shown. Besides the control codes, these
/// are the line separators, the changes of writing direction (which can reorder the numbers beside
/// a name), and the two code points that XML forbids.
pub(crate) fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}'
        )
}

/// Returns `text` on one line, with each unprintable character written out, as in `\u{1b}`.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    escape(text, is_unprintable)
}

/// Does the same as [`printable`], but keeps line feeds and tabs.
pub(crate) fn printable_lines(text: &str) -> Cow<'_, str> {
    escape(text, |character| is_unprintable(character) && !matches!(character, '\n' | '\t'))
}

fn escape(text: &str, must_escape: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.contains(&must_escape) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::new();
    for character in text.chars() {
        if must_escape(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    Cow::Owned(escaped)
}
