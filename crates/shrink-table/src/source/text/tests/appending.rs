//! More text, read under a stored file's columns.

use std::io::Cursor;

use shrink_format::Writer;

use super::{Packed, pack, pack_with};
use crate::source::text::{join, more};
use crate::support::input::Input;
use crate::{Batch, Column, Dialect, Export, Options, Reader, Result, Selection, append_batches};
use crate::{append, decompress};

/// The text of a file with the rows of both in one chunk.
fn appended(first: &str, second: &str) -> Result<String> {
    let Packed { file, done } = pack(first);
    let mut reader = Reader::new(Cursor::new(file))?;
    let mut batches: Vec<_> = reader.read(&Selection::default())?.map(|part| part.unwrap().batch).collect();
    let mut second = Cursor::new(second);
    batches.extend(more(&mut Input::new(&mut second)?, &done.info.schema, &Dialect::default())?.next(None)?);
    let mut writer = Writer::new(Vec::new(), done.info.schema.clone())?;
    writer.write(join(&done.info.schema, batches)?)?;
    Ok(Packed { file: writer.finish()?.0, done }.text(&Selection::default()))
}

const FIRST: &str = "Log 1\ntime,site,n,v\n2024-01-01,a,1,1.50\n2024-01-02,b,2,NA";

#[test]
fn rows_follow_each_other_without_the_header() {
    let rows = "2024-01-03,c,3,+2\n\n2024-01-04,a,4,ERR\n";
    for head in ["", "time,site,n,v\n", "\u{feff}Log 2\n\ntime,site,n,v\n"] {
        assert_eq!(appended(FIRST, &format!("{head}{rows}")).unwrap(), format!("{FIRST}\n{rows}"));
    }
    assert_eq!(appended(FIRST, "time,site,n,v\n").unwrap(), FIRST);
}

#[test]
fn columns_in_another_order_or_fewer_are_put_in_the_stored_order() {
    let more = "v,time,n,site\n2.5,2024-01-03,3,c\n# pause\n3.5,2024-01-04,4,d\n";
    assert_eq!(appended(FIRST, more).unwrap(), format!("{FIRST}\n2024-01-03,c,3,2.5\n# pause\n2024-01-04,d,4,3.5\n"));
    assert_eq!(appended(FIRST, "time,v\n2024-01-03,2\n").unwrap(), format!("{FIRST}\n2024-01-03,,,2\n"));
    assert_eq!(appended("# a b\n1 2\n", "# b a\n4 3\n").unwrap(), "# a b\n1 2\n3 4\n");
}

#[test]
fn other_columns_are_refused() {
    let refused = [
        ("time,site,n,v,rain\n2024-01-03,c,3,2,0\n", "[\"rain\"], which are not among the stored"),
        ("2024-01-03,c,3\n", "have 3 cells"),
        ("time;site;n;v\n2024-01-03;c;3;2\n", "separated by ';'"),
        ("time,site,n,v\n2024-01-03,c,12:30,2\n", "\"12:30\" in column \"n\""),
        ("c,2024-01-03,3,2\n", "none of its rows fits"),
    ];
    for (text, cause) in refused {
        let error = appended(FIRST, text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(appended("{\"v\": 1}\n", "v\n2\n").unwrap_err().to_string().contains("json-lines"));
}

#[test]
fn lines_with_templates_and_text_that_is_no_table_follow_too() {
    let pairs =
        [("{\"a\": 1, \"b\": 2}\n", "{\"b\":3,\"new\":4}\n{\"a\": 5, \"b\": 6}\n"), ("It is a fine day.\n", "1,2\n")];
    for (first, second) in pairs {
        assert_eq!(appended(first, second).unwrap(), format!("{first}{second}"));
    }
}

#[test]
fn a_gauge_that_stood_still_may_have_decimals_later() {
    let first = format!("n,wind,rain\n{}", "1,2.5,0\n2,3,0\n".repeat(10));
    assert_eq!(appended(&first, "3,4,0.2\n").unwrap(), first + "3,4,0.2\n");
}

/// The text of the file at `path`.
fn text_of(path: &std::path::Path) -> String {
    let mut text = Vec::new();
    let mut reader = Reader::new(std::fs::File::open(path).unwrap()).unwrap();
    decompress(&mut reader, &Selection::default(), &Export::default(), &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn a_logger_that_changes_is_followed_and_earlier_rows_stay() {
    let cases = [
        ("rain\n", "0\n", "0.2\n1\n"),
        (
            "t,n,v\n",
            "2024-01-01 00:00:00,007,1.2345\n",
            "2024-01-01 00:00:00.5,1.5,0\n2024-01-01 00:00:00.123456,2,0\n",
        ),
        ("time;n;v\n", "1700000000;3;x\n", "1700000000.25;3,5;x\n"),
        ("", "{\"n\": 1, \"p\": \"5 W\"}\n", "{\"n\": 1e-3, \"p\": \"5.5 W\"}\n"),
    ];
    let file = tempfile::NamedTempFile::new().unwrap();
    for (header, row, more) in cases {
        for options in [Options::default(), Options::default().bounds("0.01".parse().unwrap())] {
            std::fs::write(&file, pack_with(header.to_owned() + &row.repeat(10), &options).unwrap().file).unwrap();
            let before = text_of(file.path());
            let done = append(&file, Cursor::new(more), &Options::default()).unwrap();
            assert!(done.notices.concat().contains("now holds"), "{more}");
            assert_eq!(text_of(file.path()), before + more);
        }
    }
}

#[test]
fn plain_values_are_spelled_in_the_usual_style() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let batch = || [Ok(Batch::new(vec![Column::new(vec![3_i64]), Column::new(vec![2.5])]))];
    std::fs::write(&file, pack("n;v\n1;1,50\n2;1,75\n").file).unwrap();
    assert_eq!(append_batches(&file, batch()).unwrap().rows, 2..3);
    assert_eq!(text_of(file.path()), "n;v\n1;1,50\n2;1,75\n3;2,50\n");
    std::fs::write(&file, pack("{\"n\": 1, \"v\": 1.5}\n").file).unwrap();
    assert!(append_batches(&file, batch()).unwrap_err().to_string().contains("only such text"));
}

#[test]
fn a_title_with_numbers_is_not_left_out_in_silence() {
    let schema = pack(FIRST).done.info.schema;
    let notices = |head: &str| {
        let mut text = Cursor::new(format!("{head}time,site,n,v\n2024-01-03,c,3,2\n"));
        more(&mut Input::new(&mut text).unwrap(), &schema, &Dialect::default()).unwrap().notices()
    };
    assert_eq!(notices("Log 1\n"), []);
    assert_eq!(notices("Log 2\n"), ["left out as a title: 1 line above the first row".into()]);
}
