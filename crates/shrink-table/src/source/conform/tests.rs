use shrink_format::{Batch, Column, DataType, Field, Schema, Text, TimeUnit, Values};

use super::Conversion;
use super::decimal::Decimal;
use crate::{Cause, Fault};

fn table(columns: &[(&str, DataType)]) -> Schema {
    Schema::new(columns.iter().map(|(name, data_type)| Field::exact(*name, data_type.clone())).collect())
}

/// Converts the second batch of a table that has the columns in the other order.
fn converted(values: impl Into<Values>, from: DataType, to: DataType) -> Result<Column, Fault> {
    let offered = table(&[("other", DataType::U8), ("v", from.clone())]);
    let mut conversion = Conversion::new(&offered, &table(&[("v", to), ("other", DataType::U8)])).unwrap();
    let batch = |column: Column| Batch::new(vec![Column::new(vec![0_u8; column.values.len()]), column]);
    let mut blank = Column { missing: Some([true; 10].into_iter().collect()), ..Column::new(Values::empty(&from)) };
    blank.values.resize(10);
    conversion.apply(batch(blank)).unwrap();
    conversion.apply(batch(Column::new(values))).map(|mut done| done.columns.remove(0)).map_err(|it| it.to_fault())
}

fn time(unit: TimeUnit, zone: Option<&str>) -> DataType {
    DataType::Timestamp { unit, zone: zone.map(str::to_owned) }
}

#[test]
fn values_are_converted_if_none_changes() {
    let whole = converted(vec![3.0, f64::NAN], DataType::F64, DataType::U8).unwrap();
    assert_eq!((whole.is_missing(1), whole.values), (true, vec![3_u8, 0].into()));
    assert_eq!(converted(vec![1_i64 << 53], DataType::I64, DataType::F32).unwrap().values, vec![2_f32.powi(53)].into());
    let (from, to) = (time(TimeUnit::Millisecond, Some("UTC")), time(TimeUnit::Second, Some("Asia/Tokyo")));
    assert_eq!(converted(vec![-2000_i64], from, to).unwrap().values, vec![-2_i64].into());
}

#[test]
fn a_value_that_would_change_is_refused_with_its_place() {
    let (seconds, nanoseconds) = (time(TimeUnit::Second, None), time(TimeUnit::Nanosecond, None));
    let faults = [
        converted(vec![1.0, 0.5], DataType::F64, DataType::I64),
        converted(vec![1.0, 0.1], DataType::F64, DataType::F32),
        converted(vec![1.0, f64::INFINITY], DataType::F64, DataType::I64),
        converted(vec![1_i8, -1], DataType::I8, DataType::U64),
        converted(vec![1, i64::MAX], DataType::I64, DataType::F64),
        converted(vec![0_i64, 1], nanoseconds.clone(), seconds.clone()),
        converted(vec![0_i64, 1 << 40], seconds, nanoseconds),
    ];
    for Fault { cause, place, .. } in faults.map(Result::unwrap_err) {
        assert_eq!((cause, place.column.as_deref(), place.row), (Cause::Misfit, Some("v"), Some(11)));
    }
}

#[test]
fn values_of_another_meaning_are_refused() {
    let wall_time = time(TimeUnit::Second, None);
    assert!(converted(vec![1_i64], wall_time.clone(), time(TimeUnit::Second, Some("UTC"))).is_err());
    assert!(converted(vec![1_i64], DataType::I64, wall_time).is_err());
    assert!(converted(vec![1_u8], DataType::Bool, DataType::U8).is_err());
    assert!(converted(Text::from_iter(["1"]), DataType::Text, DataType::F64).is_err());
}

#[test]
fn a_decimal_takes_other_places_only_without_loss() {
    let spelled = |text| Decimal::parse(text)?.spelled(5, 2);
    let fitting = ["-1.5", "0.0500", "1E+2", "-0.000", "999.99"].map(|text| spelled(text).unwrap());
    assert_eq!(fitting, ["-1.50", "0.05", "100.00", "0.00", "999.99"]);
    assert_eq!(["1000", "0.001", "1E+999999999", "NaN"].map(spelled), [None, None, None, None]);
}
