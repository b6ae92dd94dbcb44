use shrink_format::Text;

use super::{minute, planned, roles_of, text, within};
use crate::Role::{Clock, Reading, Time};
use crate::query::{Query, Stats};
use crate::{
    Batch, Cause, Column, Compressed, DataType, Error, Field, Options, Plan, Reader, Result, Schema, TimeUnit,
    compress_batches, plan_batches,
};

const ROWS: usize = 60;

fn integers(name: &str, value: impl Fn(usize) -> usize) -> (Field, Column) {
    (Field::exact(name, DataType::I64), Column::new((0..ROWS).map(|row| value(row) as i64).collect::<Vec<_>>()))
}

fn strings(name: &str, cell: impl Fn(usize) -> String) -> (Field, Column) {
    let cells: Vec<_> = (0..ROWS).map(cell).collect();
    (Field::exact(name, DataType::Text), Column::new(cells.iter().map(String::as_str).collect::<Text>()))
}

fn timestamps(name: &str, value: impl Fn(usize) -> usize) -> (Field, Column) {
    (Field::exact(name, DataType::Timestamp { unit: TimeUnit::Second, zone: None }), integers(name, value).1)
}

fn typed(columns: Vec<(Field, Column)>, options: &Options) -> Result<Plan> {
    let (fields, columns): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
    plan_batches(Schema::new(fields), |_| [Ok(Batch::new(columns.clone()))].into_iter(), options)
}

#[test]
fn typed_columns_tell_the_time_that_their_text_would() {
    let iso = |row: usize| format!("2024-06-01 00:{row:02}:00");
    let tables = [
        (vec![integers("time", minute)], "2024-06-01T00:01:00Z"),
        (vec![strings("when", iso)], "2024-06-01T00:01:00"),
        (vec![integers("date", |row| 202_406_010_000 + row)], "2024-06-01T00:01:00"),
        (vec![timestamps("installed", |_| 0), strings("when", iso)], "2024-06-01T00:01:00"),
        (
            vec![integers("year", |_| 2024), integers("doy", |_| 153), integers("hhmm", |row| row)],
            "2024-06-01T00:01:00",
        ),
    ];
    for (columns, second_time) in tables {
        let typed = typed(columns, &Options::default()).unwrap();
        let names: Vec<_> = typed.columns.iter().map(|column| &column.name[..]).collect();
        let cells = |row: usize, _| typed.first_rows[row].iter().flatten().cloned().collect::<Vec<_>>().join(",");
        let as_text = planned(&text(&names.join(","), typed.first_rows.len(), cells), &Options::default());
        assert_eq!(typed.first_times[1].as_deref(), Some(second_time));
        assert_eq!((&typed.time, &typed.first_times), (&as_text.time, &as_text.first_times));
    }
}

#[test]
fn the_users_time_is_obeyed_or_refused_in_every_source() {
    let columns = || {
        vec![timestamps("sent", minute), integers("received", |row| minute(row) + 5), strings("note", |_| "a".into())]
    };
    let with_time = |names: &[&str]| typed(columns(), &Options::default().time(names.iter().copied()));
    assert_eq!(with_time(&["received"]).unwrap().first_times[0].as_deref(), Some("2024-06-01T00:00:05Z"));
    assert_eq!(with_time(&[]).unwrap().first_times, []);
    let cause = |name| if let Err(Error::Fault(fault)) = with_time(&[name]) { Some(fault.cause) } else { None };
    assert_eq!([cause("nonsense"), cause("note")], [Some(Cause::NoSuchColumn), Some(Cause::BadSetting)]);
    let for_text = Options::default().dialect(crate::Dialect::default().skip_lines(2));
    assert!(typed(columns(), &for_text).unwrap_err().to_string().contains("is for text"));
}

#[test]
fn text_can_be_told_that_it_has_no_time() {
    let plan =
        planned(&text("time,temp", 5, |row, _| format!("{},1.5", minute(row))), &Options::default().time([""; 0]));
    assert_eq!((roles_of(&plan), plan.first_times), (vec![Clock, Reading], vec![]));
}

#[test]
fn a_column_in_step_with_an_uneven_clock_is_exact_under_any_name() {
    let (mut seconds, mut energy) = (0, 0.0);
    let table = text("time,foo,energy", 300, |_, noise| {
        seconds += 1 + (noise * 997.0) as usize % 90;
        energy += noise;
        format!("{},{:.3},{energy:.3}", minute(0) + seconds, 7.0 + seconds as f64 / 60.0)
    });
    assert_eq!(roles_of(&planned(&table, &within("0.5"))), [Time, Clock, Reading]);
}

#[test]
fn a_file_that_stores_no_time_has_its_first_timestamps_that_change() {
    let (fields, columns): (Vec<_>, Vec<_>) =
        [timestamps("installed", |_| 0), timestamps("time", minute)].into_iter().unzip();
    let mut writer = shrink_format::Writer::new(Vec::new(), Schema::new(fields)).unwrap();
    writer.write(Batch::new(columns)).unwrap();
    let mut reader = Reader::new(std::io::Cursor::new(writer.finish().unwrap().0)).unwrap();
    let query = Query { from: Some("2024-06-01 00:50".parse().unwrap()), ..Default::default() };
    let selection = query.selection(&mut reader).unwrap();
    assert_eq!(reader.count(&selection).unwrap(), 10);
}

/// Compresses a table whose batches have one column each.
fn stored(field: &Field, batches: &[Column], options: &Options) -> Result<(Compressed, Reader<'static>)> {
    let mut file = Vec::new();
    let batches = |_: &Schema| batches.iter().map(|column| Ok(Batch::new(vec![column.clone()])));
    let done = compress_batches(Schema::new(vec![field.clone()]), batches, &mut file, options)?;
    Ok((done, Reader::new(std::io::Cursor::new(file))?))
}

fn daily_notices(reader: &mut Reader<'_>) -> Vec<String> {
    let query = Query { column_numbers: Some(vec![0]), ..Query::default() };
    Stats::new(reader, &query, Some("1d".parse().unwrap())).unwrap().subject().notices.clone()
}

#[test]
fn strings_that_are_no_times_are_pointed_out_or_refused() {
    let (field, plain) = strings("when", |row| format!("2024-06-01 00:{row:02}:00"));
    let zoned = strings("when", |row| format!("2024-06-02T00:{row:02}:00Z")).1;
    let (done, mut reader) = stored(&field, &[plain, zoned.clone()], &Options::default()).unwrap();
    assert!(done.notices[0].contains("60 rows") && done.notices[0].ends_with("row 60"), "{:?}", done.notices);
    assert_eq!(daily_notices(&mut reader), ["left out for lack of a time: 60 rows of the file"]);
    let refusal = stored(&field, &[zoned], &Options::default().like(&done.info).unwrap()).err().unwrap();
    assert!(refusal.to_string().contains("spelled in another way"), "{refusal}");
}

#[test]
fn a_later_date_settles_the_order_of_strings_and_none_is_needed_to_read_them() {
    let (field, early) = strings("when", |row| format!("01/02/2024 00:{row:02}"));
    let (open, mut reader) = stored(&field, std::slice::from_ref(&early), &Options::default()).unwrap();
    assert!(open.notices[0].contains("day-first or month-first"));
    assert!(crate::source::outline::Outline::of(&mut reader, None).unwrap().has_time);

    let late = strings("when", |row| format!("01/13/2024 00:{row:02}")).1;
    let (settled, mut reader) = stored(&field, &[early, late], &Options::default()).unwrap();
    assert_eq!((&settled.notices[..], &daily_notices(&mut reader)[..]), (&[][..], &[][..]));
    let as_text = planned("when\n01/02/2024 00:00\n", &Options::default().like(&settled.info).unwrap());
    assert_eq!(as_text.first_times[0].as_deref(), Some("2024-01-02T00:00:00"));
}

#[test]
fn a_declared_missing_value_is_no_time() {
    let times = (0..ROWS).map(|row| if row == 7 { -9999 } else { minute(row) as i64 });
    let (field, times) = (Field::exact("time", DataType::I64), Column::new(times.collect::<Vec<_>>()));
    let (done, mut reader) = stored(&field, &[times], &Options::default().missing(-9999_i64)).unwrap();
    assert_eq!((done.notices, done.warnings), (vec![], vec![]));
    assert!(daily_notices(&mut reader).contains(&"left out for lack of a time: 1 row of the file".to_owned()));
}

#[test]
fn the_times_of_a_days_extremes_are_not_its_own_and_digits_need_no_name() {
    let daily = text("day,low,at,high,at,gust,at", 20, |row, noise| {
        format!("2024-06-{:02},{noise:.2},05:{row:02},{noise:.3},14:{row:02},{noise:.1},09:{row:02}", row + 1)
    });
    assert_eq!(planned(&daily, &Options::default()).time, ["day"]);
    let digits = text("# gauge = 7", 20, |row, noise| format!("2018010100{row:02} {noise:.2}"));
    assert_eq!(planned(&digits, &Options::default()).first_times[1].as_deref(), Some("2018-01-01T00:01:00"));
}
