//! A file of format 1 can still be trimmed, split, joined and appended to, and stays in that format.

use std::fs;
use std::io::Cursor;

use shrink_format::{Appender, Batch, Error, Level, Reader, Selection};

use crate::{FORMATS, files, golden, is_compressed};

fn open(file: &[u8]) -> Reader<'_> {
    Reader::new(Cursor::new(file)).unwrap()
}

fn batches(file: &[u8], level: Level) -> Vec<Batch> {
    open(file).read(&Selection::default().level(level)).unwrap().map(|part| part.unwrap().batch).collect()
}

/// Unlike the batches, these are equal where a value is NaN.
fn bits(batches: &[Batch]) -> Vec<Vec<u8>> {
    Batch::concat(batches).unwrap().columns.iter().map(|column| column.values.as_bytes().to_vec()).collect()
}

#[test]
fn every_golden_file_splits_and_joins_in_its_own_format() {
    for path in FORMATS.iter().flat_map(|format| files(format, is_compressed)) {
        let file = fs::read(&path).unwrap();
        let (mut base, mut residuals, mut joined) = (Vec::new(), Vec::new(), Vec::new());
        open(&file).split(&mut base, &mut residuals).unwrap();
        assert_eq!([base[4], residuals[4]], [file[4]; 2]);
        assert!(bits(&batches(&base, Level::Finest)) == bits(&batches(&file, Level::Base)), "{}", path.display());
        open(&base).join(&residuals[..], &mut joined).unwrap();
        // Joining leaves out what an interrupted append has left behind.
        assert!(joined == file || path.to_string_lossy().contains("interrupted"), "{}", path.display());
    }
}

#[test]
fn format_1_splits_to_the_bytes_that_it_always_did() {
    let (mut base, mut residuals) = (Vec::new(), Vec::new());
    open(&fs::read(golden("fast-chunks.shrink")).unwrap()).split(&mut base, &mut residuals).unwrap();
    assert!([base, residuals] == ["fast-split.shrink", "fast-split.residuals"].map(|it| fs::read(golden(it)).unwrap()));
}

#[test]
fn format_1_takes_more_rows_in_every_mode() {
    for name in ["fast-types.shrink", "best-types.shrink", "paper-types.shrink"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        fs::copy(golden(name), &path).unwrap();
        let old = batches(&fs::read(&path).unwrap(), Level::Finest);
        Appender::open(&path).unwrap().append(old.iter().cloned().map(Ok::<_, Error>)).unwrap();

        let file = fs::read(&path).unwrap();
        assert_eq!(open(&file).verify().unwrap().schema.format_version(), 1);
        assert!(bits(&batches(&file, Level::Finest)) == bits(&[old.clone(), old].concat()), "{name}");
    }
}
