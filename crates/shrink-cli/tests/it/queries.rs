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
        "--every 1h -e 0",
        "--every 1w -e 0",
        "--every 1mo -e 0",
        "--every 4 -e 0",
        "--every 1h --from 2030",
        "--above 30 --below 11",
        "--above 99",
        "--above 31 --json",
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
            let printed: Vec<f64> =
                line.split_whitespace().skip(4).map(|word| word.trim_start_matches('±').parse().unwrap()).collect();
            let truths = [("min", extremes[0]), ("max", extremes[1]), ("mean", rows.iter().sum::<f64>() / 100.0)];
            for ((name, truth), shown) in truths.into_iter().zip(printed.chunks(2)) {
                let [low, high] =
                    ["low", "high"].map(|end| json["groups"][at]["columns"][0][name][end].as_f64().unwrap());
                assert!(low <= truth && truth <= high && (shown[0] - truth).abs() <= shown[1], "{name} in {line}");
                assert!(file == "base" || shown[1] < 0.002);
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

#[test]
fn wrong_questions() {
    let folder = round_trip(LOG.as_bytes(), "");
    folder.write("bare", "1.5\n");
    folder.stdout("compress bare");
    let commands = [
        "stats in.shrink --rows 5..2",
        "stats in.shrink --from soon",
        "stats in.shrink --from 202406011230",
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
        "plot in.shrink -o out.png --columns state",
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
    folder.stdout("plot in.shrink -o out.png");
    assert!(folder.read("out.png").starts_with(b"\x89PNG"));
    for values in
        [&[7.0][..], &[f64::NAN; 2], &[f64::MAX, f64::MIN], &[0.0, 5e-324], &[1.0, f64::INFINITY, 1.0 + 3e-16]]
    {
        let svg = array(values).text("plot in.shrink -o - -e base");
        assert!(!svg.contains("NaN") && !svg.contains("inf "), "{values:?}");
    }
    assert!(array(&[]).refusal("plot in.shrink -o out.svg", 1).contains("no rows"));
}
