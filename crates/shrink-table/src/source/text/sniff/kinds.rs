//! Whether delimited lines are of several kinds that a tag tells apart, and which columns they then have.

use std::collections::{BTreeMap, BTreeSet};

use memchr::memmem;

use super::sample::{Sample, commonest};
use super::templates::{Census, for_each_block};
use crate::Result;
use crate::source::text::split::lines::{is_comment, lines};
use crate::source::text::stored::cell::frame::trim;
use crate::source::text::stored::cell::{Class, number_of};
use crate::source::text::stored::description::Description;
use crate::source::text::template::tagged::{TAG, cells, is_tag, kind_of, starts_number};
use crate::source::text::template::{Hint, MAX_COLUMNS};
use crate::support::input::Input;

/// So many lines at the start of the sample are looked at, and so many cells of each.
const LINES: usize = 2000;
const CELLS: usize = 64;
/// A tag stands in one of the first cells.
const TAG_CELLS: usize = 3;
const MAX_KINDS: usize = 64;
const MAX_HEADER_BYTES: usize = 4096;
/// The tag of a header must come again within so many bytes.
const HEADER_REACH: usize = 1 << 16;
/// Of those that are counted.
const MAX_TAGS: usize = 4096;
/// A tag that fewer lines have gets no columns.
const FEWEST_LINES: usize = 3;
/// What holds for the lines of a kind, or for all, may fail in one of so many.
const EXCEPTIONS: usize = 8;

type Cells<'a> = Vec<&'a [u8]>;

/// Where the tag stands, and how many cells all kinds share.
pub(super) struct Tagging {
    tag_cell: usize,
    shared: Vec<String>,
}

/// The lines with numbers, for one guess at the tag's cell.
struct Trial<'a> {
    rows: &'a [Cells<'a>],
    tag_cell: usize,
    kinds: BTreeMap<&'a [u8], Vec<&'a Cells<'a>>>,
}

fn split(line: &[u8], separator: u8) -> Cells<'_> {
    cells(line, separator).map(|place| trim(&line[place])).collect()
}

fn comes_again(name: &str, sample: &Sample) -> bool {
    let start = &sample.table()[..sample.table().len().min(HEADER_REACH)];
    is_tag(name.as_bytes()) && memmem::find_iter(start, name).nth(FEWEST_LINES).is_some()
}

/// Unless the user says that the lines `are_tagged`, the kinds must differ and take turns. `names` are those of a header,
/// which speaks for one table unless it is itself tagged.
pub(super) fn tagging(
    sample: &Sample,
    description: &Description,
    names: Option<&[String]>,
    are_tagged: bool,
) -> Option<Tagging> {
    let may_be_tagged = |names: &[String]| names.iter().take(TAG_CELLS).any(|name| comes_again(name, sample));
    if !are_tagged && names.is_some_and(|names| !may_be_tagged(names)) {
        return None;
    }
    let all = lines(sample.table())
        .map(|line| &sample.table()[line])
        .filter(|line| !is_comment(line, description.comment.as_deref()));
    let with_numbers =
        all.map(|line| split(line, description.separator)).filter(|row| row.iter().any(|cell| starts_number(cell)));
    // Splitting a wide table again would cost more than any log of this sort needs.
    let rows: Vec<_> = with_numbers.take(LINES).take_while(|row| row.len() <= MAX_COLUMNS).collect();
    let is_found = |trial: &Trial<'_>| {
        let name = names.map(|names| names.get(trial.tag_cell).map_or(&[][..], String::as_bytes));
        let allows_kinds = name.is_none_or(|name| trial.kinds.contains_key(name));
        trial.covers_rows() && (are_tagged || allows_kinds && trial.take_turns() && trial.differ())
    };
    (0..TAG_CELLS).map(|tag_cell| Trial::new(&rows, tag_cell)).find(is_found).map(|trial| trial.tagging())
}

impl<'a> Trial<'a> {
    fn new(rows: &'a [Cells<'a>], tag_cell: usize) -> Self {
        let mut kinds = BTreeMap::<_, Vec<_>>::new();
        for row in rows.iter().filter(|row| row.len() > tag_cell + 1 && is_tag(row[tag_cell])) {
            kinds.entry(row[tag_cell]).or_default().push(row);
        }
        kinds.retain(|_, lines| lines.len() >= FEWEST_LINES.min(rows.len() / EXCEPTIONS));
        Self { rows, tag_cell, kinds }
    }

    /// Whether nearly all lines are of a few kinds, and as wide as is usual for theirs.
    fn covers_rows(&self) -> bool {
        let regular = |lines: &Vec<&Cells<'_>>| {
            let width = usual_width(lines);
            lines.iter().filter(|row| row.len() == width).count()
        };
        let others = self.rows.len() - self.kinds.values().map(regular).sum::<usize>();
        (1..=MAX_KINDS).contains(&self.kinds.len()) && EXCEPTIONS * others <= self.rows.len()
    }

    /// The lines that follow one of another kind, each with that one.
    fn turns(&self) -> impl Iterator<Item = (&Cells<'a>, &Cells<'a>)> {
        let tag = |row: &Cells<'a>| row.get(self.tag_cell).copied().filter(|tag| self.kinds.contains_key(tag));
        let pairs = self.rows.iter().zip(self.rows.iter().skip(1));
        pairs.filter(move |(last, next)| tag(last).zip(tag(next)).is_some_and(|(last, next)| last != next))
    }

    fn take_turns(&self) -> bool {
        self.kinds.len() > 1
            && self.turns().count() >= 2 * self.kinds.len()
            && self.kinds.values().all(|lines| lines.len() >= FEWEST_LINES)
    }

    /// Whether two kinds have other widths, or one has words where another has numbers.
    fn differ(&self) -> bool {
        let widths: BTreeSet<_> = self.kinds.values().map(|lines| usual_width(lines)).collect();
        let is_mixed = |cell: usize| {
            let has = |class| self.kinds.values().any(|lines| usual_class(lines, cell) == class);
            has(Class::Word) && has(Class::Number)
        };
        widths.len() > 1 || (self.tag_cell + 1..widths.last().map_or(0, |&width| width.min(CELLS))).any(is_mixed)
    }

    fn has_times(&self, cell: usize) -> bool {
        self.kinds.values().all(|lines| matches!(usual_class(lines, cell), Class::Date | Class::Clock))
    }

    /// Whether a cell goes on from one kind to the next, as a clock does.
    fn runs_through(&self, cell: usize) -> bool {
        let number = |row: &Cells<'_>| number_of(row.get(cell)?);
        let goes_on = |(last, next): &(&Cells<'_>, &Cells<'_>)| {
            number(last).zip(number(next)).is_some_and(|(last, next)| next >= last)
        };
        let turns = self.turns().count();
        turns > 0 && EXCEPTIONS * (turns - self.turns().filter(goes_on).count()) <= turns
    }

    fn tagging(&self) -> Tagging {
        let narrowest = self.kinds.values().map(|lines| usual_width(lines)).min().unwrap_or(0);
        let is_shared = |&cell: &usize| cell <= self.tag_cell || self.has_times(cell) || self.runs_through(cell);
        let shared = (0..narrowest.saturating_sub(1)).take_while(is_shared);
        let time = shared.clone().find(|&cell| cell != self.tag_cell && self.has_times(cell));
        let name = |cell: usize| match cell {
            _ if cell == self.tag_cell => TAG.to_owned(),
            _ if Some(cell) == time => "time".to_owned(),
            _ => cell.to_string(),
        };
        Tagging { tag_cell: self.tag_cell, shared: shared.map(name).collect() }
    }
}

fn usual_width(lines: &[&Cells<'_>]) -> usize {
    commonest(lines.iter().map(|row| (row.len(), 1))).unwrap_or(0)
}

fn usual_class(lines: &[&Cells<'_>], cell: usize) -> Class {
    let classes = lines.iter().take(4 * EXCEPTIONS).filter_map(|row| row.get(cell)).map(|text| (Class::of(text), 1));
    commonest(classes.filter(|&(class, _)| class != Class::Missing)).unwrap_or(Class::Missing)
}

/// What the lines of one tag have shown.
#[derive(Default)]
struct Kind {
    /// The number of its first line.
    first: usize,
    /// The lines of each width.
    widths: BTreeMap<usize, usize>,
    /// The cells of the last line of words before its first row, which may be a comment.
    names: Vec<String>,
}

/// The columns of all kinds in a file, in the order in which those first appear.
pub(super) fn census(
    input: &mut Input<'_>,
    sample: &Sample,
    description: &Description,
    tagging: &Tagging,
) -> Result<Census> {
    let mut kinds = BTreeMap::<Vec<u8>, Kind>::new();
    let mut rows = 0;
    for_each_block(input, sample, |block| {
        for line in lines(block).map(|line| &block[line]) {
            let is_comment = is_comment(line, description.comment.as_deref());
            let sign =
                if is_comment { line.iter().take_while(|byte| !byte.is_ascii_alphanumeric()).count() } else { 0 };
            let row = split(&line[sign..], description.separator);
            let Some(&tag) = row.get(tagging.tag_cell).filter(|tag| is_tag(tag)) else { continue };
            let tag = kind_of(tag);
            if kinds.len() == MAX_TAGS && !kinds.contains_key(&*tag) {
                continue;
            }
            let kind = kinds.entry(tag.to_vec()).or_default();
            if !row.iter().enumerate().any(|(cell, text)| cell != tagging.tag_cell && starts_number(text)) {
                if kind.widths.is_empty() && line.len() <= MAX_HEADER_BYTES {
                    kind.names = row.iter().map(|name| description.encoding.decode(name).into_owned()).collect();
                }
            } else if !is_comment {
                kind.first = if kind.widths.is_empty() { rows } else { kind.first };
                *kind.widths.entry(row.len()).or_default() += 1;
                rows += 1;
            }
        }
    })?;
    let lines_of = |kind: &Kind| kind.widths.values().sum::<usize>();
    let mut kinds: Vec<_> =
        kinds.into_iter().filter(|(_, kind)| lines_of(kind) >= FEWEST_LINES.min(rows / EXCEPTIONS).max(1)).collect();
    kinds.sort_by_key(|(_, kind)| std::cmp::Reverse(lines_of(kind)));
    let mut has_more_names = kinds.len() > MAX_KINDS;
    kinds.truncate(MAX_KINDS);
    kinds.sort_by_key(|(_, kind)| kind.first);

    let hint = |name: &String| match name.as_str() {
        TAG => Hint::Text,
        "time" => Hint::None,
        _ => Hint::Unlabelled,
    };
    let mut columns: Vec<_> = tagging.shared.iter().map(|name| (name.clone(), hint(name))).collect();
    for (tag, kind) in &kinds {
        columns.extend(kind.columns(&String::from_utf8_lossy(tag), tagging.shared.len()));
    }
    has_more_names |= columns.len() > MAX_COLUMNS;
    columns.truncate(MAX_COLUMNS);
    Ok(Census { columns, has_more_names, has_lower_case_checksums: false })
}

impl Kind {
    /// They start at the cell `first`. A header counts if it has a name of its own for each cell.
    fn columns(&self, tag: &str, first: usize) -> Vec<(String, Hint)> {
        let usual = commonest(self.widths.iter().map(|(&width, &lines)| (width, lines))).unwrap_or(0);
        let repeated = self.widths.iter().rfind(|&(_, &lines)| lines >= FEWEST_LINES).map_or(0, |(&width, _)| width);
        let width = usual.max(repeated).min(MAX_COLUMNS);
        let is_named = self.names.len() == width && self.names.iter().collect::<BTreeSet<_>>().len() == width;
        let column = |cell: usize| match self.names.get(cell).filter(|_| is_named) {
            Some(name) => (format!("{tag}.{name}"), Hint::None),
            None => (format!("{tag}.{cell}"), Hint::Unlabelled),
        };
        (first..width).map(column).collect()
    }
}
