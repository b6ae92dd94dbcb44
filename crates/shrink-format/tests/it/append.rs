use std::fs;
use std::path::Path;

use shrink_format::*;
use tempfile::NamedTempFile;

use crate::support::*;

pub(crate) fn on_disk(file: &[u8]) -> NamedTempFile {
    let temporary = NamedTempFile::new().unwrap();
    fs::write(&temporary, file).unwrap();
    temporary
}

fn batch(values: &[f64]) -> Result<Batch> {
    Ok(Batch::new(vec![Column::new(values.to_vec())]))
}

fn append(path: impl AsRef<Path>, values: &[f64]) {
    Appender::open(path).unwrap().append(values.chunks(1 << 18).map(batch)).unwrap();
}

/// Checks every level against the original.
fn assert_bounds(path: impl AsRef<Path>, values: &[f64]) {
    let file = fs::read(path).unwrap();
    let info = open(&file).verify().unwrap();
    assert_within(values, &decompress(&file, Level::Base).unwrap(), info.columns[0].base.error, "base");
    for &bound in &info.schema.fields[0].bounds {
        assert_within(values, &decompress(&file, Level::Within(bound)).unwrap(), bound.get(), bound);
    }
}

#[test]
fn appends_of_any_size_keep_the_bounds_in_every_mode() {
    let values = walk(600_000, 2);
    for (mode, ends) in
        [(Mode::Fast, &[1, 9, 262_100, 262_300, 600_000][..]), (Mode::Best, &[5, 900]), (Mode::Paper, &[5, 900])]
    {
        let file = on_disk(&compress::<f64>(&[], &options(&[0.02]).mode(mode)).unwrap());
        for (start, &end) in [0].into_iter().chain(ends.iter().copied()).zip(ends) {
            append(&file, &values[start..end]);
            assert_bounds(&file, &values[..end]);
        }
        Appender::open(&file).unwrap().repack().unwrap();
        assert_bounds(&file, &values[..ends[ends.len() - 1]]);
    }
}

#[test]
fn a_lossless_table_repacks_to_the_file_of_all_its_rows() {
    let (schema, mut pieces) = table(&[300, 0, 20, 1], 3);
    pieces.iter_mut().for_each(|piece| *piece = Batch::concat(std::slice::from_ref(piece)).unwrap());
    let file = on_disk(&write((schema.clone(), pieces[..1].to_vec())));
    for piece in &pieces[1..] {
        Appender::open(&file).unwrap().append([Ok::<_, Error>(piece.clone())]).unwrap();
    }
    Appender::open(&file).unwrap().repack().unwrap();
    assert!(fs::read(&file).unwrap() == write((schema, vec![Batch::concat(&pieces).unwrap()])));
}

#[test]
fn appends_at_the_same_time_all_arrive_whole() {
    let file = on_disk(&compress::<f64>(&[], &options(&[])).unwrap());
    std::thread::scope(|scope| {
        for writer in 0..4 {
            let file = &file;
            scope.spawn(move || (0..10).for_each(|turn| append(file, &[f64::from(writer * 10 + turn); 30])));
        }
    });
    let values: Vec<f64> = decompress(&fs::read(&file).unwrap(), Level::Finest).unwrap();
    let mut runs: Vec<_> = values.chunk_by(|a, b| a == b).map(|run| (run[0] as i32, run.len())).collect();
    runs.sort_unstable();
    assert!(runs.into_iter().eq((0..40).map(|value| (value, 30))));
}

#[test]
fn a_refused_append_changes_nothing() {
    let refusal = |original: &[u8], batches: Vec<Result<Batch>>| {
        let file = on_disk(original);
        let message = Appender::open(&file).unwrap().append(batches).unwrap_err().to_string();
        assert!(fs::read(&file).unwrap() == original);
        message
    };
    let (original, mut base) = (compress(&walk(50, 4), &options(&[])).unwrap(), Vec::new());
    let (full, integers) = (walk(1 << 18, 5), Ok(Batch::new(vec![Column::new(vec![1_i32])])));
    assert!(refusal(&original, vec![batch(&full), batch(&full), integers]).contains("not of the schema's type"));
    open(&original).trim(Level::Base, &mut base).unwrap();
    assert!(refusal(&base, vec![batch(&[1.0])]).contains("has only its base"));
    let with_notes = table(&[5], 6);
    assert!(refusal(&write(with_notes.clone()), vec![Ok(with_notes.1[0].clone())]).contains("the rows have notes"));
}
