//! Times are given, grouped and shown in the file's zone, or in that of `--zone`.

use shrink_format::{Batch, Column, DataType, Field, Schema, TimeUnit, Writer};

use crate::support::{Folder, round_trip};

/// Midnight before the clocks of Berlin go back, 2024-10-27T00:00+02:00.
const AUTUMN: i64 = 1_729_980_000;
/// And before they go forward, 2024-03-31T00:00+01:00.
const SPRING: i64 = 1_711_839_600;

/// A row for each of 48 hours from `start`.
fn hours(start: i64, zone: &str) -> Folder {
    series(start, 3600, 48, zone)
}

/// Rows that are `seconds` apart, with their numbers.
fn series(start: i64, seconds: i64, rows: i64, zone: &str) -> Folder {
    let time = DataType::Timestamp { unit: TimeUnit::Second, zone: Some(zone.to_owned()) };
    let schema = Schema::new(vec![Field::exact("time", time), Field::exact("row", DataType::I64)]);
    let columns = [(start, seconds), (0, 1)]
        .map(|(first, step)| Column::new((0..rows).map(|row| first + row * step).collect::<Vec<i64>>()));
    let mut writer = Writer::new(Vec::new(), schema).unwrap();
    writer.write(Batch::new(columns.into())).unwrap();
    Folder::with_input(writer.finish().unwrap().0)
}

/// The start and the rows of each interval.
fn intervals(folder: &Folder, flags: &str) -> Vec<String> {
    let report: serde_json::Value =
        serde_json::from_slice(&folder.stdout(&format!("stats in --json {flags}"))).unwrap();
    let describe = |group: &serde_json::Value| format!("{} {}", group["start"].as_str().unwrap(), group["rows"]);
    report["groups"].as_array().unwrap().iter().map(describe).collect()
}

#[test]
fn intervals_follow_the_clocks_of_the_zone() {
    let (autumn, spring) = (hours(AUTUMN, "Europe/Berlin"), hours(SPRING, "Europe/Berlin"));
    assert_eq!(intervals(&autumn, "--every 1d"), ["2024-10-27T00:00:00+02:00 25", "2024-10-28T00:00:00+01:00 23"]);
    assert_eq!(intervals(&autumn, "--every 1w"), ["2024-10-21T00:00:00+02:00 25", "2024-10-28T00:00:00+01:00 23"]);
    assert_eq!(intervals(&autumn, "--every 1h")[2..4], ["2024-10-27T02:00:00+02:00 1", "2024-10-27T02:00:00+01:00 1"]);
    assert_eq!(intervals(&spring, "--every 1mo"), ["2024-03-01T00:00:00+01:00 23", "2024-04-01T00:00:00+02:00 25"]);
    assert_eq!(intervals(&spring, "--every 2h")[..2], ["2024-03-31T00:00:00+01:00 2", "2024-03-31T03:00:00+02:00 1"]);
    assert_eq!(intervals(&autumn, "--every 1d --zone UTC")[0], "2024-10-26T00:00:00Z 2");
    assert_eq!(intervals(&autumn, "--every 1d --zone -03:30")[0], "2024-10-26T00:00:00-03:30 6");
}

#[test]
fn intervals_never_overlap_however_the_clocks_change() {
    // Clocks that go back, go forward, move by half an hour, skip midnight, and skip a whole day.
    let changes = [
        ("Europe/Berlin", 1_729_990_800),
        ("Europe/Berlin", 1_711_846_800),
        ("Australia/Lord_Howe", 1_712_415_600),
        ("America/Asuncion", 1_696_132_800),
        ("Pacific/Apia", 1_325_239_200),
    ];
    for (zone, change) in changes {
        let folder = series(change - 100_200, 300, 700, zone);
        for every in ["25min", "1h", "2h", "150min", "1d", "1mo"] {
            let report = folder.stdout(&format!("stats in --json --every {every}"));
            let report: serde_json::Value = serde_json::from_slice(&report).unwrap();
            let mut next = 0;
            for group in report["groups"].as_array().unwrap() {
                let [first, last] = ["min", "max"].map(|end| group["columns"][0][end]["value"].as_u64().unwrap());
                assert_eq!([first, last + 1], [next, next + group["rows"].as_u64().unwrap()], "{zone} {every} {group}");
                next = last + 1;
            }
            assert_eq!(next, 700);
        }
    }
}

#[test]
fn a_time_without_an_offset_is_in_the_zone() {
    let folder = hours(AUTUMN, "Europe/Berlin");
    let first = |flags: &str| {
        folder.text(&format!("decompress in -o - --columns row {flags}")).lines().nth(1).map(str::to_owned)
    };
    for (flags, hour) in [
        ("--from 2024-10-27T02:00", "2"),
        ("--from 2024-10-27T12:00", "13"),
        ("--from 2024-10-27T12:00Z", "14"),
        ("--from 2024-10-27T12:00 --zone UTC", "14"),
        ("--from 1729983600", "1"),
    ] {
        assert_eq!(first(flags).as_deref(), Some(hour), "{flags}");
    }
}

#[test]
fn a_repeated_time_is_the_earlier_and_a_skipped_one_is_moved_forward() {
    let list = |start, flags: &str| intervals(&hours(start, "Europe/Berlin"), &format!("--every 1h {flags}"));
    assert_eq!(list(AUTUMN, "--from 2024-10-27T02:30")[0], "2024-10-27T02:00:00+01:00 1");
    assert_eq!(list(AUTUMN, "--to 2024-10-27T02:30").len(), 3);
    assert_eq!(list(AUTUMN, "--from 2024-10-27T02:30+01:00")[0], "2024-10-27T03:00:00+01:00 1");
    assert_eq!(list(SPRING, "--from 2024-03-31T02:00")[0], "2024-03-31T03:00:00+02:00 1");
    assert_eq!(list(SPRING, "--from 2024-03-31T02:30")[0], "2024-03-31T04:00:00+02:00 1");
}

#[test]
fn a_plot_names_its_zone_and_marks_its_hours() {
    let svg = hours(SPRING, "Europe/Berlin").text("plot in -o - --rows ..6");
    assert!(svg.contains(">time (Europe/Berlin)<") && svg.contains(">06:00<") && !svg.contains(">02:00<"));
}

#[test]
fn text_with_offsets_is_in_utc_and_says_so() {
    let folder = round_trip(b"t,x\n2024-06-01T11:00+02:00,1.5\n2024-06-01T12:00+02:00,2.5\n", "");
    assert!(folder.stderr("decompress in.shrink -o - --from 2024-06-01T12:00", 0).contains("taken as UTC"));
    let args = "decompress in.shrink -o - --from 2024-06-01T12:00 --zone +02:00";
    assert_eq!(folder.text(args) + &folder.stderr(args, 0), "t,x\n2024-06-01T12:00+02:00,2.5\n");
}

#[test]
fn an_unknown_zone_is_not_taken_for_utc() {
    let folder = hours(AUTUMN, "Mars/Olympus");
    assert!(folder.refusal("stats in --every 1d", 2).contains("\"Mars/Olympus\" is unknown"));
    assert!(folder.stderr("stats in", 0).contains("no times are shown"));
    assert_eq!(intervals(&folder, "--every 1y --zone UTC"), ["2024-01-01T00:00:00Z 48"]);
}
