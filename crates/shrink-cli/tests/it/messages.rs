use insta::assert_snapshot;

use crate::support::{Folder, WEATHER, round_trip};

#[test]
fn help() {
    let folder = Folder::with_input("");
    let commands =
        ["", "compress", "decompress", "info", "verify", "stats", "plot", "trim", "split", "join", "append", "repack"];
    assert_snapshot!(commands.map(|command| folder.text(&format!("{command} --help"))).join("\n"));
}

#[test]
fn info() {
    let folder = round_trip(WEATHER.replace("count", "co\x1bunt").as_bytes(), "-e 0.1,0");
    // Sizes, achieved errors and the padding that follows from them change with the codec.
    let stable_part = |line: &str| {
        let words = line.split_whitespace().take(if line.starts_with("bytes") { 1 } else { 3 });
        words.collect::<Vec<_>>().join(" ") + "\n"
    };
    assert_snapshot!(folder.text("info in.shrink").lines().map(stable_part).collect::<String>());
    let info: serde_json::Value = serde_json::from_slice(&folder.stdout("info in.shrink --json")).unwrap();
    assert_eq!(info["bytes"], folder.read("in.shrink").len());
}

#[test]
fn summary() {
    let folder = Folder::with_input(WEATHER);
    let line = folder.stderr("compress in", 0);
    let (before, after) = (WEATHER.len(), folder.read("in.shrink").len());
    assert_eq!(line, format!("in: {before} B -> {after} B, ratio {:.2}, lossless\n", before as f64 / after as f64));
    assert!(folder.stderr("compress in -f -e 0.1", 0).contains("largest error "));
    assert_eq!(folder.stderr("compress in -f --quiet", 0), "");
}

#[test]
fn wrong_usage() {
    let folder = Folder::with_input(WEATHER);
    folder.stdout("compress in -o packed");
    let bounds = ["-1", "nan", "inf", "abc", "wind=1", "time=1"].map(|bound| format!("compress in -e {bound}"));
    let others =
        ["compress in --lambda 1", "decompress packed", "decompress packed -o x.xlsx", "decompress packed -e -1"];
    let commands = bounds.iter().map(String::as_str).chain(others);
    let first_line = |args| format!("$ {args}\n{}\n", folder.refusal(args, 2).lines().next().unwrap());
    assert_snapshot!(commands.map(first_line).collect::<String>());
}

#[test]
fn failures() {
    let folder = Folder::with_input(WEATHER);
    folder.stdout("compress in -e 0.1");
    folder.write("changed", WEATHER.replace("12.76", "99.9"));
    folder.write("longer", WEATHER.to_owned() + "2024-06-01 00:02:00,9,12.76\n");
    folder.write("other", "1\n");
    let commands = [
        "compress in",
        "info in",
        "decompress in.shrink -e 0 -o out",
        "verify in.shrink --against longer",
        "verify in.shrink --against other",
    ];
    assert_snapshot!(commands.map(|args| format!("$ {args}\n{}", folder.refusal(args, 1))).concat());
    assert!(folder.refusal("verify in.shrink --against changed", 1).contains("column \"temp\", row 1 is not within"));
}

#[test]
fn completions_and_the_man_page_know_the_flags_of_each_command() {
    let folder = Folder::with_input("");
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(folder.text(&format!("completions {shell}")).contains("salvage"), "{shell}");
    }
    let page = folder.text("man");
    assert!(page.contains("\n.SH SHRINK STATS\n") && page.contains("\\-\\-every"));
}

#[test]
fn info_rounds_a_bound_up_and_gives_each_levels_share() {
    let folder = round_trip(b"0.1\n280.16\n7.25\n", "-e 0.1%,0");
    let info: serde_json::Value = serde_json::from_slice(&folder.stdout("info in.shrink --json")).unwrap();
    let layer = &info["columns"][0]["layers"][0];
    let table = folder.text("info in.shrink");
    let cells: Vec<_> = table.lines().nth_back(1).unwrap().split_whitespace().collect();
    let excess = cells[2].parse::<f64>().unwrap() - layer["bound"].as_f64().unwrap();
    assert!(cells[2].len() <= 8 && (0.0..1e-4).contains(&excess), "{table}");
    let share = layer["bytes"].as_f64().unwrap() / folder.read("in.shrink").len() as f64;
    assert_eq!(cells[5], format!("{:.1}%", 100.0 * share));
}

#[test]
fn text_that_is_no_table_has_no_columns_and_takes_no_bound() {
    let folder = round_trip(b"<p>\nIt rained all day.\nThe river rose, and we went home early.\n</p>\n", "");
    let message = folder.stderr("compress in -f -e 0.1", 0);
    assert!(message.contains("lossless") && message.contains("no bound applies") && !message.contains("kept exact"));
    assert!(folder.refusal("compress in -f -e level=0.1", 2).contains("not a table"));
    assert!(!folder.text("info in.shrink").contains("column"));
}
