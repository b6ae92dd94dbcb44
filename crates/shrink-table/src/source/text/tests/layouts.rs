//! Headers, separators and types as tools write them, and the flags that override the guesses.

use super::{pack, pack_with};
use crate::{ColumnType, DateOrder, Dialect, Export, Options, Selection, time_axis};

/// Each text, and the plain table that it holds.
const TABLES: &[(&str, &str)] = &[
    (
        "Date;Time;P\n16/12/2006;17:24:00;4.216\n16/12/2006;17:25:00;?\n16/12/2006;17:26:00;0.360\n",
        "Date Time,P\n2006-12-16T17:24:00,4.216\n2006-12-16T17:25:00,\n2006-12-16T17:26:00,0.36\n",
    ),
    (
        "\"TOA5\",\"a\",\"b\",\"1\"\r\n\"TIMESTAMP\",\"RECORD\",\"T\"\r\n\"TS\",\"RN\",\"Deg C\"\r\n\"\",\"\",\"Avg\"\r\n\"2020-01-01 00:00:00.5\",0,\"NAN\"\r\n\"2020-01-01 24:00:00\",1,-3.2\r\n",
        "TIMESTAMP,RECORD,T\n2020-01-01T00:00:00.5,0,\n2020-01-02T00:00:00,1,-3.2\n",
    ),
    (
        "\"Title: 1\"\n\"#\",\"Date Time, GMT\",\"Event\"\n1,10/25/19 01:00:00 PM,on\n2,10/26/19 12:15:00 AM,\n",
        "#,\"Date Time, GMT\",Event\n1,2019-10-25T13:00:00,on\n2,2019-10-26T00:15:00,\n",
    ),
    ("#MM hh WSPD\n#mo hr m/s\n01 00  5.2\n01 01 10.1\n", "MM,hh,WSPD\n1,0,5.2\n1,1,10.1\n"),
    ("# x y\n1.000000000000000056e-01 2.000000000000000000e+00\n", "x,y\n0.1,2\n"),
    ("% a title\n% a b\n1 2\n3 4\n", "a,b\n1,2\n3,4\n"),
    (",0,1\n0,0.5,1e-05\n1,,1e+16\n", ",0,1\n0,0.5,1e-5\n1,,1e16\n"),
    ("\"x\",\"y\"\n\"1\",1.5,2\n\"2\",2.5,NA\n", ",x,y\n1,1.5,2\n2,2.5,\n"),
    ("time,10,20\n2024-01-01,1.5,2\n", "time,10,20\n2024-01-01T00:00:00,1.5,2\n"),
    ("Station,Foo\nSerial,1234\n\nsite,value\nA,1.5\nB,2.5\n", "site,value\nA,1.5\nB,2.5\n"),
    ("lat,lon,z\n52.5,13.4,1\n\nx,y\n1,1.5\n2,1.6\n3,1.6\n", "x,y\n1,1.5\n2,1.6\n3,1.6\n"),
    ("t,v\ns,m/s\n0.0,1\n0.1,2\n", "t,v\n0,1\n0.1,2\n"),
    (
        "Zeit;Wert\n01.02.2024 10:00;1,5\n01.02.2024 10:10;1.234,5\n",
        "Zeit,Wert\n2024-02-01T10:00:00,1.5\n2024-02-01T10:10:00,1234.5\n",
    ),
    ("temp\n12,5\n12,75\n13\n", "temp\n12.5\n12.75\n13\n"),
    ("\u{feff}1,5\n2,7\n3,9\n", "index,value\n1,5\n2,7\n3,9\n"),
    ("NaN,1.5\n2.5,3.5\n", "0,1\n,1.5\n2.5,3.5\n"),
    ("a,b\nERR,1\n2,3\n4,5\n", "a,b\nERR,1\n2,3\n4,5\n"),
    (
        "timestamp,v\n1700000000.25,1\n1700000060,2\n",
        "timestamp,v\n2023-11-14T22:13:20.25Z,1\n2023-11-14T22:14:20Z,2\n",
    ),
    (
        "1700000000123456789,1\n1700000060000000000,2\n",
        "time,value\n2023-11-14T22:13:20.123456789Z,1\n2023-11-14T22:14:20Z,2\n",
    ),
    ("energy,v\n1700000000,1\n1700000060,2\n", "energy,v\n1700000000,1\n1700000060,2\n"),
    (
        "DATUM;T\n2020010100;  -1.5\n2020010101;  10.5\n",
        "DATUM,T\n2020-01-01T00:00:00,-1.5\n2020-01-01T01:00:00,10.5\n",
    ),
    ("time,v\n2401311200,1\n2401311210,2\n", "time,v\n2401311200,1\n2401311210,2\n"),
    (
        "t,v\n2024-03-31 01:59:00+01:00,1\n2024-03-31 03:00:00+02:00,2\n",
        "t,v\n2024-03-31T00:59:00Z,1\n2024-03-31T01:00:00Z,2\n",
    ),
    (
        "time a\n2024-01-01 00:00:00 1.5\n2024-01-01 00:01:00 2.5\n",
        "time,a\n2024-01-01T00:00:00,1.5\n2024-01-01T00:01:00,2.5\n",
    ),
    ("\"Date\",\"Time\",\"v\"\n\"1/13/2024\",\"9:05 AM\",\"1,234.50\"\n", "Date Time,v\n2024-01-13T09:05:00,1234.5\n"),
    ("time,v\n12:00:00,1\n12:00:01,2\n", "time,v\n12:00:00,1\n12:00:01,2\n"),
    (
        "t,v\nMon Jan 15 10:00:00 2024,1\nMon Jan 15 10:00:01 2024,2\n",
        "t,v\n2024-01-15T10:00:00,1\n2024-01-15T10:00:01,2\n",
    ),
    (
        "1 0 20,93 2,64 148\n2 0 15,13 2,85 183\n3 0 23,36 2,7 162\n",
        "0,1,2,3,4\n1,0,20.93,2.64,148\n2,0,15.13,2.85,183\n3,0,23.36,2.7,162\n",
    ),
    ("a,b\n1,2\n2,\"ha \"\"ha\"\" ha\"\n3,4\n", "a,b\n1,2\n2,\"ha \"\"ha\"\" ha\"\n3,4\n"),
    (
        "id,x\n123456789012345678901234,9007199254740993\n123456789012345678901235,0.5\n",
        "id,x\n123456789012345678901234,9007199254740993\n123456789012345678901235,0.5\n",
    ),
    ("a,b\n1,5\"\n2,\"x\n3,y\n", "a,b\n1,\"5\"\"\"\n2,\"\"\"x\"\n3,y\n"),
    ("1.5\n\n\"\"\nNA\n2", "value\n1.5\n\"\"\n\"\"\n2\n"),
    ("time,v\n2024-01-01,\n2024-01-02,\n", "time,v\n2024-01-01T00:00:00,\n2024-01-02T00:00:00,\n"),
    ("time,v\n", "time,v\n"),
    (
        "a.b 1.5 1700000000\na.b 2.5 1700000060\na.b 2 1700000120\n",
        "0,1,2\na.b,1.5,2023-11-14T22:13:20Z\na.b,2.5,2023-11-14T22:14:20Z\na.b,2,2023-11-14T22:15:20Z\n",
    ),
    (
        "Date;Time;v\n13/03/2004;18.00.00;2,6\n13/03/2004;19.00.00;2\n",
        "Date Time,v\n2004-03-13T18:00:00,2.6\n2004-03-13T19:00:00,2\n",
    ),
    ("t,v\n23:57,1\n23:58,1\n23:59,1\n24:00,2\n24:01,3\n", "t,v\n23:57,1\n23:58,1\n23:59,1\n24:00,2\n24:01,3\n"),
    ("x,y\n1.5,2.5\n,\n\n3.5,\n", "x,y\n1.5,2.5\n,\n3.5,\n"),
    ("x,y\r\n,\r\n,\r\n1.5,2.5\r\n", "x,y\n,\n,\n1.5,2.5\n"),
    ("n,y\n1,2.5\n,\n2,3.5\n", "n,y\n1,2.5\n2,3.5\n"),
    (" a b\n0 1.5 2\n1  3\n2 2.5 \n3 0.5 5\n", ",a,b\n0,1.5,2\n1,,3\n2,2.5,\n3,0.5,5\n"),
];

#[test]
fn tables_are_read_as_their_writers_meant() {
    let read = TABLES.iter().map(|(text, plain)| (text, pack(text).plain(), plain));
    let wrong: Vec<_> = read.filter(|(_, found, plain)| found != **plain).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn what_could_be_misread_gets_a_remark_on_the_way_in_and_out() {
    let doubtful: [(&[u8], &str); 9] = [
        (b"a,b\n1,2\n2,3,4\n3,4\n4,5\n", "1 long row"),
        (b"Serial,12\n\nsite,v\nA,1.5\n", "could be a row"),
        (b"n,v\na,\"1,234\"\nb,\"12,345\"\n", "may group thousands or start decimals"),
        (b"n;v\na;1.234\nb;12.345\n", "may group thousands"),
        (b"d,v\n24-01-31,1\n24-02-01,2\n", "may start or end with the year"),
        (b"d,v\n13/01/2024,1\n01/14/2024,2\n", "some month-first"),
        (b"date,v\n45444.5,1\n45444.75,2\n", "serial dates"),
        (b"12,5\n11,7\n", "--separator"),
        (b"t \xb0C,v\n1,2\n", "Windows-1252"),
    ];
    for (text, remark) in doubtful {
        let packed = pack(text);
        let (_, notices) = packed.export(&Selection::default(), &Export::default().plain(true)).unwrap();
        assert!(packed.notices().contains(remark) && notices.concat().contains(remark), "{remark}: {notices:?}");
    }
}

#[test]
fn undecided_dates_need_their_order_only_for_their_meaning() {
    let packed = pack("d,v\n01/02/2024,1\n01/03/2024,2\n");
    let plain = |order| packed.export(&Selection::default(), &Export::default().plain(true).dates(order));
    assert!(plain(None).unwrap_err().to_string().contains("--dates day-first"));
    assert!(time_axis(&packed.done.info.schema, None).is_err());
    assert_eq!(plain(Some(DateOrder::DayFirst)).unwrap().0, b"d,v\n2024-02-01T00:00:00,1\n2024-03-01T00:00:00,2\n");
    assert_eq!(plain(Some(DateOrder::MonthFirst)).unwrap().0, b"d,v\n2024-01-02T00:00:00,1\n2024-01-03T00:00:00,2\n");
    let values = packed.export(&Selection::default().columns([1]), &Export::default().plain(true));
    assert_eq!(values.unwrap().0, b"v\n1\n2\n");
}

#[test]
fn each_guess_can_be_overridden() -> crate::Result<()> {
    let given = Dialect::default;
    let cases: [(Dialect, &[u8], &str); 10] = [
        (given().separator(';')?, b"1,5\n2,5\n", "value\n1.5\n2.5\n"),
        (given().decimal_mark('.')?, b"v\n\"1,234\"\n", "v\n1234\n"),
        (given().decimal_mark(',')?, b"n;v\na;1.234\n", "n,v\na,1234\n"),
        (given().encoding("windows-1251")?, b"\xc4\xe0,v\n1,2\n", "Да,v\n1,2\n"),
        (given().skip_lines(1), b"7,8\n1,2\n", "index,value\n1,2\n"),
        (given().header_rows(1), b"7,8\n1,2\n", "7,8\n1,2\n"),
        (given().comment("9"), b"a,b\n1,2\n9,9\n", "a,b\n1,2\n"),
        (given().missing("-9999"), b"a,b\n1,-9999\n2,3\n", "a,b\n1,\n2,3\n"),
        (given().dates(DateOrder::YearFirst), b"d\n01/02/03\n", "d\n2001-02-03T00:00:00\n"),
        (
            given().column_type("a", ColumnType::Text).column_type("b", ColumnType::Time),
            b"a,b\n007,60\n",
            "a,b\n007,1970-01-01T00:01:00Z\n",
        ),
    ];
    for (dialect, text, plain) in cases {
        let packed = pack_with(text, &Options::default().dialect(dialect))?;
        assert_eq!((packed.plain().as_str(), packed.bytes(&Selection::default())), (plain, text.to_vec()));
    }
    Ok(())
}

#[test]
fn a_selection_slices_the_header_and_the_notes() {
    let packed = pack(
        "Log\r\ntime;a;b\r\n;m;kg\r\n2024-01-01;1,50;NA\r\n# pause\r\n2024-01-02;+2;ERR\r\n2024-01-03;3,50;4\r\n2024-01-04;4,50;5",
    );
    let rows = Selection::default().rows(1..3);
    assert_eq!(packed.text(&rows), "Log\r\ntime;a;b\r\n;m;kg\r\n2024-01-02;+2;ERR\r\n2024-01-03;3,50;4\r\n");
    assert_eq!(packed.text(&rows.columns([2, 1])), "Log\r\nb;a\r\nkg;m\r\nERR;+2\r\n4;3,50\r\n");
}
