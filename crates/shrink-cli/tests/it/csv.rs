use std::io::{Read, Write};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use crate::support::{Folder, WEATHER, round_trip, wave};

#[test]
fn the_same_bytes_come_back() {
    let files = [
        "",
        "a,b\n",
        WEATHER,
        "1.5\n\n2\nNA\n-0\nnan\n-inf\n\n",
        "0,1.50\r\n1,+3\r\n2,1e-3\n\n3, 4.0\r\n4,\"5\"\r\n5,\r\n6,.5",
        "\u{feff}\"a,\"\"b\",note\n007,\"x,\ny\"\n-9223372036854775808,é\n9007199254740993,\n\n",
        "id,x\n18446744073709551615,1e300\n1,5e-324\n2,0.1000000000000000000001\n",
        "t,x\n2024-06-01T00:00:05,1\n2024-06-01 00:00:05,2\n1960-01-01T00:00:00,3\n2016-12-31T23:59:60,4\n,5\n",
        "t,x\n2024-06-01T00:00:00.250+02:00,1.25\n2024-06-01T00:00:00Z,2\n",
    ];
    for file in files {
        round_trip(file.as_bytes(), "");
        round_trip(file.as_bytes(), "-e 1%,0");
    }
}

#[test]
fn a_late_decimal_is_not_misread() {
    round_trip(("1\n".repeat(1 << 18) + "1.5\n").as_bytes(), "");
}

#[test]
fn bounds_hold_as_printed_and_other_cells_stay() {
    let values = wave(600);
    let line = |(row, value): (usize, &f64)| {
        format!(
            "2024-06-01 00:{:02}:00,{},{value:.1},{}\n",
            row * 7 % 60,
            row * 13 % 50,
            ["NA", "nan", "-inf"][row % 3]
        )
    };
    let text = "time,count,temp,gaps\n".to_owned() + &values.iter().enumerate().map(line).collect::<String>();
    let folder = Folder::with_input(&text);
    for bounds in ["0.17", "0.17,0"] {
        assert!(
            folder.stderr(&format!("compress in -f -e 5 -e temp={bounds}"), 0).ends_with("kept exact: time, count\n")
        );
        let decoded = folder.text("decompress in.shrink -o - -e 5");
        assert_ne!(decoded, text);
        let decoded = folder.text("decompress in.shrink -o - -e 0.17");
        assert_eq!(decoded.lines().count(), 601);
        for (ours, theirs) in text.lines().zip(decoded.lines()).skip(1) {
            let [mut ours, mut theirs] = [ours, theirs].map(|line| line.split(',').collect::<Vec<_>>());
            let error = ours.remove(2).parse::<f64>().unwrap() - theirs.remove(2).parse::<f64>().unwrap();
            assert!(error.abs() <= 0.17, "{error}");
            assert_eq!(ours, theirs);
        }
    }
}

#[test]
fn a_relative_bound_follows_the_range_and_spares_the_index() {
    let folder = Folder::with_input("0,100\n1,500\n2,300\n");
    folder.stdout("compress in -e 25%");
    let info: serde_json::Value = serde_json::from_slice(&folder.stdout("info in.shrink --json")).unwrap();
    assert_eq!(info["columns"][0]["always_exact"], true);
    assert_eq!(info["columns"][1]["layers"][0]["bound"], 100.0);
}

#[test]
fn gzip_goes_in_and_out() {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(WEATHER.as_bytes()).unwrap();
    let folder = Folder::with_input(gzip.finish().unwrap());
    folder.stdout("compress in -o x.csv.gz.shrink");
    folder.stdout("decompress x.csv.gz.shrink");
    let mut text = String::new();
    GzDecoder::new(&folder.read("x.csv.gz")[..]).read_to_string(&mut text).unwrap();
    assert_eq!(text, WEATHER);
    folder.write("cut", &folder.read("in")[..40]);
    folder.refusal("compress cut", 1);
}

#[test]
fn what_is_no_table_is_stored_and_has_no_columns() {
    let prose = b"It rained for 3 days, and then it stopped.\nNobody had seen the like since 1987.\nThe end.\n";
    let folder = round_trip(prose, "-e 1%");
    assert!(folder.stderr("compress in -f", 0).contains("not a table, so it is stored whole and without loss"));
    for question in [
        "stats in.shrink",
        "plot in.shrink -o p.svg",
        "decompress in.shrink --plain -o -",
        "decompress in.shrink --columns 0 -o -",
    ] {
        assert!(folder.refusal(question, 2).contains("not a table"), "{question}");
    }
}

#[test]
fn a_time_in_several_columns_selects_and_groups_rows() {
    let rows: String = (0..96).map(|row| format!("{},{},{row}\n", 20_240_513 + row / 24, row % 24 + 1)).collect();
    for (header, flags) in [("YYYYMMDD,HH,T\n", ""), ("a,b,T\n", "--time a,b")] {
        let folder = round_trip(format!("{header}{rows}").as_bytes(), flags);
        let text = folder.text("decompress in.shrink --from 2024-05-13T12:00 --to 2024-05-13T14:00 -o -");
        assert_eq!(text, format!("{header}20240513,12,11\n20240513,13,12\n"));
        let stats: serde_json::Value =
            serde_json::from_slice(&folder.stdout("stats in.shrink --every 1d --json")).unwrap();
        assert_eq!(stats["groups"].as_array().unwrap().len(), 5);
    }
}

#[test]
fn the_summary_counts_strays_and_info_shows_the_guesses() {
    let folder = Folder::with_input(
        b"Log\r\nDate;Time;\xb0C\r\n01/02/2024;10:00;1,5\r\n01/02/2024;10:10;ERR\r\n01/02/2024;10:20;2\r\n",
    );
    let summary = folder.stderr("compress in", 0);
    assert!(summary.contains("1 stray cell (first \"ERR\" in column \"°C\", row 1)"), "{summary}");
    let info: serde_json::Value = serde_json::from_slice(&folder.stdout("info in.shrink --json")).unwrap();
    insta::assert_snapshot!(format!("{:#}", info["text"]));
    assert!(folder.refusal("decompress in.shrink --plain -o out.csv", 2).contains("--dates day-first"));
    let plain = folder.text("decompress in.shrink --plain --dates month-first -o -");
    assert!(plain.starts_with("Date Time,°C\n2024-01-02T10:00:00,1.5\n"), "{plain}");
}

#[test]
fn flags_override_guesses_and_verify_needs_none() {
    let flags = "--separator semicolon --decimal , --skip-lines 1 --header-rows 1 --missing -1 --type 7=text";
    let folder = round_trip(b"5;6\n7;8\n01;1.234\n02;-1\n", flags);
    assert_eq!(folder.text("decompress in.shrink --plain -o -"), "7,8\n01,1234\n02,\n");
    for wrong in
        ["--separator ab", "--separator x", "--decimal ;", "--encoding klingon", "--type no=text", "--type 7=big"]
    {
        folder.refusal(&format!("compress in -o other {wrong}"), 2);
    }
}

#[test]
#[ignore = "needs SHRINK_DATA_DIR, a folder of real series"]
fn real_series_come_back() {
    let data = std::env::var_os("SHRINK_DATA_DIR").expect("SHRINK_DATA_DIR is set");
    let paths = std::fs::read_dir(data).unwrap().map(|entry| entry.unwrap().path());
    for path in paths.filter(|path| path.to_string_lossy().ends_with(".csv.gz")) {
        let mut text = Vec::new();
        GzDecoder::new(std::fs::File::open(path).unwrap()).read_to_end(&mut text).unwrap();
        round_trip(&text, "");
    }
}
