//! More text, read under a stored file's columns.

use std::io::Cursor;

use shrink_format::Writer;

use super::{Packed, pack};
use crate::input::Input;
use crate::text::{join, more};
use crate::{Dialect, Reader, Result, Selection};

/// The text of a file with the rows of both in one chunk.
fn appended(first: &str, second: &str) -> Result<String> {
    let Packed { file, done } = pack(first);
    let mut reader = Reader::new(Cursor::new(file))?;
    let mut batches: Vec<_> = reader.read(&Selection::default())?.map(|part| part.unwrap().batch).collect();
    let mut second = Cursor::new(second);
    batches.extend(more(&mut Input::new(&mut second)?, &done.info.schema, &Dialect::default())?.next(None)?);
    let mut writer = Writer::new(Vec::new(), done.info.schema.clone())?;
    writer.write(join(batches)?)?;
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
fn other_columns_are_refused() {
    let refused = [
        ("time,site,v,n\n2024-01-03,c,3,2\n", "it has the columns"),
        ("2024-01-03,c,3\n", "have 3 cells"),
        ("time;site;n;v\n2024-01-03;c;3;2\n", "separated by ';'"),
        ("time,site,n,v\n2024-01-03,c,3.5,2\n", "\"3.5\" in column \"n\""),
        ("c,2024-01-03,3,2\n", "none of its rows fits"),
    ];
    for (text, cause) in refused {
        let error = appended(FIRST, text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_gauge_that_stood_still_may_have_decimals_later() {
    let first = format!("n,wind,rain\n{}", "1,2.5,0\n2,3,0\n".repeat(10));
    assert_eq!(appended(&first, "3,4,0.2\n").unwrap(), first + "3,4,0.2\n");
}
