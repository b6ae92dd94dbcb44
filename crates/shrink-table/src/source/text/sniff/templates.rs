//! Whether a sample's lines have a syntax other than delimited, and which columns and templates a file of them has.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::sample::{Sample, spread};
use crate::Result;
use crate::source::text::Syntax;
use crate::source::text::read::sieve::is_comment;
use crate::source::text::split::blocks::Blocks;
use crate::source::text::stored::cell::{Class, is_marked_number};
use crate::source::text::stored::description::Description;
use crate::source::text::template::arrange::{Arranger, lines};
use crate::source::text::template::{Hint, MAX_COLUMNS, Scan};
use crate::support::input::Input;

const LINES: usize = 100;
/// Labelled lines must mostly have one of so many sets of names.
const COMMON_SHAPES: usize = 16;
/// Of those that the description lists. A row with another has it in its note.
const MAX_TEMPLATES: usize = 4096;
const MAX_TEMPLATE_BYTES: usize = 1 << 20;
/// A value that is named by its place alone gets a column if one line in so many has it.
const UNLABELLED_SHARE: usize = 50;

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
    [Syntax::JsonLines, Syntax::Nmea, Syntax::LineProtocol]
        .into_iter()
        .find(|&syntax| 2 * examples.iter().filter(|line| scan.read(line, syntax)).count() > examples.len())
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
                (Hint::Hex, _) | (Hint::None, Class::Number) => labelled += 1,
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

/// The columns of a file in the order in which they first appear, each with what its first value says of its type.
pub(super) fn columns(
    input: &mut Input<'_>,
    sample: &Sample,
    description: &Description,
) -> Result<Vec<(String, Hint)>> {
    let comment = description.comment.as_deref();
    let examples = examples(sample, comment);
    let mut scan = Scan::default();
    let mut lines_with = HashMap::<Vec<u8>, usize>::new();
    for line in &examples {
        if scan.read(line, description.syntax) {
            scan.slots.iter().for_each(|slot| *lines_with.entry(scan.name_of(slot).to_vec()).or_default() += 1);
        }
    }
    let is_common = |name: &[u8]| lines_with.get(name).is_some_and(|lines| lines * UNLABELLED_SHARE >= examples.len());

    let mut seen = HashSet::new();
    let mut columns = Vec::new();
    for_each_block(input, sample, |block| {
        for line in lines(block).map(|line| &block[line]) {
            if is_comment(line, comment) || !scan.read(line, description.syntax) {
                continue;
            }
            for slot in &scan.slots {
                let name = scan.name_of(slot);
                let is_wanted = columns.len() < MAX_COLUMNS && (slot.hint != Hint::Unlabelled || is_common(name));
                if is_wanted && !seen.contains(name) {
                    seen.insert(name.to_vec());
                    columns.push((description.encoding.decode(name).into_owned(), slot.hint));
                }
            }
        }
    })?;
    Ok(columns)
}

/// The templates that several rows have, the commonest first.
pub(super) fn common(input: &mut Input<'_>, sample: &Sample, arranger: &Arranger) -> Result<Vec<Vec<u8>>> {
    let mut counts = HashMap::<Vec<u8>, usize>::new();
    let mut bytes = 0;
    for_each_block(input, sample, |block| {
        arranger.for_each_row(block, |template, _| {
            if let Some(count) = counts.get_mut(template) {
                *count += 1;
            } else if counts.len() < MAX_TEMPLATES && bytes + template.len() <= MAX_TEMPLATE_BYTES {
                bytes += template.len();
                counts.insert(template.to_vec(), 1);
            }
        });
    })?;
    let mut templates: Vec<_> = counts.into_iter().collect();
    templates.sort_unstable_by(|a, b| b.1.cmp(&a.1).then_with(|| a.0.cmp(&b.0)));
    // The first is listed in any case, since rows that are appended will probably have it.
    let repeated = templates.iter().filter(|(_, count)| *count > 1).count();
    Ok(templates.into_iter().take(repeated.max(1)).map(|(template, _)| template).collect())
}

fn for_each_block(input: &mut Input<'_>, sample: &Sample, mut take: impl FnMut(&[u8])) -> Result<()> {
    let mut blocks = Blocks::new(sample.encoding.reader(input.open()?), sample.start, None, 1)?;
    while let Some(block) = blocks.next()? {
        take(&block);
    }
    Ok(())
}
