//! Lossy results as their owner reads them: zeros, fill values, bounds for each value, keys and warnings.

use serde_json::Value;

use crate::support::{Folder, npy, wave};

/// A table of a time and one column, with a row for each minute.
fn log(name: &str, cells: impl IntoIterator<Item = String>) -> String {
    let line = |(row, cell)| format!("2024-05-13 {:02}:{:02}:00,{cell}\n", row / 60, row % 60);
    format!("time,{name}\n{}", cells.into_iter().enumerate().map(line).collect::<String>())
}

/// Densities between 2.0 and 2.8, with `fill` in the given rows.
fn densities(fill: f64, is_gap: impl Fn(usize) -> bool) -> Vec<f64> {
    let density = |(row, wave): (usize, f64)| if is_gap(row) { fill } else { (240.0 + 2.0 * wave).round() / 100.0 };
    wave(600).into_iter().enumerate().map(density).collect()
}

/// A river that falls and rises over five decades.
fn flows() -> Vec<f64> {
    wave(600).iter().map(|wave| (10_f64.powf(3.0 + wave / 8.0) * 1e3).round() / 1e3).collect()
}

fn as_text(name: &str, values: &[f64]) -> String {
    log(name, values.iter().map(|value| format!("{value:.3}")))
}

fn as_npy(values: &[f64]) -> Vec<u8> {
    let bytes: Vec<_> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
    npy("<f8", "False", &format!("({},)", values.len()), &bytes)
}

/// The last column of what `decompress` writes as text.
fn decoded(folder: &Folder, args: &str) -> Vec<f64> {
    let text = folder.text(&format!("decompress {args} -o - --format csv"));
    text.lines().filter_map(|line| line.rsplit(',').next()?.parse().ok()).collect()
}

fn last_column(folder: &Folder, file: &str) -> Value {
    let info: Value = serde_json::from_slice(&folder.stdout(&format!("info {file} --json"))).unwrap();
    info["columns"].as_array().unwrap().last().unwrap().clone()
}

#[track_caller]
fn assert_within(original: &[f64], decoded: &[f64], bound: impl Fn(f64) -> f64) {
    assert_eq!(original.len(), decoded.len());
    for (row, (&original, &decoded)) in original.iter().zip(decoded).enumerate() {
        assert!((decoded - original).abs() <= bound(original), "row {row}: {original} became {decoded}");
    }
}

#[test]
fn dry_days_stay_dry() {
    let rain: Vec<_> = wave(1200).iter().map(|wave| ((wave - 15.0).max(0.0) * 10.0).round() / 10.0).collect();
    let folder = Folder::with_input(log("rain", rain.iter().map(f64::to_string)));
    assert!(!folder.stderr("compress in -e 0.1", 0).contains("warning"));
    assert_within(&rain, &decoded(&folder, "in.shrink"), |rain| if rain == 0.0 { 0.0 } else { 0.1 });
}

#[test]
fn a_fill_value_is_named_stays_exact_and_does_not_widen_the_bound_in_any_source() {
    for (fill, gaps) in [(-9999.0, 3..5), (-999.25, 100..101), (888.8, 20..500)] {
        let values = densities(fill, |row| gaps.contains(&row));
        let folder = Folder::with_input(as_text("density", &values));
        folder.write("array", as_npy(&values));
        folder.stdout("compress in -o exact");
        folder.stdout("decompress exact -o table.parquet");
        for source in ["in", "array", "table.parquet"] {
            let summary = folder.stderr(&format!("compress {source} -e 10%,0.1% -f -o lossy"), 0);
            assert!(
                summary.contains(&format!("outside the range: {fill}")) && !summary.contains("warning"),
                "{summary}"
            );
            assert_eq!(last_column(&folder, "lossy")["fill_rows"], gaps.len());
            for (level, bound) in [("base", 0.8), ("10%", 0.08), ("finest", 0.0008)] {
                let decoded = decoded(&folder, &format!("lossy -e {level}"));
                assert_within(&values, &decoded, |value| if value == fill { 0.0 } else { bound });
            }
            folder.stdout(&format!("verify lossy --against {source}"));
        }
        let summary = folder.stderr("compress in -e 0.1% --no-fills", 0);
        assert!(!summary.contains("fill values"), "{summary}");
    }
}

#[test]
fn missing_matches_by_value_in_any_source_and_warns_if_it_matches_nothing() {
    let values = densities(-50.0, |row| row % 100 == 7);
    let folder = Folder::with_input(as_text("density", &values));
    folder.write("array", as_npy(&values));
    folder.stdout("compress in -o exact");
    folder.stdout("decompress exact -o table.parquet");
    for source in ["in", "array", "table.parquet"] {
        let message =
            folder.stderr(&format!("compress {source} -q -e 0.1% --missing -50 --missing 7999 -f -o lossy"), 0);
        assert_eq!(message, format!("warning: {source}: --missing 7999 matches nothing\n"));
        assert_within(&values, &decoded(&folder, "lossy"), |value| if value == -50.0 { 0.0 } else { 0.0008 });
    }
}

#[test]
fn a_bound_that_a_flood_widens_gets_a_warning_even_when_quiet() {
    let mut values: Vec<_> = wave(600).iter().map(|wave| 40.0 + wave).collect();
    values.splice(300..303, [7000.0, 60_000.0, 9000.0]);
    let folder = Folder::with_input(as_text("flow", &values));
    let message = folder.stderr("compress in -q -e 0.1%", 0);
    assert!(message.starts_with("warning: in: ") && message.contains("\"flow\"") && message.contains("-e 0.1%each"));
    assert_eq!(last_column(&folder, "in.shrink")["fills"], Value::Array(Vec::new()));
}

#[test]
fn an_elapsed_time_stays_exact_unless_it_is_named() {
    let line = |(row, wave): (usize, &f64)| format!("{row},{:.4},{:.5}\n", 97.3 * row as f64 + wave, 3.6 + wave / 99.0);
    let text = format!("Rec,Test (Sec),Volts\n{}", wave(600).iter().enumerate().map(line).collect::<String>());
    let folder = Folder::with_input(text.replace("Test (Sec)", "Test(Sec)"));
    assert!(folder.stderr("compress in -e 0.1%", 0).contains("kept exact: Rec, Test(Sec)"));
    folder.stdout("compress in -o exact");
    assert_eq!(
        decoded(&folder, "in.shrink -e base --columns Test(Sec)"),
        decoded(&folder, "exact --columns Test(Sec)")
    );
    assert!(folder.stderr("compress in -f -e 0.1% -e Test(Sec)=1", 0).ends_with("kept exact: Rec\n"));
}

#[test]
fn a_bound_for_each_value_holds_in_layers_through_append_trim_and_split() {
    let values = flows();
    let text = as_text("flow", &values);
    let (first, more) = text.split_at(text.find("2024-05-13 07:00").unwrap());
    let folder = Folder::with_input(&text);
    folder.write("first", first);
    folder.write("more", more);
    assert!(folder.stderr("compress first -e flow=5%each,0.1%each -o log", 0).contains("within 0.1%each"));
    folder.stdout("append log more");
    folder.stdout("repack log");
    assert!(folder.text("verify log --against in").contains("5%each"));
    assert!(folder.text("info log").contains(" 0.1%each "));
    assert_eq!(last_column(&folder, "log")["pointwise"], true);
    assert_within(&values, &decoded(&folder, "log"), |value| 0.001 * value);

    let coarse = decoded(&folder, "log -e 5%each");
    assert_within(&values, &coarse, |value| 0.05 * value);
    assert_ne!(coarse, decoded(&folder, "log"));
    folder.stdout("trim log -e 5%each -o trimmed");
    folder.stdout("split log -e 5%each --base edge --residuals rest");
    folder.stdout("join edge rest -o joined");
    assert!(decoded(&folder, "trimmed") == coarse && decoded(&folder, "edge") == coarse);
    assert!(folder.read("joined") == folder.read("log"));
    assert!(folder.refusal("decompress trimmed -e 1%each -o out", 1).contains("5%each"));

    folder.write("changed", text.replacen(",1000.000", ",1002.500", 1));
    assert!(folder.refusal("verify log --against changed", 1).contains("row 0 is not within"));
    for bounds in ["1,1%each", "100%each", "1%each --mode paper", "1 --base-error 1%each"] {
        folder.refusal(&format!("compress in -e {bounds}"), 2);
    }
}

#[test]
fn verify_shows_the_errors_that_the_output_has() {
    let values = flows();
    let folder = Folder::with_input(as_npy(&values));
    folder.stdout("compress in -e 50,0");
    let errors: Vec<_> = decoded(&folder, "in.shrink -e 50").iter().zip(&values).map(|(new, old)| new - old).collect();
    let mean = errors.iter().sum::<f64>() / 600.0;
    let rms = (errors.iter().map(|error| error * error).sum::<f64>() / 600.0).sqrt();
    let largest = errors.iter().fold(0.0, |largest, error| error.abs().max(largest));

    let report = folder.text("verify in.shrink --against in");
    let lines: Vec<Vec<_>> = report.lines().skip(1).map(|line| line.split_whitespace().skip(1).collect()).collect();
    assert_eq!((lines.len(), lines[0][0], lines[1][0], &lines[2][..]), (3, "base", "50", &["0"; 4][..]));
    let shown: Vec<f64> = lines[1][1..].iter().map(|figure| figure.parse().unwrap()).collect();
    assert_within(&[largest, mean, rms], &shown, |figure| 0.005 * figure.abs());
}

#[test]
fn a_relative_bound_is_of_each_keys_own_range() {
    let scales = [1000.0, 1.0, 30.0];
    let rows: Vec<_> = wave(400).into_iter().flat_map(|wave| scales.map(|scale| scale * (30.0 + wave))).collect();
    let line = |(row, value): (usize, &f64)| format!("{},s{},{value:.3}\n", 1_715_558_400 + row / 3 * 60, row % 3);
    let folder =
        Folder::with_input(format!("time,sensor,value\n{}", rows.iter().enumerate().map(line).collect::<String>()));
    let small: Vec<_> = rows.iter().copied().skip(1).step_by(3).collect();
    for flags in ["", "--key sensor"] {
        assert!(!folder.stderr(&format!("compress in -f -e 1% {flags}"), 0).contains("warning"));
        assert_within(&small, &decoded(&folder, "in.shrink --where sensor=s1"), |_| 0.401);
        assert!(folder.text("info in.shrink").contains("key     sensor\n"));
        folder.stdout("verify in.shrink --against in");
    }
    folder.stdout("compress in -f -e 1% --no-key");
    assert!(!folder.text("info in.shrink").contains("key "));
    assert!(folder.refusal("compress in -f --key meter", 2).contains("no column \"meter\""));
}
