use std::io::Cursor;

use super::{minute, packed, planned, roles_of, round_trip, text, within};
use crate::{Cause, ColumnType, DataType, DateOrder, Dialect, Error, Fault, Options, Schema, plan};

fn like(earlier: &str, options: &Options) -> Options {
    Options::default().like(&packed(earlier, options).unwrap().0.info).unwrap()
}

fn misfit(text: &str, options: &Options) -> Fault {
    match plan(Cursor::new(text), options) {
        Err(Error::Fault(fault)) if fault.cause == Cause::Misfit => *fault,
        other => panic!("{other:?}"),
    }
}

fn decisions(schema: &Schema) -> impl PartialEq + std::fmt::Debug + use<> {
    (schema.fields.clone(), schema.key, schema.mode)
}

/// Two sensors, with a fill and a status on a busy day. A calm day shows neither, and has only whole numbers.
fn day(is_busy: bool, rows: usize) -> String {
    text("time,probe,rain,status", rows, |row, noise| {
        let rain = if row % 40 == 5 { "-9999".into() } else { format!("{:.2}", (1 + 9 * (row % 2)) as f64 * noise) };
        let (rain, status) = if is_busy { (rain, row / 9 % 3) } else { ("0".into(), 0) };
        format!("{},p{},{rain},{status}.0", minute(row / 2), row % 2)
    })
}

#[test]
fn a_calm_day_is_read_as_the_busy_one_was() {
    let (busy, _) = packed(&day(true, 400), &within("2%,1%").mode(crate::Mode::Best)).unwrap();
    let (calm, back) = round_trip(&day(false, 6), &Options::default().like(&busy.info).unwrap()).unwrap();
    assert_eq!(decisions(&calm.info.schema), decisions(&busy.info.schema));
    assert_eq!(back, day(false, 6));
    assert!(calm.notices[0].starts_with("bounds of the earlier file: rain=0.19"), "{:?}", calm.notices);
    assert_ne!(
        decisions(&packed(&day(false, 6), &within("2%,1%")).unwrap().0.info.schema),
        decisions(&busy.info.schema)
    );
}

#[test]
fn other_settings_go_before_the_earlier_file() {
    let options = like(&day(true, 400), &within("0.1")).bounds("0.5".parse().unwrap()).key(None).find_fills(false);
    let plan = planned(&day(true, 400), &options);
    let columns: Vec<_> = plan.columns.iter().map(|it| (it.always_exact, it.bound_names(), it.fills.len())).collect();
    assert_eq!((plan.key, &columns[2..]), (None, &[(false, "0.5".into(), 0), (true, "0".into(), 0)][..]));
}

#[test]
fn a_bound_for_the_days_after_a_lossless_one_spares_their_codes() {
    let options = like(&day(true, 400), &Options::default()).bounds("1".parse().unwrap());
    assert_eq!(roles_of(&planned(&day(true, 400), &options)), roles_of(&planned(&day(true, 400), &within("1"))));
}

#[test]
fn a_fill_that_the_earlier_file_never_had_is_found_and_one_that_it_read_is_not() {
    let fills =
        |earlier: &Options, first: &str| planned(&day(true, 400), &like(first, earlier)).columns[2].fill_names();
    assert_eq!(fills(&within("0.1"), &day(true, 4)), "-9999");
    assert_eq!(fills(&within("0.1").find_fills(false), &day(true, 400)), "");
}

#[test]
fn the_settings_for_text_need_no_repeating_and_the_title_may_change() {
    let day = |title: &str, first: usize| {
        text(&format!("{title}when;zip;mass"), 9, |row, noise| {
            format!("0{}/02/2024;12345;1,{:03}", first + row / 5, (noise * 999.0) as u32)
        })
    };
    let dialect = Dialect::default().dates(DateOrder::MonthFirst).decimal_mark('.').unwrap();
    let options =
        like(&day("station 7\n", 1), &Options::default().dialect(dialect.column_type("zip", ColumnType::Text)));
    for title in ["station 7\n", "station 7\nserviced today\n\n", ""] {
        let plan = planned(&day(title, 3), &options);
        assert_eq!((plan.rows, plan.first_times[0].as_deref()), (9, Some("2024-03-02T00:00:00")));
        assert_eq!([&plan.columns[1].data_type, &plan.columns[2].data_type], [&DataType::Text, &DataType::I64]);
        assert_eq!(round_trip(&day(title, 3), &options).unwrap().1, day(title, 3));
    }
}

#[test]
fn integers_are_widened_for_a_later_day_and_stay_exact() {
    let day = |rain: &str| {
        text("time,temp,rain", 20, |row, noise| {
            format!("{},{noise:.2},{}", minute(row), if row == 9 { rain } else { "0" })
        })
    };
    let plan = planned(&day("0.25"), &like(&day("1"), &within("0.1")));
    assert_eq!((&plan.columns[2].data_type, plan.columns[2].always_exact), (&DataType::F64, true));
}

#[test]
fn text_that_does_not_fit_is_refused_with_its_place() {
    let options = like(&day(true, 400), &within("0.1"));
    let renamed = misfit(&day(true, 400).replace("rain", "snow"), &options);
    assert_eq!(renamed.place.column.as_deref(), Some("snow"));
    let words = text("time,probe,rain,status", 9, |row, _| format!("{},p0,word{},0.0", minute(row), "s".repeat(row)));
    let place = misfit(&words, &options).place;
    assert_eq!((place.column.as_deref(), place.row), (Some("rain"), Some(3)));
    let dates = text("time,probe,rain,status", 9, |row, _| format!("{},p0,2024-01-0{},0.0", minute(row), row + 1));
    assert_eq!(misfit(&dates, &options).place.row, Some(0));
}

#[test]
fn lines_that_name_their_values_may_have_other_ones() {
    let day = |name: &str| {
        (0..9)
            .map(|row| format!("{{\"time\":{},\"temp\":1.{row}5,\"{name}\":2.{row}5}}\n", minute(row)))
            .collect::<String>()
    };
    let plan = planned(&day("wind"), &like(&day("rain"), &within("0.1")));
    assert_eq!(plan.columns.iter().map(|column| column.bound_names()).collect::<Vec<_>>(), ["0", "0.1", "0"]);
}

/// A thermometer that writes 99 for no reading, and from the second sensor on batteries that read 99.
fn sensors(count: usize) -> String {
    text("time,sensor,value", 200 * count, |row, noise| {
        let value = match row % count {
            _ if row / count % 20 == 3 => 99.0,
            0 => 20.0 + 3.0 * noise,
            _ => 85.0 + 15.0 * noise,
        };
        format!("{},s{},{value:.1}", minute(row / count), row % count)
    })
}

#[test]
fn a_new_key_keeps_the_readings_that_are_an_earlier_keys_fill() {
    let options = within("0.05").key(Some("sensor"));
    let fills = |options: &Options| {
        let field = packed(&sensors(3), options).unwrap().0.info.schema.fields.remove(2);
        (field.fills, field.key_fills)
    };
    assert_eq!(fills(&options).1[0].except.len(), 2);
    for earlier in [1, 2] {
        assert_eq!(fills(&like(&sensors(earlier), &options)), fills(&options));
    }
}

#[test]
fn appended_rows_that_read_a_fill_are_pointed_out() {
    let file = tempfile::NamedTempFile::new().unwrap();
    crate::compress(Cursor::new(sensors(1)), file.as_file(), &within("0.05").key(Some("sensor"))).unwrap();
    let notices = |count| crate::append(file.path(), Cursor::new(sensors(count)), &Options::default()).unwrap().notices;
    assert_eq!(notices(1), [""; 0]);
    assert!(notices(2)[0].contains("among the readings of the key \"s1\""));
}

#[test]
fn settings_for_appended_rows_may_only_repeat_the_files_decisions() {
    let file = tempfile::NamedTempFile::new().unwrap();
    crate::compress(Cursor::new(sensors(1)), file.as_file(), &Options::default()).unwrap();
    let is_taken = |options: Options| crate::append(file.path(), Cursor::new(sensors(1)), &options).is_ok();
    let typed = |column_type| Options::default().dialect(Dialect::default().column_type("value", column_type));
    assert_eq!(["time", "value", "nonsense"].map(|it| is_taken(Options::default().time([it]))), [true, false, false]);
    assert_eq!([ColumnType::Decimal, ColumnType::Text].map(|it| is_taken(typed(it))), [true, false]);
}

#[test]
fn a_lossless_file_has_not_searched_for_fills() {
    let options = like(&day(true, 400), &Options::default()).bounds("0.1%".parse().unwrap());
    assert_eq!(planned(&day(true, 400), &options).columns[2], planned(&day(true, 400), &within("0.1%")).columns[2]);
}

#[test]
fn a_count_in_another_unit_is_refused() {
    let day = |factor: usize| text("time,temp", 20, |row, noise| format!("{},{noise:.2}", factor * minute(row)));
    for (earlier, later) in [(1, 1000), (1000, 1)] {
        assert_eq!(misfit(&day(later), &like(&day(earlier), &within("0.1"))).place.column.as_deref(), Some("time"));
    }
}

#[test]
fn text_is_not_taken_for_an_earlier_files_raw_numbers() {
    let raw = Options::default().dtype("f32".parse::<crate::Dtype>().unwrap());
    misfit("a,b\n1,2\n", &like("12345678", &raw));
}
