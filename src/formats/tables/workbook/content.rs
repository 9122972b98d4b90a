//! What is kept of a sheet, whatever kind of workbook it is in.

use std::{fmt::Write, io, ops::RangeInclusive};

use super::{
    formula::FormulaInput,
    limits::{WorkbookBudget, damaged},
    number_format::ShownFormat,
    range::{CellPlace, CellRange},
};
use crate::{
    formats::tables::values::{
        currency::Currency,
        row::{CellKind, CellTraits, FormatWord, MAX_COLUMNS, RawCell, trim},
        scripts::raised,
    },
    model::cut,
};

/// The most that is gathered of any one text.
pub(super) const MAX_GATHERED_BYTES: usize = 4096;
/// Up to here, a float holds every whole number exactly.
const MAX_EXACT: f64 = ((1_u64 << 53) - 1) as f64;

/// The reader of one kind of workbook.
pub(super) trait SheetReader {
    fn sheets(&self) -> Vec<SheetEntry>;

    /// Reads the sheet with this index among [`Self::sheets`], once.
    fn read_sheet(&mut self, index: usize, budget: &mut WorkbookBudget)
    -> io::Result<SheetContent>;
}

#[derive(Clone)]
pub(super) struct SheetEntry {
    pub name: String,
    pub is_visible: bool,
}

/// A text that cells refer to by its index.
pub(super) struct SharedString {
    pub text: Box<str>,
    /// Some part of it is struck out.
    pub is_struck: bool,
}

/// What a cell holds.
#[derive(Clone, Copy)]
pub(super) enum CellValue<'a> {
    Text(&'a str),
    Number(f64),
    /// A formula's result, in a workbook that asks for all of them to be calculated again.
    SavedResult(f64),
    /// A date or a time, as it is shown.
    Date(&'a str),
    Uncalculated,
}

/// How a cell looks.
#[derive(Clone, Copy, Default)]
pub(super) struct CellStyle {
    pub format: ShownFormat,
    pub is_struck: bool,
}

/// What counts of a font.
#[derive(Clone, Copy, Default)]
pub(super) struct Font {
    pub is_struck: bool,
    pub is_raised: bool,
}

/// One sheet. Only its filled cells are kept, so a far-off cell costs nothing.
#[derive(Default)]
pub(super) struct SheetContent {
    pub cells: Vec<FilledCell>,
    text: String,
    pub merges: Vec<CellRange>,
    pub hidden_rows: Vec<RangeInclusive<u32>>,
    pub hidden_columns: Vec<RangeInclusive<u32>>,
    pub formulas: Vec<FormulaCells>,
}

#[derive(Clone, Copy)]
pub(super) struct FilledCell {
    pub place: CellPlace,
    text_start: u32,
    text_length: u16,
    traits: CellTraits,
}

/// Cells that are worked out from other rows: one with a formula, or the totals of a table.
#[derive(Clone, Copy)]
pub(super) struct FormulaCells {
    pub own: CellRange,
    pub input: FormulaInput,
}

impl SheetContent {
    pub fn add_cell(
        &mut self,
        place: CellPlace,
        value: CellValue<'_>,
        style: CellStyle,
        budget: &mut WorkbookBudget,
    ) -> io::Result<()> {
        let start = self.text.len();
        let mut traits = CellTraits { is_struck: style.is_struck, ..CellTraits::default() };
        match value {
            CellValue::Text(text) if trim(text).is_empty() => return Ok(()),
            CellValue::Text(text) => {
                self.text += cut(text, budget.max_cell_bytes);
                self.text += if text.len() > budget.max_cell_bytes { "..." } else { "" };
            }
            CellValue::Date(text) => {
                _ = write!(self.text, "{} formatted as a date", cut(text, budget.max_cell_bytes))
            }
            CellValue::Number(number) | CellValue::SavedResult(number) if style.format.is_date => {
                _ = write!(self.text, "{number} formatted as a date")
            }
            // As text, this form is refused, because digits are lost.
            CellValue::Number(number) | CellValue::SavedResult(number)
                if number.abs() > MAX_EXACT =>
            {
                _ = write!(self.text, "{number:.14E}")
            }
            CellValue::Number(number) | CellValue::SavedResult(number) => {
                append_number(number, &mut self.text);
                traits.kind = match value {
                    CellValue::SavedResult(_) => CellKind::SavedResult,
                    _ => CellKind::Number,
                };
                traits.currency = style.format.currency;
                traits.length_unit = style.format.length_unit;
                traits.format_word = style.format.word;
            }
            CellValue::Uncalculated => traits.kind = CellKind::Uncalculated,
        }
        if place.column as usize >= MAX_COLUMNS {
            return Err(damaged("a cell lies beyond the last column"));
        }
        let length = self.text.len() - start;
        budget.keep(length)?;
        // The budget keeps the text far below 4 GiB.
        budget.push(
            &mut self.cells,
            FilledCell { place, text_start: start as u32, text_length: length as u16, traits },
        )
    }

    /// Notes the input of the formula at `place`, if it has any in other rows.
    pub fn add_formula(
        &mut self,
        place: CellPlace,
        input: Option<FormulaInput>,
        budget: &mut WorkbookBudget,
    ) -> io::Result<()> {
        let is_elsewhere = |input: &FormulaInput| {
            !(input.cells.first.row..=input.cells.last.row).contains(&place.row)
        };
        let Some(input) = input.filter(is_elsewhere) else { return Ok(()) };
        budget.push(&mut self.formulas, FormulaCells { own: CellRange::of(place), input })
    }

    /// A built-in format shows the currency of whoever opens the file, which could be any. But if
    /// another of the prices names its currency, the two differ. The built-in one is then taken for
    /// the dollar, as the standard has it.
    pub fn settle_readers_currency(&mut self, is_price: impl Fn(CellPlace) -> bool) {
        let is_built_in = |cell: &FilledCell| {
            cell.traits.format_word == Some(FormatWord::ReadersCurrency) && is_price(cell.place)
        };
        let names_currency = |cell: &FilledCell| {
            let written = || Currency::strip(trim(self.raw_cell(cell).text)).0;
            is_price(cell.place) && cell.traits.currency.or_else(written).is_some()
        };
        if self.cells.iter().any(is_built_in) && self.cells.iter().any(names_currency) {
            for cell in self.cells.iter_mut().filter(|cell| is_built_in(cell)) {
                cell.traits.currency = Some(Currency::new("$"));
            }
        }
    }

    /// Marks the cell with this index as a formula without a result that can be trusted.
    pub fn distrust(&mut self, index: usize) {
        self.cells[index].traits.kind = CellKind::Uncalculated;
    }

    pub fn raw_cell(&self, cell: &FilledCell) -> RawCell<'_> {
        let start = cell.text_start as usize;
        RawCell {
            text: &self.text[start..start + usize::from(cell.text_length)],
            traits: cell.traits,
        }
    }
}

/// Appends the shortest digits that give `number`, which is at most [`MAX_EXACT`]. Most are whole,
/// and writing those as floats adds 8% to the processor time of reading a workbook.
fn append_number(number: f64, text: &mut String) {
    let whole = number as i64;
    if whole != 0 && whole as f64 == number {
        *text += itoa::Buffer::new().format(whole);
    } else {
        _ = write!(text, "{number}");
    }
}

/// Appends as much of `more` as a cell can use.
pub(super) fn append_bounded(text: &mut String, more: &str) {
    *text += cut(more, MAX_GATHERED_BYTES.saturating_sub(text.len()));
}

/// Appends a run of text. In a raised font its digits mark a footnote, and must not join a number.
pub(super) fn append_run(text: &mut String, run: &str, is_raised: bool) {
    if is_raised {
        append_bounded(text, &run.chars().map(raised).collect::<String>());
    } else {
        append_bounded(text, run);
    }
}
