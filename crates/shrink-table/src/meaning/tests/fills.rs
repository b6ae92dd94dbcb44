use shrink_format::{Key, KeyFill, Scalar};

use super::{minute, numbers, packed, planned, round_trip, text, within};
use crate::query::{Crossings, Figures, Query, Stats, Threshold};
use crate::{Options, Reader, Result};

/// The figures of the last column for each key, and the notices.
fn figures(reader: &mut Reader<'_>, query: &Query) -> Result<(Vec<Figures>, Vec<String>)> {
    let stats = Stats::new(reader, query, None)?;
    let mut figures = Vec::new();
    stats.for_each(reader, |group| {
        figures.extend(group.columns.last());
        Ok(())
    })?;
    Ok((figures, stats.subject().notices.clone()))
}

fn rows_below(reader: &mut Reader<'_>, query: &Query, limit: f64) -> u64 {
    let mut rows = 0;
    let crossings = Crossings::new(reader, query, &[Threshold::Below(Scalar::Float(limit))]).unwrap();
    let count = |_, stretch: crate::query::Stretch| {
        rows += stretch.count;
        Ok(())
    };
    crossings.for_each(reader, count).unwrap();
    rows
}

fn by_sensor() -> Query {
    Query { by: Some("sensor".into()), ..Query::default() }
}

/// A battery, a barometer and a thermometer. The last writes `fill` in every tenth of its rows.
fn three_sensors(fill: &str) -> String {
    text("time,sensor,value", 900, |row, noise| {
        let value = match row % 3 {
            0 => "99.0".to_owned(),
            1 => format!("{:.1}", 95.0 + 10.0 * noise),
            _ if row % 30 == 2 => fill.to_owned(),
            _ => format!("{:.1}", 20.0 + 2.0 * noise),
        };
        format!("{},{},{value}", minute(row / 3), ["a battery", "b pressure", "c temp"][row % 3])
    })
}

#[test]
fn a_fill_of_one_key_is_a_reading_for_those_that_read_it() {
    for bounds in ["0.3", "2%", "1,0"] {
        let (done, mut reader) = packed(&three_sensors("99.0"), &within(bounds)).unwrap();
        let field = &done.info.schema.fields[2];
        let readers = ["a battery", "b pressure"].map(|name| Key::Text(name.into()));
        assert_eq!(
            (&field.fills[..], &field.key_fills[..]),
            (&[][..], &[KeyFill::new(Scalar::Float(99.0), readers)][..])
        );
        assert_eq!(done.info.columns[2].summary.fills, 30);
        for level in ["base", "finest"] {
            let query = Query { level: level.parse().unwrap(), ..by_sensor() };
            let (figures, _) = figures(&mut reader, &query).unwrap();
            assert_eq!(
                figures.iter().map(|it| (it.count, it.fills)).collect::<Vec<_>>(),
                [(300, 0), (300, 0), (270, 30)]
            );
        }
        assert_eq!(rows_below(&mut reader, &by_sensor(), 200.0), 870);
    }
}

#[test]
fn a_fill_that_no_key_reads_holds_for_the_whole_column() {
    let (done, _) = packed(&three_sensors("-9999"), &within("0.3")).unwrap();
    let field = &done.info.schema.fields[2];
    assert_eq!((&field.fills[..], field.key_fills.len()), (&[Scalar::Float(-9999.0)][..], 0));
}

#[test]
fn a_constant_sensor_is_no_fill_beside_lower_ones() {
    let line =
        |row: usize, noise: f64| format!("{},s{},{:.2}", minute(row / 2), row % 2, [99.0, 20.0 + noise][row % 2]);
    let plan = planned(&text("time,sensor,value", 400, line), &within("0.05"));
    assert_eq!((plan.key.as_deref(), plan.columns[2].fill_names()), (Some("sensor"), String::new()));
}

#[test]
fn a_fill_does_not_make_a_meter_that_all_keys_share_run_backwards() {
    let mut total = 100.0;
    let meter = text("time,sensor,meter", 3000, |row, noise| {
        total += (noise * 9.0).floor() / 100.0;
        format!("{},s{},{:.2}", minute(row / 3), row % 3, if row == 1000 { -9999.0 } else { total })
    });
    let (done, back) = round_trip(&meter, &within("0.5").key(Some("sensor"))).unwrap();
    let readings: Vec<_> = numbers(&back, 2).into_iter().filter(|&value| value != -9999.0).collect();
    assert!(readings.len() == 2999 && readings.is_sorted() && done.info.columns[2].layers[0].error > 0.1);
}

fn winds() -> String {
    text("time,wind", 200, |row, noise| {
        format!("{},{:.1}", minute(row), if row % 50 == 7 { -999.0 } else { 3.0 + 8.0 * noise })
    })
}

#[test]
fn without_a_bound_a_fill_is_pointed_out_and_a_question_can_leave_it_out() {
    let (done, mut reader) = packed(&winds(), &Options::default()).unwrap();
    assert!(done.notices[0].contains("-999 in \"wind\"") && done.notices[0].contains("--missing -999"));
    let (counted, notices) = figures(&mut reader, &Query::default()).unwrap();
    assert_eq!((counted[0].count, &notices), (200, &done.notices));

    let query = Query { missing: vec![Scalar::Integer(-999)], ..Query::default() };
    let (left_out, notices) = figures(&mut reader, &query).unwrap();
    assert_eq!((left_out[0].count, left_out[0].fills, notices.len()), (196, 4, 0));
    assert!(left_out[0].min.unwrap().low.to_f64() >= 3.0);
    assert_eq!([&Query::default(), &query].map(|query| rows_below(&mut reader, query, 0.0)), [4, 0]);
}

#[test]
fn an_answer_names_the_fills_that_it_leaves_out_and_can_count_them() {
    let (_, mut reader) = packed(&winds(), &within("0.5")).unwrap();
    let (left_out, notices) = figures(&mut reader, &Query::default()).unwrap();
    assert_eq!(left_out[0].fills, 4);
    assert_eq!(notices, ["left out as fill values: -999 in \"wind\"; --no-fills counts them"]);

    let query = Query { counts_fills: true, ..Query::default() };
    let (counted, notices) = figures(&mut reader, &query).unwrap();
    let (sum, true_sum) = (counted[0].sum.unwrap(), numbers(&winds(), 1).iter().sum::<f64>());
    assert!((sum.low.to_f64() - 1e-9..=sum.high.to_f64() + 1e-9).contains(&true_sum));
    assert_eq!((counted[0].count, notices.len(), rows_below(&mut reader, &query, 0.0)), (200, 0, 4));
}

#[test]
fn a_value_that_rounding_has_hidden_cannot_be_left_out() {
    let query = Query { missing: vec![Scalar::Float(7.0)], ..Query::default() };
    let refusal = figures(&mut packed(&winds(), &within("0.5")).unwrap().1, &query).unwrap_err();
    assert!(refusal.to_string().contains("\"wind\" was rounded with 7 among its readings"), "{refusal}");
    let sevens = numbers(&winds(), 1).into_iter().filter(|&wind| wind == 7.0).count() as u64;
    let at_the_base = Query { level: crate::Level::Base, ..query };
    let (figures, _) = figures(&mut packed(&winds(), &within("0.5,0")).unwrap().1, &at_the_base).unwrap();
    assert!(sevens > 0 && figures[0].fills == 4 + sevens);
}

#[test]
fn fills_stay_fills_when_their_integers_are_widened() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let levels = text("time,level", 40, |row, noise| {
        format!("{},{}", minute(row), if row == 3 { -9999 } else { (100.0 + 90.0 * noise) as i64 })
    });
    crate::compress(std::io::Cursor::new(levels), file.as_file(), &within("2")).unwrap();
    let more = format!("{},150.5\n{},-9999\n", minute(40), minute(41));
    crate::append(file.path(), std::io::Cursor::new(more), &Options::default()).unwrap();
    let mut reader = Reader::new(file.reopen().unwrap()).unwrap();
    let query = Query { rows: Some(1..42), ..Query::default() };
    assert_eq!(figures(&mut reader, &query).unwrap().0[0].fills, 2);
    assert_eq!(rows_below(&mut reader, &query, 0.0), 0);
}

#[test]
fn a_number_in_the_title_is_missing_only_if_it_stands_apart_from_the_readings() {
    let missing = |title: &str, odd: usize| {
        let line = |row: usize, _| format!("{},{}.0", minute(row), if row % 10 == 9 { odd } else { 190 + row % 10 });
        packed(&text(&format!("{title}\ntime,level"), 100, line), &Options::default()).unwrap().0.info.columns[1]
            .summary
            .missing
    };
    assert_eq!([missing("# fill limit: 199", 199), missing("# fill value: 999", 999)], [0, 10]);
}

#[test]
fn a_fill_of_some_keys_does_not_make_many_short_keys_cost_far_more_than_their_exact_values() {
    let mut table = three_sensors("99.0");
    for row in 0..4000 {
        table += &format!("{},k{},{}.5\n", minute(300 + row / 1000), row % 1000, 20 + row % 7);
    }
    let file = |options: Options| packed(&table, &options.key(Some("sensor"))).unwrap().0.info;
    let (lossy, lossless) = (file(within("0.1")), file(Options::default()));
    assert_eq!(lossy.schema.fields[2].key_fills.len(), 1);
    // The header and the rows with the fill take some room. A series for each key would take several times the size.
    assert!(4 * lossy.bytes < 5 * lossless.bytes, "{} against {}", lossy.bytes, lossless.bytes);
}

#[test]
fn an_answer_about_keys_that_have_no_fill_names_none() {
    let (_, mut reader) = packed(&three_sensors("99.0"), &within("0.3")).unwrap();
    let mut notices = |key: &str| {
        let query = Query { keys: Some(("sensor".into(), vec![key.into()])), ..Query::default() };
        figures(&mut reader, &query).unwrap().1.len()
    };
    assert_eq!([notices("a battery"), notices("c temp")], [0, 1]);
}
