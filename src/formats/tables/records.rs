//! Rows as a label and whole numbers, with the checks that keep a row from being misread.

use super::{
    DecimalMark, Origin, ReadError, TableKind,
    columns::{CORNERS, Content, MAX_NUMBERS},
    number,
    one_currency::OneCurrency,
    source::{Kind, Source},
    summaries::Summaries,
};
use crate::model::quoted;

/// One row of a table.
pub(super) struct Record<'a> {
    pub line: u64,
    pub label: &'a str,
    /// In the table's order; `None` where a cell could not be read.
    pub numbers: [Option<i64>; MAX_NUMBERS],
    /// The numbers are two opposite corners, in either order.
    pub has_corners: bool,
    /// The first thing wrong with the row.
    pub flaw: Option<String>,
}

pub(super) struct Records {
    source: Source,
    decimal_mark: Option<DecimalMark>,
    currency: OneCurrency,
    summaries: Summaries,
    has_seen_header: bool,
    /// A cell such as `1.000` is yet to be warned of, since the decimal mark is only assumed.
    doubts_point: bool,
}

impl Records {
    pub fn open(
        table: TableKind,
        input: super::TableInput,
        warnings: &super::WarningSink,
    ) -> Result<Self, ReadError> {
        let super::TableInput { name, input, ref options } = input;
        let origin = Origin::new(&name, warnings.clone());
        let source = Source::open(table, origin.clone(), input, options)
            .map_err(|problem| origin.error(problem))?;
        let decimal_mark =
            options.decimal_mark.or(source.has_commas().then_some(DecimalMark::Point));
        Ok(Self {
            source,
            decimal_mark,
            currency: OneCurrency::default(),
            summaries: Summaries::default(),
            has_seen_header: false,
            doubts_point: decimal_mark != options.decimal_mark,
        })
    }

    pub fn origin(&self) -> &Origin {
        &self.source.origin
    }

    pub fn next_record(&mut self) -> Result<Option<Record<'_>>, ReadError> {
        if !self.source.advance().map_err(|problem| self.origin().error(problem))? {
            return Ok(None);
        }
        let mut numbers = [None; MAX_NUMBERS];
        let mut flaw = self
            .source
            .row
            .flaw
            .take()
            .or_else(|| self.misalignment().or_else(|| self.lone_text()));
        if flaw.is_none() {
            self.note_header();
            for (index, number) in
                numbers.iter_mut().enumerate().take(self.source.layout.form.len())
            {
                match self.number(index) {
                    Ok(value) => *number = Some(value),
                    Err(problem) => flaw = flaw.or(Some(problem)),
                }
            }
        }
        let Source { row, layout, origin, .. } = &self.source;
        if flaw.is_none()
            && let Some(position) = layout.currencies
        {
            flaw = self.currency.admit_cell(row.cell(position).text, row.line, origin).err();
        }
        let label = layout.label.map_or("", |position| row.cell(position).text);
        if self.summaries.is_summary(label, &numbers) {
            flaw =
                Some(format!("{} sums up the rows above it; delete this row", quoted(label, 40)));
        }
        let has_corners = layout.form.first().is_some_and(|first| first.name == CORNERS[0].name);
        Ok(Some(Record { line: row.line, label, numbers, has_corners, flaw }))
    }

    /// Runs at the first row, since JSON Lines has no header before that.
    fn note_header(&mut self) {
        if !std::mem::replace(&mut self.has_seen_header, true) {
            let Source { table, origin, layout, .. } = &self.source;
            let line = layout.headings.line;
            self.currency = OneCurrency::promised(layout.currency(), line);
            layout.doubts(*table).iter().for_each(|doubt| origin.warn(line, doubt));
        }
    }

    /// An unquoted separator, as in `Acme,1,200,4`, moves the cells after it under the wrong
    /// headings. The sign of it is a row wider than the headings, other than by a closing separator.
    fn misalignment(&self) -> Option<String> {
        let Source { row, layout, kind, .. } = &self.source;
        let (cells, headings) = (row.width(), layout.headings.width());
        let last = headings.saturating_sub(1);
        let is_wide = cells > headings;
        let fills_blank =
            layout.headings.cell(last).text.is_empty() && !row.cell(last).text.is_empty();
        if !(is_wide || fills_blank) || !matches!(kind, Kind::Delimited(_)) {
            return None;
        }
        let overflows = row.texts().skip(headings).any(|text| !text.is_empty());
        // A spare last column can take up the shift unseen.
        let is_split = |&position: &usize| {
            number::could_be_one(row.cell(position).text, row.cell(position + 1).text)
        };
        let may_hide_shift = self.source.has_commas()
            && !layout.reads(last)
            && (is_wide || number::is_numeric(row.cell(last).text))
            && layout.numbers.iter().any(is_split);
        let headings = headings - usize::from(!is_wide);
        (overflows || may_hide_shift).then(|| {
            format!(
                "the row has {cells} cells and the header {headings}; \
                 put quotes around a cell that contains the separator"
            )
        })
    }

    /// One cell of text is a footnote, a row with another separator, or a name without numbers.
    fn lone_text(&self) -> Option<String> {
        let Source { row, kind, .. } = &self.source;
        let text = row.cell(0).text;
        let is_lone = row.width() == 1 && matches!(kind, Kind::Delimited(_));
        is_lone.then(|| {
            format!(
                "{} is the row's only cell; delete the row if it is a note, or give it the \
                 header's columns and separator",
                quoted(text, 40)
            )
        })
    }

    /// The current row's value in the table's number column `index`.
    fn number(&mut self, index: usize) -> Result<i64, String> {
        let Source { row, layout, origin, kind, .. } = &self.source;
        let (position, content) = (layout.numbers[index], layout.form[index].content);
        let cell = row.cell(position);
        if cell.text.is_empty() {
            let cure = match kind {
                Kind::Sheet(_) => {
                    "fill it in or, if it is a formula, recalculate and save the sheet"
                }
                Kind::Delimited(_) | Kind::JsonLines(_) => "fill it in",
            };
            return Err(format!("{} is empty; {cure}", layout.heading(position)));
        }
        let blame = |problem: &dyn std::fmt::Display| {
            format!("{} {} {problem}", layout.heading(position), quoted(cell.text, 40))
        };
        let mark = if cell.is_number { Some(DecimalMark::Point) } else { self.decimal_mark };
        let amount = number::parse(cell.text, mark).map_err(|problem| match problem {
            number::BadNumber::FractionOrThousands if cell.is_number => {
                blame(&number::BadNumber::Fraction)
            }
            problem => blame(&problem),
        })?;
        if let Some(currency) = amount.currency {
            if content == Content::Count {
                return Err(blame(&"is money, not a count; check the order of the columns"));
            }
            self.currency.admit(currency, row.line, origin).map_err(|clash| blame(&clash))?;
        }
        if self.doubts_point && number::may_mean_thousands(cell.text, amount.value) {
            self.doubts_point = false;
            let doubt = format_args!(
                "is read as {}; if a point marks thousands, give --decimal-mark comma",
                amount.value
            );
            origin.warn(row.line, &blame(&doubt));
        }
        if content == Content::Coordinate && i32::try_from(amount.value).is_err() {
            let (min, max) = (i32::MIN, i32::MAX);
            return Err(blame(&format_args!(
                "is outside {min} to {max}; move the origin, or use a larger unit for all prices \
                 and coordinates"
            )));
        }
        Ok(amount.value)
    }
}
