//! Contest output.

/// Room for a typical total and its line end, so that the text seldom grows.
const LINE_BYTES: usize = 16;

/// Each total on a line of its own.
pub(crate) fn print_totals(totals: &[i64]) -> Vec<u8> {
    let mut text = Vec::with_capacity(totals.len() * LINE_BYTES);
    let mut digits = itoa::Buffer::new();
    for &total in totals {
        text.extend_from_slice(digits.format(total).as_bytes());
        text.push(b'\n');
    }
    text
}
