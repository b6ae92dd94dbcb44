//! Saying where a guess may have given other values than the file's writer meant.

use super::kind::Evidence;
use super::marked::{are_in_parentheses, is_vector};
use super::patterns;
use super::survey::Survey;
use crate::meaning::names::Name;
use crate::source::text::read::sieve::Sieve;
use crate::source::text::split::grid::{Grid, Line};
use crate::source::text::split::lines::is_comment;
use crate::source::text::stored::cell::form::Kind;
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::number_of;
use crate::source::text::stored::cell::numeral::Numeral;
use crate::source::text::stored::description::{Description, Doubt, Remark};
use crate::source::text::stored::encoding::Encoding;
use crate::source::text::wording::Finding;

/// The years 1982 to 2064, as spreadsheets count days.
const SERIAL_DAYS: std::ops::Range<f64> = 30_000.0..60_000.0;

/// Whether an integer is like the postcode `08123`. Fewer digits are more likely a padded count.
pub(super) fn has_leading_zero(text: &[u8]) -> bool {
    matches!(text, [b'0', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..])
}

pub(super) fn of(survey: &Survey<'_>, description: &Description) -> Vec<(Option<u32>, Remark)> {
    let dialect = survey.context.dialect;
    let is_head_guessed =
        dialect.header_rows.is_none() && dialect.skip_lines == 0 && !description.syntax.has_templates();
    let uses = |word: &&Vec<u8>| description.forms.iter().any(|form| content(&form.missing) == &word[..]);
    let on_all = [
        (dialect.encoding.is_none() && description.encoding == Encoding::WINDOWS_1252).then_some(Remark::Windows1252),
        (is_head_guessed && has_row_in_head(description)).then_some(Remark::RowInHead),
        survey
            .context
            .missing_word
            .as_ref()
            .filter(uses)
            .map(|word| Remark::MissingWord(String::from_utf8_lossy(word).into())),
    ];
    let knows_mark = dialect.comma.or(survey.context.comma).is_some();
    let mut hexadecimals = survey.columns.iter().zip(&description.forms).filter(|(_, form)| form.kind == Kind::Hex);
    let is_hex_doubtful = hexadecimals.all(|(evidence, _)| may_be_labels(evidence, description));
    let on_column = |(column, (evidence, doubt)): (usize, (&Evidence, &Option<Doubt>))| {
        let form = &description.forms[column];
        let is_number = matches!(form.kind, Kind::Decimal | Kind::Integer);
        let is_guessed = evidence.forced.is_none();
        let remark = match doubt {
            Some(doubt) => Remark::KeptAsText(*doubt),
            None if is_number && may_be_serial(evidence, description) => Remark::SerialDates,
            None if is_number && !description.syntax.has_templates() && may_be_short_dates(evidence, description) => {
                Finding::ShortDates.into()
            }
            None if is_number && !knows_mark && may_be_grouped(evidence, description, column) => Remark::MayBeGrouped,
            None if is_guessed && is_code(evidence, description, column) => Remark::LeadingZeros,
            None if is_guessed && form.kind == Kind::Hex && is_hex_doubtful => Remark::Hexadecimal,
            None if is_guessed && form.kind == Kind::Text && holds_vectors(evidence, description) => {
                Finding::Brackets.into()
            }
            None if is_guessed && form.kind == Kind::Text && lacks_year(evidence, description) => {
                Finding::NoYear.into()
            }
            None if is_number && form.unit.is_empty() && is_all_enclosed(evidence, description) => {
                Finding::Parentheses.into()
            }
            None => return None,
        };
        Some((Some(column as u32), remark))
    };
    let on_columns = survey.columns.iter().zip(&survey.doubts).enumerate().filter_map(on_column);
    on_all.into_iter().flatten().map(|remark| (None, remark)).chain(on_columns).collect()
}

/// Whether a column of integers has leading zeros, as codes do.
pub(super) fn is_code(evidence: &Evidence, description: &Description, column: usize) -> bool {
    description.forms[column].kind == Kind::Integer
        && evidence.contents(description).iter().any(|text| has_leading_zero(text))
}

/// A date without a time of day could as well be a score or a size, so its name or its place must speak for it.
fn lacks_year(evidence: &Evidence, description: &Description) -> bool {
    let texts = evidence.contents(description);
    let may_be_time = evidence.is_time_named() || evidence.is_leading || texts.iter().any(|text| text.contains(&b':'));
    may_be_time && patterns::need_year(&texts.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

fn is_all_enclosed(evidence: &Evidence, description: &Description) -> bool {
    evidence.cells.iter().any(|cell| cell.contains(&b'('))
        && are_in_parentheses(&evidence.contents(description).iter().map(Vec::as_slice).collect::<Vec<_>>())
}

fn holds_vectors(evidence: &Evidence, description: &Description) -> bool {
    let texts = evidence.contents(description);
    2 * texts.iter().filter(|text| is_vector(text)).count() > texts.len()
}

/// Whether hexadecimal cells have no prefix and no leading zero, as the seats `1A` and `2B` have none.
fn may_be_labels(evidence: &Evidence, description: &Description) -> bool {
    !evidence.contents(description).iter().any(|text| text.starts_with(b"0"))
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
    let is_day = |text: &Vec<u8>| number_of(text).is_some_and(|day| SERIAL_DAYS.contains(&day));
    evidence.is_time_named() && evidence.contents(description).iter().all(is_day)
}

/// Whether a column that is named as a date has six digits in each cell.
fn may_be_short_dates(evidence: &Evidence, description: &Description) -> bool {
    let has_month = |text: &Vec<u8>| {
        text.len() == 6 && text.iter().all(u8::is_ascii_digit) && (&b"01"[..]..=&b"12"[..]).contains(&&text[2..4])
    };
    evidence.name.as_deref().is_some_and(|name| Name::new(name).tells_date())
        && evidence.contents(description).iter().all(has_month)
}

/// Whether every number is like `1.234`, among separators that go with either mark.
fn may_be_grouped(evidence: &Evidence, description: &Description, column: usize) -> bool {
    let form = &description.forms[column];
    let is_grouped = |text: &Vec<u8>| Numeral::read(text, !form.comma).is_some();
    form.kind == Kind::Decimal
        && b";\t".contains(&description.separator)
        && evidence.contents(description).iter().all(is_grouped)
}
