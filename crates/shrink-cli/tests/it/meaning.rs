//! What a table is taken to mean, as the user sees and pins it.

use serde_json::{Value, json};

use crate::support::{Folder, round_trip, wave};

fn table(header: &str, row: impl Fn(usize, f64) -> String) -> String {
    wave(300).into_iter().enumerate().fold(format!("{header}\n"), |text, (at, value)| text + &row(at, value) + "\n")
}

fn json_of(folder: &Folder, args: &str) -> Value {
    serde_json::from_str(&folder.text(&format!("{args} --json"))).unwrap()
}

/// Those of `candidates` that are texts of the picture, in its order.
fn drawn<'a>(folder: &Folder, flags: &str, candidates: &[&'a str]) -> Vec<&'a str> {
    let svg = folder.text(&format!("plot in.shrink -o - {flags}"));
    let texts = svg.split("</text>").filter_map(|before| before.rsplit('>').next());
    texts.filter_map(|text| candidates.iter().copied().find(|&candidate| candidate == text.trim())).collect()
}

#[test]
fn a_repeated_name_is_made_distinct_in_one_way() {
    let text = table("id,id,V,V", |at, value| format!("a,s{},{value:.3},{:.3}", at % 2, value + 100.0));
    let folder = round_trip(text.as_bytes(), "-e V_3=0.5,0 --key id_1");
    let info = json_of(&folder, "info in.shrink");
    let names: Vec<_> = info["columns"].as_array().unwrap().iter().map(|column| column["name"].clone()).collect();
    assert_eq!((json!(names), &info["key"]), (json!(["id", "id_1", "V", "V_3"]), &json!("id_1")));

    let first_row = |flags: &str| folder.text(&format!("decompress in.shrink -o - --rows ..2 {flags}"));
    assert_eq!(first_row("--plain --where id_1=s0 --columns V_3,id"), "V_3,id\n100,a\n");
    assert_eq!(first_row("--columns V --where id_1=s0"), "V\n0.000\n");
    assert!(String::from_utf8_lossy(&folder.stdout("decompress in.shrink -o - --format npy")).contains("'V_3'"));
    let groups = &json_of(&folder, "stats in.shrink --by id_1 --columns V_3 -e V_3=0.5")["groups"];
    assert_eq!((&groups[1]["key"], &groups[1]["columns"][0]["name"]), (&json!("s1"), &json!("V_3")));
    assert!(folder.text("stats in.shrink --above 110").contains("V_3"));
    assert!(folder.text("verify in.shrink --against in").contains("V_3"));
    assert_eq!(drawn(&folder, "--where id_1=s0", &["V, id_1 s0", "V_3, id_1 s0"]).len(), 2);
}

#[test]
fn a_plot_runs_along_an_elapsed_time() {
    let names = ["row", "Time (s)", "delay (ms)", "boost"];
    let row =
        |at: usize, value: f64| format!("{:.1},{:.3},{value:.2}", (at * 7 % 10) as f64 + 0.5, (at * at) as f64 / 7e3);
    let folder = round_trip(table("delay (ms),Time (s),boost", row).as_bytes(), "");
    assert_eq!(drawn(&folder, "", &names), ["delay (ms)", "boost", "Time (s)"]);
    assert_eq!(drawn(&folder, "--columns boost --rows 5..6", &names), ["boost", "Time (s)"]);
}

#[test]
fn a_plot_draws_readings_first_and_no_empty_column() {
    let row = |at: usize, value: f64| format!("{},2024,{},,{value:.2}", 1_717_200_000 + 60 * at, at % 3);
    let folder = round_trip(table("time,Year,status,gust,temp", row).as_bytes(), "");
    let names = ["Year", "status", "gust", "temp"];
    assert_eq!(drawn(&folder, "", &names), ["temp", "status", "Year"]);
    assert_eq!(drawn(&folder, "--columns Year,gust", &names), ["Year", "gust"]);
}

#[test]
fn an_answer_names_the_fills_that_it_leaves_out() {
    let row = |at: usize, value: f64| if at % 50 == 7 { "-9999".to_owned() } else { format!("{value:.2}") };
    let folder = round_trip(table("wind", row).as_bytes(), "-e 0.1,0");
    let count_and_notes = |flags: &str| {
        let answer = json_of(&folder, &format!("stats in.shrink {flags}"));
        (answer["groups"][0]["columns"][0]["count"].as_u64().unwrap(), answer["notes"].to_string())
    };
    let (count, notes) = count_and_notes("");
    assert!(count == 294 && notes.contains("-9999") && notes.contains("--no-fills"), "{count}: {notes}");
    assert_eq!(count_and_notes("--no-fills"), (300, "[]".to_owned()));
    assert_eq!(count_and_notes("--missing -9999 --missing 0"), (293, "[]".to_owned()));
    assert!(folder.stderr("plot in.shrink -o out.svg", 0).contains("-9999"));
    assert!(!folder.stderr("plot in.shrink -o - --no-fills", 0).contains("-9999"));
}

#[test]
fn a_file_is_compressed_like_an_earlier_one_unless_a_flag_says_otherwise() {
    let text = table("time,temp", |at, value| format!("{},{value:.2}", 1_717_200_000 + 60 * at));
    let folder = round_trip(text.as_bytes(), "-e 0.25,0 --mode best --no-time");
    let decisions = |flags: &str| {
        folder.stdout(&format!("compress in -f -o next {flags}"));
        let info = json_of(&folder, "info next");
        json!([info["mode"], info["time"], info["columns"][1]["layers"][0]["bound"]])
    };
    assert_eq!(decisions(""), json!(["fast", ["time"], 0.0]));
    assert_eq!(decisions("--like in.shrink"), json!(["best", [], 0.25]));
    assert_eq!(decisions("--like in.shrink --mode fast --time time -e 0.5"), json!(["fast", ["time"], 0.5]));
}

#[test]
fn a_zone_that_the_system_lacks_is_built_in() {
    let folder = round_trip(b"time,v\n2024-06-01T03:00:00Z,1.5\n2024-06-01T03:01:00Z,2.5\n", "");
    // The least file of the TZif format: no changes, and one type named UTC.
    let counts = [0_u32, 0, 0, 0, 1, 4].map(u32::to_be_bytes).concat();
    std::fs::create_dir(folder.path("zones")).unwrap();
    folder.write("zones/Only", [&b"TZif"[..], &[0; 16], &counts, &[0; 6], b"UTC\0"].concat());
    let start_in = |zone: &str| {
        let mut command = folder.command(&format!("stats in.shrink --every 1d --zone {zone}"));
        String::from_utf8(command.env("TZDIR", folder.path("zones")).output().unwrap().stdout).unwrap()
    };
    assert!(start_in("Only").contains("2024-06-01T00:00:00Z"));
    assert!(start_in("US/Eastern").contains("2024-05-31T00:00:00-04:00"));
}

#[test]
fn a_dry_run_shows_each_decision_and_writes_nothing() {
    let line = |row: usize| {
        let level = if row == 3 { -9999.0 } else { (row * row % 23) as f64 / 4.0 };
        format!("2024,153,{row},{level:.2},{}.0,\u{1b}[2J\n", row / 8)
    };
    let folder =
        Folder::with_input("year,doy,hour,level,state,note\n".to_owned() + &(0..24).map(line).collect::<String>());
    insta::assert_snapshot!(folder.text("compress in -e 10% --dry-run"));
    let json: serde_json::Value = serde_json::from_str(&folder.text("compress in -e 10% --dry-run --json")).unwrap();
    let level = &json["columns"][3];
    assert_eq!(
        (&level["role"], &level["fills"][0], &level["flags"][0]),
        (&"reading".into(), &(-9999.0).into(), &"-e level=0".into())
    );
    assert_eq!(json["first_times"][1], "2024-06-01T01:00:00");
    assert_eq!(folder.file_count(), 1);
}
