//! JSON Lines, line protocol, NMEA and labelled lines.

use super::{pack, pack_with};
use crate::{Detected, Dialect, Options, Selection, Syntax, time_axis};

/// Each text, its syntax, and the plain table that it holds.
pub(super) const TEXTS: [(&str, Syntax, &str); 10] = [
    (
        "{\"time\": \"2024-05-13 00:00:00\", \"wind\": {\"speed\": 1.50, \"dir\": \"N\"}, \"ok\": true}\n\
         {\"ok\":false,\"wind\":{\"dir\":null,\"speed\":2e0},\"time\":\"2024-05-13 00:01:00\"}\r\n\n\
         restart\n{\"time\": \"2024-05-13 00:02:00\", \"amps\": [1, null], \"n\\u00f6te\": \"a \\\"b\\\", \\u00b0\"}",
        Syntax::JsonLines,
        "time,wind.speed,wind.dir,ok,amps.0,amps.1,nöte\n2024-05-13T00:00:00,1.5,N,true,,,\n\
         2024-05-13T00:01:00,2,,false,,,\n2024-05-13T00:02:00,,,,1,,\"a \"\"b\"\", °\"\n",
    ),
    ("[\n  {\"t\": 1, \"v\": \"2.5\"},\n  {\"t\": 2, \"v\": NaN}\n]\n", Syntax::JsonLines, "t,v\n1,2.5\n2,\n"),
    ("[1, 2.5]\n[2, 3.5]\n", Syntax::JsonLines, "0,1\n1,2.5\n2,3.5\n"),
    (
        "# export\nair,room=1 temp=11.90,n=3i 1715558400000000000\n\
         my\\ pump,room=a\\,b on=true,why=\"x, \\\"y\\\"\" 1715558401000000000\nair temp=12\n",
        Syntax::LineProtocol,
        "measurement,room,temp,n,time,on,why\nair,1,11.9,3,2024-05-13T00:00:00Z,,\n\
         my pump,\"a,b\",,,2024-05-13T00:00:01Z,true,\"x, \"\"y\"\"\"\nair,,12,,,,\n",
    ),
    (
        "$GPGLL,4115.020,N,01230.011,E,080000.50,A*33\r\n$IIMTW,11.5,C*16\r\n$IIMTW,11.6,C*00\r\n$IIMTW,,C\r\n",
        Syntax::Nmea,
        "sentence,latitude,north,longitude,east,time,status,IIMTW.1,IIMTW.2\nGPGLL,4115.02,N,1230.011,E,80000.5,A,,\n\
         IIMTW,,,,,,,11.5,C\nIIMTW,,,,,,,11.6,C\nIIMTW,,,,,,,,C\n",
    ),
    (
        "2024-05-13 08:00:00,250 INFO temp=11.9 state=\"a b\"\n2024-05-13 08:00:01,250 WARN temp=12 state=\"c\"\n",
        Syntax::Labelled,
        "0,1,temp,state\n2024-05-13T08:00:00.25,INFO,11.9,a b\n2024-05-13T08:00:01.25,WARN,12,c\n",
    ),
    (
        "Sensor 22 ready\nTemp: 21.5 C, Hum: 40%, acc: 1,2,3\nTemp: 21.6 C, Hum: 41%, acc: 4,5,6\nTemp: nan C, Hum: 42%, acc: 7,8,9\n",
        Syntax::Labelled,
        "Temp,Hum,acc,acc.1,acc.2\n21.5,40,1,2,3\n21.6,41,4,5,6\n,42,7,8,9\n",
    ),
    (
        "(166.000000) can0 210#FE10\n(166.500000) can0 5E6#0011\n(167.000000) can0 210#FF12\n(168.000000) can0 300#01\n",
        Syntax::Labelled,
        "0,1,2,3.0,3.1\n166,can0,210,FE,10\n166.5,can0,5E6,00,11\n167,can0,210,FF,12\n168,can0,300,01,\n",
    ),
    ("home/a {\"t\":21.5}\nhome/b {\"t\":19}\n", Syntax::Labelled, "0,t\nhome/a,21.5\nhome/b,19\n"),
    ("T=21,5 p=1013\nT=21,75 p=1012\n", Syntax::Labelled, "T,p\n21.5,1013\n21.75,1012\n"),
];

#[test]
fn lines_are_tables_with_named_columns_however_they_are_saved() {
    for (text, syntax, plain) in TEXTS {
        let windows = text.replace("\r\n", "\n").replace('\n', "\r\n");
        let wide = format!("\u{feff}{windows}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let savings = [
            text.to_owned(),
            format!("\u{feff}{text}"),
            text.trim_end().to_owned(),
            text.replace('\n', "\n\n"),
            windows,
        ];
        for saved in savings.map(String::into_bytes).into_iter().chain([wide]) {
            let packed = pack(&saved);
            let found = Detected::of(&packed.done.info.schema).unwrap().unwrap().syntax;
            assert_eq!((found, packed.plain().as_str()), (syntax, plain), "{}", saved.escape_ascii());
        }
    }
}

#[test]
fn selections_give_whole_lines_or_plain_columns() {
    let (text, ..) = TEXTS[3];
    let packed = pack(text);
    assert_eq!(packed.text(&Selection::default().rows(2..3)), "# export\nair temp=12\n");
    assert_eq!(packed.text(&Selection::default().columns([2, 0])), "temp,measurement\n11.9,air\n,my pump\n12,air\n");
}

#[test]
fn a_bound_moves_only_the_readings_and_checksums_follow_them() {
    let sentence = |body: String| format!("${body}*{:02X}\n", body.bytes().fold(0, |sum, byte| sum ^ byte));
    let lines = |row: u32| {
        sentence(format!("GPZDA,08{:02}{:02}.00,13,05,2024,,", row / 60, row % 60))
            + &sentence(format!("IIMTW,{:.2},C", 10.0 + (f64::from(row) / 9.0).sin()))
    };
    let text: String = (0..300).map(lines).collect();
    let packed = pack_with(&text, &Options::default().bounds("0.2".parse().unwrap())).unwrap();
    let decoded = packed.text(&Selection::default());
    assert!(decoded != text && decoded.lines().step_by(2).eq(text.lines().step_by(2)));
    assert!(decoded.lines().all(|line| sentence(line[1..line.len() - 3].to_owned()).trim_end() == line));
    assert!(!time_axis(&packed.done.info.schema, None).unwrap().unwrap().is_time_of_day());
}

#[test]
fn keys_may_come_late_and_blocks_may_end_anywhere() {
    let line = |row: usize| match row {
        59_000 => "{\"v\": 0.5, \"late\": 7, \"v\": 2}\n".to_owned(),
        _ if row.is_multiple_of(1000) => format!("{{\"n\": {row}}}\n{}", "\u{fffd}\n".repeat(2000)),
        _ => format!("{{\"n\": {row}, \"v\": {}}}\n", row % 7),
    };
    let text: Vec<_> = (0..60_000).map(line).collect::<String>().replace('\u{fffd}', "\0").into_bytes();
    let packed = pack(text.into_iter().map(|byte| if byte == 0 { 0xff } else { byte }).collect::<Vec<_>>());
    assert_eq!(packed.plain_of(&Selection::default().rows(58_999..59_001)), "n,v,late\n58999,3,\n,0.5,7\n");
    assert!(packed.notices().contains("1 long row"), "{}", packed.notices());
}

#[test]
fn what_is_over_a_limit_stays_in_its_line() {
    let keys = (0..1500).map(|key| format!("\"k{key}\":1")).collect::<Vec<_>>().join(",");
    assert_eq!(pack(format!("{{{keys}}}\n")).done.info.schema.fields.len(), 1024);
    let deep = format!("{{\"v\":1}}\n{{\"v\":2}}\n{}1{}\n", "[".repeat(100_000), "]".repeat(100_000));
    assert_eq!(pack(deep).plain(), "v\n1\n2\n");
}

#[test]
fn the_syntax_can_be_given() {
    let given = |syntax: &str| Options::default().dialect(Dialect::default().syntax(syntax.parse().unwrap()));
    let text = "1 a=2\n2 a=3\n";
    assert_eq!(pack_with(text, &given("labelled")).unwrap().plain(), "0,a\n1,2\n2,3\n");
    assert_eq!(pack_with(text, &given("none")).unwrap().text(&Selection::default()), text);
    assert!(pack_with(text, &given("nmea")).err().unwrap().to_string().contains("not a table"));
    assert!(pack_with("1,a=2\n2,a=3\n", &given("delimited")).unwrap().plain().ends_with("1,a=2\n2,a=3\n"));
}
