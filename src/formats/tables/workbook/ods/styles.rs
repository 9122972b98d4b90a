//! The styles of an `.ods` file, which refer to each other by name.

use std::{collections::HashMap, io};

use crate::formats::tables::workbook::{
    archive::XmlNode,
    content::{CellStyle, append_bounded},
    limits::WorkbookBudget,
    number_format::ShownFormat,
};

/// A style's parents may form a circle.
const MAX_PARENTS: usize = 16;

#[derive(Default)]
pub(super) struct OdsStyles {
    styles: HashMap<String, NamedStyle>,
    formats: HashMap<String, ShownFormat>,
    /// The name of the style or format that is being read, and what is known of it.
    name: String,
    style: NamedStyle,
    literal: String,
    is_in_literal: bool,
}

#[derive(Default)]
struct NamedStyle {
    parent: Option<String>,
    format: Option<String>,
    is_struck: Option<bool>,
    hides_sheet: bool,
}

impl OdsStyles {
    pub fn take(&mut self, node: &XmlNode<'_>, budget: &mut WorkbookBudget) -> io::Result<()> {
        match *node {
            XmlNode::Open(
                "style" | "number-style" | "currency-style" | "text-style",
                attributes,
            ) => {
                let text = |name| attributes.get(name).map(String::from);
                self.name = text("name").unwrap_or_default();
                self.style = NamedStyle {
                    parent: text("parent-style-name"),
                    format: text("data-style-name"),
                    ..NamedStyle::default()
                };
                self.literal.clear();
                let links = self.style.parent.iter().chain(&self.style.format);
                budget.keep(
                    2 * size_of::<NamedStyle>()
                        + self.name.len()
                        + links.map(String::len).sum::<usize>(),
                )?;
            }
            XmlNode::Open("text-properties", attributes) => {
                self.style.is_struck =
                    attributes.get("text-line-through-style").map(|line| line != "none");
            }
            XmlNode::Open("table-properties", attributes) => {
                self.style.hides_sheet = attributes.flag("display") == Some(false);
            }
            XmlNode::Close("style") => {
                self.styles.insert(std::mem::take(&mut self.name), std::mem::take(&mut self.style));
            }
            XmlNode::Open("text" | "currency-symbol", _) => self.is_in_literal = true,
            XmlNode::Text(text) if self.is_in_literal => append_bounded(&mut self.literal, text),
            XmlNode::Close("text" | "currency-symbol") => {
                self.is_in_literal = false;
                append_bounded(&mut self.literal, " ");
            }
            // A format for several kinds of number names that for the positive ones first.
            XmlNode::Open("map", attributes) => {
                let other = attributes.get("apply-style-name").map(String::from);
                self.style.format = self.style.format.take().or(other);
            }
            XmlNode::Close("number-style" | "currency-style" | "text-style") => {
                let for_positive =
                    self.style.format.as_ref().and_then(|name| self.formats.get(name));
                let format =
                    for_positive.copied().unwrap_or_else(|| ShownFormat::showing(&self.literal));
                self.formats.insert(std::mem::take(&mut self.name), format);
            }
            _ => {}
        }
        Ok(())
    }

    pub fn hides_sheet(&self, name: &str) -> bool {
        self.styles.get(name).is_some_and(|style| style.hides_sheet)
    }

    /// The style of a cell, or of a span of text, with all that it inherits.
    pub fn cell_style(&self, name: &str) -> CellStyle {
        let parent_of = |style: &&NamedStyle| self.styles.get(style.parent.as_ref()?);
        let lineage = || std::iter::successors(self.styles.get(name), parent_of).take(MAX_PARENTS);
        let format = lineage()
            .find_map(|style| style.format.as_ref())
            .and_then(|name| self.formats.get(name));
        CellStyle {
            format: format.copied().unwrap_or_default(),
            is_struck: lineage().find_map(|style| style.is_struck).unwrap_or(false),
        }
    }
}
