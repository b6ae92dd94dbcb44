//! Golden files whose header says how the rows tell their time. In each, row n is n quarters of an hour after
//! 2024-06-01 00:00, unless there is no time.

use anyhow::Result;
use shrink_format::{Batch, Column, DataType, Field, Schema, Text, TimeUnit};
use shrink_table::{Options, compress_batches};

use super::Folder;

const ROWS: i64 = 40;
const FIRST_SECOND: i64 = 1_717_200_000;

type Named = (&'static str, DataType, Column);

pub(super) fn add_all(folder: &Folder) -> Result<()> {
    let seconds = || (0..ROWS).map(|row| FIRST_SECOND + 900 * row);
    let integers = |name, values: Vec<i64>| (name, DataType::I64, Column::new(values));
    let of_rows = |value: fn(i64) -> i64| (0..ROWS).map(value).collect();
    let strings = |name, text: fn(i64, i64) -> String| {
        let texts: Vec<_> = (0..ROWS).map(|row| text(row / 4, row % 4 * 15)).collect();
        (name, DataType::Text, Column::new(texts.iter().map(String::as_str).collect::<Text>()))
    };
    let stamps = |name, values: Vec<i64>| {
        (name, DataType::Timestamp { unit: TimeUnit::Second, zone: None }, Column::new(values))
    };
    let floats: Vec<_> = seconds().map(|second| second as f64).collect();
    let tables: [(&str, Vec<Named>); 6] = [
        ("count", vec![integers("time", seconds().map(|second| 1000 * second).collect())]),
        ("floats", vec![("time", DataType::F64, Column::new(floats))]),
        ("strings", vec![strings("time", |hour, minute| format!("2024-06-01T{:02}:{minute:02}+02:00", hour + 2))]),
        (
            "digits",
            vec![
                integers("date", of_rows(|_| 20_240_601)),
                strings("clock", |hour, minute| format!("{hour:02}:{minute:02}")),
            ],
        ),
        (
            "parts",
            vec![
                integers("year", of_rows(|_| 2024)),
                integers("doy", of_rows(|_| 153)),
                integers("hhmm", of_rows(|row| row / 4 * 100 + row % 4 * 15)),
            ],
        ),
        ("second", vec![stamps("installed", of_rows(|_| 0)), stamps("time", seconds().collect())]),
    ];
    for (name, columns) in tables {
        folder.add(&format!("fast-time-{name}"), || file(columns, &Options::default()))?;
    }
    let no_time = Options::default().time([""; 0]);
    folder.add("fast-time-none", || file(vec![stamps("time", seconds().collect())], &no_time)).map(drop)
}

fn file(mut columns: Vec<Named>, options: &Options) -> Result<Vec<u8>> {
    columns.push((
        "level",
        DataType::F64,
        Column::new((0..ROWS).map(|row| (row * row % 7) as f64 / 4.0).collect::<Vec<_>>()),
    ));
    let schema =
        Schema::new(columns.iter().map(|(name, data_type, _)| Field::exact(*name, data_type.clone())).collect());
    let batch = Batch::new(columns.into_iter().map(|(.., column)| column).collect());
    let mut file = Vec::new();
    compress_batches(schema, |_| [Ok(batch.clone())].into_iter(), &mut file, options)?;
    Ok(file)
}
