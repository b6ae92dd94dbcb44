//! The first pass. It reads every row, so that no late cell can contradict a column's type.

use std::io::BufRead;

use shrink_format::{DataType, Field, Schema, TimeUnit};

use super::TAG;
use super::cell::{Cell, unquote};
use super::records::Records;
use crate::{Error, Result};

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A cell of the narrowest kind that holds both.
fn widen(kind: Cell, cell: Cell) -> Cell {
    match (kind, cell) {
        (Cell::Missing, other) | (other, Cell::Missing) => other,
        (Cell::Integer(_), Cell::Integer(_)) | (Cell::Time(_), Cell::Time(_)) => kind,
        (Cell::Integer(_) | Cell::Decimal(_), Cell::Integer(_) | Cell::Decimal(_)) => Cell::Decimal(0.0),
        _ => Cell::Text,
    }
}

pub(crate) fn survey(mut input: impl BufRead) -> Result<Schema> {
    let mut source = vec![TAG];
    if input.fill_buf()?.starts_with(BYTE_ORDER_MARK.as_bytes()) {
        input.consume(BYTE_ORDER_MARK.len());
        source.extend(BYTE_ORDER_MARK.bytes());
    }
    let mut records = Records::new(input, 1, false);
    records.advance()?;
    let (first_text, first): (_, Vec<_>) = (records.text.clone(), records.cells().map(str::to_owned).collect());
    let mut kinds = vec![Cell::Missing; first.len()];
    let (mut is_index, mut previous) = (first.len() > 1, None);
    check_separators(&records)?;
    while records.advance()? {
        check_separators(&records)?;
        records.check_width(kinds.len())?;
        for (at, cell) in records.cells().map(Cell::parse).enumerate() {
            kinds[at] = widen(kinds[at], cell);
            if let (0, Cell::Integer(number)) = (at, cell) {
                is_index &= previous.replace(number).is_none_or(|before: i64| before.checked_add(1) == Some(number));
            }
        }
    }

    let is_word_over_values = |(text, &kind): (&String, &Cell)| Cell::parse(text) == Cell::Text && kind != Cell::Text;
    let has_header = first.iter().zip(&kinds).any(is_word_over_values);
    if has_header {
        source.extend(first_text.bytes());
    } else {
        kinds.iter_mut().zip(&first).for_each(|(kind, text)| *kind = widen(*kind, Cell::parse(text)));
    }
    if kinds.iter().all(|&kind| kind == Cell::Text) {
        return Err(Error::input(
            "no column holds only numbers: expected comma-separated values, at most one header row",
        ));
    }

    let has_index = is_index && previous.is_some() && matches!(kinds[0], Cell::Integer(_));
    let holds_values = |at: usize| matches!(kinds[at], Cell::Integer(_) | Cell::Decimal(_)) && !(has_index && at == 0);
    let value_columns = (0..kinds.len()).filter(|&at| holds_values(at)).count();
    let field = |at: usize| {
        let name = match kinds.len() {
            _ if has_header => unquote(&first[at]).replace("\"\"", "\""),
            1 => "value".to_owned(),
            2 if has_index => ["index", "value"][at].to_owned(),
            _ => at.to_string(),
        };
        match kinds[at] {
            Cell::Decimal(_) | Cell::Missing => Field::bounded(name, DataType::F64, []),
            Cell::Integer(_) if holds_values(at) && value_columns == 1 => Field::bounded(name, DataType::I64, []),
            Cell::Integer(_) => Field::exact(name, DataType::I64),
            Cell::Time(_) => Field::exact(name, DataType::Timestamp { unit: TimeUnit::Second, zone: None }),
            Cell::Text => Field::exact(name, DataType::Text),
        }
    };
    let mut schema = Schema::new((0..kinds.len()).map(field).collect());
    schema.source = source;
    Ok(schema)
}

/// With another separator, a decimal comma would be taken for the border between two columns.
fn check_separators(records: &Records<impl BufRead>) -> Result<()> {
    if records.cells().any(|cell| cell.contains([';', '\t', '\r']) && !cell.contains('"')) {
        return Err(records.fault("an unquoted semicolon, tab or carriage return: only commas can separate cells"));
    }
    Ok(())
}
