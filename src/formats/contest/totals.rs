//! Contest output.

/// Appends each total on a line of its own.
pub(crate) fn print_totals(totals: &[i64], out: &mut Vec<u8>) {
    let mut digits = itoa::Buffer::new();
    for &total in totals {
        out.extend_from_slice(digits.format(total).as_bytes());
        out.push(b'\n');
    }
}
