use std::io::Cursor;
use std::ops::Range;

use shrink_format::*;

use crate::support::*;

/// After the magic, the version and the state.
const HEADER_OFFSET: usize = 13;

fn readers(file: &[u8]) -> [Result<Reader<'_>>; 2] {
    [Reader::new(Cursor::new(file)), Reader::from_stream(file)]
}

const LEVELS: [Level; 2] = [Level::Base, Level::Finest];

/// `intact` has the batches of each of [`LEVELS`].
fn assert_noticed(damaged: &[u8], intact: &[Vec<Batch>], what: &str) {
    for reader in readers(damaged) {
        assert!(reader.and_then(|mut reader| reader.verify()).is_err(), "{what} passed");
    }
    for (level, intact) in LEVELS.into_iter().zip(intact) {
        for reader in readers(damaged) {
            if let Ok(read) = reader.and_then(|reader| batches(reader, &Selection::default().level(level))) {
                assert_eq!(&read, intact, "{what} was misread");
            }
        }
    }
}

#[test]
fn every_changed_byte_and_every_truncation_is_noticed() {
    for mode in MODES {
        let (mut schema, original) = table(&[12, 3], 1);
        schema.mode = mode;
        let file = write((schema, original));
        let intact = LEVELS.map(|level| batches(open(&file), &Selection::default().level(level)).unwrap());
        for at in 0..file.len() {
            assert_noticed(&file[..at], &intact, &format!("a cut at {at}"));
            for flip in [0x01, 0xff] {
                let mut changed = file.clone();
                changed[at] ^= flip;
                assert_noticed(&changed, &intact, &format!("a change at {at}"));
            }
        }
        assert_noticed(&[&file[..], &[0]].concat(), &intact, "an extra byte");
        assert_noticed(&file.repeat(2), &intact, "a second file");
    }
}

#[test]
fn the_error_says_where_and_the_base_outlives_a_layer() {
    let mut file = compress(&walk(5000, 2), &options(&[])).unwrap();
    let (base, at) = (decompress::<f64>(&file, Level::Base).unwrap(), file.len() - 100);
    file[at] ^= 1;
    assert_eq!(
        decompress::<f64>(&file, Level::Finest).unwrap_err().to_string(),
        "damaged in layer 1 of column \"\", rows 0..5000: the checksum does not match"
    );
    assert_eq!(decompress::<f64>(&file, Level::Base).unwrap(), base);
}

/// The length and the body of the frame that starts at `start`.
fn frame_at(file: &[u8], start: usize) -> Range<usize> {
    start..start + 4 + u32::from_le_bytes(file[start..start + 4].try_into().unwrap()) as usize
}

fn with_valid_checksum(file: &[u8], frame: &Range<usize>, at: usize, byte: u8) -> Vec<u8> {
    let mut file = file.to_vec();
    file[at] = byte;
    let checksum = crc32fast::hash(&file[frame.clone()]);
    file[frame.end..frame.end + 4].copy_from_slice(&checksum.to_le_bytes());
    file
}

#[test]
fn wrong_metadata_behind_a_valid_checksum_never_panics() {
    let file = write(table(&[12], 3));
    let header = frame_at(&file, HEADER_OFFSET);
    let mut refused = 0;
    for frame in [frame_at(&file, header.end + 4), header] {
        for at in frame.start + 4..frame.end {
            for byte in [0, 1, 2, 9, 250, 253] {
                let file = with_valid_checksum(&file, &frame, at, byte);
                refused +=
                    readers(&file).into_iter().filter_map(|reader| reader.and_then(|mut r| r.verify()).err()).count();
            }
        }
    }
    assert!(refused > 0);
}

#[test]
fn a_newer_file_asks_for_an_upgrade() {
    let file = compress(&[7_u8], &options(&[])).unwrap();
    let message = |file: &[u8]| decompress::<u8>(file, Level::Finest).unwrap_err().to_string();
    let mut newer = file.clone();
    newer[4] = 3;
    assert!(message(&newer).starts_with("unknown format version 3: upgrade"));

    // The length takes 4 bytes. The tag, the packing, the first row, the rows and the column's flags take one each.
    let directory = frame_at(&file, frame_at(&file, HEADER_OFFSET).end + 4);
    let newer = with_valid_checksum(&file, &directory, directory.start + 10, 200);
    assert!(message(&newer).starts_with("unknown codec 200: upgrade"), "{}", message(&newer));
    let tagged = with_valid_checksum(&file, &directory, directory.start + 4, 2);
    assert!(message(&tagged).starts_with("unknown content in the chunk"), "{}", message(&tagged));
    assert_eq!(message(b"time,value\n"), "not a shrink file");
}
