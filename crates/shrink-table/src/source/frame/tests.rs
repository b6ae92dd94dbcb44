use std::io::sink;

use shrink_format::{Batch, Column, DataType, Schema};

use super::Frame;
use crate::{Cause, Options, typed};

/// As Python's `json` writes it.
const STORED: &str = concat!(
    r#"F{"levels":1,"columns":[{"label":null},{"dtype":"decimal","digits":3,"places":2,"arrow":true},"#,
    r#"{"dtype":"Int64","categories":[1,100000000000000000000000],"ordered":false,"label":["\ud800",1e-07]},{}],"#,
    r#""columns_name":null,"freq":"\u00b5\u007f\ud83d\ude00","sorted_rows":2,"attrs":"{\"a\":NaN}"}"#
);

fn stored() -> (Frame, Schema) {
    let columns = [("index", DataType::F64), ("price", DataType::Text), ("code", DataType::I64), ("v", DataType::F64)];
    let frame: Frame = serde_json::from_str(&STORED[1..]).unwrap();
    let schema = frame.schema(columns.map(|(name, data_type)| (name.to_owned(), data_type))).unwrap();
    (frame, schema)
}

#[test]
fn a_description_is_written_as_python_wrote_it() {
    let (frame, mut schema) = stored();
    assert_eq!(String::from_utf8_lossy(&schema.source), STORED);
    assert_eq!(Frame::of(&schema).unwrap(), Some(frame));
    schema.fields.pop();
    assert!(Frame::of(&schema).is_err());
}

#[test]
fn a_bound_reaches_neither_the_index_nor_categories() {
    let compress = |bounds: &str| {
        let prices: shrink_format::Text = ["1.50", "2.25"].into_iter().collect();
        let columns = vec![
            Column::new(vec![0.5, 0.3]),
            Column::new(prices),
            Column::new(vec![1_i64, 1]),
            Column::new(vec![2.5, 1.7]),
        ];
        let rows = |_: &Schema| std::iter::once(Ok(Batch::new(columns.clone())));
        typed::compress_batches(stored().1, rows, sink(), &Options::default().bounds(bounds.parse().unwrap()))
    };
    let fields = compress("0.1").unwrap().info.schema.fields;
    assert_eq!(fields.iter().map(|field| field.always_exact).collect::<Vec<_>>(), [true, true, true, false]);
    let fault = compress("code=1").unwrap_err().to_fault();
    assert_eq!((fault.cause, fault.place.column.as_deref()), (Cause::BadSetting, Some("code")));
}
