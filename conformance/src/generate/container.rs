//! Golden files for the container: chunks, notes, and files that were changed after they were written.

use std::fs;
use std::io::Cursor;
use std::path::Path;

use anyhow::{Result, ensure};
use shrink_format::{
    Appender, Batch, Bound, Column, DataType, Error, Field, Level, Mode, Notes, Reader, Schema, Text, TimeUnit,
};

use super::codecs::{guided, of_recipes};
use super::series;
use super::table::{self, Table};

const STATE: std::ops::Range<usize> = 5..13;

fn readings(mode: Mode, rows: usize) -> Table {
    of_recipes(mode, rows, &[("counter", DataType::I64, &[]), ("walk", DataType::F64, &[0.5, 0.05])])
}

/// Chunks of many rows, of one and of none, with notes.
pub(super) fn chunks(mode: Mode) -> Result<Vec<u8>> {
    let mut batches = [600, 1, 0, 70].map(|rows| readings(mode, rows).batch);
    batches[0].notes.bytes = b"# generated\n".to_vec();
    batches[0].columns[1].notes.streams = vec![vec![i64::MIN, 0, i64::MAX], Vec::new(), vec![2; 300]];
    batches[3].notes = Notes { streams: vec![(0..70).collect()], bytes: vec![0xff; 100] };
    table::file(readings(mode, 0).schema, &batches)
}

/// Large enough for a spare header, and with a dictionary that is stored relative.
pub(super) fn spare_header() -> Result<Vec<u8>> {
    let batch = |first: u32| {
        let label = |row: u32| format!("lot {} №{row}", (row + 7).wrapping_mul(0x9e37_79b9) >> 22);
        let labels: Vec<String> = (first..first + 6000).map(label).collect();
        Batch::new(vec![Column::new(labels.iter().map(String::as_str).collect::<Text>())])
    };
    let file = table::file(Schema::new(vec![Field::exact("lot", DataType::Text)]), &[batch(0), batch(18_000)])?;
    ensure!(file.windows(4).filter(|bytes| bytes == b"lot\xff").count() == 2, "the header has no copy");
    Ok(file)
}

pub(super) fn without_columns() -> Result<Vec<u8>> {
    table::file(Schema::new(Vec::new()), &[])
}

/// Of guided columns, whose sources have to keep a layer.
pub(super) fn trimmed() -> Result<Vec<u8>> {
    let mut file = Vec::new();
    Reader::new(Cursor::new(guided()?))?.trim(Level::Within(Bound::new(1.0)?), &mut file)?;
    Ok(file)
}

/// The base file and the residuals of `file`.
pub(super) fn split(file: &[u8]) -> Result<[Vec<u8>; 2]> {
    let (mut base, mut residuals) = (Vec::new(), Vec::new());
    Reader::new(Cursor::new(file))?.split(&mut base, &mut residuals)?;
    Ok([base, residuals])
}

/// Notes that suit each general compressor.
pub(super) fn packed() -> Result<Vec<u8>> {
    let word =
        |number: &f64| ["pump ", "valve ", "opened ", "closed ", "at noon\n", "again, "][number.abs() as usize % 6];
    let prose: String = series::numbers("noise", 4000, 0).iter().map(word).collect();
    let noise: Vec<u8> = series::numbers("noise", 1000, 1).iter().map(|&number| number as i8 as u8).collect();
    let far_repeat = [&noise[..], &[0; 40_000], &noise].concat();
    let batch = |bytes: &[u8]| Batch {
        notes: Notes { streams: Vec::new(), bytes: bytes.to_vec() },
        ..Batch::new(vec![Column::new(vec![1_u8])])
    };
    let batches = [b"stored", &prose.as_bytes()[..300], prose.as_bytes(), &far_repeat].map(batch);
    table::file(Schema::new(vec![Field::exact("", DataType::U8)]), &batches)
}

/// What `change` makes of a file on disk.
fn changed(file: &[u8], change: impl FnOnce(&Path) -> Result<()>) -> Result<Vec<u8>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("growing.shrink");
    fs::write(&path, file)?;
    change(&path)?;
    Ok(fs::read(path)?)
}

fn append(path: &Path, batch: Batch) -> Result<()> {
    Appender::open(path)?.append([Ok::<Batch, Error>(batch)])?;
    Ok(())
}

pub(super) fn appended() -> Result<Vec<u8>> {
    let add = |path: &Path| [40, 3].into_iter().try_for_each(|rows| append(path, readings(Mode::Fast, rows).batch));
    changed(&readings(Mode::Fast, 300).file()?, add)
}

/// Two settled chunks as one, which carries their error.
pub(super) fn merged() -> Result<Vec<u8>> {
    changed(&readings(Mode::Fast, 600).file()?, |path| {
        append(path, readings(Mode::Fast, 200).batch)?;
        Appender::open(path)?.repack()?;
        ensure!(Reader::new(fs::File::open(path)?)?.info()?.chunks == 1, "the chunks were not merged");
        Ok(())
    })
}

/// Each kind of widening, one of them in a column that guides another.
pub(super) fn widened() -> Result<Vec<u8>> {
    let time = |unit| DataType::Timestamp { unit, zone: None };
    let noise = series::numbers("noise", 600, 0);
    let mut table = Table::new(Mode::Fast);
    table.add(
        "time",
        &time(TimeUnit::Second),
        &[],
        series::column(&series::numbers("counter", 600, 0), &DataType::I64),
    );
    table.add("count", &DataType::I16, &[], series::column_with_holes(&noise, &DataType::I16, 0));
    table.add("guided", &DataType::I16, &[2.0, 0.0], series::column(&noise, &DataType::I16));
    table.add("level", &DataType::F32, &[0.5], series::column(&series::numbers("walk", 600, 1), &DataType::F32));
    changed(&table.file()?, |path| {
        let appender = Appender::open(path)?;
        let mut schema = appender.schema().clone();
        let types = [time(TimeUnit::Millisecond), DataType::F64, DataType::I64, DataType::F64];
        schema.fields.iter_mut().zip(types).for_each(|(field, wider)| field.data_type = wider);
        schema.fields[1] = Field::bounded("count", DataType::F64, [Bound::new(0.1)?]);
        appender.widen(schema, |_| Ok(()))?;
        Ok(())
    })
}

/// A file as an interrupted append leaves it, put together by the format's description: with scrap after its end, or
/// with its index in a journal.
pub(super) fn interrupted(has_journal: bool) -> Result<Vec<u8>> {
    const GAP: u8 = 7;
    let mut file = readings(Mode::Fast, 100).file()?;
    let index_bytes = 4 + u32::from_le_bytes(file[file.len() - 4..].try_into()?) as usize;
    let journal = file.split_off(file.len() - if has_journal { index_bytes } else { 0 });
    let mut state = (file.len() as u64).to_le_bytes();
    state[6] = if has_journal { GAP } else { 0 };
    state[7] = state.iter().fold(0, |check, byte| check ^ byte);
    file[STATE].copy_from_slice(&state);
    file.extend([0xa5; 1 << GAP]);
    if has_journal {
        file.extend((journal.len() as u64).to_le_bytes().into_iter().chain(journal));
    }
    Ok(file)
}
