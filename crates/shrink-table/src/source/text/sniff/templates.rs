//! Whether a sample's lines have a syntax other than delimited, and which columns and templates a file of them has.

use std::collections::{BTreeMap, HashMap};

use super::sample::{Sample, spread};
use crate::Result;
use crate::source::text::Syntax;
use crate::source::text::split::blocks::Blocks;
use crate::source::text::split::lines::{is_comment, lines};
use crate::source::text::stored::cell::{Class, is_marked_number};
use crate::source::text::stored::description::Description;
use crate::source::text::stored::pattern::columns_of;
use crate::source::text::template::arrange::Arranger;
use crate::source::text::template::{Checksum, Hint, MAX_COLUMNS, Scan};
use crate::support::input::Input;

const LINES: usize = 100;
/// Labelled lines must mostly have one of so many sets of names.
const COMMON_SHAPES: usize = 16;
/// Of those that the description lists. A row with another has it in its note.
const MAX_TEMPLATES: usize = 4096;
const MAX_TEMPLATE_BYTES: usize = 1 << 20;
/// A value that is named by its place alone gets a column if one line in so many has it.
const UNLABELLED_SHARE: usize = 50;
/// Of those that are counted. Only the commonest get columns.
const MAX_NAMES: usize = 16 * MAX_COLUMNS;
/// The table may have so many cells, and so many more for each value in the lines.
const FREE_CELLS: usize = 1 << 20;
const CELLS_FOR_A_VALUE: usize = 32;
/// A set of columns is usual if the commonest has no more than so many times its rows, or if it has so many anyway.
const USUAL_SHARE: usize = 16;
const USUAL_ROWS: usize = 256;

/// The lines of a sample that show its syntax.
fn examples<'a>(sample: &'a Sample, comment: Option<&[u8]>) -> Vec<&'a [u8]> {
    let all = lines(sample.table()).map(|line| &sample.table()[line]);
    let filled: Vec<_> =
        all.filter(|line| line.iter().any(u8::is_ascii_alphanumeric) && !is_comment(line, comment)).collect();
    spread(&filled, LINES)
}

/// A syntax that is strict enough to be known by most lines having it.
pub(super) fn strict_syntax(sample: &Sample, comment: Option<&[u8]>) -> Option<Syntax> {
    let examples = examples(sample, comment);
    let mut scan = Scan::default();
    let mut has = |line: &[u8], syntax| {
        scan.read(line, syntax)
            && (syntax != Syntax::LineProtocol || is_measurement(&line[scan.slots[0].place.clone()]))
    };
    [Syntax::JsonLines, Syntax::Nmea, Syntax::LineProtocol]
        .into_iter()
        .find(|&syntax| 2 * examples.iter().filter(|line| has(line, syntax)).count() > examples.len())
}

/// Line protocol allows any name, but a number or a time more likely starts a labelled line.
fn is_measurement(word: &[u8]) -> bool {
    let starts_with_digit = word.first().is_some_and(u8::is_ascii_digit);
    let is_name = word.iter().filter(|byte| byte.is_ascii_alphabetic()).count() > 2 && !word.contains(&b':');
    !matches!(word, [b'[' | b'(', ..]) && (!starts_with_digit || is_name && !Class::of(word).is_value())
}

/// Whether the lines are regular, and most of their numbers are labelled. Unless the text `is_delimited` too,
/// it is enough that most of their values are numbers or times.
pub(super) fn is_labelled(sample: &Sample, comment: Option<&[u8]>, is_delimited: bool) -> bool {
    let examples = examples(sample, comment);
    let mut scan = Scan::default();
    let mut shapes = BTreeMap::<Vec<Vec<u8>>, usize>::new();
    let (mut labelled, mut unlabelled, mut times, mut words) = (0, 0, 0, 0);
    for line in &examples {
        if !scan.read(line, Syntax::Labelled) {
            continue;
        }
        *shapes.entry(names(&scan)).or_default() += 1;
        for slot in &scan.slots {
            let cell = &line[slot.place.clone()];
            match (slot.hint, if is_marked_number(cell) { Class::Number } else { Class::of(cell) }) {
                (Hint::Hex, _) | (Hint::None | Hint::String, Class::Number) => labelled += 1,
                (Hint::Text, _) => {}
                (_, Class::Number) => unlabelled += 1,
                (_, Class::Date | Class::Clock) => times += 1,
                _ => words += 1,
            }
        }
    }
    let mut counts: Vec<_> = shapes.into_values().filter(|&count| count > 1).collect();
    counts.sort_unstable_by(|a, b| b.cmp(a));
    let regular: usize = counts.iter().take(COMMON_SHAPES).sum();
    let is_regular = 4 * regular >= 3 * examples.len().max(1);
    is_regular
        && (labelled >= unlabelled.max(regular / 2).max(1)
            || !is_delimited && labelled + unlabelled + times > 2 * words && labelled + unlabelled >= regular)
}

/// Where the rows may start in the sample. Almost any line can be read as labelled, so those at the start whose names no
/// other line has are a title.
pub(super) fn start(sample: &Sample, description: &Description) -> usize {
    let mut scan = Scan::default();
    let mut shape = |line: &[u8]| scan.read(line, Syntax::Labelled).then(|| names(&scan));
    let first = lines(sample.table()).take(LINES).filter(|_| description.syntax == Syntax::Labelled);
    let shapes: Vec<_> = first.filter_map(|line| Some((line.start, shape(&sample.table()[line])?))).collect();
    let is_repeated = |(_, names): &&(usize, _)| shapes.iter().filter(|(_, other)| other == names).count() > 1;
    sample.start + shapes.iter().find(is_repeated).map_or(0, |&(start, _)| start)
}

fn names(scan: &Scan) -> Vec<Vec<u8>> {
    scan.slots.iter().map(|slot| scan.name_of(slot).to_vec()).collect()
}

/// What the lines of a whole file name.
pub(super) struct Census {
    /// In the order in which they first appear, each with what its values say of its type.
    pub(super) columns: Vec<(String, Hint)>,
    /// Whether some names have no column.
    pub(super) has_more_names: bool,
    pub(super) has_lower_case_checksums: bool,
}

/// How often a name comes.
struct Usage {
    name: Vec<u8>,
    hint: Hint,
    lines: usize,
}

pub(super) fn census(input: &mut Input<'_>, sample: &Sample, description: &Description) -> Result<Census> {
    let comment = description.comment.as_deref();
    let mut scan = Scan::default();
    let mut numbers = HashMap::<Vec<u8>, usize>::new();
    let mut usages = Vec::new();
    let mut rows = 0;
    let mut has_more_names = false;
    // Upper case, and lower case.
    let mut cases = [0_usize; 2];
    for_each_block(input, sample, |block| {
        for line in lines(block).map(|line| &block[line]) {
            if is_comment(line, comment) || !scan.read(line, description.syntax) {
                continue;
            }
            rows += 1;
            if let Checksum::Right { is_lower_case: Some(is_lower_case), .. } = scan.checksum {
                cases[usize::from(is_lower_case)] += 1;
            }
            has_more_names |= scan.is_cut;
            for slot in &scan.slots {
                let name = scan.name_of(slot);
                if let Some(&number) = numbers.get(name) {
                    Usage::add(&mut usages[number], slot.hint);
                } else if usages.len() < MAX_NAMES {
                    numbers.insert(name.to_vec(), usages.len());
                    usages.push(Usage { name: name.to_vec(), hint: slot.hint, lines: 1 });
                } else {
                    has_more_names = true;
                }
            }
        }
    })?;
    usages.retain(|usage| usage.hint != Hint::Unlabelled || usage.lines * UNLABELLED_SHARE >= rows);
    has_more_names |= drop_rarest(&mut usages, rows);
    let column = |usage: Usage| (description.encoding.decode(&usage.name).into_owned(), usage.hint);
    Ok(Census {
        columns: usages.into_iter().map(column).collect(),
        has_more_names,
        has_lower_case_checksums: cases[1] > cases[0],
    })
}

impl Usage {
    /// A field of NMEA is empty until the receiver has a fix.
    fn add(&mut self, hint: Hint) {
        self.lines += 1;
        if self.hint == Hint::None && hint == Hint::Sixtieths {
            self.hint = hint;
        }
    }
}

/// Every row has a cell in every column, so the rarest names get none where nearly all cells would be empty.
/// Returns whether any was dropped.
fn drop_rarest(usages: &mut Vec<Usage>, rows: usize) -> bool {
    let values: usize = usages.iter().map(|usage| usage.lines).sum();
    // So many names may take turns, each in its own lines.
    let common = usages.iter().filter(|usage| usage.lines * MAX_COLUMNS >= rows).count();
    let room = ((FREE_CELLS + CELLS_FOR_A_VALUE * values) / rows.max(1)).max(common).min(MAX_COLUMNS);
    let mut counts: Vec<_> = usages.iter().map(|usage| usage.lines).collect();
    counts.sort_unstable_by(|a, b| b.cmp(a));
    let Some(&too_few) = counts.get(room) else { return false };
    // Of the names that are as rare as the first without room, all go, unless they are as common as any.
    let mut ties =
        if too_few * UNLABELLED_SHARE >= counts[0] { room - counts.partition_point(|&it| it > too_few) } else { 0 };
    usages.retain(|usage| {
        let takes_room = usage.lines == too_few && ties > 0;
        ties -= usize::from(takes_room);
        usage.lines > too_few || takes_room
    });
    true
}

/// The templates to list, the commonest first: those that several rows have, and one for each usual set of columns. The
/// list thus tells which rows are regular.
pub(super) fn common(input: &mut Input<'_>, sample: &Sample, arranger: &Arranger) -> Result<Vec<Vec<u8>>> {
    let mut counts = HashMap::<Vec<u8>, usize>::new();
    // For each set of columns, its rows and its first template.
    let mut shapes = HashMap::<Vec<usize>, (usize, Vec<u8>)>::new();
    let mut shape = Vec::new();
    let (mut bytes, mut shape_bytes) = (0, 0);
    for_each_block(input, sample, |block| {
        arranger.for_each_row(block, |row| {
            let template = &row.template;
            if let Some(count) = counts.get_mut(template) {
                *count += 1;
            } else if counts.len() < MAX_TEMPLATES && bytes + template.len() <= MAX_TEMPLATE_BYTES {
                bytes += template.len();
                counts.insert(template.clone(), 1);
            }
            shape.clear();
            shape.extend(row.shape());
            if let Some((rows, _)) = shapes.get_mut(&shape) {
                *rows += 1;
            } else if shapes.len() < MAX_TEMPLATES && shape_bytes + template.len() <= MAX_TEMPLATE_BYTES {
                shape_bytes += template.len();
                shapes.insert(shape.clone(), (1, template.clone()));
            }
        });
    })?;
    let most = shapes.values().map(|&(rows, _)| rows).max().unwrap_or(0);
    shapes.retain(|_, &mut (rows, _)| rows == most || rows > 1 && rows * USUAL_SHARE >= most || rows >= USUAL_ROWS);
    counts.retain(|template, count| *count > 1 && shapes.contains_key(&columns_of(template)));
    for template in counts.keys() {
        shapes.remove(&columns_of(template));
    }
    let mut templates: Vec<_> = counts.into_iter().chain(shapes.into_values().map(|(_, first)| (first, 1))).collect();
    templates.sort_unstable_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
    // Where no two rows are alike, one template is enough: rows that are appended will probably have it.
    templates.truncate(if most > 1 { MAX_TEMPLATES } else { 1 });
    Ok(templates.into_iter().map(|(template, _)| template).collect())
}

pub(super) fn for_each_block(input: &mut Input<'_>, sample: &Sample, mut take: impl FnMut(&[u8])) -> Result<()> {
    let mut blocks = Blocks::new(sample.encoding.reader(input.open()?), sample.start, None, 1)?;
    while let Some(block) = blocks.next()? {
        take(&block.text);
    }
    Ok(())
}
