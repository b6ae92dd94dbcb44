//! Runs the evaluation's binary.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use flate2::Compression;
use flate2::write::GzEncoder;

/// Whether a quick run into `out` succeeded, and its messages.
fn quick(out: &Path, options: &[&str]) -> (bool, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask-eval"));
    let output = command.args(["eval", "--quick", "--out"]).arg(out).args(options).output().unwrap();
    (output.status.success(), String::from_utf8(output.stderr).unwrap())
}

fn files(folder: &Path, extension: &str) -> Vec<(String, String)> {
    let names = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let read = |name: String| (name.clone(), fs::read_to_string(folder.join(name)).unwrap());
    names.filter(|name| name.ends_with(extension)).map(read).collect()
}

#[test]
fn without_data_every_experiment_runs_and_says_that_it_is_generated() {
    let out = tempfile::tempdir().unwrap();
    let (succeeded, messages) = quick(out.path(), &[]);
    assert!(succeeded, "{messages}");
    let report = fs::read_to_string(out.path().join("report.html")).unwrap();
    let (sheets, plots) = (files(out.path(), ".csv"), files(out.path(), ".svg"));
    assert_eq!((sheets.len(), plots.len()), (11, 10));
    for (name, text) in sheets.iter().chain(&plots) {
        assert!(report.contains(&format!("\"{name}\"")), "the report does not link {name}");
        assert!(text.contains("Generated series") && !text.contains("NaN"), "{name}");
        assert!(text.contains("cargo xtask eval --download") || name.starts_with("kinds"), "{name}");
    }
    assert_eq!(report.matches("<table>").count(), report.matches("Generated series, not real data").count());
    assert!(report.contains("needs the full file"));
    assert!(!report.contains("<td>holds") && !report.contains("<td>does not hold") && !report.contains("NaN"));
}

#[test]
fn a_data_folder_is_read_and_only_the_chosen_experiments_run() {
    let (data, out) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let text: String = (0..1500).map(|row| format!("{row},{}.25\n", row * row % 17)).collect();
    fs::write(data.path().join("Pressure.csv"), &text).unwrap();
    let (succeeded, messages) = quick(out.path(), &["--only", "4", "--data-dir", data.path().to_str().unwrap()]);
    assert!(succeeded, "{messages}");
    let [(name, sheet)] = &files(out.path(), ".csv")[..] else { panic!("more than one experiment ran") };
    assert_eq!(name, "lossless.csv");
    assert!(sheet.contains("Pressure (1,500 rows)") && sheet.contains(&format!(",{},", text.len())), "{sheet}");
    let report = fs::read_to_string(out.path().join("report.md")).unwrap();
    assert!(report.contains("on Pressure (1,500 rows) | needs the full file") && !report.contains("Generated"));
}

#[test]
fn bad_data_is_an_error_and_no_reason_to_generate_some() {
    let (data, out) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let fails_with = |cause: &str| {
        let (succeeded, messages) = quick(out.path(), &["--data-dir", data.path().to_str().unwrap()]);
        assert!(!succeeded && messages.contains(cause), "{messages}");
    };
    fails_with("none of the paper's series");
    fs::write(data.path().join("Wafer.csv"), "0,1\n1,oops\n").unwrap();
    fails_with("Wafer.csv");
    fails_with("line 2");
}

#[test]
#[ignore = "needs xz, bzip2, zstd and the shrink command, which `cargo test --workspace` builds"]
fn results_fills_both_pages_and_labels_the_plot() {
    let folder = tempfile::tempdir().unwrap();
    let text: String = (0..1500).map(|row| format!("{row},{}.25\n", row * row % 17)).collect();
    let mut gzip = GzEncoder::new(fs::File::create(folder.path().join("Wafer.csv.gz")).unwrap(), Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    gzip.finish().unwrap();

    let program = Path::new(env!("CARGO_BIN_EXE_xtask-eval"));
    let mut command = Command::new(program);
    command.args(["results", "--quick"]).env("SHRINK_BINARY", program.with_file_name("shrink"));
    for option in ["--data-dir", "--long-series", "--tables", "--logs", "--out"] {
        command.arg(option).arg(folder.path());
    }
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    for (name, expected) in [
        ("README.md", "On 1 real series"),
        ("docs/results.md", "No sizes are recorded for 1 of the series"),
        ("docs/results.md", "| `shrink decompress --threads 1` |"),
        ("docs/plots/size-and-speed.svg", ">SHRINK fast<"),
    ] {
        let page = fs::read_to_string(folder.path().join(name)).unwrap();
        assert!(page.contains(expected), "{name} lacks {expected}");
    }
}
