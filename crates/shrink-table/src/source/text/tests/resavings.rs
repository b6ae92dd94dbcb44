//! One table, saved again in the ways that editors and spreadsheets do.

use jiff::ToSpan;
use jiff::civil::date;

use super::pack;

const ISO: &str = "%Y-%m-%d %H:%M:%S";

fn table(separator: &str, time: &str) -> String {
    let names = if time.contains('|') { "time|of day" } else { "time of day" };
    let row = |row: i32| {
        let time = date(2024, 1, 9).at(7, 5, 0, 0).checked_add((5 * row).hours()).unwrap().strftime(time);
        let site = ["Zürich", "Bern"][row as usize % 2];
        format!("{time}|{site}|{}|{:.2}\n", row * 37 % 101, (f64::from(row) / 3.0).sin() * 20.0)
    };
    (format!("{names}|site|count|temp\n") + &(0..60).map(row).collect::<String>()).replace('|', separator)
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn every_resaving_gives_its_own_bytes_and_the_same_plain_table() {
    let csv = table(",", ISO);
    let (header, rows) = csv.split_once('\n').unwrap();
    let each_line = |change: fn(&str) -> String| csv.lines().map(change).collect::<String>();
    let mut texts = vec![
        format!("\u{feff}{csv}"),
        csv.replace('\n', "\r\n"),
        csv.replace('\n', "\r"),
        csv.replacen('\n', "\r\n", 20),
        csv.trim_end().to_owned(),
        csv.replace('\n', "\n\n"),
        csv.replace('\n', ",\n"),
        format!("{csv}\n  \n,,,\n,,,\n"),
        format!("{csv}Total,,2900,12.50\n"),
        format!("Weather in 2024\n\n{csv}"),
        format!("Weather,,,\n,,,\n{csv}"),
        format!("Station,12\nExported,2024-02-01\n{csv}"),
        format!("# made up\n{}", csv.replacen("\n2024-01-15", "\n# a gap\n2024-01-15", 1)),
        format!("{header}\n,,1,°C\n{rows}"),
        format!("when,,readings,\n{csv}"),
        format!("sep=;\n{}", table(";", ISO)),
        table(";", ISO).replace('.', ","),
        table("\t", ISO).replace('.', ","),
        table("|", ISO),
        table(", ", ISO),
        table("   ", "%Y-%m-%dT%H:%M:%S").replace("time of day", "\"time of day\""),
        each_line(|line| format!("\"{}\"\n", line.replace(',', "\",\""))),
        each_line(|line| format!("\"{}\"\n", line.replace(',', "\",\"").replace('.', ","))),
    ];
    let times = [
        "%Y-%m-%dT%H:%M:%S.000",
        "%Y/%m/%d %H:%M",
        "%d/%m/%Y %H:%M:%S",
        "%-m/%-d/%Y %-H:%M",
        "%m/%d/%y %I:%M %p",
        "%d.%m.%Y %H:%M",
        "%d-%b-%Y %H:%M:%S",
        "%-d %B %Y %H:%M",
        "%Y%m%dT%H%M%S",
        "%Y%m%d%H%M",
        "%Y-%m-%d|%H:%M:%S",
        "%d/%m/%Y|%H:%M",
        "%H:%M %d.%m.%Y",
    ];
    texts.extend(times.map(|time| table(",", time)));
    let mut files: Vec<_> = texts.into_iter().map(String::into_bytes).collect();
    files.extend([
        utf16(&format!("\u{feff}{}", table("\t", ISO)), u16::to_le_bytes),
        utf16(&format!("\u{feff}{csv}"), u16::to_be_bytes),
        utf16(&csv, u16::to_le_bytes),
        csv.chars().map(|letter| letter as u8).collect(),
    ]);
    let expected = pack(&csv).plain();
    assert!(expected.starts_with("time of day,site,count,temp\n2024-01-09T07:05:00,Zürich,0,0\n"));
    for file in files {
        assert_eq!(pack(&file).plain(), expected, "{}", file[..200].escape_ascii());
    }
}

#[test]
fn offsets_and_epochs_give_the_same_instants() {
    let expected = pack(table(",", "%Y-%m-%dT%H:%M:%SZ")).plain();
    let in_epochs = |suffix: &str| {
        let line = |line: &str| match line
            .split_once(',')
            .and_then(|(time, rest)| Some((time.parse::<jiff::Timestamp>().ok()?, rest)))
        {
            Some((time, rest)) => format!("{}{suffix},{rest}\n", time.as_second()),
            None => format!("{line}\n"),
        };
        expected.lines().map(line).collect::<String>()
    };
    let zoned =
        ["%Y-%m-%d %H:%M:%S+00:00", "%Y-%m-%d %H:%M:%S UTC", "%Y-%m-%d %H:35:%S +0030"].map(|time| table(",", time));
    for text in zoned.into_iter().chain(["", ".0", "000", "000000000"].map(in_epochs)) {
        assert_eq!(pack(&text).plain(), expected, "{}", &text[..100]);
    }
}
