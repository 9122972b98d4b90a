//! Excel's `.xlsx`.

use std::{
    io::{self, Cursor, Read},
    iter::Peekable,
    vec,
};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::{
    Input, Problem, ReadOptions, TableKind,
    currency::Currency,
    header::HeaderSearch,
    layout::Layout,
    row::{Cell, Row, Rows},
};
use crate::model::{cut, quoted};

/// Excel's own limit.
const MAX_COLUMNS: u32 = 16_384;
/// Longer than any valid name or number. Without a limit, a small file could repeat one long
/// shared string until memory ran out.
const MAX_CELL_BYTES: usize = 512;
/// Up to here, a float holds every whole number exactly.
const MAX_EXACT: f64 = ((1_u64 << 53) - 1) as f64;

type Workbook = Xlsx<Cursor<Vec<u8>>>;

/// The rows of one sheet below its header.
pub(super) struct Sheet {
    pub name: String,
    cells: Peekable<vec::IntoIter<Filled>>,
}

/// A cell that is not empty. Only those are kept, so one far-off cell costs nothing.
struct Filled {
    row: u32,
    column: u32,
    text: Box<str>,
    is_number: bool,
}

/// Opens the sheet that `options` names, or else the only visible one with the table's header.
pub(super) fn open(
    mut input: Input,
    table: TableKind,
    options: &ReadOptions,
) -> Result<(Sheet, Layout), Problem> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let mut workbook = Workbook::new(Cursor::new(bytes))?;

    let mut found = Vec::new();
    let mut misses = Vec::new();
    for name in candidates(&workbook, options.sheet.as_deref())? {
        let mut sheet = Sheet::read(&mut workbook, name)?;
        match HeaderSearch::new(table, &options.renamings).run(&mut sheet) {
            Ok(layout) => found.push((sheet, layout)),
            Err(problem @ (Problem::Empty(_) | Problem::NoHeader(_))) => {
                misses.push((sheet.name, problem));
            }
            Err(problem) => return Err(Problem::InSheets(vec![(sheet.name, problem)])),
        }
    }
    if found.len() > 1 {
        let sheets = list(found.iter().map(|(sheet, _)| &sheet.name));
        return Err(Problem::SeveralSheets { table, sheets });
    }
    found.pop().ok_or(Problem::InSheets(misses))
}

fn candidates(workbook: &Workbook, wanted: Option<&str>) -> Result<Vec<String>, Problem> {
    let sheets = || workbook.sheets_metadata().iter().filter(|s| s.typ == SheetType::WorkSheet);
    let chosen = sheets().filter(|sheet| match wanted {
        Some(wanted) => sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase(),
        None => sheet.visible == SheetVisible::Visible,
    });
    let names: Vec<String> = chosen.map(|sheet| sheet.name.clone()).collect();
    match wanted {
        _ if !names.is_empty() => Ok(names),
        Some(wanted) => Err(Problem::NoSuchSheet {
            wanted: quoted(wanted, 64),
            sheets: list(sheets().map(|sheet| &sheet.name)),
        }),
        None => Err(Problem::Foreign("a zip archive without a visible .xlsx sheet")),
    }
}

fn list<'a>(names: impl Iterator<Item = &'a String>) -> String {
    names.map(|name| quoted(name, 64)).collect::<Vec<_>>().join(", ")
}

impl Sheet {
    fn read(workbook: &mut Workbook, name: String) -> Result<Self, XlsxError> {
        let mut reader = workbook.worksheet_cells_reader(&name)?;
        let currencies: Vec<Option<Currency>> = (reader.styles().iter())
            .map(|style| currency_of(&style.number_format.as_ref()?.format_code))
            .collect();
        let mut cells = Vec::new();
        while let Some((cell, style)) = reader.next_cell_with_style_id()? {
            let (row, column) = cell.get_position();
            if column >= MAX_COLUMNS {
                return Err(XlsxError::Unexpected("a cell lies beyond the last column"));
            }
            let value = cell.get_value();
            let is_number = matches!(value, DataRef::Int(_) | DataRef::Float(_));
            let mut text = text_of(value);
            if is_number && let Some(Some(currency)) = currencies.get(style) {
                text += &format!(" {currency}");
            }
            if !text.is_empty() {
                cells.push(Filled { row, column, text: text.into(), is_number });
            }
        }
        cells.sort_by_key(|cell| (cell.row, cell.column));
        cells.dedup_by_key(|cell| (cell.row, cell.column));
        Ok(Self { name, cells: cells.into_iter().peekable() })
    }
}

impl Rows for Sheet {
    fn next_row(&mut self, row: &mut Row) -> io::Result<bool> {
        let Some(&Filled { row: index, .. }) = self.cells.peek() else { return Ok(false) };
        row.reset(u64::from(index) + 1);
        while let Some(cell) = self.cells.next_if(|cell| cell.row == index) {
            while row.width() < cell.column as usize {
                row.push(Cell::default());
            }
            row.push(Cell { text: &cell.text, is_number: cell.is_number });
        }
        Ok(true)
    }
}

/// A cell as text, from which only an exact whole number reads back as a number.
fn text_of(value: &DataRef<'_>) -> String {
    let bounded = |text: &str| match cut(text, MAX_CELL_BYTES) {
        start if start.len() < text.len() => format!("{start}..."),
        whole => whole.to_owned(),
    };
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) if number.abs() > MAX_EXACT => format!("{number:.14E}"),
        DataRef::Float(number) => number.to_string(),
        DataRef::SharedString(text) => bounded(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            bounded(text)
        }
        DataRef::Bool(truth) => truth.to_string().to_uppercase(),
        DataRef::DateTime(date) => format!("{} formatted as a date", date.as_f64()),
        DataRef::Error(error) => bounded(&error.to_string()),
    }
}

/// The currency that a number format shows: `"£"#,##0` or `#,##0 [$€-407]`, but not `[$-407]0`,
/// where the dollar only introduces a locale.
fn currency_of(format: &str) -> Option<Currency> {
    Currency::within(&format.replace("[$", "["))
}
