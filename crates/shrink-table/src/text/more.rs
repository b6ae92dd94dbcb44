//! Reading another file as a stored one was read: as further rows, or as the original to compare with.

use shrink_format::Schema;

use super::Dialect;
use super::description::Description;
use super::encoding::{Encoding, MARK};
use super::guess::layout::{Layout, no_table};
use super::guess::sample::Sample;
use super::guess::separator;
use super::read::Rows;
use super::read::sieve::{Sieve, Verdict};
use super::split::grid::{Grid, Line};
use crate::input::Input;
use crate::{Error, Result};

pub(super) fn rows<'a>(input: &'a mut Input<'_>, schema: &Schema, dialect: &Dialect) -> Result<Rows<'a>> {
    let sieve = Sieve::new(Description::of(schema)?);
    let stored = &sieve.description;
    let sample = Sample::take(input, dialect.encoding, dialect.skip_lines)?;
    // Bytes that are not UTF-8 do not tell their code page.
    let is_utf8 = |encoding: Encoding| encoding.kept() == Encoding::UTF_8;
    if is_utf8(sample.encoding) != is_utf8(stored.encoding) && !sample.table().is_ascii() {
        let (ours, theirs) = (String::from(sample.encoding), String::from(stored.encoding));
        return Err(Error::input(format_args!("it is in {ours}, but the stored rows are in {theirs}")));
    }
    let encoding = sample.encoding;
    let sample = Sample { encoding: stored.encoding, ..sample };
    let start = first_row(&sample, &sieve, schema, dialect)?;
    Rows::new(encoding.reader(input.open()?), start, schema, true)
}

/// Where the rows start, once it is clear that they have the stored columns.
fn first_row(sample: &Sample, sieve: &Sieve, schema: &Schema, dialect: &Dialect) -> Result<usize> {
    let stored = &sieve.description;
    let grid = Grid::of_rows(sample.table(), stored.separator, sieve.width);
    let is_new = |line: &&Line| {
        sieve.judge(&grid, **line) != Verdict::Filler && !sieve.is_in_head(&grid.text[grid.extent(**line)])
    };
    let Some(&first) = grid.lines.iter().find(is_new) else {
        return if sample.is_whole { Ok(sample.text.len()) } else { Err(no_table()) };
    };
    let fits = |line: Line| sieve.fits(&grid, line);
    if fits(first) && dialect.header_rows.is_none() {
        return Ok(sample.start + grid.extent(first).start);
    }
    let separator = dialect.separator.unwrap_or_else(|| separator::guess(sample.table()).0);
    if separator != stored.separator && grid.lines.iter().all(|line| line.width() < sieve.width) {
        let (ours, theirs) = (char::from(separator), char::from(stored.separator));
        return Err(Error::input(format_args!(
            "its cells are separated by {ours:?}, but those of the stored rows by {theirs:?}"
        )));
    }
    let layout = Layout::find(sample, &grid, stored.separator, dialect)?;
    let names: Vec<_> = schema.fields.iter().map(|field| field.name.clone()).collect();
    let has_names = stored.head.iter().any(|row| !row.cells.is_empty());
    let width = layout.spans.last().map_or(0, |span| span.end);
    let fault = match layout.names.filter(|_| has_names) {
        Some(own) if own != names && !layout.examples.is_empty() => {
            format!("it has the columns {own:?}, not {names:?}")
        }
        Some(_) => return Ok(layout.start),
        None if width != sieve.width => {
            format!("its rows have {width} cells, but the stored rows have {}", sieve.width)
        }
        None if !layout.examples.iter().any(|&line| fits(line)) => {
            format!("none of its rows fits the columns {names:?}")
        }
        None => return Ok(layout.start),
    };
    Err(Error::Input(fault))
}

/// Whether the input has the head of the `stored` file's source, and then a row of its columns.
pub(super) fn starts_alike(input: &mut Input<'_>, stored: &Schema) -> Result<bool> {
    let Some(sieve) = Description::load(stored)?.map(Sieve::new) else { return Ok(false) };
    let Ok(sample) = Sample::take(input, Some(sieve.description.encoding), 0) else { return Ok(false) };
    let head = sieve.description.head_text(None);
    let Some(body) = sample.text.strip_prefix(&head[..]) else { return Ok(false) };
    let grid = Grid::of_rows(body, sieve.description.separator, sieve.width);
    Ok(head.len() > MARK.len() || grid.lines.first().is_some_and(|&line| sieve.fits(&grid, line)))
}
