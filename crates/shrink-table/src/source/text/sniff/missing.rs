//! Spellings of a missing value that only the file itself shows: a word among its numbers, or a number in its title.

use std::collections::{BTreeMap, BTreeSet};

use super::kind::Evidence;
use super::marked::is_surely_hex;
use crate::meaning::names::words;
use crate::source::text::split::lines::lines;
use crate::source::text::split::words::{is_telling, is_usual_for_missing};
use crate::source::text::stored::cell::frame::content;
use crate::source::text::stored::cell::{Class, is_marked_number, number_of};
use crate::source::text::stored::description::Description;

/// A word that is not usual for a missing value must be in so many cells of a column, and in one of every `SHARE`.
const REPEATS: usize = 3;
const SHARE: usize = 50;
const TITLE_WORDS: [&str; 6] = ["null", "nodata", "missing", "fill", "fillvalue", "nan"];
/// No smaller number in a title is taken for a fill value.
const LEAST_FILL: f64 = 99.0;

/// The word that the table has for a missing number.
pub(super) fn word(columns: &[Evidence], description: &Description) -> Option<Vec<u8>> {
    let mut votes = BTreeMap::<Vec<u8>, usize>::new();
    for column in columns.iter().filter(|column| column.forced.is_none()) {
        let texts = column.contents(description);
        let is_number = |text: &&Vec<u8>| Class::of(text) == Class::Number || is_marked_number(text);
        let (numbers, others): (Vec<_>, Vec<_>) = texts.iter().partition(is_number);
        let Some(&word) = others.first().filter(|word| others.iter().all(|other| other == *word)) else { continue };
        // A word beside two or three small integers may be a category as they are.
        let has_readings = numbers.iter().any(|text| text.contains(&b'.') || text.contains(&b','))
            || numbers.iter().collect::<BTreeSet<_>>().len() > if is_usual_for_missing(word) { 0 } else { 3 };
        let is_repeated = others.len() >= REPEATS && SHARE * others.len() >= texts.len();
        // `<0.1` is a limit.
        let says_more = is_telling(word) || word.iter().any(u8::is_ascii_digit) || is_surely_hex(word);
        if has_readings && (is_usual_for_missing(word) || is_repeated && !says_more) {
            *votes.entry(word.clone()).or_default() += others.len();
        }
    }
    votes.into_iter().max_by_key(|&(_, cells)| cells).map(|(word, _)| word)
}

/// A number that a line above the table calls missing, as `NULL. -999.25` and `# Missing value: -9999` do.
pub(super) fn declared(description: &Description) -> Option<Vec<u8>> {
    let titles = description.head.iter().flat_map(|row| lines(&row.before).map(|line| &row.before[line]));
    let of_line = |line: &[u8]| {
        let start = line.iter().position(u8::is_ascii_digit)?;
        let label = words(&String::from_utf8_lossy(&line[..start]));
        let is_count =
            label.iter().any(|word| ["count", "number", "rows", "records", "values"].contains(&word.as_str()));
        let is_negative = line[..start].ends_with(b"-");
        let length = line[start..].iter().take_while(|byte| matches!(byte, b'0'..=b'9' | b'.')).count();
        let number = &line[start - usize::from(is_negative)..start + length];
        let number = content(number.strip_suffix(b".").unwrap_or(number));
        let is_fill_like = number_of(number)?.abs() >= LEAST_FILL && number.windows(2).any(|pair| pair == b"99");
        let is_declared =
            (is_negative || label.len() <= 6) && label.iter().any(|word| TITLE_WORDS.contains(&word.as_str()));
        (is_declared && is_fill_like && (is_negative || !is_count)).then(|| number.to_vec())
    };
    titles.into_iter().find_map(of_line)
}
