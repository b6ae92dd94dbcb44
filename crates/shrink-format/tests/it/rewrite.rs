use shrink_format::*;

use crate::support::*;

fn split(file: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let (mut base, mut residuals) = (Vec::new(), Vec::new());
    open(file).split(&mut base, &mut residuals).unwrap();
    (base, residuals)
}

fn join(base: &[u8], residuals: &[u8]) -> Result<Vec<u8>> {
    let mut joined = Vec::new();
    open(base).join(residuals, &mut joined).map(|_| joined)
}

#[test]
fn a_trimmed_file_decodes_as_before() {
    for mode in MODES {
        let (mut schema, original) = table(&[900, 0, 300], 1);
        schema.mode = mode;
        let file = write((schema, original));
        for level in [Level::Base, Level::Within(bound(0.1)), Level::Within(bound(0.01)), Level::Finest] {
            let mut trimmed = Vec::new();
            let info = open(&file).trim(level, &mut trimmed).unwrap();
            assert_eq!(open(&trimmed).verify().unwrap(), info);
            assert!(if level == Level::Finest { trimmed == file } else { trimmed.len() < file.len() });
            let selection = Selection::default().level(level);
            assert_eq!(batches(open(&trimmed), &selection).unwrap(), batches(open(&file), &selection).unwrap());
        }
    }
}

#[test]
fn join_undoes_split() {
    for chunks in [&[][..], &[400, 0, 30]] {
        let file = write(table(chunks, 2));
        let (base, residuals) = split(&file);
        assert!(open(&base).verify().unwrap().columns[1].layers.is_empty());
        assert_eq!(join(&base, &residuals).unwrap(), file);
    }
}

#[test]
fn other_or_damaged_residuals_are_refused() {
    let (base, residuals) = split(&write(table(&[20], 3)));
    for other in [write(table(&[20], 4)), write(table(&[20, 5], 3)), compress(&[1.0], &options(&[])).unwrap()] {
        assert_eq!(join(&base, &split(&other).1).unwrap_err().to_string(), "the residuals do not belong to this base");
    }
    for at in 0..residuals.len() {
        let mut changed = residuals.clone();
        changed[at] ^= 1;
        assert!(join(&base, &changed).is_err() && join(&base, &residuals[..at]).is_err(), "at {at}");
    }
}

#[test]
fn a_file_splits_at_any_level_of_each_column() {
    let file = write(table(&[900, 0, 300], 5));
    let levels = [Level::Base, Level::Within(bound(0.1)), Level::Base, Level::Base, Level::Finest];
    let (mut kept, mut residuals) = (Vec::new(), Vec::new());
    let info = open(&file).split_at(&levels, &mut kept, &mut residuals).unwrap();
    assert_eq!(info.schema.fields.iter().map(|field| field.bounds.len()).collect::<Vec<_>>(), [1, 1, 0, 1, 1]);
    let selection = Selection::default().level(Level::Base).column_level(1, levels[1]);
    assert_eq!(batches(open(&kept), &selection).unwrap(), batches(open(&file), &selection).unwrap());
    assert!(join(&kept, &residuals).unwrap() == file);
    assert!(open(&file).split_at(&levels[1..], Vec::new(), Vec::new()).is_err());
}
