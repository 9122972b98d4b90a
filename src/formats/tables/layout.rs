//! Which cell of a row holds which column, going by the headings.

use super::{
    Renaming, TableKind,
    columns::{Column, Content},
    currency::Currency,
    row::Row,
};
use crate::model::quoted;

const SHOWN_HEADING_BYTES: usize = 40;
const SHOWN_HEADINGS: usize = 12;
const CURRENCY: [&str; 6] = ["currency", "currencycode", "ccy", "währung", "devise", "moneda"];

/// A header that has all the columns of a table.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub headings: Row,
    /// The number columns, in the table's order.
    pub form: &'static [Column],
    /// Where each of `form` is.
    pub numbers: Vec<usize>,
    pub label: Option<usize>,
    /// A column that gives each row's currency.
    pub currencies: Option<usize>,
}

/// Why a row is not a table's header.
#[derive(Clone, Debug)]
pub(super) enum Mismatch {
    /// It has `found` of the columns, but not all.
    Lacks { found: usize, message: String },
    /// It has them all, one of them twice.
    Ambiguous(String),
}

impl Mismatch {
    pub fn into_message(self) -> String {
        let (Self::Lacks { message, .. } | Self::Ambiguous(message)) = self;
        message
    }
}

impl Layout {
    pub fn new(table: TableKind, headings: &Row, renamings: &[Renaming]) -> Result<Self, Mismatch> {
        let header = Header { headings, renamings };
        let found = |form: &[Column]| form.iter().filter(|c| !header.find(c).is_empty()).count();
        let is_renamed = |form: &[Column]| form.iter().any(|c| header.renamed(c).is_some());
        let best = table.forms().iter().rev().max_by_key(|form| (is_renamed(form), found(form)));
        let form = best.copied().unwrap_or_default();

        let label = table.label();
        let mut required = form.iter().chain(header.renamed(label).map(|_| label));
        if let Some(column) = required.find(|column| header.find(column).is_empty()) {
            return Err(Mismatch::Lacks { found: found(form), message: header.lacks(column) });
        }
        let numbers = form.iter().filter_map(|column| header.only(column).transpose());
        let numbers: Vec<usize> = numbers.collect::<Result<_, _>>()?;
        if let Some(twice) =
            numbers.iter().find(|&a| numbers.iter().filter(|&b| a == b).count() > 1)
        {
            let heading = show(headings.cell(*twice).text);
            let message = format!("{heading} would be read as two columns; check --column");
            return Err(Mismatch::Ambiguous(message));
        }
        let currencies = headings.texts().position(|text| CURRENCY.contains(&key(text).as_str()));
        let label = header.only(label)?;
        Ok(Self { headings: headings.clone(), form, numbers, label, currencies })
    }

    /// The heading of the cell at `position`, fit for a message.
    pub fn heading(&self, position: usize) -> String {
        let heading = self.headings.cell(position).text;
        let is_plain = heading.chars().all(|c| c.is_alphanumeric() || c == '_');
        if is_plain && heading.len() <= SHOWN_HEADING_BYTES {
            heading.into()
        } else {
            show(heading)
        }
    }

    pub fn reads(&self, position: usize) -> bool {
        [self.label, self.currencies].contains(&Some(position)) || self.numbers.contains(&position)
    }

    /// The currency that a heading such as `Price (EUR)` promises.
    pub fn currency(&self) -> Option<Currency> {
        self.numbers.iter().find_map(|&position| {
            let heading = self.headings.cell(position).text;
            Currency::strip(split_unit(heading).1.unwrap_or(heading)).0
        })
    }

    /// What the user may be expecting of this header, and will not get.
    pub fn doubts(&self, table: TableKind) -> Vec<String> {
        let mut doubts = Vec::new();
        for &position in &self.numbers {
            let heading = self.headings.cell(position).text;
            if split_unit(heading).1.is_some_and(|unit| !Currency::strip(unit).1.is_empty()) {
                doubts.push(format!(
                    "the numbers under {} are taken as they stand; prices and coordinates must \
                     share one unit",
                    show(heading)
                ));
            }
        }
        let is_spare =
            |&(position, text): &(usize, &str)| !text.is_empty() && !self.reads(position);
        if self.label.is_none()
            && let Some((_, spare)) = self.headings.texts().enumerate().find(is_spare)
        {
            let (name, spare) = (table.label().name, show(spare));
            doubts.push(format!(
                "no column names the {table}; if {spare} does, add --column {name}={spare}"
            ));
        }
        doubts
    }
}

struct Header<'a> {
    headings: &'a Row,
    renamings: &'a [Renaming],
}

impl Header<'_> {
    fn renamed(&self, column: &Column) -> Option<&str> {
        let renaming = self.renamings.iter().rfind(|renaming| renaming.column == column);
        renaming.map(|renaming| renaming.heading.as_str())
    }

    fn positions(&self, matches: impl Fn(&str) -> bool) -> Vec<usize> {
        let headings = self.headings.texts().enumerate();
        headings.filter(|(_, heading)| matches(heading)).map(|(position, _)| position).collect()
    }

    /// The cells that have the best claim to be `column`: more than one if that is in doubt.
    fn find(&self, column: &Column) -> Vec<usize> {
        if let Some(wanted) = self.renamed(column) {
            let exact = self.positions(|heading| heading == wanted);
            let is_like = |heading: &str| !key(heading).is_empty() && key(heading) == key(wanted);
            return if exact.is_empty() { self.positions(is_like) } else { exact };
        }
        // Of two likely labels either will do; of two likely prices, only one is right.
        let tiers = match column.content {
            Content::Label => column.headings.chunks(1).collect(),
            _ => vec![&column.headings[..1], column.headings],
        };
        let claims = tiers.into_iter().map(|tier: &[&str]| {
            self.positions(|heading| tier.contains(&key(split_unit(heading).0).as_str()))
        });
        claims.into_iter().find(|positions| !positions.is_empty()).unwrap_or_default()
    }

    fn only(&self, column: &Column) -> Result<Option<usize>, Mismatch> {
        let positions = self.find(column);
        let [first, second, ..] = positions[..] else { return Ok(positions.first().copied()) };
        let [one, other] = [first, second].map(|position| show(self.headings.cell(position).text));
        let name = column.name;
        let cure = if one == other {
            "rename one of them".to_owned()
        } else {
            format!("choose one, as in --column {name}={one}")
        };
        Err(Mismatch::Ambiguous(format!("both {one} and {other} could be {name}; {cure}")))
    }

    fn lacks(&self, column: &Column) -> String {
        let mut headings = self.headings.texts().filter(|heading| !heading.is_empty());
        let mut shown: Vec<String> = headings.by_ref().take(SHOWN_HEADINGS).map(show).collect();
        shown.extend(headings.next().map(|_| "...".to_owned()));
        let (name, shown) = (column.name, shown.join(", "));
        match self.renamed(column) {
            Some(wanted) => format!("no {} among {shown}; check --column {name}", show(wanted)),
            None => format!("no {name} among {shown}; name it with --column {name}=HEADING"),
        }
    }
}

fn show(heading: &str) -> String {
    quoted(heading, SHOWN_HEADING_BYTES)
}

/// A heading without its letter case, spacing and punctuation.
fn key(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Splits `Price (EUR)` into `Price` and `EUR`.
fn split_unit(heading: &str) -> (&str, Option<&str>) {
    match heading.strip_suffix([')', ']']).and_then(|rest| rest.split_once(['(', '['])) {
        Some((name, unit)) if !name.is_empty() => (name, Some(unit.trim())),
        _ => (heading, None),
    }
}
