//! Holds a file to one currency.

use super::{Origin, currency::Currency};
use crate::model::quoted;

#[derive(Default)]
pub(super) struct OneCurrency {
    /// The file's currency as far as it is known, and the line that tells.
    known: Option<(Currency, u64)>,
    /// The first entry in a column of currencies that we do not know, and its line.
    unknown: Option<(String, u64)>,
}

impl OneCurrency {
    /// `currency` is that of the headings on `line`, if they have one.
    pub fn promised(currency: Option<Currency>, line: u64) -> Self {
        Self { known: currency.map(|currency| (currency, line)), unknown: None }
    }

    /// The refusal completes a sentence about the cell.
    pub fn admit(&mut self, currency: Currency, line: u64, origin: &Origin) -> Result<(), String> {
        match self.known {
            Some((known, earlier)) if !currency.agrees_with(known) => {
                return Err(clash(&currency.to_string(), &known.to_string(), earlier, origin));
            }
            Some((known, _)) if !currency.is_narrower_than(known) => {}
            _ => self.known = Some((currency, line)),
        }
        Ok(())
    }

    /// Takes a row's entry in a column of currencies, where any word counts as one.
    pub fn admit_cell(&mut self, text: &str, line: u64, origin: &Origin) -> Result<(), String> {
        if text.is_empty() {
            return Ok(());
        }
        let word = || quoted(&text.to_uppercase(), 40);
        let admitted = match (Currency::named(text), &self.unknown, self.known) {
            (Some(currency), None, _) => self.admit(currency, line, origin),
            (_, Some((first, _)), _) if *first == word() => Ok(()),
            (_, Some((first, earlier)), _) => Err(clash(&word(), first, *earlier, origin)),
            (None, None, Some((known, earlier))) => {
                Err(clash(&word(), &known.to_string(), earlier, origin))
            }
            (None, None, None) => {
                self.unknown = Some((word(), line));
                Ok(())
            }
        };
        admitted.map_err(|clash| format!("the row {clash}"))
    }
}

fn clash(currency: &str, earlier: &str, line: u64, origin: &Origin) -> String {
    let line = origin.line(line);
    format!("is in {currency}, but {line} is in {earlier}; convert all to one currency")
}
