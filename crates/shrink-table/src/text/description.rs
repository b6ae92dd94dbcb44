//! All that is known of a text file before its first row, as it is kept in [`Schema::source`].

use std::io::{Read, Write};
use std::ops::Range;

use flate2::{Compression, bufread::DeflateDecoder, write::DeflateEncoder};
use serde::{Deserialize, Serialize};
use shrink_format::{Field, Schema};

use super::TAG;
use super::cell::form::{Form, Kind};
use super::cell::printer::Printer;
use super::encoding::Encoding;
use crate::{Error, Result};

const VERSION: u8 = 0;
const REMARKS_SHOWN: usize = 8;
/// In memory it can take 24 times as much.
const MAX_BYTES: usize = 1 << 23;
const MAX_HEAD_ROWS: usize = 256;

/// A row of the header, with the text that leads up to it. The last may be only that text.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct HeadRow {
    pub(crate) before: Vec<u8>,
    /// One for each column, or fewer.
    pub(crate) cells: Vec<Option<Vec<u8>>>,
    /// Up to and with the line end.
    pub(crate) after: Vec<u8>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Description {
    pub(crate) encoding: Encoding,
    pub(crate) separator: u8,
    /// What usually follows a row's last cell, up to and with the line end.
    pub(crate) row_end: Vec<u8>,
    /// What a comment starts with, if the user said so.
    pub(crate) comment: Option<Vec<u8>>,
    /// The user's own spellings of a missing value.
    pub(crate) missing: Vec<Vec<u8>>,
    pub(crate) head: Vec<HeadRow>,
    pub(crate) forms: Vec<Form>,
    /// Sentences about guesses that the user should check, each with the column that it is about.
    pub(crate) remarks: Vec<(Option<u32>, String)>,
}

pub(crate) fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// What follows the cells in the rest of a line: its line end, and the lines after it.
pub(crate) fn from_line_end(text: &[u8]) -> &[u8] {
    &text[text.iter().position(is_line_end).unwrap_or(text.len())..]
}

impl Description {
    pub(crate) fn store(&self) -> Result<Vec<u8>> {
        let body = bincode::serde::encode_to_vec(self, bincode::config::standard()).map_err(Error::input)?;
        if body.len() > MAX_BYTES || self.head.len() > MAX_HEAD_ROWS {
            let fault = format!(
                "the title and header are over the limit of {} MiB or {MAX_HEAD_ROWS} header rows",
                MAX_BYTES >> 20
            );
            return Err(Error::Input(fault));
        }
        let mut encoder = DeflateEncoder::new(vec![TAG, VERSION], Compression::best());
        encoder.write_all(&body)?;
        Ok(encoder.finish()?)
    }

    /// `None` if the source was not text.
    pub(crate) fn load(schema: &Schema) -> Result<Option<Self>> {
        let deflated = match &schema.source[..] {
            [TAG, VERSION, deflated @ ..] => deflated,
            [TAG, ..] => return Err(Error::unknown("version of the description of text")),
            _ => return Ok(None),
        };
        let mut body = Vec::new();
        DeflateDecoder::new(deflated)
            .take(MAX_BYTES as u64)
            .read_to_end(&mut body)
            .map_err(|_| Error::inconsistent())?;
        // bincode counts each integer at its full width.
        let config = bincode::config::standard().with_limit::<{ 8 * MAX_BYTES }>();
        let (description, _): (Self, _) =
            bincode::serde::decode_from_slice(&body, config).map_err(|_| Error::unknown("description of text"))?;
        let types = schema.fields.iter().map(|field| Some(field.data_type.clone()));
        if description.forms.iter().map(Form::data_type).eq(types) && description.head.len() <= MAX_HEAD_ROWS {
            Ok(Some(description))
        } else {
            Err(Error::inconsistent())
        }
    }

    /// For a file that is known to come from text.
    pub(crate) fn of(schema: &Schema) -> Result<Self> {
        Self::load(schema)?.ok_or_else(Error::inconsistent)
    }

    /// The remarks on the whole file, and the first few on the columns that `is_wanted`.
    pub(crate) fn remarks(&self, fields: &[Field], is_wanted: impl Fn(usize) -> bool) -> Vec<String> {
        let sentence = |(column, remark): &(Option<u32>, String)| {
            let Some(column) = column.map(|column| column as usize) else { return Some(remark.clone()) };
            let field = fields.get(column).filter(|_| is_wanted(column))?;
            Some(format!("column {:?} {remark}", field.name))
        };
        self.remarks.iter().filter_map(sentence).take(REMARKS_SHOWN).collect()
    }

    /// With those on dates that are undecided.
    pub(crate) fn all_remarks(&self, fields: &[Field]) -> Vec<String> {
        let undecided = fields.iter().zip(&self.forms).filter(|(_, form)| form.kind.is_undecided()).take(REMARKS_SHOWN);
        let sentence = |(field, _): (&Field, _)| {
            format!("column {:?} may be day-first or month-first: --dates says which", field.name)
        };
        self.remarks(fields, |_| true).into_iter().chain(undecided.map(sentence)).collect()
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
