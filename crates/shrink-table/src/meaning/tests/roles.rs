use std::io::{Cursor, sink};

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::{minute, planned, roles_of, round_trip, text, within};
use crate::Role::{Axis, Code, Integer, Position, Reading, Time};
use crate::{Compressed, Options, compress};

type Cell<'a> = &'a dyn Fn(f64, f64) -> f64;

/// Compresses 400 generated rows. Each cell comes from its row and from noise between 0 and 1.
fn compressed(columns: &[(&str, Cell<'_>)], bounds: &[&str]) -> Compressed {
    let mut random = StdRng::seed_from_u64(3);
    let mut text = columns.iter().map(|column| column.0).collect::<Vec<_>>().join(",");
    for row in 0..400 {
        let cells = columns.iter().map(|column| format!("{:.4}", column.1(f64::from(row), random.random())));
        text += &format!("\n{}", cells.collect::<Vec<_>>().join(","));
    }
    let options = bounds.iter().fold(Options::default(), |options, bounds| options.bounds(bounds.parse().unwrap()));
    compress(Cursor::new(text), sink(), &options).unwrap()
}

fn stays_exact(name: &str, cell: Cell<'_>) -> bool {
    let done = compressed(&[("reading", &|_, noise| noise), (name, cell)], &["1%"]);
    assert!(!done.info.schema.fields[0].always_exact);
    done.info.schema.fields[1].always_exact
}

#[test]
fn positions_times_codes_and_set_points_stay_exact() {
    for name in ["lat", "Longitude", "GPSLat", "pos_lon (deg)", "UTM northing"] {
        assert!(stays_exact(name, &|_, noise| 48.0 + noise), "{name}");
    }
    for name in ["Test (Sec)", "elapsed", "t", "StepTime", "age [h]", "DOY"] {
        assert!(stays_exact(name, &|row, noise| row % 150.0 + noise), "{name}");
    }
    assert!(stays_exact("Year", &|row, _| 2000.0 + (row / 7.0).floor()));
    assert!(stays_exact("station id", &|_, noise| (noise * 5000.0).floor()));
    assert!(stays_exact("reply", &|_, noise| [200.0, 201.0, 404.0][(noise * 3.0) as usize]));
    assert!(stays_exact("n", &|row, _| row));
    assert!(stays_exact("decimal clock", &|row, _| row / 60.0));
    assert!(stays_exact("target", &|row, _| 18.25 + (row / 50.0).floor() % 3.0));
}

#[test]
fn measurements_with_like_names_take_the_bound() {
    for name in ["lat accel", "long wave", "latency", "response time", "T", "wind (m/s)", "min", "rain mm", "status"] {
        assert!(!stays_exact(name, &|_, noise| 20.0 * noise), "{name}");
    }
    assert!(!stays_exact("energy", &|row, noise| row + noise));
    assert!(!stays_exact("HR", &|_, noise| (60.0 + 90.0 * noise).floor()));
}

#[test]
fn a_bound_reaches_a_position_by_name_and_a_bound_that_reaches_nothing_gets_a_warning() {
    let track: [(&str, Cell<'_>); 2] = [("lat", &|_, noise| noise), ("lon", &|_, noise| noise)];
    let done = compressed(&track, &["0.01", "lon=0.01"]);
    assert_eq!(done.info.schema.fields.iter().map(|field| field.always_exact).collect::<Vec<_>>(), [true, false]);
    assert_eq!(done.warnings, [""; 0]);
    assert!(compressed(&track, &["0.01"]).warnings[0].contains("-e lon=BOUND"));
}

#[test]
fn only_a_finest_bound_that_is_wider_than_the_usual_spread_gets_a_warning() {
    let flood: Cell<'_> = &|row, noise| if row == 77.0 { 60_000.0 } else { 15.0 + 40.0 * noise };
    let showers: Cell<'_> = &|_, noise| (10.0 * noise - 9.0).max(0.0);
    let table = [("river flow", flood), ("rain", showers), ("still", &|_, _| 2.5)];
    let warnings = compressed(&table, &["0.1%"]).warnings;
    assert!(warnings.len() == 1 && warnings[0].contains("spread of \"river flow\" (60 against "), "{warnings:?}");
    assert!(warnings[0].contains("-e 0.1%each") && warnings[0].contains("-e 'river flow=BOUND'"));
    for bounds in ["0.1", "0.1%,0", "1%each"] {
        assert_eq!(compressed(&table, &[bounds]).warnings, [""; 0], "{bounds}");
    }
}

#[test]
fn an_exact_column_has_only_the_fills_that_no_id_would_be() {
    let row = |row: u32| format!("{row}.5,{},{}\n", [9999, 1, 2, 3][row as usize % 4], [-9999, 7, 8][row as usize % 3]);
    let text = format!("level,id,flow\n{}", (0..12).map(row).collect::<String>());
    let done = compress(Cursor::new(text), sink(), &Options::default().bounds("1%".parse().unwrap())).unwrap();
    let fills: Vec<_> = done.info.columns.iter().map(|column| column.summary.fills).collect();
    assert_eq!(fills, [0, 0, 4]);
}

#[test]
fn a_column_in_doubt_takes_the_bound_only_if_it_has_the_only_values() {
    let mut energy = 0.0;
    let mut roles = |header: &str, line: &dyn Fn(usize, f64, f64) -> String| {
        let table = text(header, 200, |row, noise| {
            energy += noise;
            line(row, energy, noise)
        });
        roles_of(&planned(&table, &within("1")))
    };
    assert_eq!(roles("energy,reply", &|row, energy, _| format!("{energy:.2},{}", row * row % 5)), [Axis, Code]);
    assert_eq!(
        roles("energy,pulses", &|_, energy, noise| format!("{energy:.2},{:.0}", 900.0 * noise)),
        [Axis, Integer]
    );
    assert_eq!(roles("lat,pulses", &|_, _, noise| format!("{noise:.5},{:.0}", 900.0 * noise)), [Position, Integer]);
    assert_eq!(roles("x,frame", &|row, energy, _| format!("{energy:.4},0x{:02X}", row * 7 % 200)), [Axis, Code]);
    assert_eq!(roles("time,reply", &|row, _, _| format!("{},{}", minute(row), row * row % 5)), [Time, Reading]);
    assert_eq!(roles("n,pulses", &|row, _, noise| format!("{row},{:.0}", 900.0 * noise)), [Axis, Reading]);
}

#[test]
fn a_bound_that_reaches_only_empty_columns_gets_a_warning() {
    let line = |row: usize, noise: f64| format!("{},{:.0},{:.0},", minute(row), 90.0 * noise, 70.0 * noise);
    let plan = planned(&text("time,a,b,empty", 50, line), &within("5%"));
    assert!(plan.warnings[0].with_flags().contains("-e b=BOUND"));
}

#[test]
fn compressing_a_result_again_keeps_its_values_its_roles_and_its_key() {
    for seed in 0..40 {
        let mut random = StdRng::seed_from_u64(seed);
        let sensors = random.random_range(1..4);
        let step = [0.04, 0.2, 2.0][random.random_range(0..3)];
        let options = within(["0.05", "0.3", "1", "4"][random.random_range(0..4)]);
        let mut levels = [21.0, 24.0, 24.5];
        let original = text("time,node,temp,status", 300, |row, _| {
            let level = &mut levels[row % sensors];
            *level += step * random.random_range(-1.0..1.0);
            format!("{},{},{level:.2},{}.0", minute(row), row % sensors, row / 7 % 4)
        });
        let once = round_trip(&original, &options).unwrap().1;
        assert!(round_trip(&once, &options).unwrap().1 == once, "seed {seed}");
        let [first, second] = [&original, &once].map(|text| planned(text, &options));
        assert_eq!((roles_of(&first), &first.key), (roles_of(&second), &second.key), "seed {seed}");
    }
}

#[test]
fn a_clock_stays_exact_with_many_fills_and_whichever_way_it_runs() {
    let with_fills = |time: f64, noise: f64| if noise < 0.15 { -9999.0 } else { time };
    assert!(stays_exact("elapsed", &|row, noise| with_fills(60.5 * row + noise, noise)));
    assert!(stays_exact("year", &|row, noise| with_fills(2000.0 + row / 100.0, noise)));
    assert!(stays_exact("time", &|row, _| row % 8.0 / 8.0));
    assert!(stays_exact("elapsed", &|row, noise| 900.0 - row - noise / 2.0));
    assert!(stays_exact("recv", &|row, noise| 1.7e9 + 60.0 * row + 20.0 * noise));
    assert!(!stays_exact("response time", &|_, noise| noise));
}

#[test]
fn a_code_takes_no_bound_on_a_day_without_readings() {
    let table = text("time,temp,id", 99, |row, noise| format!("{},,{}", minute(row), (noise * 900.0) as u32));
    assert_eq!(roles_of(&planned(&table, &within("5"))), [Time, Reading, Code]);
}
