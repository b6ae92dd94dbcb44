//! Text to rows of cells. Cells keep their quotes and spaces, so that joining them gives the same text.

use std::fmt;
use std::io::{BufRead, Read};

use crate::{Error, Result};

const MAX_RECORD_BYTES: u64 = 1 << 24;

pub(super) struct Records<R> {
    input: R,
    /// The current record, with its line ends.
    pub(super) text: String,
    line: u64,
    next_line: u64,
    /// In a file of one column an empty line is a missing value; in others it belongs to the end of the row before.
    has_one_column: bool,
}

impl<R: BufRead> Records<R> {
    pub(super) fn new(input: R, first_line: u64, has_one_column: bool) -> Self {
        Self { input, text: String::new(), line: first_line, next_line: first_line, has_one_column }
    }

    /// Moves to the next record, if there is one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        let mut bytes = std::mem::take(&mut self.text).into_bytes();
        bytes.clear();
        self.line = self.next_line;
        let mut is_quoted = false;
        loop {
            let start = bytes.len();
            let count = self.input.by_ref().take(MAX_RECORD_BYTES).read_until(b'\n', &mut bytes)?;
            self.next_line += 1;
            is_quoted ^= bytes[start..].iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
            if is_quoted && count == 0 {
                return Err(self.fault("a quote is never closed"));
            } else if bytes.len() as u64 >= MAX_RECORD_BYTES {
                return Err(self.fault("the row does not end within 16 MiB"));
            } else if !is_quoted || bytes.contains(&0) {
                break;
            }
        }
        if !self.has_one_column && bytes.contains(&b',') {
            while let Some(&end @ (b'\r' | b'\n')) = self.input.fill_buf()?.first() {
                bytes.push(end);
                self.next_line += u64::from(end == b'\n');
                self.input.consume(1);
            }
        }
        let text = String::from_utf8(bytes).ok().filter(|text| !text.contains('\0'));
        self.text = text.ok_or_else(|| self.fault("not UTF-8 text: only CSV in UTF-8 and .npy are supported"))?;
        Ok(!self.text.is_empty())
    }

    fn body(&self) -> &str {
        self.text.trim_end_matches(['\r', '\n'])
    }

    pub(super) fn line_ends(&self) -> &str {
        &self.text[self.body().len()..]
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> {
        let mut is_quoted = false;
        self.body().split(move |character| {
            is_quoted ^= character == '"';
            character == ',' && !is_quoted
        })
    }

    pub(super) fn check_width(&self, columns: usize) -> Result<()> {
        match self.cells().count() {
            found if found == columns => Ok(()),
            found => Err(self.fault(format_args!("the first row has {columns} cells, but this one has {found}"))),
        }
    }

    pub(super) fn fault(&self, cause: impl fmt::Display) -> Error {
        Error::input(format_args!("line {}: {cause}", self.line))
    }
}
