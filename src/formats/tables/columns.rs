//! The three tables, their columns, and the headings that people give them.

use std::{fmt, str::FromStr};

/// The most numbers in a row of any table.
pub(super) const MAX_NUMBERS: usize = 4;

/// Which of a tender's tables a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TableKind {
    Towns,
    Regions,
    Bids,
}

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Label,
    Coordinate,
    Price,
    Count,
}

/// A column that a table may have.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Column {
    /// What `--column` and messages call it.
    pub(super) name: &'static str,
    pub(super) content: Content,
    /// Its headings, in lower case and without spaces or punctuation. The first is our own.
    pub(super) headings: &'static [&'static str],
}

const fn column(name: &'static str, content: Content, headings: &'static [&'static str]) -> Column {
    Column { name, content, headings }
}

use Content::{Coordinate, Count, Label, Price};

const TOWN: Column =
    column("town", Label, &["name", "town", "townname", "city", "place", "site", "label", "id"]);
const POINT: [Column; 2] = [
    column("x", Coordinate, &["x", "xcoordinate", "xcoord", "easting", "east"]),
    column("y", Coordinate, &["y", "ycoordinate", "ycoord", "northing", "north"]),
];

const REGION: Column =
    column("region", Label, &["name", "region", "regionname", "zone", "label", "id"]);
const EDGES: [Column; 4] = [
    column("min_x", Coordinate, &["minx", "xmin", "minimumx", "west", "left"]),
    column("min_y", Coordinate, &["miny", "ymin", "minimumy", "south", "bottom"]),
    column("max_x", Coordinate, &["maxx", "xmax", "maximumx", "east", "right"]),
    column("max_y", Coordinate, &["maxy", "ymax", "maximumy", "north", "top"]),
];
/// Any two opposite corners of a region.
pub(super) const CORNERS: [Column; 4] = [
    column("x1", Coordinate, &["x1"]),
    column("y1", Coordinate, &["y1"]),
    column("x2", Coordinate, &["x2"]),
    column("y2", Coordinate, &["y2"]),
];

const COMPANY: Column = column(
    "company",
    Label,
    &["company", "companyname", "bidder", "contractor", "supplier", "vendor", "firm", "name", "id"],
);
const TERMS: [Column; 2] = [
    column(
        "airport_cost",
        Price,
        &[
            "airportcost",
            "airportprice",
            "costperairport",
            "priceperairport",
            "unitprice",
            "unitcost",
            "price",
            "cost",
            "b",
        ],
    ),
    column(
        "max_airports",
        Count,
        &[
            "maxairports",
            "maximumairports",
            "airportlimit",
            "airportcap",
            "capacity",
            "cap",
            "limit",
            "max",
            "h",
        ],
    ),
];

impl TableKind {
    const ALL: [Self; 3] = [Self::Towns, Self::Regions, Self::Bids];

    /// The optional column that names each row.
    pub(super) fn label(self) -> &'static Column {
        match self {
            Self::Towns => &TOWN,
            Self::Regions => &REGION,
            Self::Bids => &COMPANY,
        }
    }

    /// The sets of number columns that the table may come with, the usual one first.
    pub(super) fn forms(self) -> &'static [&'static [Column]] {
        match self {
            Self::Towns => &[&POINT],
            Self::Regions => &[&EDGES, &CORNERS],
            Self::Bids => &[&TERMS],
        }
    }

    /// The header row that we would write.
    pub(crate) fn header(self) -> &'static str {
        match self {
            Self::Towns => "name,x,y",
            Self::Regions => "name,min_x,min_y,max_x,max_y",
            Self::Bids => "company,airport_cost,max_airports",
        }
    }

    fn columns(self) -> impl Iterator<Item = &'static Column> {
        [self.label()].into_iter().chain(self.forms().iter().copied().flatten())
    }
}

impl fmt::Display for TableKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Towns => "towns",
            Self::Regions => "regions",
            Self::Bids => "bids",
        })
    }
}

impl FromStr for TableKind {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        Self::ALL.into_iter().find(|table| table.to_string() == text).ok_or(())
    }
}

/// A user's word that a column has this heading: `COLUMN=HEADING`.
#[derive(Clone, Debug)]
pub(crate) struct Renaming {
    pub(super) column: &'static Column,
    pub(super) heading: String,
}

impl FromStr for Renaming {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let columns = || TableKind::ALL.into_iter().flat_map(TableKind::columns);
        let renaming = text.split_once('=').and_then(|(name, heading)| {
            let column = columns().find(|column| column.name == name.trim())?;
            let heading = heading.trim();
            (!heading.is_empty()).then(|| Self { column, heading: heading.to_owned() })
        });
        renaming.ok_or_else(|| {
            let names: Vec<&str> = columns().map(|column| column.name).collect();
            format!("write COLUMN=HEADING, where COLUMN is one of {}", names.join(", "))
        })
    }
}
