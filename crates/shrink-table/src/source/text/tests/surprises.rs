//! What turns up long after the sample, in files of several blocks and chunks.

use super::{pack, pack_with};
use crate::{DataType, Options, Selection};

/// More than a chunk, and than the sample.
const ROWS: usize = 270_000;

#[test]
fn late_cells_widen_their_columns_and_strays_do_not() {
    let early = "01/02/2024 10:00:00,1,,ERR,1.5\n".repeat(ROWS);
    let late = "01/13/2024 10:00:00.25,1.5,7,1,oops\n01/13/2024 10:00:01,2\nrestart\n01/13/2024 10:00:02,2,8,2,1,x\n01/13/2024 10:00:03,2,9,3,1\n";
    let packed = pack(format!("t,a,b,c,d\n{early}{late}"));
    let types: Vec<_> = packed.done.info.schema.fields[1..].iter().map(|field| field.data_type.clone()).collect();
    assert_eq!(types, [DataType::F64, DataType::I64, DataType::I64, DataType::F64]);
    assert!(packed.notices().ends_with("1 short row, 1 long row, 1 stray line"), "{}", packed.notices());
    assert!(packed.notices().contains("270001 stray cells"), "{}", packed.notices());
    let plain = packed.plain();
    assert!(plain.starts_with("t,a,b,c,d\n2024-01-02T10:00:00,1,,ERR,1.5\n"));
    assert!(plain.contains("\n2024-01-13T10:00:00.25,1.5,7,1,oops\n2024-01-13T10:00:01,2,,,\n"));
}

#[test]
fn blocks_may_end_anywhere_and_threads_change_nothing() {
    let row = |row: usize| match row % 1000 {
        0 => format!("{row},\"a\r\n1,\"\"b\"\"\r\n\",NA\r\n\r\n# note\r\n"),
        1 if row > 200_000 => format!("{row}.5,\"{}\",+1\r\n", "x\n".repeat(row % 7 * 3000)),
        _ => format!("{row},s,{}.0\r\n", row % 7),
    };
    let text = (0..ROWS).map(row).collect::<String>() + &"\r\n".repeat(200_000);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| pack_with(&text, &Options::default()).unwrap().file)
    };
    let packed = pack(&text);
    assert!(on(1) == packed.file && on(3) == packed.file);
    assert_eq!((packed.done.info.rows, packed.notices()), (ROWS as u64, String::new()));
    let across_chunks = 261_990..262_200;
    assert!(packed.text(&Selection::default().rows(261_990..262_200)) == across_chunks.map(row).collect::<String>());
}

#[test]
fn times_that_go_on_past_a_day_are_elapsed_and_stay_text() {
    let row = |row: usize| format!("{:02}:{:02}:{:02},{}.5\n", row / 3600, row / 60 % 60, row % 60, row * 7919);
    let packed = pack((0..90_000).map(row).collect::<String>());
    assert_eq!((&packed.done.info.schema.fields[0].data_type, packed.notices()), (&DataType::Text, String::new()));
}
