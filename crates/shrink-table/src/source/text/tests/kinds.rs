//! Logs with several kinds of line, and columns without names.

use shrink_format::Scalar;

use super::{lines, pack, pack_with, pack_within, wave};
use crate::{Dialect, Options, Selection, Syntax, time_axis};

fn flight(head: &str) -> String {
    let place = |row: usize| format!("{:.6},{:.6}", 47.2 + wave(row) / 1e3, 8.5 + wave(row + 7) / 1e3);
    let both = |row: usize| {
        let millis = 1000 + 40 * row;
        format!(
            "IMU,{millis},{:.3},{:.3}\nGPS,{},{},{:.2}",
            wave(row),
            100.0 * wave(row + 3),
            millis + 9,
            place(row),
            wave(row)
        )
    };
    head.to_owned() + &lines(120, both)
}

fn cells<'a>(text: &'a str, tag: &'a str, cell: usize) -> impl Iterator<Item = f64> {
    text.lines()
        .filter(move |line| line.starts_with(tag))
        .map(move |line| line.split(',').nth(cell).unwrap().parse().unwrap())
}

#[test]
fn each_kind_has_its_own_columns_and_ranges() {
    let heads = [
        ("", "kind,1,IMU.2,IMU.3,GPS.2,GPS.3,GPS.4"),
        ("# IMU,ms,roll,thrust\n# GPS,ms,lat,lon,height\n", "kind,1,IMU.roll,IMU.thrust,GPS.lat,GPS.lon,GPS.height"),
    ];
    for (head, names) in heads {
        let text = flight(head) + "BAT,low\n";
        assert_eq!((pack(&text).names().join(",").as_str(), pack(&text).done.info.rows), (names, 240));
        let decoded = pack_within(&text, "1%").whole();
        let error = |tag, cell| {
            cells(&text, tag, cell).zip(cells(&decoded, tag, cell)).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
        };
        assert!(error("IMU", 2) > 0.0 && error("IMU", 2) <= 0.11, "{}", error("IMU", 2));
        assert_eq!([error("GPS", 1), error("GPS", 2), error("GPS", 3)], [0.0; 3]);
    }
}

#[test]
fn a_time_may_stand_before_the_tag_and_the_syntax_can_be_given() {
    let text = lines(50, |row| format!("10:00:{row:02};A;1,5\n10:00:{row:02};B;2,5; 7;\"x;y\""));
    assert!(pack(&text).plain().starts_with("time,kind,A.2,B.2,B.3,B.4\n10:00:00,A,1.5,,,\n10:00:00,B,,2.5,7,x;y\n"));
    let alike = lines(50, |row| format!("A,{row}.5\nB,-{row}.5"));
    assert_eq!(pack(&alike).names(), ["0", "1"]);
    let tagged = Options::default().dialect(Dialect::default().syntax(Syntax::Tagged));
    assert_eq!(pack_with(&alike, &tagged).unwrap().names(), ["kind", "A.1", "B.1"]);
}

#[test]
fn kinds_without_a_tag_stay_exact() {
    let text = lines(90, |row| {
        format!(
            "{:.3} {:.3} {:.3} {:.3}\n{:.3} {:.3}",
            wave(row),
            wave(row + 1),
            wave(row + 2),
            wave(row + 3),
            wave(row) / 50.0,
            wave(row + 4)
        )
    });
    let packed = pack_within(&text, "1%");
    assert!(packed.whole() == text && packed.notices().contains("several kinds"), "{}", packed.notices());
}

#[test]
fn columns_without_names_stay_exact_if_they_could_be_a_position_or_a_time() {
    let row = |row: usize| {
        let seconds = 3.0 * row as f64 + wave(row) / 10.0;
        format!("{:.3},{seconds:.2},{:.5},{:.5}", wave(row), -33.9 + wave(row) / 1e3, 151.2 + wave(row + 7) / 1e3)
    };
    let packed = pack_within(&lines(100, row), "1%");
    let exact: Vec<_> = packed.done.info.schema.fields.iter().map(|field| field.always_exact).collect();
    assert_eq!(exact, [false, true, true, true]);
}

#[test]
fn a_kind_without_a_time_takes_that_of_the_line_before() {
    let both = |row: usize| format!("FIX,{row}.5,2024-01-01T00:00:{row:02}\nACC,1.5,2.5,3.5");
    let packed = pack(lines(40, both));
    let axis = time_axis(&packed.done.info.schema, None).unwrap().unwrap();
    let late = Selection::default().between(axis.clock(), Some(Scalar::Integer(1_704_067_230)), None);
    assert_eq!(packed.text(&late), lines(10, |row| both(30 + row)));
}

#[test]
fn a_rare_kind_and_a_tag_with_a_point_are_rows() {
    let text = flight("").replace("IMU", "imu.raw") + "BAT,5800,3.712,0.125\n";
    let packed = pack_within(&text, "1%");
    assert_eq!((packed.done.info.rows, packed.names()[2]), (241, "imu_raw.2"));
    assert!(packed.whole().ends_with("BAT,5800,3.712,0.125\n"));
}

#[test]
fn positions_without_names_stay_exact_without_a_fix_and_on_a_long_way() {
    let place = |row: usize, step: f64| format!("{:.5},{:.5}", 30.1 + step * row as f64, 8.5 + wave(row) / 1e3);
    let late_fix =
        lines(100, |row| format!("{row},{}", if row < 6 { "0.0,0.0".into() } else { place(row % 7, 1.3e-4) }));
    for text in [late_fix, lines(100, |row| format!("{row},{}", place(row, 0.20137)))] {
        assert_eq!(pack_within(&text, "5%").whole(), text);
    }
}

#[test]
fn small_signals_about_zero_are_no_position() {
    let text = lines(200, |row| format!("{:.6},{:.6}", (row as f64).sin() / 9.0, (row as f64).cos() / 9.0));
    assert!(pack_within(&text, "5%").done.info.schema.fields.iter().all(|field| !field.always_exact));
}
