//! Which columns tell the time, and how it may be spelled.

use jiff::ToSpan;
use jiff::civil::{DateTime, date};
use shrink_format::{Column, Scalar};

use super::{Packed, pack, pack_with};
use crate::support::calendar::digits_of;
use crate::{Dialect, Options, Selection, time_axis};

const ROWS: i64 = 300;
const START: DateTime = date(2024, 5, 12).at(22, 0, 0, 0);

/// A row every ten minutes, whose last cell is its number.
fn table(header: &str, time: &str) -> String {
    let row = |row: i64| format!("{}{row}.5\n", START.checked_add((10 * row).minutes()).unwrap().strftime(time));
    header.to_owned() + &(0..ROWS).map(row).collect::<String>()
}

/// The last cells of the rows from `from` and before `to`, which count seconds.
fn between(packed: &Packed, from: i64, to: i64) -> Vec<String> {
    let schema = &packed.done.info.schema;
    let axis = time_axis(schema, None).unwrap().expect("a time");
    let ticks = |seconds: i64| Some(Scalar::Integer(i128::from(seconds) * 10_i128.pow(digits_of(axis.unit).into())));
    let selection =
        Selection::default().columns([schema.fields.len() - 1]).between(axis.clock(), ticks(from), ticks(to));
    packed.plain_of(&selection).lines().skip(1).map(str::to_owned).collect()
}

/// 13 May 2024 at noon.
const NOON: i64 = 1_715_601_600;

#[test]
fn times_in_any_columns_and_spellings_select_the_same_rows() {
    let layouts = [
        ("#YY  MM DD hh mm v\n#yr  mo dy hr mn m/s\n", "%Y %m %d %H %M "),
        ("YY,MM,DD,hh,mm,v\n", "%y,%m,%d,%H,%M,"),
        ("Day,Month,Year,Hour (UTC),Min,Sec,v\n", "%-d,%-m,%Y,%-H,%-M,0.0,"),
        ("Hour,Minute,site,Year,DOY,v\n", "%-H,%-M,a,%Y,%-j,"),
        ("id,Year,DOY,MST,v\n", "0,%Y,%-j,%H%M,"),
        ("vuosi,kk,pv,klo,v\n", "%Y,%-m,%-d,%H:%M,"),
        ("date,site,time,v\n", "%d.%m.%Y,a,%H:%M:%S,"),
        ("YYYYMMDD,HHMM,v\n", "%Y%m%d,%H%M,"),
        ("", "%Y %-j %-m %-d %-H %-M "),
        ("", "%Y,%-m,%-d,%-H,%-M,"),
        ("", "101,%Y,%-j,%H%M,"),
        ("", "%Y%m%d,%H%M%S,"),
        ("", "%Y-%m-%d %I:%M:%S %p "),
        ("start,stop,time,v\n", "2024-05-01T00:00:00,2024-06-01T00:00:00,%Y-%m-%dT%H:%M:%S,"),
        ("Date/Time,v\n", "%d %m %Y %H:%M,"),
        ("time,v\n", "%a %b %e %H:%M:%S %Y,"),
        ("time;v\n", "%a, %d %b %Y %H:%M:%S GMT;"),
        ("time;v\n", "%A, %B %-d, %Y %-I:%M %p;"),
        ("time,v\n", "%Y-%m-%d %H:%M:%S:000,"),
        ("", "%Y/%-m/%-d %-H:%-M:%-S,"),
    ];
    for (header, time) in layouts {
        let packed = pack(table(header, time));
        assert_eq!(between(&packed, NOON, NOON + 1800), ["84.5", "85.5", "86.5"], "{time}");
        assert_eq!(packed.done.info.columns[0].side_bytes, 0, "{time}");
        let bounded = pack_with(table(header, time), &Options::default().bounds("5".parse().unwrap())).unwrap();
        let schema = &bounded.done.info.schema;
        let parts = time_axis(schema, None).unwrap().unwrap().columns();
        assert!(parts.iter().all(|&column| schema.fields[column].always_exact), "{time}");
    }
}

#[test]
fn the_hour_24_ends_its_day() {
    let rows = (0..72).map(|row| format!("{},{},{row}\n", 20_240_512 + row / 24, row % 24 + 1));
    let packed = pack(format!("YYYYMMDD,HH,v\n{}", rows.collect::<String>()));
    assert_eq!(between(&packed, NOON - 12 * 3600, NOON - 10 * 3600), ["23", "24"]);
}

#[test]
fn the_times_of_decoded_columns_are_missing_where_the_parts_make_none() {
    let packed = pack(table("year,month,day,hour,minute,v\n", "%Y,%m,%d,%H,%M,"));
    let axis = time_axis(&packed.done.info.schema, None).unwrap().unwrap();
    let times =
        axis.times(&[[2024_i64, 2024], [5, 2], [13, 30], [12, 0], [0, 0]].map(|part| Column::new(part.to_vec())));
    assert_eq!((times.is_missing(0), times.is_missing(1), times.values), (false, true, vec![NOON, 0].into()));
}

#[test]
fn a_time_of_day_counts_from_midnight() {
    for (header, time) in [("Time,v\n", "%H:%M:%S.250,"), ("hour,minute,v\n", "%H,%M,")] {
        let packed = pack(table(header, time));
        assert!(time_axis(&packed.done.info.schema, None).unwrap().unwrap().is_time_of_day());
        assert_eq!(between(&packed, 12 * 3600, 12 * 3600 + 60), ["84.5", "228.5"]);
    }
}

#[test]
fn a_guess_from_values_has_a_remark_and_the_user_has_the_last_word() {
    assert!(pack(table("", "%Y,%-m,%-d,%-H,%-M,")).notices().contains("--time"));
    let given = |text: &str, names: &[&str]| {
        pack_with(text, &Options::default().dialect(Dialect::default().time(names.iter().copied())))
    };
    let scattered = table("e,d,c,b,a,v\n", "%M,%H,%d,%m,%y,");
    assert_eq!(time_axis(&pack(&scattered).done.info.schema, None).unwrap(), None);
    assert_eq!(between(&given(&scattered, &["a", "b", "c", "d", "e"]).unwrap(), NOON, NOON + 1), ["84.5"]);
    assert!(given(&scattered, &["e", "d", "v"]).err().unwrap().to_string().contains("make no time"));
    assert!(given(&scattered, &["x"]).err().unwrap().to_string().contains("no column \"x\""));
    let two = table("sent,measured,v\n", "2025-%m-%d %H:%M,%Y-%m-%d %H:%M,");
    assert_eq!(between(&given(&two, &["measured"]).unwrap(), NOON, NOON + 1), ["84.5"]);
    assert_eq!(between(&given("n,v\n60,1\n120,2\n", &["n"]).unwrap(), 100, 200), ["2"]);
}

#[test]
fn readings_that_look_like_parts_make_no_time() {
    let rows: String =
        (0..ROWS).map(|row| format!("{},{},{}\n", 2000 + row * 7 % 40, 1 + row % 12, 1 + row * 5 % 28)).collect();
    let counter: String = (1..ROWS).map(|row| format!("2048,{row},1.5\n")).collect();
    let elapsed = ["time,v\n0.5,1\n1,2\n1.5,3\n", "hour,v\n0,1\n1,2\n2,3\n"].map(str::to_owned);
    for text in [rows, counter].into_iter().chain(elapsed) {
        assert_eq!(time_axis(&pack(text).done.info.schema, None).unwrap(), None);
    }
    let daily = pack("date,min,max\n2024-05-12,3,9\n2024-05-13,4,11\n2024-05-14,2,8\n");
    assert_eq!(time_axis(&daily.done.info.schema, None).unwrap().unwrap().columns(), [0]);
}
