//! Ranges, statistics and plots.

use insta::assert_snapshot;
use serde_json::Value;

use crate::support::{Folder, npy, round_trip, wave};

/// The clock goes back once, and one time repeats.
const LOG: &str = "\
time,temp,state
2024-05-31 23:30:00,10.5,on
2024-06-01 00:00:00,31.5,on
2024-06-01 01:00:00,32.0,off
2024-06-01 00:30:00,,off
2024-06-01 00:30:00,12.5,on
2024-06-03 02:00:00,30.25,on
";

fn lines(numbers: &[usize]) -> String {
    numbers.iter().map(|&number| format!("{}\n", LOG.lines().nth(number).unwrap())).collect()
}

#[test]
fn ranges_follow_the_times_wherever_they_stand() {
    let folder = round_trip(LOG.as_bytes(), "");
    let read = |flags: &str| folder.text(&format!("decompress in.shrink -o - {flags}"));
    assert_eq!(read("--rows 1..3"), lines(&[0, 2, 3]));
    assert_eq!(read("--rows 5..99"), lines(&[0, 6]));
    assert_eq!(read("--from 2024-06 --to 2024-06-01T01:00"), lines(&[0, 2, 4, 5]));
    assert_eq!(read("--from 2024-06-01T00:00:00.5 --rows ..5"), lines(&[0, 3, 4, 5]));
    assert_eq!(read("--to 1717200000"), lines(&[0, 1]));
    assert_eq!(read("--from 2030"), lines(&[0]));
    assert_eq!(read("--columns state,temp --from 2024-06-02"), "state,temp\non,30.25\n");
}

#[test]
fn reports() {
    let folder = round_trip(LOG.as_bytes(), "");
    let flags = [
        "",
        "--every 1h",
        "--every 1w",
        "--every 1mo",
        "--every 4",
        "--every 1h --from 2030",
        "--above 30 --below 11",
        "--above 99",
        "--above 31 --json",
        "--every 1mo --json",
        "--every 1d --by state",
        "--by state --where state=off --json",
        "--above 30 --by state",
    ];
    assert_snapshot!(
        flags.map(|flags| format!("$ {flags}\n{}", folder.text(&format!("stats in.shrink {flags}")))).concat()
    );
}

#[test]
fn printed_intervals_hold_the_original_figures_even_from_a_base_alone() {
    let values = wave(3000);
    let folder = Folder::with_input(values.iter().map(|value| format!("{value}\n")).collect::<String>());
    folder.stdout("compress in -e 0.001 --base-error 2");
    folder.stdout("trim in.shrink -e base -o base");
    for file in ["base", "in.shrink -e 0.001"] {
        let json: Value = serde_json::from_str(&folder.text(&format!("stats {file} --every 100 --json"))).unwrap();
        let table = folder.text(&format!("stats {file} --every 100"));
        assert_eq!(table.lines().count(), 31);
        for (at, (rows, line)) in values.chunks(100).zip(table.lines().skip(1)).enumerate() {
            let extremes = [f64::min, f64::max].map(|pick| rows.iter().copied().reduce(pick).unwrap());
            // Each figure with its margin, which is 0 where none is shown.
            let mut printed: Vec<[f64; 2]> = Vec::new();
            for word in line.split_whitespace().skip(4) {
                match word.strip_prefix('±') {
                    Some(margin) => printed.last_mut().unwrap()[1] = margin.parse().unwrap(),
                    None => printed.push([word.parse().unwrap(), 0.0]),
                }
            }
            let sum = rows.iter().sum::<f64>();
            let truths = [("min", extremes[0]), ("max", extremes[1]), ("mean", sum / 100.0), ("sum", sum)];
            for ((name, truth), shown) in truths.into_iter().zip(printed) {
                let [low, high] =
                    ["low", "high"].map(|end| json["groups"][at]["columns"][0][name][end].as_f64().unwrap());
                assert!(low <= truth && truth <= high && (shown[0] - truth).abs() <= shown[1], "{name} in {line}");
                assert!(file == "base" || name == "sum" || shown[1] < 0.002);
            }
        }
    }
    assert!(folder.text("stats base --above 10").contains("uncertain"));
}

#[test]
fn undecided_dates_are_asked_about_and_then_obeyed() {
    let folder = round_trip(b"day,n\n01/02/2024,1.5\n02/01/2024,2.5\n", "");
    assert!(folder.refusal("stats in.shrink --from 2024-02", 2).contains("--dates"));
    for (order, row) in [("day-first", "1.5"), ("month-first", "2.5")] {
        let read = folder.text(&format!("decompress in.shrink -o - --from 2024-02 --columns n --dates {order}"));
        assert_eq!(read, format!("n\n{row}\n"));
        let months = folder.text(&format!("stats in.shrink --every 1mo -e 0 --dates {order}"));
        assert!(months.lines().any(|line| line.starts_with("2024-02-01") && line.ends_with(row)), "{months}");
        assert!(folder.text(&format!("plot in.shrink -o - --dates {order}")).contains(">Jan "));
    }
}

/// The words of a report, a line at a time and without its headings.
fn report(folder: &Folder, flags: &str) -> Vec<String> {
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    folder.text(&format!("stats in.shrink {flags}")).lines().skip(1).map(words).collect()
}

#[test]
fn a_lossless_file_gives_exact_figures_beside_a_flood() {
    let flow = |day: i32| if day == 45 { 60_000.5 } else { 40.0 + f64::from(day * 7 % 23) / 10.0 };
    let line =
        |day: i32| format!("{}-{:02}-{:02},{:.1}\n", 2024 + day / 336, day / 28 % 12 + 1, day % 28 + 1, flow(day));
    let folder = round_trip(format!("date,flow\n{}", (0..1000).map(line).collect::<String>()).as_bytes(), "");
    assert_eq!(report(&folder, "--every 1mo")[0], "2024-01-01T00:00:00 flow 28 0 40 42.2 41.07142857 1150");
    assert!(report(&folder, "--every 1mo -e base")[0].contains('±'));
}

#[test]
fn a_threshold_and_a_mean_are_in_the_type_of_the_column() {
    let bytes: Vec<u8> = [20.0_f32, 20.2, 20.1].iter().flat_map(|value| value.to_le_bytes()).collect();
    let folder = round_trip(&npy("<f4", "False", "(3,)", &bytes), "");
    assert!(report(&folder, "")[0].ends_with("3 0 20 20.2 20.1 60.3"));
    assert_eq!(folder.text("stats in.shrink --above 20.2"), "no stretches\n");
}

/// Keeping all the groups would take several times the limit.
#[cfg(target_os = "linux")]
#[test]
fn a_group_for_every_second_is_streamed_in_flat_memory() {
    use std::io::{BufRead, BufReader};

    use shrink_format::{Batch, Column, DataType, Field, Schema, TimeUnit, Writer};

    const ROWS: i64 = 1_000_000;
    const MOST_KILOBYTES: u64 = 200_000;
    let time = DataType::Timestamp { unit: TimeUnit::Second, zone: None };
    let schema = Schema::new(vec![Field::exact("time", time), Field::exact("n", DataType::I64)]);
    let mut writer = Writer::new(Vec::new(), schema).unwrap();
    for start in (0..ROWS).step_by(100_000) {
        writer.write(Batch::new(vec![Column::new((start..start + 100_000).collect::<Vec<_>>()); 2])).unwrap();
    }
    let folder = Folder::with_input(writer.finish().unwrap().0);
    let mut child =
        folder.command("stats in --every 1s --threads 2").stdout(std::process::Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    // The command cannot end while its last lines are unread, so its peak of memory can still be looked up.
    assert!(lines.nth(990_001).unwrap().starts_with("1970-01-12T11:00:00"));
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    assert!(peak.trim_end_matches("kB").trim().parse::<u64>().unwrap() < MOST_KILOBYTES, "{peak}");
    assert_eq!(lines.count(), 9_999);
    assert!(child.wait().unwrap().success());
}

#[test]
fn ten_digits_are_an_hour_or_a_unix_time_by_what_the_file_holds() {
    let first = |folder: &Folder, from: &str| {
        folder.text(&format!("decompress in.shrink -o - --columns n --from {from}")).lines().nth(1).map(str::to_owned)
    };
    let now = round_trip(b"time,n\n2024-06-01 11:00,1\n2024-06-01 12:00,2\n2024-06-01 13:00,3\n", "");
    for from in ["2024060112", "202406011200", "20240601120000", "1717243200", "12:00"] {
        assert_eq!(first(&now, from).as_deref(), Some("2"), "{from}");
    }
    assert_eq!(first(&now, "@2024060112"), None);
    let later = round_trip(b"time,n\n2034-02-20 00:00,1\n2034-02-21 00:00,2\n", "");
    assert_eq!(first(&later, "2024060112").as_deref(), Some("2"));
    let both = round_trip(b"time,n\n2020-01-01 00:00,1\n2040-01-01 00:00,2\n", "");
    assert!(
        both.refusal("stats in.shrink --from 2024060112", 2).contains("2024-06-01T12:00:00, or the Unix time 2034")
    );
}

#[test]
fn times_of_day_select_and_group() {
    let rows: String = (0..6).map(|row| format!("08:{:02}:{:02}.250,{row}.5\n", row / 2 + 1, row % 2 * 30)).collect();
    let folder = round_trip(format!("Time,rpm\n{rows}").as_bytes(), "");
    let read = folder.text("decompress in.shrink -o - --from 8:02 --to 08:02:30.3");
    assert_eq!(read, "Time,rpm\n08:02:00.250,2.5\n08:02:30.250,3.5\n");
    assert_eq!(report(&folder, "--every 1min --from 08:03"), ["08:03:00 rpm 2 0 4.5 5.5 5 10"]);
    assert!(folder.refusal("stats in.shrink --from 2024-06-01", 2).contains("no date"));
    assert!(!folder.text("plot in.shrink -o -").contains("1970"));
}

#[test]
fn a_time_in_several_columns_selects_and_groups() {
    let rows: String = (0..72).map(|hour| format!("2024,5,{},{},{hour}.5\n", 13 + hour / 24, hour % 24)).collect();
    let folder = round_trip(format!("Year,Month,Day,Hour,Temp\n{rows}").as_bytes(), "");
    assert_eq!(
        report(&folder, "--every 1d --from 2024-05-14T12:00 --to 2024-05-15T02:00"),
        ["2024-05-14T00:00:00 Temp 12 0 36.5 47.5 42 504", "2024-05-15T00:00:00 Temp 2 0 48.5 49.5 49 98"]
    );
    assert_eq!(
        report(&folder, "--columns Temp --above 71"),
        ["Temp above 71..72 2024-05-15T23:00:00 2024-05-15T23:00:00 certain"]
    );
    let svg = folder.text("plot in.shrink -o -");
    assert!(svg.contains(">2024-05-14<") && svg.contains(">Temp<") && !svg.contains(">Year<"));
}

#[test]
fn keys_are_selected_and_get_panels_of_their_own() {
    let line = |row: usize| {
        let (minute, sensor) = (row / 3, row % 3);
        format!("2024-05-13 {:02}:{:02},s{sensor},{}.5\n", minute / 60, minute % 60, sensor * 1000 + minute * 7 % 11)
    };
    let folder = round_trip(format!("time,sensor,value\n{}", (0..900).map(line).collect::<String>()).as_bytes(), "");
    let read = folder.text("decompress in.shrink -o - --where sensor=s2,s0 --to 00:01");
    assert_eq!(read, format!("time,sensor,value\n{}{}", line(0), line(2)));
    assert_eq!(report(&folder, "--by sensor --rows ..6")[1], "s1 value 2 0 1000.5 1007.5 1004 2008");
    let svg = folder.text("plot in.shrink -o - --by sensor --where sensor=s1,s2");
    assert!(svg.contains(">value, sensor s1<") && svg.contains(">value, sensor s2<") && !svg.contains("s0"));
}

#[test]
fn fill_values_are_counted_apart_and_not_drawn() {
    let line = |row: i32| if row % 100 == 50 { "-9999.0\n".to_owned() } else { format!("{}.5\n", row % 4) };
    let folder = round_trip(format!("level\n{}", (0..400).map(line).collect::<String>()).as_bytes(), "-e 0.1,0");
    assert_eq!(report(&folder, "--rows 48..52"), ["level 3 0 1 0.5 3.5 1.83333333 5.5"]);
    assert_eq!(folder.text("stats in.shrink --below 0"), "no stretches\n");
    let svg = folder.text("plot in.shrink -o -");
    assert!(svg.contains(">3<") && svg.matches("stroke-linejoin").count() == 5);
}

#[test]
fn wrong_questions() {
    let folder = round_trip(LOG.as_bytes(), "");
    folder.write("bare", "1.5\n");
    folder.stdout("compress bare");
    let commands = [
        "stats in.shrink --rows 5..2",
        "stats in.shrink --from soon",
        "stats in.shrink --from 202413011230",
        "stats in.shrink --from 2024070112",
        "stats in.shrink --from 08:02",
        "stats in.shrink --by temp",
        "stats in.shrink --where state",
        "stats in.shrink --from 2024-06-01T12:00[Asia/Tokyo]",
        "stats in.shrink --from 2024 --zone UTC",
        "stats in.shrink --zone UTC+2",
        "stats in.shrink --from 2025 --to 2024",
        "stats in.shrink --from 2024-06-01T00:00Z",
        "stats in.shrink --columns wind",
        "stats in.shrink --columns temp,temp",
        "stats in.shrink --columns state --above 1",
        "stats in.shrink --every 0h",
        "stats in.shrink --every 5ms",
        "stats bare.shrink --every 1h",
        "stats bare.shrink --from 2024",
        "plot in.shrink -o out.jpg",
        "plot in.shrink -o out.svg --columns state",
    ];
    assert_snapshot!(
        commands.map(|args| format!("$ {args}\n{}\n", folder.refusal(args, 2).lines().next().unwrap())).concat()
    );
}

fn array(values: &[f64]) -> Folder {
    let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
    round_trip(&npy("<f8", "False", &format!("({},)", values.len()), &bytes), "")
}

#[test]
fn a_plot_keeps_a_spike_among_many_values() {
    let mut values = vec![0.0; 300_000];
    values[123_457] = 1.0;
    let svg = array(&values).text("plot in.shrink -o -");
    let line = svg.lines().find(|line| line.contains("stroke-linejoin")).unwrap().split('\'').nth(1).unwrap();
    let numbers: Vec<f64> = line[1..].split(' ').map(|number| number.parse().unwrap()).collect();
    let raised: Vec<_> = numbers.chunks(2).filter(|point| point[1] < numbers[1] - 300.0).collect();
    let share = (raised[0][0] - numbers[0]) / (numbers[numbers.len() - 2] - numbers[0]);
    assert!(raised.len() == 1 && (share - 123_457.0 / 300_000.0).abs() < 0.002, "{raised:?}");
}

#[test]
fn names_stay_text_and_any_values_can_be_drawn() {
    let folder = round_trip("<script>&'\u{1b}\u{ffff},b\n1.5,2.5\n2.5,3.5\n".as_bytes(), "");
    let svg = folder.text("plot in.shrink -o -");
    assert!(svg.contains("&#60;script&#62;&#38;&#39;\\u{1b}") && !svg.contains("<script"));
    if cfg!(feature = "png") {
        folder.stdout("plot in.shrink -o out.png");
        assert!(folder.read("out.png").starts_with(b"\x89PNG"));
    }
    for values in
        [&[7.0][..], &[f64::NAN; 2], &[f64::MAX, f64::MIN], &[0.0, 5e-324], &[1.0, f64::INFINITY, 1.0 + 3e-16]]
    {
        let svg = array(values).text("plot in.shrink -o - -e base");
        assert!(!svg.contains("NaN") && !svg.contains("inf "), "{values:?}");
    }
    assert!(array(&[]).refusal("plot in.shrink -o out.svg", 1).contains("no rows"));
}
