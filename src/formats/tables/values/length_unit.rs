//! The length units that we know by name. A length is never converted from one to another.

use std::fmt;

/// A unit of length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LengthUnit {
    Millimetre,
    Centimetre,
    Metre,
    Kilometre,
    Inch,
    Foot,
    Yard,
    Mile,
    NauticalMile,
}

impl LengthUnit {
    /// The unit that is all of `text`, in any letter case.
    pub fn named(text: &str) -> Option<Self> {
        Some(match text.to_lowercase().as_str() {
            "mm" | "millimetre" | "millimetres" | "millimeter" | "millimeters" => Self::Millimetre,
            "cm" | "centimetre" | "centimetres" | "centimeter" | "centimeters" => Self::Centimetre,
            "m" | "metre" | "metres" | "meter" | "meters" => Self::Metre,
            "km" | "kilometre" | "kilometres" | "kilometer" | "kilometers" => Self::Kilometre,
            "inch" | "inches" => Self::Inch,
            "ft" | "foot" | "feet" => Self::Foot,
            "yd" | "yard" | "yards" => Self::Yard,
            "mi" | "mile" | "miles" => Self::Mile,
            "nmi" => Self::NauticalMile,
            _ => return None,
        })
    }

    /// Takes a unit off the end of `text`, as in `18.25 km`.
    pub fn strip(text: &str) -> (Option<Self>, &str) {
        let rest = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        match Self::named(&text[rest.len()..]) {
            Some(unit) => (Some(unit), rest.trim_end()),
            None => (None, text),
        }
    }

    /// Takes a unit off the end of a price, as in `400000/km` or `400000 per km`.
    pub fn strip_per(text: &str) -> (Option<Self>, &str) {
        let (unit, rest) = Self::strip(text);
        match rest.strip_suffix('/').or_else(|| rest.strip_suffix("per")) {
            Some(price) if unit.is_some() => (unit, price.trim_end()),
            _ => (None, text),
        }
    }

    /// Its size in tenths of a millimetre, in which every unit is a whole number.
    pub fn size(self) -> i64 {
        match self {
            Self::Millimetre => 10,
            Self::Centimetre => 100,
            Self::Metre => 10_000,
            Self::Kilometre => 10_000_000,
            Self::Inch => 254,
            Self::Foot => 3_048,
            Self::Yard => 9_144,
            Self::Mile => 16_093_440,
            Self::NauticalMile => 18_520_000,
        }
    }
}

impl fmt::Display for LengthUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Millimetre => "mm",
            Self::Centimetre => "cm",
            Self::Metre => "m",
            Self::Kilometre => "km",
            Self::Inch => "inch",
            Self::Foot => "ft",
            Self::Yard => "yd",
            Self::Mile => "mi",
            Self::NauticalMile => "nmi",
        })
    }
}
