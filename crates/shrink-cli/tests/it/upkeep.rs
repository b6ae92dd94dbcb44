//! Appending, trimming, splitting, joining and salvaging.

use crate::support::{Folder, npy, round_trip, wave};

const HEADER: &str = "time,level,note\n";

fn rows(range: std::ops::Range<usize>) -> String {
    let values = wave(range.end as u32);
    let line = |row: usize| {
        let (level, note) = (format!("{:.2}", values[row]), ["ok", "\"a, b\""][row / 50 % 2]);
        format!("2024-06-01 {:02}:{:02}:00,{},{note}\n", row / 60, row % 60, if row % 97 == 5 { "NA" } else { &level })
    };
    range.map(line).collect()
}

/// Six hundred rows in `in`, and in `log` the same in six appends.
fn appended(flags: &str) -> Folder {
    let folder = Folder::with_input(HEADER.to_owned() + &rows(0..600));
    folder.write("first", HEADER.to_owned() + rows(0..300).trim_end());
    folder.stdout(&format!("compress first -o log {flags}"));
    for start in (300..600).step_by(50) {
        folder.write("more", if start % 100 == 0 { HEADER } else { "" }.to_owned() + &rows(start..start + 50));
        folder.stdout("append log more");
    }
    folder
}

#[test]
fn appended_text_comes_back_as_one_file() {
    let folder = appended("");
    assert!(folder.stdout("decompress log -o -") == folder.read("in"));
    folder.stdout("repack log");
    assert!(folder.stdout("decompress log -o -") == folder.read("in"));
}

#[test]
fn an_appended_file_keeps_its_bounds_and_can_be_trimmed_split_and_joined() {
    let folder = appended("-e 0.5,0.05");
    folder.stdout("split log --base base --residuals rest");
    folder.stdout("join base rest -o joined");
    assert!(folder.read("joined") == folder.read("log"));
    folder.stdout("trim log -e 0.5 -o trimmed");
    assert!(folder.stdout("decompress trimmed -o -") == folder.stdout("decompress log -e 0.5 -o -"));
    assert!(folder.read("trimmed").len() < folder.read("log").len());
    folder.stdout("repack log");
    for file in ["log", "joined", "trimmed", "base"] {
        folder.stdout(&format!("verify {file} --against in"));
    }
    folder.write("changed", HEADER.to_owned() + &rows(0..599) + &rows(100..101));
    assert!(folder.refusal("verify joined --against changed", 1).contains("row 599 is not within"));
    folder.stdout("compress changed -e 0.5,0.05");
    folder.stdout("split changed.shrink --base other --residuals foreign");
    assert!(folder.refusal("join base foreign -o out", 1).contains("do not belong to this base"));
    assert!(folder.refusal("join rest base -o out", 1).contains("these are the residuals"));
    assert!(folder.refusal("join base rest -f -o rest", 2).contains("the input itself"));
    assert!(folder.refusal("split log --base one --residuals ./one", 2).contains("one file"));
    assert!(folder.refusal("split log --base new --residuals rest", 1).contains("exists"));
}

#[test]
fn other_columns_are_refused_and_change_nothing() {
    let folder = appended("");
    let before = folder.read("log");
    for more in ["time,height,note\n2024-06-02 00:00:00,1.5,ok\n", "time;level;note\n2024-06-02 00:00:00;1.5;ok\n"] {
        folder.write("more", more);
        assert!(folder.refusal("append log more", 1).starts_with("error: cannot append more to log: "));
    }
    assert!(folder.refusal("append more log", 1).contains("not a shrink file"));
    assert!(folder.read("log") == before);
}

#[test]
fn an_array_grows_along_its_first_axis() {
    let array = |rows: u8| npy("|u1", "False", &format!("({rows}, 2)"), &[3, 4].repeat(rows.into()));
    let folder = round_trip(&array(2), "");
    folder.write("more", array(3));
    folder.stdout("append in.shrink more");
    assert_eq!(folder.stdout("decompress in.shrink -o -"), array(5));
}

#[test]
fn salvage_writes_what_is_intact_and_says_what_is_not() {
    let folder = Folder::with_input(wave(270_000).iter().map(|value| format!("{value:.3}\n")).collect::<String>());
    folder.stdout("compress in -e 0.5,0 --base-error 5");
    assert!(folder.stdout("decompress in.shrink --salvage -o -") == folder.read("in"));
    let mut file = folder.read("in.shrink");
    let end = file.len() - 200;
    folder.write("cut", &file[..end]);
    file[end] ^= 1;
    folder.write("hurt", file);
    let coarser = "\n  rows 262144..270000 of column \"value\" are coarser, within 0.5\n";
    let message = folder.stderr("decompress hurt --salvage -o saved", 1);
    assert!(message.ends_with(coarser), "{message}");
    let numbers = |name: &str| -> Vec<f64> {
        String::from_utf8(folder.read(name)).unwrap().lines().map(|line| line.parse().unwrap()).collect()
    };
    let errors: Vec<_> = numbers("in").iter().zip(numbers("saved")).map(|(a, b)| (a - b).abs()).collect();
    assert!(
        errors[..262_144].iter().all(|&error| error == 0.0)
            && errors[262_144..270_000].iter().all(|&error| error <= 0.5)
    );
    folder.refusal("decompress cut -o start", 1);
    assert!(folder.stderr("decompress cut --salvage -o start", 1).ends_with("any rows from 270000 on are lost\n"));
    assert_eq!(folder.read("start"), folder.read("saved"));
}

#[test]
fn a_salvaged_array_has_the_shape_of_what_was_saved() {
    let array = |rows: usize| npy("|u1", "False", &format!("({rows},)"), &vec![7; rows]);
    let folder = round_trip(&array(270_000), "");
    let file = folder.read("in.shrink");
    folder.write("cut", &file[..file.len() - 50]);
    assert!(folder.stderr("decompress cut --salvage -o saved", 1).contains(" 262144"));
    assert!(folder.read("saved") == array(262_144));
}

#[test]
fn salvage_lists_a_second_file_after_the_first_and_mends_a_hurt_version() {
    let folder = round_trip((HEADER.to_owned() + &rows(0..100)).as_bytes(), "");
    let mut file = folder.read("in.shrink");
    folder.write("two", file.repeat(2));
    let message = folder.stderr("decompress two --salvage -o first", 1);
    assert!(message.contains(&format!("{} bytes after the file's end", file.len())), "{message}");
    assert_eq!(folder.read("first"), folder.read("in"));

    file[4] ^= 0x40;
    folder.write("hurt", file);
    assert!(folder.stderr("decompress hurt --salvage -o mended", 1).contains("could be restored"));
    assert_eq!(folder.read("mended"), folder.read("in"));
}

#[test]
fn append_and_repack_keep_to_the_limit_on_decoding() {
    let folder = appended("-e 0.05");
    let before = folder.read("log");
    assert!(folder.refusal("repack log --max-decoded 100", 1).contains("--max-decoded"));
    folder.write("more", rows(600..1400));
    assert!(folder.refusal("append log more --max-decoded 100", 1).contains("--max-decoded"));
    assert!(folder.read("log") == before);
    folder.stdout("append log more --max-decoded 10M");
}

#[test]
fn split_leaves_the_layers_down_to_a_level_for_each_column() {
    let line = |(row, wave): (usize, &f64)| format!("{wave:.3},{}.5\n", row * row % 9973);
    let folder = round_trip(
        format!("a,b\n{}", wave(2000).iter().enumerate().map(line).collect::<String>()).as_bytes(),
        "-e 1%,0",
    );
    folder.stdout("split in.shrink -e 1% --base edge --residuals rest");
    assert!(folder.text("decompress edge -o -") == folder.text("decompress in.shrink -e 1% -o -"));
    folder.refusal("decompress edge -e 0 -o exact", 1);
    folder.stdout("split in.shrink -f -e b=0 --base edge --residuals rest");
    assert!(folder.text("decompress edge -o -") == folder.text("decompress in.shrink -e a=base -o -"));
    folder.stdout("join edge rest -o joined");
    assert!(folder.read("joined") == folder.read("in.shrink"));
}

#[test]
fn repack_shrinks_the_rows_that_an_append_left_exact() {
    let lines: Vec<_> = wave(400).iter().map(|value| format!("{value:.12}\n")).collect();
    let folder = Folder::with_input(lines.concat());
    folder.write("first", lines[..300].concat());
    folder.write("more", lines[300..].concat());
    folder.stdout("compress first -e 0.5 -o log");
    folder.stdout("append log more");
    let before = folder.read("log").len();
    folder.stdout("repack log");
    assert!(folder.read("log").len() < before);
    folder.stdout("verify log --against in");
}
