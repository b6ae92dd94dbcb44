//! Giving a file wider types.

use std::fs;

use shrink_format::*;

use crate::append::on_disk;
use crate::support::*;

fn time(unit: TimeUnit) -> DataType {
    DataType::Timestamp { unit, zone: None }
}

/// The last column is lossy, and is guided by the one before it.
fn logged(first_count: i64) -> Vec<u8> {
    let counts: Vec<i64> = walk(2000, 1).iter().map(|value| (value * 1e3) as i64 * 7919 % 1000).collect();
    let levels: Vec<f64> = counts.iter().map(|&count| count as f64 * 0.37).collect();
    let schema = Schema::new(vec![
        Field::exact("time", time(TimeUnit::Second)),
        Field::exact("count", DataType::I64),
        Field::bounded("level", DataType::F64, [bound(0.2)]),
    ]);
    let mut counts = Column::new([&[first_count], &counts[1..]].concat());
    counts.missing = Some((0..2000).map(|row| row == 5).collect());
    write((schema, vec![Batch::new(vec![Column::new((0..2000_i64).collect::<Vec<_>>()), counts, Column::new(levels)])]))
}

fn wider(file: &[u8]) -> Schema {
    let mut schema = open(file).schema().clone();
    schema.fields[0].data_type = time(TimeUnit::Millisecond);
    schema.fields[1] = Field::bounded("count", DataType::F64, []);
    schema
}

#[test]
fn every_earlier_row_stays_and_wider_ones_can_follow() {
    let original = logged(3);
    let file = on_disk(&original);
    let respell = |batch: &mut Batch| {
        assert!(matches!(batch.columns[1].values, Values::I64(_)));
        batch.columns[1].notes.bytes = b"were integers".to_vec();
        Ok(())
    };
    let appender = Appender::open(&file).unwrap().widen(wider(&original), respell).unwrap();
    let row = Batch::new(vec![Column::new(vec![2_000_500_i64]), Column::new(vec![0.25]), Column::new(vec![1.0])]);
    assert_eq!(appender.append([Ok::<_, Error>(row)]).unwrap(), 2001);

    let widened = fs::read(&file).unwrap();
    let [old, new] = [&original, &widened].map(|file| batches(open(file), &Selection::default()).unwrap());
    assert_eq!(new[0].columns[0].values, Values::I64((0..2000).map(|second| second * 1000).collect()));
    let (integers, floats) = (old[0].columns[1].values.to_f64(), new[0].columns[1].values.to_f64());
    assert!(floats[5].is_nan() && (0..2000).all(|row| row == 5 || floats[row] == integers[row]));
    assert_eq!(new[0].columns[1].notes.bytes, b"were integers");
    assert_eq!(new[0].columns[2], old[0].columns[2]);
    assert_eq!(new[1].columns[1].values, Values::F64(vec![0.25]));
    let info = open(&widened).verify().unwrap();
    assert_eq!(info.columns[0].summary.range, Some((Scalar::Integer(0), Scalar::Integer(2_000_500))));
}

#[test]
fn a_change_that_would_alter_a_value_is_refused() {
    let refusal = |original: &[u8], change: fn(&mut Schema)| {
        let (file, mut schema) = (on_disk(original), wider(original));
        change(&mut schema);
        let error = Appender::open(&file).unwrap().widen(schema, |_| Ok(())).err().unwrap();
        assert!(fs::read(&file).unwrap() == original);
        error.to_string()
    };
    assert_eq!(refusal(&logged((1 << 53) + 1), |_| ()), "column \"count\": a value does not fit F64");
    assert!(refusal(&logged(-3), |schema| schema.fields[1].data_type = DataType::U64).contains("does not fit U64"));
    assert!(refusal(&logged(3), |schema| schema.fields[2].data_type = DataType::F32).contains("not a wider one"));
    assert!(refusal(&logged(3), |schema| schema.fields[2].bounds = vec![bound(0.1)]).contains("cannot change"));
}
