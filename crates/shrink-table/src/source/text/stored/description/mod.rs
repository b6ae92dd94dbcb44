//! All that is known of a text file before its first row, as it is kept in [`Schema::source`].

mod entries;
mod first;
mod remark;

use std::ops::Range;

use serde::de::DeserializeOwned;
use shrink_format::{Field, Schema};

pub(crate) use self::remark::{Doubt, NoTable, Remark};
use super::cell::form::{Form, Kind};
use super::cell::number_of;
use super::cell::printer::Printer;
use super::encoding::Encoding;
use crate::meaning::time::parts::TimePart;
use crate::source::text::stored::syntax::Syntax;
use crate::support::format::TEXT_TAG;
use crate::{Cause, Error, Result};

const VERSION: u8 = 1;
/// In memory it can take 24 times as much.
const MAX_BYTES: usize = 1 << 23;
const MAX_HEAD_ROWS: usize = 256;
const MAX_TIME_PARTS: usize = 8;

/// A row of the header, with the text that leads up to it. The last may be only that text.
#[derive(Clone, Debug, Default)]
pub(crate) struct HeadRow {
    pub(crate) before: Vec<u8>,
    /// One for each column, or fewer.
    pub(crate) cells: Vec<Option<Vec<u8>>>,
    /// Up to and with the line end.
    pub(crate) after: Vec<u8>,
}

#[derive(Clone, Debug)]
pub(crate) struct Description {
    pub(crate) syntax: Syntax,
    pub(crate) encoding: Encoding,
    pub(crate) separator: u8,
    /// What usually follows a row's last cell, up to and with the line end.
    pub(crate) row_end: Vec<u8>,
    /// What a comment starts with, if the user said so.
    pub(crate) comment: Option<Vec<u8>>,
    /// The user's own spellings of a missing value.
    pub(crate) missing: Vec<Vec<u8>>,
    /// Whether those that are numbers match any spelling of their value. In version 0 they did not.
    pub(crate) is_missing_by_value: bool,
    pub(crate) head: Vec<HeadRow>,
    pub(crate) forms: Vec<Form>,
    /// The columns that tell a row's time. Without any, it is the first column of timestamps.
    pub(crate) time: Vec<(usize, TimePart)>,
    /// The common templates of lines that are not delimited.
    pub(crate) templates: Vec<Vec<u8>>,
    pub(crate) has_lower_case_checksums: bool,
    /// For such lines, the name under which the scanner finds each column's values. They are those of the fields.
    pub(crate) keys: Vec<String>,
    /// Guesses that the user should check, each with the column that it is about.
    pub(crate) remarks: Vec<(Option<u32>, Remark)>,
}

impl Default for Description {
    fn default() -> Self {
        Self {
            syntax: Syntax::Delimited,
            encoding: Encoding::UTF_8,
            separator: b',',
            row_end: vec![b'\n'],
            comment: None,
            missing: Vec::new(),
            is_missing_by_value: true,
            head: Vec::new(),
            forms: Vec::new(),
            time: Vec::new(),
            templates: Vec::new(),
            has_lower_case_checksums: false,
            keys: Vec::new(),
            remarks: Vec::new(),
        }
    }
}

/// A value at the start of `bytes`, and its length.
fn deserialize<T: DeserializeOwned>(bytes: &[u8]) -> Result<(T, usize)> {
    // bincode counts each integer at its full width.
    let config = bincode::config::standard().with_limit::<{ 8 * MAX_BYTES }>();
    bincode::serde::decode_from_slice(bytes, config).map_err(|_| Error::unknown("description of text"))
}

pub(crate) fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// What follows the cells in the rest of a line: its line end, and the lines after it.
pub(crate) fn from_line_end(text: &[u8]) -> &[u8] {
    &text[text.iter().position(is_line_end).unwrap_or(text.len())..]
}

impl Description {
    /// The schema of a file with these columns.
    pub(crate) fn schema(&self, fields: Vec<Field>) -> Result<Schema> {
        let mut schema = Schema::new(fields);
        schema.source = self.store(&schema.fields)?;
        Ok(schema)
    }

    pub(crate) fn store(&self, fields: &[Field]) -> Result<Vec<u8>> {
        let mut source = vec![TEXT_TAG, VERSION];
        entries::store(self, fields, &mut source)?;
        if source.len() > MAX_BYTES || self.head.len() > MAX_HEAD_ROWS {
            let limit = MAX_BYTES >> 20;
            return Err(Cause::OverLimit
                .with(format!("the title and header are over the limit of {limit} MiB or {MAX_HEAD_ROWS} header rows"))
                .into());
        }
        Ok(source)
    }

    /// `None` if the source was not text.
    pub(crate) fn load(schema: &Schema) -> Result<Option<Self>> {
        let mut description = match &schema.source[..] {
            [TEXT_TAG, 0, deflated @ ..] => first::load(deflated)?,
            [TEXT_TAG, VERSION, stored @ ..] if stored.len() <= MAX_BYTES => entries::load(stored, &schema.fields)?,
            [TEXT_TAG, ..] => return Err(Error::unknown("version of the description of text")),
            _ => return Ok(None),
        };
        if description.syntax.has_templates() {
            description.keys = schema.fields.iter().map(|field| field.name.clone()).collect();
        }
        if description.fits(&schema.fields) { Ok(Some(description)) } else { Err(Error::inconsistent()) }
    }

    fn fits(&self, fields: &[Field]) -> bool {
        let is_part = |&(column, part): &(usize, TimePart)| {
            let kind = self.forms.get(column).map(|form| form.kind);
            kind.is_some_and(|kind| kind != Kind::Text && kind.is_time() == (part == TimePart::Stamp))
        };
        self.forms.iter().map(Form::data_type).eq(fields.iter().map(|field| Some(field.data_type.clone())))
            && self.head.len() <= MAX_HEAD_ROWS
            && self.time.len() <= MAX_TIME_PARTS
            && self.time.iter().all(is_part)
    }

    /// Which of the user's spellings of a missing value a cell's content is, if any. `number` is its value.
    pub(crate) fn missing_word(&self, content: &[u8], number: impl Fn() -> Option<f64>) -> Option<usize> {
        let by_value = || self.missing_numbers().position(|missing| missing.is_some() && missing == number());
        self.missing.iter().position(|word| word == content).or_else(by_value)
    }

    /// For each of those spellings, the number that it stands for.
    pub(crate) fn missing_numbers(&self) -> impl Iterator<Item = Option<f64>> {
        self.missing.iter().map(|word| number_of(word).filter(|_| self.is_missing_by_value))
    }

    /// For a file that is known to come from text.
    pub(crate) fn of(schema: &Schema) -> Result<Self> {
        Self::load(schema)?.ok_or_else(Error::inconsistent)
    }

    /// Whether a line of so many empty cells is a row of missing values, and not a spreadsheet's empty line. Among
    /// decimals alone no cell says where a row is, so leaving one out would move all that follow.
    pub(crate) fn has_rows_of_gaps(&self, cells: usize) -> bool {
        self.separator != b' '
            && (2..=cells).contains(&self.forms.len())
            && self.forms.iter().all(|form| matches!(form.kind, Kind::Decimal | Kind::Blank))
    }

    pub(crate) fn line_end(&self) -> &[u8] {
        from_line_end(&self.row_end)
    }

    /// For each column, the cells of a row that it takes.
    pub(crate) fn spans(&self) -> Vec<Range<usize>> {
        let mut end = 0;
        let span = |form: &Form| {
            end += form.cells();
            end - form.cells()..end
        };
        self.forms.iter().map(span).collect()
    }

    pub(crate) fn printer(&self, column: usize, is_brief: bool) -> Printer<'_> {
        Printer::new(&self.forms[column], self.separator, self.encoding, is_brief)
    }

    /// The text before the first row: all of it, or with only some columns in the header.
    pub(crate) fn head_text(&self, columns: Option<&[usize]>) -> Vec<u8> {
        let mut text = Vec::new();
        for row in &self.head {
            text.extend_from_slice(&row.before);
            match columns.filter(|_| !row.cells.is_empty()) {
                Some(columns) => {
                    let cell = |&column: &usize| row.cells.get(column).cloned().flatten().unwrap_or_default();
                    text.extend(columns.iter().map(cell).collect::<Vec<_>>().join(&self.separator));
                    text.extend_from_slice(from_line_end(&row.after));
                }
                None => {
                    text.extend(row.joined(self.separator));
                    text.extend_from_slice(&row.after);
                }
            }
        }
        text
    }
}

impl HeadRow {
    pub(crate) fn joined(&self, separator: u8) -> Vec<u8> {
        self.cells.iter().flatten().map(Vec::as_slice).collect::<Vec<_>>().join(&separator)
    }
}
