//! The kinds of rows that a reply may have, and their schemas.
//!
//! The commands' writers write the rows, so that they have the commands' columns. Their schemas
//! come from the same list of columns.

use utoipa::openapi::{
    ObjectBuilder, Ref, Type,
    schema::{AdditionalProperties, Object, SchemaType},
};

use super::media::MediaType;
use crate::{
    formats::results::{
        Style,
        columns::{self, Column, ColumnKind},
    },
    jobs::Form,
};

/// What a workbook needs while it is written: this much at least, and more for each row.
const WORKBOOK_BYTES: usize = 2 << 20;
/// The first rows of a sheet are kept as cells, and all later ones only compressed.
const ROWS_KEPT_AS_CELLS: usize = 5000;
const BYTES_PER_ROW_OF_CELLS: usize = 3000;
const BYTES_PER_COMPRESSED_ROW: usize = 150;

#[derive(Clone, Copy)]
pub(super) enum RowKind {
    Quotes,
    Ranking,
    Plan,
    Curve,
}

impl RowKind {
    /// The key of the rows in the reply's object.
    pub fn key(self) -> &'static str {
        match self {
            Self::Quotes => "quotes",
            Self::Ranking => "ranking",
            Self::Plan => "plan",
            Self::Curve => "curve",
        }
    }

    pub fn schema_name(self) -> &'static str {
        match self {
            Self::Quotes => "QuoteRow",
            Self::Ranking => "RankingRow",
            Self::Plan => "PlanRow",
            Self::Curve => "CurveRow",
        }
    }

    pub fn schema_ref(self) -> Ref {
        Ref::from_schema_name(self.schema_name())
    }

    /// The schema of one row.
    pub fn schema(self) -> Object {
        let columns = match self {
            Self::Quotes => columns::QUOTE,
            Self::Ranking => columns::RANKING,
            Self::Plan => columns::PLAN,
            Self::Curve => columns::CURVE,
        };
        let no_other_keys = AdditionalProperties::FreeForm(false);
        let mut row = ObjectBuilder::new().additional_properties(Some(no_other_keys));
        for column in columns {
            row = row.property(column.name, column_schema(column));
            if !column.needs_units {
                row = row.required(column.name);
            }
        }
        row.build()
    }
}

fn column_schema(column: &Column) -> ObjectBuilder {
    let json_type = if column.kind == ColumnKind::Count { Type::Integer } else { Type::String };
    let schema_type = match column.may_be_empty {
        true => SchemaType::from_iter([json_type, Type::Null]),
        false => SchemaType::new(json_type),
    };
    let is_amount = matches!(column.kind, ColumnKind::Money | ColumnKind::Length);
    let condition = if column.needs_units { " Only an instance with units has it." } else { "" };
    ObjectBuilder::new()
        .schema_type(schema_type)
        .pattern(is_amount.then_some(r"^-?[0-9]+(\.[0-9]+)?$"))
        .description(Some(format!("{}{condition}", column.description)))
}

/// How rows are written in `media_type`. A picture has no rows.
pub(super) fn style_of(media_type: MediaType) -> Style {
    match media_type {
        MediaType::Json | MediaType::Svg => Style::Json,
        MediaType::Csv => Style::Csv,
        MediaType::JsonLines | MediaType::Ndjson => Style::JsonLines,
        MediaType::Workbook => Style::Workbook,
    }
}

pub(super) fn form_of(media_type: MediaType) -> Form {
    match media_type {
        MediaType::Svg => Form::Picture,
        _ => Form::Rows(style_of(media_type)),
    }
}

/// The memory that writing a workbook takes, beside the file itself.
pub(super) fn workbook_bytes(rows: usize, text_bytes: usize) -> usize {
    let cells = rows.min(ROWS_KEPT_AS_CELLS) * BYTES_PER_ROW_OF_CELLS;
    WORKBOOK_BYTES + cells + rows * BYTES_PER_COMPRESSED_ROW + text_bytes
}
