use std::fs::File;

use shrink_table::query::Query;
use shrink_table::{Reader, time_axis};

use crate::golden;

fn reader(name: &str) -> Reader<'static> {
    Reader::new(File::open(golden(&format!("format-2/fast-time-{name}.shrink"))).unwrap()).unwrap()
}

#[test]
fn each_way_of_telling_the_time_finds_the_same_rows() {
    let mut query = Query::default();
    query.from = Some("2024-06-01 01:00".parse().unwrap());
    query.to = Some("2024-06-01 02:10".parse().unwrap());
    for name in ["count", "floats", "strings", "digits", "parts", "second"] {
        let mut reader = reader(name);
        let selection = query.selection(&mut reader).unwrap();
        let wanted = reader.read(&selection).unwrap().flat_map(|part| part.unwrap().wanted).flatten();
        assert_eq!(wanted.collect::<Vec<_>>(), [4, 5, 6, 7, 8], "{name}");
    }
    assert_eq!(time_axis(reader("none").schema(), None).unwrap(), None);
}
