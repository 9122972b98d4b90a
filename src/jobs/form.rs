//! The forms that a plan or a curve can take.

use crate::formats::results::Style;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Rows(Style),
    /// An SVG picture.
    Picture,
}
