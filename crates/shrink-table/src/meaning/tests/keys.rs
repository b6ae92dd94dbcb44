//! Keys in generated tables of text.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::{minute, packed, planned, round_trip, text, within};
use crate::Options;

/// The minute, the sensor and the reading of each row. Each sensor's level and steps are ten times the last one's.
fn readings(sensors: u32, minutes: u32) -> Vec<(u32, u32, f64)> {
    let mut rng = StdRng::seed_from_u64(1);
    let mut levels: Vec<i64> = (0..sensors).map(|sensor| 1000 * 10_i64.pow(sensor)).collect();
    let mut read = |(minute, sensor): (u32, u32)| {
        levels[sensor as usize] += rng.random_range(-9..=9) * 10_i64.pow(sensor) + rng.random_range(-3..=3);
        rng.random_bool(0.95).then(|| (minute, sensor, levels[sensor as usize] as f64 / 100.0))
    };
    (0..minutes).flat_map(|minute| (0..sensors).map(move |sensor| (minute, sensor))).filter_map(&mut read).collect()
}

fn table(rows: &[(u32, u32, f64)], prefix: &str) -> String {
    let line = |&(minute, sensor, value): &(u32, u32, f64)| {
        format!("2024-05-13 {:02}:{:02}:00,{prefix}{sensor},{value:.2}\n", minute / 60, minute % 60)
    };
    "time,sensor,value\n".to_owned() + &rows.iter().map(line).collect::<String>()
}

fn key_of(text: &str, options: &Options) -> Option<usize> {
    let (done, back) = round_trip(text, options).unwrap();
    assert!(back == text);
    done.info.schema.key
}

#[test]
fn sensors_are_found_by_name_or_number_in_either_order() {
    let rows = readings(4, 300);
    let mut sorted = rows.clone();
    sorted.sort_by_key(|row| row.1);
    for text in [table(&rows, "s"), table(&rows, ""), table(&sorted, "s"), table(&sorted, "")] {
        assert_eq!(key_of(&text, &Options::default()), Some(1));
        assert_eq!(key_of(&text, &Options::default().key(None)), None);
    }
    let alike: Vec<_> = rows.iter().map(|&(minute, sensor, _)| (minute, sensor, f64::from(minute))).collect();
    assert_eq!(key_of(&table(&alike, "s"), &Options::default()), Some(1));
}

#[test]
fn a_state_or_a_reading_is_no_key() {
    let mut rng = StdRng::seed_from_u64(2);
    let one = readings(1, 1400);
    let states: Vec<_> = one.iter().map(|&(minute, _, value)| (minute, minute / 90 % 3, value)).collect();
    let noise: Vec<_> = one.iter().map(|&(minute, _, value)| (minute, rng.random_range(0..20), value)).collect();
    for text in [table(&states, "state "), table(&states, ""), table(&noise, "")] {
        assert_eq!(key_of(&text, &Options::default()), None);
        assert_eq!(key_of(&text, &Options::default().key(Some("sensor"))), Some(1));
    }
}

#[test]
fn a_relative_bound_is_of_each_sensors_own_range() {
    let rows = readings(4, 600);
    let (done, back) = round_trip(&table(&rows, "s"), &Options::default().bounds("2%".parse().unwrap())).unwrap();
    let decoded: Vec<f64> =
        back.lines().skip(1).map(|line| line.rsplit(',').next().unwrap().parse().unwrap()).collect();
    for sensor in 0..4 {
        let own = || rows.iter().zip(&decoded).filter(|(row, _)| row.1 == sensor).map(|(row, &read)| (row.2, read));
        let least = own().map(|pair| pair.0).fold(f64::MAX, f64::min);
        let greatest = own().map(|pair| pair.0).fold(f64::MIN, f64::max);
        let error = own().map(|(original, read)| (original - read).abs()).fold(0.0, f64::max);
        assert!((0.01..=0.02).contains(&(error / (greatest - least))), "sensor {sensor} is off by {error}");
        assert!(own().all(|(_, read)| (least..=greatest).contains(&read)));
    }
    assert!(done.notices.iter().any(|notice| notice.contains("\"sensor\" is taken for a key")));
}

#[test]
fn a_key_that_cannot_be_one_is_refused() {
    let text = table(&readings(2, 10), "s");
    let refusal = |name| round_trip(&text, &Options::default().key(Some(name))).unwrap_err().to_string();
    assert!(refusal("value").starts_with("column \"value\" cannot be a key"));
    assert!(refusal("station").contains("station"));
}

#[test]
fn sensors_that_take_turns_are_a_key_whatever_they_read() {
    let table = |name: &str| {
        text(&format!("time,{name},value"), 40, |row, noise| format!("{},{},{noise:.2}", minute(row), row % 3))
    };
    assert_eq!(
        ["node", "phase"].map(|name| planned(&table(name), &Options::default()).key),
        [Some("node".into()), None]
    );
}

#[test]
fn a_wild_reading_that_flattens_one_key_gets_a_warning() {
    let line = |row: usize, noise: f64| {
        format!("{},s{},{:.1}", minute(row / 2), row % 2, if row == 101 { 5432.1 } else { 20.0 + 4.0 * noise })
    };
    let (done, _) = packed(&text("time,sensor,temp", 400, line), &within("1%")).unwrap();
    assert!(
        done.warnings.len() == 1 && done.warnings[0].contains("\"temp\" for the key \"s1\""),
        "{:?}",
        done.warnings
    );
}

#[test]
fn a_share_of_many_short_ranges_is_never_larger_than_no_loss() {
    let line =
        |row: usize, noise: f64| format!("{},job{},{:.1}", minute(row / 200), row % 200, (row % 200) as f64 + noise);
    let processes = text("time,process,load", 2000, line);
    let [lossy, lossless] =
        [within("1%"), Options::default()].map(|options| packed(&processes, &options).unwrap().0.info);
    assert!(lossy.schema.key.is_some() && lossy.bytes <= lossless.bytes, "{} and {}", lossy.bytes, lossless.bytes);
}
