//! Whole files. When built for fuzzing, the container takes every checksum as right.

use std::io::{Cursor, sink};

use shrink_format::{Grouping, Key, Mode, Reader, Scalar, Selection, Threshold, Writer};
use shrink_table::Options;

use crate::sources::{arrays, compressed, export, texts};

const MOST_DECODED_BYTES: u64 = 1 << 17;
/// What today's writer does not make from a user's file in one go: format 1, and files that were changed afterwards.
const GOLDEN: [&[u8]; 9] = [
    include_bytes!("../../conformance/golden/fast-chunks.shrink"),
    include_bytes!("../../conformance/golden/best-chunks.shrink"),
    include_bytes!("../../conformance/golden/paper-chunks.shrink"),
    include_bytes!("../../conformance/golden/format-2/fast-keys-fills.shrink"),
    include_bytes!("../../conformance/golden/format-2/fast-time-strings.shrink"),
    include_bytes!("../../conformance/golden/format-2/fast-merged.shrink"),
    include_bytes!("../../conformance/golden/format-2/fast-packed.shrink"),
    include_bytes!("../../conformance/golden/format-2/fast-strided.shrink"),
    include_bytes!("../../conformance/golden/format-2/fast-widened.shrink"),
];

pub(crate) fn read(file: &[u8]) -> bool {
    let (all, input) = (Selection::default(), || Cursor::new(file));
    for reader in [Reader::from_stream(file), Reader::salvage(input())].into_iter().flatten() {
        let _ = reader.limit(MOST_DECODED_BYTES).read(&all).map(Iterator::count);
    }
    let Ok(mut reader) = Reader::new(input()).map(|reader| reader.limit(MOST_DECODED_BYTES)) else { return false };
    let _ = reader.segments(0);
    let _ = reader.stats(&all, &Grouping::All);
    let _ = reader.crossings(&all, Threshold::Above(Scalar::Integer(1)), None);
    let _ = reader.count(&all.clone().keys(reader.schema().key.unwrap_or(0), [Key::Integer(1)]));
    let (mut base, mut residuals) = (Vec::new(), Vec::new());
    if reader.split(&mut base, &mut residuals).is_ok() {
        let _ = Reader::new(Cursor::new(base)).and_then(|mut base| base.join(&residuals[..], sink()));
    }
    export(&mut reader);
    reader.verify().is_ok()
}

pub(crate) fn files() -> Vec<Vec<u8>> {
    let row = |row: u32| format!("{},{}\n", row * row % 1009, row * row % 1009 * 3 + row % 2);
    let similar_columns = (0..300).map(row).collect::<String>().into_bytes();
    let sources = [texts(), arrays(), vec![similar_columns]].concat();
    let file = |(source, mode): (&Vec<u8>, Mode)| {
        compressed(source, &Options::default().mode(mode).bounds("0.5,0".parse().expect("these are bounds")))
    };
    let made = sources.iter().zip([Mode::Fast, Mode::Best, Mode::Paper].into_iter().cycle()).filter_map(file);
    made.chain([200, 600].map(keyed_file).into_iter().flatten()).chain(GOLDEN.map(<[u8]>::to_vec)).collect()
}

fn keyed_file(rows: u32) -> Option<Vec<u8>> {
    let row = |row: u32| format!("{},s{},{}.5\n", row / 3, row * 2 % 3, row % 3 * 500 + row * row % 17);
    let text = "time,sensor,value\n".to_owned() + &(0..rows).map(row).collect::<String>();
    compressed(text.as_bytes(), &Options::default().key(Some("sensor")).bounds("10%,1%".parse().ok()?))
}

/// Reaches the text writer behind the compression of notes. The input picks a text, and then each four bytes change
/// the description of its source or the notes of its first chunk.
pub(crate) fn write_from_notes(bytes: &[u8]) -> bool {
    let Some((&choice, edits)) = bytes.split_first() else { return false };
    let texts = texts();
    let file = compressed(&texts[usize::from(choice) % texts.len()], &Options::default()).expect("it is a table");
    let mut reader = Reader::new(Cursor::new(file)).expect("what was written opens");
    let mut schema = reader.schema().clone();
    let Some(Ok(part)) = reader.read(&Selection::default()).ok().and_then(|mut parts| parts.next()) else {
        return false;
    };
    let mut batch = part.batch;
    for &[kind, owner, place, value] in edits.as_chunks().0 {
        let (rows, place) = (batch.rows(), usize::from(place));
        let notes = batch.columns.get_mut(usize::from(owner % 8)).map_or(&mut batch.notes, |column| &mut column.notes);
        match kind % 8 {
            0 => set(&mut schema.source, place, value),
            1 => set(&mut notes.bytes, place, value),
            2 => notes.bytes.truncate(place),
            3 => notes.streams.push(vec![value.into(); place % (rows + 2)]),
            _ => {
                notes.streams.resize(1, vec![0; rows]);
                set(&mut notes.streams[0], place % rows.max(1), i64::from(value as i8) << (kind / 4));
            }
        }
    }
    let Ok(mut writer) = Writer::new(Vec::new(), schema) else { return false };
    let Ok((file, _)) = writer.write(batch).and_then(|()| writer.finish()) else { return false };
    export(&mut Reader::new(Cursor::new(file)).expect("what was written opens"))
}

fn set<T>(items: &mut Vec<T>, place: usize, item: T) {
    match items.get_mut(place) {
        Some(slot) => *slot = item,
        None => items.push(item),
    }
}

pub(crate) fn edits() -> Vec<Vec<u8>> {
    (0..texts().len() as u8).map(|choice| vec![choice, 2, 1, 255, 0, 4, 1, 0, 0]).collect()
}
