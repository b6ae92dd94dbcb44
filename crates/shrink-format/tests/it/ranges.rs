//! Reading from a store in which every read is a request.

use std::io;
use std::ops::Range;
use std::sync::Mutex;

use shrink_format::*;

use crate::support::*;

struct Store<'a> {
    file: &'a [u8],
    requests: &'a Mutex<Vec<Range<u64>>>,
    /// Answers are cut to this length.
    most_bytes: usize,
}

impl RangeSource for Store<'_> {
    fn size(&mut self) -> io::Result<u64> {
        Ok(self.file.len() as u64)
    }

    fn fetch(&mut self, range: Range<u64>) -> io::Result<Vec<u8>> {
        self.requests.lock().unwrap().push(range.clone());
        Ok(self.file[range.start as usize..range.end as usize].iter().copied().take(self.most_bytes).collect())
    }
}

/// The number of requests and of their bytes.
fn cost(file: &[u8], selection: &Selection) -> (usize, u64) {
    let requests = Mutex::default();
    let reader = Reader::from_ranges(Store { file, requests: &requests, most_bytes: usize::MAX }).unwrap();
    assert_eq!(batches(reader, selection).unwrap(), batches(open(file), selection).unwrap());
    let requests = requests.into_inner().unwrap();
    (requests.len(), requests.iter().map(|range| range.end - range.start).sum())
}

#[test]
fn only_what_is_asked_for_is_requested_and_neighbours_together() {
    let field = Field::bounded("", DataType::F64, [0.1, 0.01, 0.0].map(bound));
    let batch = |first: u64| Batch::new((first..first + 12).map(|seed| Column::new(walk(20_000, seed))).collect());
    let file = write((Schema::new(vec![field; 12]), vec![batch(0), batch(12)]));

    // The header, the index, and for each chunk its directory and one run of blocks.
    let (requests, bytes) = cost(&file, &Selection::default());
    assert!(requests <= 8 && bytes < file.len() as u64 + 20_000, "{requests} requests for {bytes} bytes");
    let (requests, bytes) = cost(&file, &Selection::default().columns([7]).level(Level::Within(bound(0.1))));
    assert!(requests <= 8 && bytes < file.len() as u64 / 12, "{requests} requests for {bytes} bytes");
    assert_eq!(cost(&write(table(&[20, 3], 1)), &Selection::default()).0, 1);
}

#[test]
fn a_short_answer_is_an_error() {
    let file = write(table(&[20], 2));
    let error = Reader::from_ranges(Store { file: &file, requests: &Mutex::default(), most_bytes: 100 }).err().unwrap();
    assert_eq!(error.to_string(), format!("asked for bytes 0..{} and got 100 bytes", file.len()));
}
