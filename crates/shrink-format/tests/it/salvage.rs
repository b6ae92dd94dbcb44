use std::io::Cursor;

use shrink_format::*;

use crate::support::*;

const CHUNKS: [usize; 3] = [40, 530, 20];

/// Salvages the file, checks that the losses account for every difference from `original`, and returns them.
fn salvage(damaged: &[u8], original: &[Batch]) -> Result<Vec<Loss>> {
    let mut reader = Reader::salvage(Cursor::new(damaged))?;
    let parts: Vec<Part> = reader.read(&Selection::default())?.collect::<Result<_>>().unwrap();
    assert_eq!(reader.count(&Selection::default())?, parts.iter().map(|part| part.batch.rows() as u64).sum());
    let (losses, mut first_row) = (reader.losses(), 0);
    for batch in original {
        let is_lost = losses.iter().any(|loss| match loss {
            Loss::Rows(rows) => rows.contains(&first_row),
            Loss::End(row) => *row <= first_row,
            _ => false,
        });
        let part = parts.iter().find(|part| part.first_row == first_row);
        assert_eq!(part.is_none(), is_lost, "{losses:?}");
        for (at, (read, written)) in
            part.iter().flat_map(|part| part.batch.columns.iter().zip(&batch.columns)).enumerate()
        {
            let coarser = losses.iter().find_map(|loss| match loss {
                Loss::Accuracy { rows, column, error, .. } if rows.start == first_row && *column == at => Some(*error),
                _ => None,
            });
            match coarser {
                Some(error) => assert_within(&written.values.to_f64(), &read.values.to_f64(), error, &losses),
                None => assert_eq!(read, written),
            }
        }
        first_row += batch.rows() as u64;
    }
    Ok(losses)
}

#[test]
fn one_bad_byte_costs_at_most_its_chunk() {
    let (schema, original) = table(&CHUNKS, 1);
    let (header_end, file) = (write((schema.clone(), Vec::new())).len() - 15, write((schema, original.clone())));
    assert_eq!(salvage(&file, &original).unwrap(), []);
    let mut coarser = 0;
    for at in (4..13).chain((header_end..file.len()).step_by(5)) {
        let mut changed = file.clone();
        changed[at] ^= 0x10;
        let dropped = [&file[..at], &file[at + 1..]].concat();
        for damaged in [changed, dropped].iter().take(if at < header_end { 1 } else { 2 }) {
            let losses = salvage(damaged, &original).unwrap();
            let first_row = |loss: &Loss| match loss {
                Loss::Rows(rows) | Loss::Accuracy { rows, .. } => {
                    assert!(CHUNKS.contains(&rows.clone().count()));
                    rows.start
                }
                _ => 590,
            };
            assert!(losses.iter().all(|loss| first_row(loss) == first_row(&losses[0])), "at {at}: {losses:?}");
            coarser += losses.iter().filter(|loss| matches!(loss, Loss::Accuracy { .. })).count();
        }
    }
    assert!(coarser > 0);
}

#[test]
fn a_cut_file_gives_the_chunks_before_the_cut() {
    let (schema, original) = table(&CHUNKS, 2);
    let file = write((schema, original.clone()));
    let mut ends: Vec<_> = (0..file.len()).filter_map(|at| salvage(&file[..at], &original).ok()?.pop()).collect();
    ends.dedup();
    assert_eq!(ends, [0, 40, 570, 590].map(Loss::End));
}

#[test]
fn a_large_file_outlives_its_header() {
    let (schema, original) = table(&[9000, 9000], 3);
    let file = write((schema, original.clone()));
    for (at, losses) in
        [(0..1, vec![Loss::Header]), (20..21, vec![Loss::Header]), (0..512, vec![Loss::Header, Loss::Rows(0..9000)])]
    {
        let mut damaged = file.clone();
        damaged[at].fill(0x55);
        assert!(Reader::new(Cursor::new(&damaged)).is_err());
        assert_eq!(salvage(&damaged, &original).unwrap(), losses);
    }
}

#[test]
fn without_any_header_the_cause_is_given() {
    let mut file = write(table(&CHUNKS, 4));
    file[20] ^= 1;
    let message = |file: &[u8]| salvage(file, &[]).unwrap_err().to_string();
    assert_eq!(message(&file), "damaged in the header: the checksum does not match");
    assert_eq!(message(b"time,value\n2024-01-01,1.5\n"), "not a shrink file");
}

#[test]
fn a_flipped_version_is_told_from_a_later_format() {
    let (schema, original) = table(&CHUNKS, 5);
    let mut file = write((schema, original.clone()));
    for version in [0, 1, 3, 0x82] {
        file[4] = version;
        assert_eq!(salvage(&file, &original).unwrap(), [Loss::Header]);
    }
    // A later format would state its version in the header's body too.
    let body_end = 17 + usize::from(file[13]);
    (file[4], file[17]) = (3, 3);
    let checksum = crc32fast::hash(&file[13..body_end]);
    file[body_end..][..4].copy_from_slice(&checksum.to_le_bytes());
    assert!(salvage(&file, &[]).unwrap_err().to_string().starts_with("unknown format version 3: upgrade"));
}

#[test]
fn a_second_file_after_the_first_is_reported_and_not_mixed_in() {
    let (schema, original) = table(&[40], 6);
    let first = write((schema, original.clone()));
    let second = write(table(&[40, 40, 40], 7));
    let both = [&first[..], &second].concat();
    let losses = salvage(&both, &original).unwrap();
    let place = (first.len() as u64, second.len() as u64);
    assert!(matches!(losses[..], [Loss::Surplus { offset, bytes, .. }] if (offset, bytes) == place), "{losses:?}");
    assert_eq!(Reader::salvage(Cursor::new(&both)).unwrap().count(&Selection::default()).unwrap(), 40);
}
