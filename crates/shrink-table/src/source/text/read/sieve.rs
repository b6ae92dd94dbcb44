//! What a line looks like by itself. Whether it is a row may also depend on the lines around it, which `runs` weighs.

use std::io::Read;
use std::ops::Range;

use crate::Result;
use crate::source::text::split::blocks::Blocks;
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::split::lines::is_comment;
use crate::source::text::split::words::{is_caption, is_rule, is_total, stands_for_reading};
use crate::source::text::stored::cell::form::{Kind, Reading};
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::is_missing;
use crate::source::text::stored::description::Description;
use crate::source::text::stored::encoding::MARK;
use crate::source::text::template::arrange::Arranger;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Look {
    /// It has the table's shape.
    Regular,
    /// It has that shape, but its key is missing.
    Unkeyed,
    /// It has too few cells, or too many.
    Uneven,
    /// It has unknown words among its readings, or a garbled key.
    Blemished,
    /// It has a word for its key, and readings beside it.
    Labelled,
    /// Its first cell is text, as that of the rows is, but names a total or is a caption.
    Total,
    /// Empty, or a comment.
    Filler,
    Message,
    /// A word for each column, as in the header of another table.
    Heading,
    /// A line of dashes.
    Rule,
    /// It stands above the table too.
    Head,
}

/// What a line has in the columns that are not of text.
#[derive(Default)]
struct Tally {
    /// Besides the key, as are the words.
    values: usize,
    /// Those that are not known to stand for a reading.
    words: usize,
}

pub(crate) struct Sieve {
    pub(crate) description: Description,
    pub(crate) spans: Vec<Range<usize>>,
    /// The cells of a full row.
    pub(crate) width: usize,
    /// The cells up to the last that the first source ever had a value in. A row with fewer is short.
    pub(crate) used_width: usize,
    /// For lines that are not delimited. It tells their rows itself.
    pub(crate) arranger: Option<Arranger>,
    /// The column that best tells a row: that of the time, or else the first number.
    key: usize,
    key_cell: usize,
    /// Whether only the first cell's text could tell a total from a row.
    pub(super) has_labels: bool,
    head_lines: Vec<Vec<u8>>,
}

impl Sieve {
    pub(crate) fn new(description: Description) -> Self {
        let (spans, kinds) = (description.spans(), description.forms.iter().map(|form| form.kind));
        let key = kinds
            .clone()
            .position(Kind::is_time)
            .or(kinds.clone().position(|kind| !matches!(kind, Kind::Text | Kind::Blank)));
        let head = description.head_text(None);
        let lines = head.strip_prefix(MARK).unwrap_or(&head).split(|byte| b"\r\n".contains(byte));
        let mut head_lines: Vec<_> = lines.map(<[u8]>::to_vec).collect();
        head_lines.sort();
        let width = spans.last().map_or(0, |span| span.end);
        let key = key.unwrap_or(0);
        let key_cell = spans.get(key).map_or(0, |span| span.start);
        let has_labels = key > 0 && description.forms[0].kind == Kind::Text && !description.forms[key].kind.is_time();
        let last_used = kinds.clone().rposition(|kind| kind != Kind::Blank);
        let used_width = last_used.map_or(width, |column| spans[column].end);
        let arranger = description.syntax.has_templates().then(|| Arranger::new(&description));
        Self { description, spans, width, used_width, arranger, key, key_cell, has_labels, head_lines }
    }

    /// The text after the first `skip` bytes.
    pub(crate) fn blocks<'a>(&self, text: Box<dyn Read + 'a>, skip: usize) -> Result<Blocks<'a>> {
        match self.arranger {
            // A block's grid has a cell for every column, however few its lines name, so these blocks stay small.
            Some(_) => Blocks::new(text, skip, None, 1),
            None => Blocks::new(text, skip, Some(self.description.separator), self.spans.len()),
        }
    }

    /// Whether the line stands above the table too.
    pub(crate) fn is_in_head(&self, text: &[u8]) -> bool {
        let text = text.strip_prefix(MARK).unwrap_or(text);
        self.head_lines.binary_search_by(|line| line[..].cmp(text)).is_ok()
    }

    /// Whether the key is a timestamp.
    pub(super) fn is_dated(&self) -> bool {
        self.description.forms.get(self.key).is_some_and(|form| form.kind.is_time())
    }

    pub(super) fn is_between_spaces(&self) -> bool {
        self.description.separator == b' '
    }

    /// The content of a line's key, or nothing.
    pub(super) fn key_text<'a>(&self, grid: &Grid<'a>, line: Line) -> &'a [u8] {
        content(grid.get(line, self.key_cell..self.key_cell + 1).unwrap_or_default())
    }

    pub(super) fn key_value(&self, grid: &Grid<'_>, line: Line) -> Option<f64> {
        match self.reading(grid, line, self.key)? {
            Reading::Value(value, _) => Some(value.to_f64()),
            _ => None,
        }
    }

    /// What a line is unless reading its cells finds a stray, if a few bytes tell that.
    #[inline(always)]
    pub(super) fn glance(&self, grid: &Grid<'_>, line: Line) -> Option<Look> {
        let is_plain = line.width() == self.width && self.key_cell == 0 && self.description.comment.is_none();
        if is_plain && self.has_digit_for_key(grid, line) {
            Some(Look::Regular)
        } else {
            self.second_glance(grid, line)
        }
    }

    fn second_glance(&self, grid: &Grid<'_>, line: Line) -> Option<Look> {
        if line.width() <= self.key_cell || self.starts_oddly(grid, line) {
            return None;
        }
        let has_key = self.has_digit_for_key(grid, line) || self.key_value(grid, line).is_some();
        let has_number = |cell: &[u8]| matches!(content(cell), [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..]);
        if self.is_even(grid, line) && has_key {
            Some(Look::Regular)
        } else if self.is_even(grid, line) {
            let is_missing = is_missing(self.key_text(grid, line)) && !is_announcement(self.label(grid, line));
            (is_missing && grid.cells(line).any(has_number)).then_some(Look::Unkeyed)
        } else {
            let is_short = line.width() < self.width && grid.cells(line).next_back().is_some_and(has_number);
            (is_short && has_key && !self.is_between_spaces()).then_some(Look::Uneven)
        }
    }

    fn is_even(&self, grid: &Grid<'_>, line: Line) -> bool {
        line.width() >= self.used_width && (line.width() <= self.width || grid.filled_width(line) <= self.width)
    }

    /// The line must reach its key.
    #[inline(always)]
    pub(super) fn has_digit_for_key(&self, grid: &Grid<'_>, line: Line) -> bool {
        let key = &grid.text[grid.span(line, self.key_cell..self.key_cell + 1)];
        key.iter().find(|byte| !matches!(byte, b' ' | b'"' | b'-' | b'+')).is_some_and(u8::is_ascii_digit)
    }

    /// For a line whose cells are all empty. A lone `""` is how a table of one column spells a missing value.
    pub(super) fn is_row_of_gaps(&self, grid: &Grid<'_>, line: Line) -> bool {
        self.width == 1 && &grid.text[grid.extent(line)] == b"\"\"" || self.description.has_rows_of_gaps(line.width())
    }

    fn starts_oddly(&self, grid: &Grid<'_>, line: Line) -> bool {
        let may_be_comment = match &self.description.comment {
            Some(start) => is_comment(&grid.text[grid.extent(line)], Some(start)),
            None => grid.text[grid.extent(line).start] == b'#',
        };
        may_be_comment || self.has_labels && is_announcement(self.label(grid, line))
    }

    pub(super) fn label<'a>(&self, grid: &Grid<'a>, line: Line) -> &'a [u8] {
        content(&grid.text[grid.span(line, 0..1)])
    }

    /// The values of a line by their columns, and NaN where it has none.
    pub(super) fn numbers(&self, grid: &Grid<'_>, line: Line) -> impl Iterator<Item = f64> {
        (0..self.spans.len()).map(move |column| match self.reading(grid, line, column) {
            Some(Reading::Value(value, _)) => value.to_f64(),
            _ => f64::NAN,
        })
    }

    /// Reads all cells of a line.
    pub(crate) fn look(&self, grid: &Grid<'_>, line: Line) -> Look {
        let text = &grid.text[grid.extent(line)];
        let Some(first) = grid.cells(line).map(content).find(|cell| !cell.is_empty()) else {
            return if self.is_row_of_gaps(grid, line) { Look::Regular } else { Look::Filler };
        };
        if self.is_comment(grid, line) {
            return Look::Filler;
        } else if is_rule(text) {
            return Look::Rule;
        }
        let look = self.look_of_cells(grid, line, first);
        // The title may have a line that a row is equal to.
        if look != Look::Regular && self.is_in_head(text) { Look::Head } else { look }
    }

    /// A label may start with `#` too.
    pub(super) fn is_comment(&self, grid: &Grid<'_>, line: Line) -> bool {
        let text = &grid.text[grid.extent(line)];
        let comment = self.description.comment.as_deref();
        let may_be_label = comment.is_none() && self.starts_with_text() && !text.starts_with(b"# ");
        is_comment(text, comment) && !(may_be_label && line.width() >= self.width && self.has_value(grid, line))
    }

    pub(super) fn starts_with_text(&self) -> bool {
        self.description.forms.first().is_some_and(|form| form.kind == Kind::Text)
    }

    /// `first` is the content of the first cell that has any.
    fn look_of_cells(&self, grid: &Grid<'_>, line: Line, first: &[u8]) -> Look {
        let Tally { values, words } = self.tally(grid, line);
        let key = self.reading(grid, line, self.key);
        let is_stray_key = matches!(key, Some(Reading::Stray));
        let has_key = matches!(key, Some(Reading::Value(..))) || is_stray_key && self.needs_wider_key(grid, line);
        let has_word_for_key = is_stray_key && !has_key && self.is_unknown_word(self.key_text(grid, line));
        let is_even = self.is_even(grid, line);

        let is_announced = is_announcement(first);
        if is_announced && !self.starts_with_text() && !self.has_text_cell(grid, line, first) {
            return if values == 0 && is_even && self.width > 1 { Look::Heading } else { Look::Message };
        } else if is_announced && self.starts_with_text() && !(has_key && self.is_dated()) && self.key > 0 {
            return if has_key && is_even { Look::Total } else { Look::Message };
        } else if has_word_for_key {
            return self.look_with_word_for_key(grid, line, &Tally { values, words }, is_even);
        }
        // A spreadsheet fills up a short line with separators.
        let is_filled = is_even && (words == 0 || grid.filled_width(line) >= self.used_width);
        let is_wordy = match (is_filled, self.is_between_spaces()) {
            (true, false) => !has_key && values == 0 && words > 0,
            (true, true) => words > values.max(1),
            (false, _) => words > values || words > 0 && !has_key || !has_key && values == 0,
        };
        let is_note = !has_key && values == 0 && self.starts_with_text() && self.is_lone_word(grid, line, first);
        if is_wordy || is_note {
            Look::Message
        } else if !is_even {
            Look::Uneven
        } else if words > 0 {
            Look::Blemished
        } else if has_key {
            Look::Regular
        } else {
            Look::Unkeyed
        }
    }

    fn look_with_word_for_key(&self, grid: &Grid<'_>, line: Line, tally: &Tally, is_even: bool) -> Look {
        let key = self.key_text(grid, line);
        let is_word =
            starts_with_letter(key) || key.iter().any(u8::is_ascii_alphabetic) && !key.iter().any(u8::is_ascii_digit);
        let is_phrase = is_word && key.contains(&b' ');
        if is_even && tally.values == 0 && tally.words > 0 {
            Look::Heading
        } else if is_even && tally.values > 0 && self.width > 2 && !self.is_between_spaces() {
            if is_word { Look::Labelled } else { Look::Blemished }
        } else if !is_even || is_phrase || tally.words > 0 || tally.values == 0 && self.width > 1 && is_word {
            Look::Message
        } else if is_word {
            Look::Labelled
        } else {
            Look::Blemished
        }
    }

    fn needs_wider_key(&self, grid: &Grid<'_>, line: Line) -> bool {
        let cell = grid.get(line, self.spans[self.key].clone()).unwrap_or_default();
        self.description.forms[self.key].is_too_narrow_for(cell) && !starts_with_letter(content(cell))
    }

    /// Whether `cell` is the content of one that holds text in the rows too.
    fn has_text_cell(&self, grid: &Grid<'_>, line: Line, cell: &[u8]) -> bool {
        let mut texts = self.description.forms.iter().zip(&self.spans).filter(|(form, _)| form.kind == Kind::Text);
        texts.any(|(_, span)| grid.get(line, span.clone()).map(content) == Some(cell))
    }

    /// Whether `first` is all that the line holds, and has no digit as a name or a time may.
    fn is_lone_word(&self, grid: &Grid<'_>, line: Line, first: &[u8]) -> bool {
        self.width > 1 && grid.filled_width(line) == 1 && !first.iter().any(u8::is_ascii_digit)
    }

    fn tally(&self, grid: &Grid<'_>, line: Line) -> Tally {
        let mut tally = Tally::default();
        let Description { forms, encoding, .. } = &self.description;
        for (column, (form, span)) in forms.iter().zip(&self.spans).enumerate() {
            let Some(cell) = grid.get(line, span.clone()).filter(|_| form.kind != Kind::Text && column != self.key)
            else {
                continue;
            };
            match form.read(cell, *encoding) {
                Reading::Value(..) => tally.values += 1,
                Reading::Stray if form.is_too_narrow_for(cell) && !starts_with_letter(content(cell)) => {
                    tally.values += 1
                }
                Reading::Stray => tally.words += usize::from(self.is_suspect(column, content(cell))),
                Reading::Missing => {}
            }
        }
        tally
    }

    /// Whether a stray cell of this content casts doubt on its line. Garbled digits do so only in the key.
    pub(super) fn is_suspect(&self, column: usize, text: &[u8]) -> bool {
        let has_letter = text.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
        (column == self.key || has_letter || !text.iter().any(u8::is_ascii_digit)) && self.is_unknown_word(text)
    }

    fn is_unknown_word(&self, word: &[u8]) -> bool {
        !stands_for_reading(word) && self.description.missing_word(word, || None).is_none()
    }

    /// `None` if the line ends before the column.
    fn reading<'a>(&self, grid: &Grid<'a>, line: Line, column: usize) -> Option<Reading<'a>> {
        let cell = grid.get(line, self.spans.get(column)?.clone())?;
        Some(self.description.forms[column].read(cell, self.description.encoding))
    }

    /// Of the cells that the line has, leaving aside text.
    fn readings<'a>(&self, grid: &Grid<'a>, line: Line) -> impl Iterator<Item = Reading<'a>> {
        let typed = self.description.forms.iter().zip(&self.spans).filter(|(form, _)| form.kind != Kind::Text);
        typed.filter_map(move |(form, span)| Some(form.read(grid.get(line, span.clone())?, self.description.encoding)))
    }

    pub(crate) fn has_value(&self, grid: &Grid<'_>, line: Line) -> bool {
        self.readings(grid, line).any(|reading| matches!(reading, Reading::Value(..)))
    }

    /// Whether a line has these columns, and no stray cell.
    pub(crate) fn fits(&self, grid: &Grid<'_>, line: Line) -> bool {
        line.width() >= self.width
            && grid.filled_width(line) <= self.width
            && self.readings(grid, line).all(|reading| !matches!(reading, Reading::Stray))
    }
}

fn is_announcement(cell: &[u8]) -> bool {
    starts_with_letter(cell) && (is_total(cell) || is_caption(cell))
}

fn starts_with_letter(text: &[u8]) -> bool {
    text.first().is_some_and(|first| first.is_ascii_alphabetic() || !first.is_ascii())
}
