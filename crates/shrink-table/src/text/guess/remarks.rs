//! Saying where a guess may have given other values than the file's writer meant.

use super::kind::Evidence;
use super::survey::Survey;
use crate::text::cell::form::Kind;
use crate::text::cell::numeral::Numeral;
use crate::text::description::Description;
use crate::text::encoding::Encoding;
use crate::text::read::sieve::{Sieve, is_comment};
use crate::text::split::grid::{Grid, Line};

/// The years 1982 to 2064, as spreadsheets count days.
const SERIAL_DAYS: std::ops::Range<f64> = 30_000.0..60_000.0;

pub(super) fn of(survey: &Survey<'_>, description: &Description) -> Vec<(Option<u32>, String)> {
    let mut remarks = Vec::new();
    if survey.context.dialect.encoding.is_none() && description.encoding == Encoding::WINDOWS_1252 {
        remarks.push((
            None,
            "not UTF-8, so read as Windows-1252: for another code page compress with --encoding".to_owned(),
        ));
    }
    let dialect = survey.context.dialect;
    if dialect.header_rows.is_none() && dialect.skip_lines == 0 && has_row_in_head(description) {
        let remark = "a line that could be a row is read as title or header: if it is one, compress with --header-rows";
        remarks.push((None, remark.to_owned()));
    }
    let knows_mark = survey.context.dialect.comma.or(survey.context.comma).is_some();
    for (column, (evidence, doubt)) in survey.columns.iter().zip(&survey.doubts).enumerate() {
        let is_number = matches!(description.forms[column].kind, Kind::Decimal | Kind::Integer);
        let remark = match doubt {
            Some(doubt) => format!("is kept as text, since {doubt}"),
            None if is_number && may_be_serial(evidence, description) => {
                "is read as numbers, though they may be a spreadsheet's serial dates".to_owned()
            }
            None if is_number && !knows_mark && may_be_grouped(evidence, description, column) => {
                "is read as decimals, though its marks may group thousands: if so compress with --decimal".to_owned()
            }
            None => continue,
        };
        remarks.push((Some(column as u32), remark));
    }
    remarks
}

fn has_row_in_head(description: &Description) -> bool {
    let (head, sieve) = (description.head_text(None), Sieve::new(description.clone()));
    let grid = Grid::new(&head, description.separator);
    let is_row = |&line: &Line| {
        let is_indexless_header = grid.cells(line).next().is_some_and(<[u8]>::is_empty);
        let is_comment = is_comment(&head[grid.extent(line)], description.comment.as_deref());
        !is_indexless_header && !is_comment && sieve.fits(&grid, line) && sieve.has_value(&grid, line)
    };
    grid.lines.iter().any(is_row)
}

fn may_be_serial(evidence: &Evidence, description: &Description) -> bool {
    let is_day = |text: &Vec<u8>| {
        let numeral = Numeral::read(text, false).or_else(|| Numeral::read(text, true));
        numeral.and_then(|numeral| numeral.digits.to_f64()).is_some_and(|day| SERIAL_DAYS.contains(&day))
    };
    evidence.is_time_named() && evidence.contents(description).iter().all(is_day)
}

/// Whether every number is like `1.234`, among separators that go with either mark.
fn may_be_grouped(evidence: &Evidence, description: &Description, column: usize) -> bool {
    let form = &description.forms[column];
    let is_grouped = |text: &Vec<u8>| Numeral::read(text, !form.comma).is_some();
    form.kind == Kind::Decimal
        && b";\t".contains(&description.separator)
        && evidence.contents(description).iter().all(is_grouped)
}
