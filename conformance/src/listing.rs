//! What a file decodes to, in the form of the `.expected` files.

use std::io::Cursor;

use anyhow::Result;
use shrink_format::{Column, Field, Level, Notes, Reader, Scalar, Selection, Summary, Values};

const SHOWN_VALUES: usize = 3;

pub(crate) fn of(file: &[u8]) -> Result<String> {
    let mut reader = Reader::new(Cursor::new(file))?;
    reader.verify()?;
    let chunks: Vec<_> = reader.read(&Selection::default())?.collect::<Result<_, _>>()?;
    let mut lines: Vec<Vec<String>> = Vec::new();
    for chunk in &chunks {
        let rows = format!("rows {}..{}", chunk.first_row, chunk.first_row + chunk.batch.rows() as u64);
        lines.push([rows].into_iter().chain(notes(&chunk.batch.notes).map(|line| format!("  {line}"))).collect());
    }
    for (number, field) in reader.schema().fields.clone().iter().enumerate() {
        let title = format!("  column {number} {}", field.name);
        lines.iter_mut().for_each(|lines| lines.push(title.trim_end().to_owned()));
        for (name, level) in levels(field) {
            // One column at a time, so that a guide's sources have to be fetched on its account.
            for (part, lines) in reader.read(&Selection::default().columns([number]).level(level))?.zip(&mut lines) {
                lines.push(format!("    {name} {}", values(&part?.batch.columns[0].values)));
            }
        }
        // The listings of format 1 were fixed without the summaries.
        if reader.schema().format_version() > 1 {
            for ((_, figures), lines) in reader.summaries(number)?.iter().zip(&mut lines) {
                lines.push(format!("    {}", summary(figures)));
            }
        }
        for (chunk, lines) in chunks.iter().zip(&mut lines) {
            lines.extend(beside_values(&chunk.batch.columns[number]).map(|line| format!("    {line}")));
        }
    }
    Ok(lines.concat().into_iter().map(|line| line + "\n").collect())
}

pub(crate) fn levels(field: &Field) -> Vec<(String, Level)> {
    let base = (!field.always_exact).then(|| ("base".to_owned(), Level::Base));
    let level = if field.pointwise { Level::Pointwise } else { Level::Within };
    let coarse = (1..field.bounds.len()).map(|at| (format!("bound {at}"), level(field.bounds[at - 1])));
    base.into_iter().chain(coarse).chain([("finest".to_owned(), Level::Finest)]).collect()
}

fn summary(summary: &Summary) -> String {
    let end = |end: Scalar| match end {
        // Either zero may be the least of both.
        Scalar::Float(number) => format!(" {:016x}", (number + 0.0).to_bits()),
        Scalar::Integer(number) => format!(" {number}"),
    };
    let range = summary.range.map_or(String::new(), |(least, greatest)| end(least) + &end(greatest));
    format!("summary {} {} {}{range}", summary.missing, summary.non_finite, summary.fills)
}

fn values(values: &Values) -> String {
    let mut bytes = values.as_bytes().to_vec();
    let width = values.width() as usize;
    if cfg!(target_endian = "big") {
        bytes.chunks_mut(width).for_each(<[u8]>::reverse);
    }
    let hex = |value: &[u8]| value.iter().rev().map(|byte| format!("{byte:02x}")).collect();
    let shown: Vec<String> = bytes.chunks(width).take(SHOWN_VALUES).map(hex).collect();
    [vec![digest(bytes)], shown].concat().join(" ")
}

fn beside_values(column: &Column) -> impl Iterator<Item = String> {
    let missing = column.missing.iter().filter(|mask| mask.any());
    let missing = missing.map(|mask| format!("missing {}", digest(mask.iter().by_vals().map(u8::from))));
    let dictionary = match &column.values {
        Values::Text(text) => Some(digest(text.dictionary.iter().flat_map(|entry| entry.bytes().chain([0xff])))),
        _ => None,
    };
    missing.chain(dictionary.map(|digest| format!("dictionary {digest}"))).chain(notes(&column.notes))
}

fn notes(notes: &Notes) -> impl Iterator<Item = String> {
    let stream = |stream: &Vec<i64>| format!("notes stream {}", digest(stream.iter().flat_map(|it| it.to_le_bytes())));
    let bytes = (!notes.is_empty()).then(|| format!("notes bytes {}", digest(notes.bytes.iter().copied())));
    notes.streams.iter().map(stream).chain(bytes)
}

fn digest(bytes: impl IntoIterator<Item = u8>) -> String {
    format!("{:08x}", crc32fast::hash(&bytes.into_iter().collect::<Vec<_>>()))
}
