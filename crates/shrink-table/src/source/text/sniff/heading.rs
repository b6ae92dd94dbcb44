//! A line that may be a row of the header, and what speaks for that.

use std::collections::BTreeSet;
use std::ops::Range;

use super::sample::Sample;
use crate::meaning::names::{is_time_name, is_unit};
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::stored::cell::Class;
use crate::source::text::stored::cell::escapes::Escapes;

/// Titles have these words, and columns are hardly called so.
const TITLE_WORDS: [&str; 16] = [
    "of",
    "the",
    "for",
    "from",
    "with",
    "and",
    "by",
    "log",
    "logger",
    "report",
    "results",
    "experiment",
    "measurements",
    "readings",
    "recorded",
    "generated",
];
/// These do name columns, but also end a title in capitals.
const LAST_TITLE_WORDS: [&str; 8] = ["station", "data", "file", "output", "export", "test", "summary", "record"];

/// A row of the header.
pub(crate) struct Heading {
    /// The places of its cells in the sample.
    pub(super) cells: Vec<Range<usize>>,
    pub(super) texts: Vec<String>,
    /// Its cells up to the last that is not empty.
    pub(crate) filled: usize,
    pub(super) is_between_spaces: bool,
}

impl Heading {
    pub(crate) fn of_row(sample: &Sample, grid: &Grid<'_>, line: Line, separator: u8) -> Self {
        Self::new(sample, grid.extent(line), separator, line.width())
    }

    /// Without the sign of the comment, as NumPy puts before a header.
    pub(super) fn of_comment(sample: &Sample, grid: &Grid<'_>, line: Line, separator: u8) -> Self {
        let extent = grid.extent(line);
        let is_sign = |byte: &&u8| **byte == b' ' || b"#%/!;*".contains(byte) && **byte != separator;
        let sign = grid.text[extent.clone()].iter().take_while(is_sign).count();
        Self::new(sample, extent.start + sign..extent.end, separator, 0)
    }

    /// Without a first word such as `~A` or `#Fields:`, which marks the line as that of the names.
    pub(super) fn after_marker(sample: &Sample, grid: &Grid<'_>, line: Line, separator: u8) -> Option<Self> {
        let extent = grid.extent(line);
        let text = &grid.text[extent.clone()];
        let marker = &text[..text.iter().position(|&byte| byte == b' ')?];
        let is_marker =
            matches!(marker, [b'~' | b'#' | b'!' | b'%', _, ..] | [_, .., b':']) && !marker.contains(&separator);
        is_marker.then(|| Self::new(sample, extent.start + marker.len() + 1..extent.end, separator, 0))
    }

    /// `extent` is in the sample's table, and `width` as for [`Grid::of_rows`].
    fn new(sample: &Sample, extent: Range<usize>, separator: u8, width: usize) -> Self {
        let start = sample.start + extent.start;
        let grid = Grid::of_rows(&sample.table()[extent], separator, width);
        let line = grid.lines.first().copied().unwrap_or(Line { first: 0, cells: 0 });
        let place = |cell: usize| grid.span(line, cell..cell + 1);
        Self {
            cells: (0..line.width()).map(place).map(|span| start + span.start..start + span.end).collect(),
            texts: grid.cells(line).map(|cell| Escapes::Quotes.read(cell, sample.encoding).trim().to_owned()).collect(),
            filled: grid.filled_width(line),
            is_between_spaces: separator == b' ',
        }
    }

    /// Between spaces, with the words of each name as one cell: `Time (s)`, or `Wind speed` where wider gaps divide the
    /// names. A bar that closes the line is no name.
    pub(super) fn with_phrases(self, sample: &Sample) -> Self {
        let is_padded = |cell: &Range<usize>| sample.text[cell.clone()].starts_with(b" ");
        let has_wide_gaps = self.cells.iter().take(self.filled).skip(1).any(is_padded);
        let mut joined = Self { cells: Vec::new(), texts: Vec::new(), filled: 0, is_between_spaces: true };
        for (cell, text) in self.cells.into_iter().zip(self.texts).take(self.filled).filter(|(_, text)| text != "|") {
            let goes_on = text.starts_with(['(', '[']) || has_wide_gaps && !is_padded(&cell);
            if let Some((last_cell, last_text)) =
                joined.cells.last_mut().zip(joined.texts.last_mut()).filter(|_| goes_on)
            {
                last_cell.end = cell.end;
                last_text.push(' ');
                last_text.push_str(&text);
            } else {
                joined.cells.push(cell);
                joined.texts.push(text);
            }
        }
        Self { filled: joined.cells.len(), ..joined }
    }

    /// Whether it is like `gain = 2` or `Model: x`, and only happens to have as many words as there are columns.
    pub(super) fn is_assignment(&self) -> bool {
        self.is_equation() || self.texts.iter().filter(|text| text.ends_with(':')).count() == 1
    }

    pub(super) fn is_equation(&self) -> bool {
        self.texts.iter().any(|text| text == "=")
    }

    pub(super) fn has_repeats(&self) -> bool {
        let mut seen = BTreeSet::new();
        self.texts.iter().any(|text| !text.is_empty() && !seen.insert(text))
    }

    /// The greater, the more it looks like the names of `width` columns.
    pub(super) fn rank(&self, width: usize) -> impl Ord + use<> {
        let filled = || self.texts.iter().filter(|text| !text.is_empty());
        let distinct: BTreeSet<_> = filled().collect();
        let words = distinct.iter().filter(|text| Class::of(text.as_bytes()) == Class::Word).count();
        let is_units = 2 * filled().filter(|text| is_unit(text)).count() >= filled().count();
        let names_time = self.names_time();
        (
            2 * distinct.len() >= width,
            !self.is_prose(),
            names_time || !is_units,
            names_time && 2 * words >= width,
            words,
        )
    }

    pub(super) fn names_time(&self) -> bool {
        self.texts.iter().any(|text| is_time_name(text) && !is_unit(text))
    }

    pub(super) fn has_units(&self) -> bool {
        self.texts.iter().any(|text| !text.is_empty() && is_unit(text))
    }

    /// Whether it has the words of a title, or is written as a sentence is.
    pub(super) fn is_prose(&self) -> bool {
        let is_title_word = |text: &String| TITLE_WORDS.iter().any(|word| word.eq_ignore_ascii_case(text));
        let is_small_word = |text: &str| text.len() > 2 && text.bytes().all(|byte| byte.is_ascii_lowercase());
        let is_sentence = match &self.texts[..] {
            [first, rest @ ..] if rest.len() > 1 => {
                first.starts_with(char::is_uppercase) && first.len() > 2 && rest.iter().all(|text| is_small_word(text))
            }
            _ => false,
        };
        let is_capitalised = |text: &String| text.starts_with(char::is_uppercase);
        let ends_as_title =
            self.texts.last().is_some_and(|last| LAST_TITLE_WORDS.iter().any(|word| word.eq_ignore_ascii_case(last)));
        let is_title = ends_as_title && self.texts.len() > 2 && self.texts.iter().all(is_capitalised);
        self.is_between_spaces
            && !self.names_time()
            && (is_sentence || is_title || self.texts.iter().any(is_title_word))
    }

    pub(super) fn words(&self) -> usize {
        self.texts.iter().filter(|text| Class::of(text.as_bytes()) == Class::Word).count()
    }

    /// Where it starts and ends in the sample.
    pub(super) fn extent(&self) -> Range<usize> {
        self.cells.first().zip(self.cells.last()).map_or(0..0, |(first, last)| first.start..last.end)
    }

    /// Whether it has several cells, and a word in each that is not empty.
    pub(super) fn has_only_words(&self) -> bool {
        let mut filled = self.texts.iter().filter(|text| !text.is_empty());
        filled.clone().count() > 1 && filled.all(|text| !Class::of(text.as_bytes()).is_value())
    }

    /// Whether it has a name of its own for each of `width` columns.
    pub(super) fn is_complete(&self, width: usize) -> bool {
        let is_name = |text: &&String| Class::of(text.as_bytes()) == Class::Word;
        let names: BTreeSet<_> = self.texts.iter().filter(is_name).collect();
        names.len() >= width && 2 * names.iter().filter(|name| is_unit(name)).count() < names.len()
    }

    /// Whether it is like the line of a setting, or like one that ends a block of them.
    pub(super) fn is_setting(&self, width: usize) -> bool {
        self.filled == 1 && width > 2 || self.texts.iter().any(|text| Class::of(text.as_bytes()).is_value())
    }

    pub(crate) fn width(&self) -> usize {
        self.cells.len()
    }

    /// The cells that are there of a span.
    pub(super) fn within(&self, span: &Range<usize>) -> Range<usize> {
        span.start.min(self.width())..span.end.min(self.width())
    }

    pub(crate) fn name(&self, span: &Range<usize>) -> String {
        self.texts[self.within(span)].join(" ").trim().to_owned()
    }
}
