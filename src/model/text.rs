//! Users' text, made fit to repeat in a message.

/// The longest name of a town, region or company, in bytes.
pub const MAX_NAME_BYTES: usize = 256;
/// How much of a rejected value a message repeats. A whole instance id fits.
pub(crate) const MAX_ECHO_BYTES: usize = 80;

/// The longest start of `text` that has at most `max_bytes` and ends between two characters.
#[inline]
pub(crate) fn cut(text: &str, max_bytes: usize) -> &str {
    &text[..text.floor_char_boundary(max_bytes)]
}

/// `text` in quotes, cut to `max_bytes`, with control characters escaped so that it stays text in
/// a terminal or a log.
pub(crate) fn quoted(text: &str, max_bytes: usize) -> String {
    let shown = cut(text, max_bytes);
    let ellipsis = if shown.len() < text.len() { "..." } else { "" };
    format!("{shown:?}{ellipsis}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_never_splits_a_character() {
        assert_eq!(cut("Köln", 2), "K");
        assert_eq!(cut("Köln", 3), "Kö");
        assert_eq!(cut("Köln", 99), "Köln");
    }

    #[test]
    fn quoted_text_holds_no_escape_code() {
        assert_eq!(quoted("\x1b[2Jwiped", 5), r#""\u{1b}[2Jw"..."#);
    }
}
