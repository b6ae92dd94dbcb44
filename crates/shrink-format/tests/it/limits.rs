use shrink_format::*;

use crate::support::*;

/// A tiny file of one chunk, in which each column has notes of `integers` zeros.
fn with_notes(columns: usize, integers: usize) -> Result<Vec<u8>> {
    let column =
        Column { notes: Notes { streams: vec![vec![0; integers]], bytes: vec![0; 500] }, ..Column::new(vec![1_u8]) };
    let mut writer = Writer::new(Vec::new(), Schema::new(vec![Field::exact("", DataType::U8); columns]))?;
    writer.write(Batch::new(vec![column; columns]))?;
    Ok(writer.finish()?.0)
}

#[test]
fn notes_count_against_the_readers_limit() {
    let (file, needed) = (with_notes(3, 1000).unwrap(), 3 * (1 + 8 * 1000 + 2 * 500));
    open(&file).limit(needed).verify().unwrap();
    assert!(matches!(open(&file).limit(needed - 1).verify(), Err(Error::TooLarge { .. })));
    batches(open(&file).limit(3), &Selection::default().notes(false)).unwrap();
}

#[test]
fn the_budget_for_notes_is_shared_by_the_columns() {
    let message = with_notes(3, 3 << 22).unwrap_err().to_string();
    assert_eq!(message, "integers in the notes of a chunk: 37748736 is over the limit of 33554432");
}

#[test]
fn a_tiny_file_of_very_many_rows_is_refused_by_every_call() {
    let mut schema = Schema::new(vec![Field::exact("", DataType::U8)]);
    schema.mode = Mode::Paper;
    let file = write((schema, vec![Batch::new(vec![Column::new(vec![0_u8; 26_000_000])])]));
    assert!(file.len() < 200);
    let is_refused = |error: Option<Error>| matches!(error, Some(Error::TooLarge { size: 208_000_000, .. }));
    assert!(is_refused(decompress::<u8>(&file, Level::Finest).err()));
    assert!(is_refused(open(&file).verify().err()));
    assert!(is_refused(open(&file).segments(0).err()));
    open(&file).limit(208_000_000).segments(0).unwrap();
}
