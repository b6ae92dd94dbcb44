//! What a word says that stands where a table has numbers.

use crate::source::text::stored::cell::frame::trim;

/// Among numbers these mean missing, however rare they are. In any letter case, as are the others.
const MISSING: [&str; 10] =
    ["MM", "M", "ND", "NR", "nodata", "no data", "[N/A]", "[Not Supported]", "undefined", "unavailable"];
/// Words that start so say why there is no reading.
const TELLING: [&str; 9] = ["err", "fail", "fault", "over", "under", "trace", "calm", "vrb", "var"];
/// What a line of totals starts with.
const TOTALS: [&str; 24] = [
    "total",
    "totals",
    "totale",
    "grand",
    "subtotal",
    "sum",
    "summe",
    "somme",
    "gesamt",
    "overall",
    "average",
    "avg",
    "mean",
    "mittelwert",
    "median",
    "minimum",
    "maximum",
    "min",
    "max",
    "std",
    "stdev",
    "stddev",
    "variance",
    "count",
];

pub(crate) fn is_usual_for_missing(word: &[u8]) -> bool {
    MISSING.iter().any(|usual| usual.as_bytes().eq_ignore_ascii_case(word))
        || word.iter().all(|byte| b"*/".contains(byte))
}

/// Whether it says more than that a value is missing. `T` is a trace of rain, and `OL` an overload.
pub(crate) fn is_telling(word: &[u8]) -> bool {
    let starts_with =
        |start: &&str| word.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start.as_bytes()));
    word.eq_ignore_ascii_case(b"t") || word.eq_ignore_ascii_case(b"ol") || TELLING.iter().any(starts_with)
}

/// Whether it is known to take the place of one reading, as `ERR`, `#REF!` and `<0.1` do.
pub(crate) fn stands_for_reading(word: &[u8]) -> bool {
    let is_one_word = !word.contains(&b' ') && !is_caption(word);
    is_usual_for_missing(word) || is_one_word && (is_telling(word) || matches!(word, [b'#' | b'<' | b'>', ..]))
}

/// Whether it announces what follows, as `Flux:` and `gain = 2` do.
pub(crate) fn is_caption(cell: &[u8]) -> bool {
    cell.ends_with(b":") || cell.contains(&b'=')
}

/// Whether its first word is that of a total.
pub(crate) fn is_total(cell: &[u8]) -> bool {
    let (word, rest) = cell.split_at(cell.iter().take_while(|byte| byte.is_ascii_alphabetic()).count());
    matches!(rest, [] | [b' ' | b':' | b'.', ..])
        && TOTALS.iter().any(|total| total.as_bytes().eq_ignore_ascii_case(word))
}

/// Whether it can mean nothing else, as "Max", "Grand Rapids" and "total power" can.
pub(crate) fn is_surely_total(cell: &[u8]) -> bool {
    const SURE: [&str; 9] = ["total", "totals", "totale", "grand total", "subtotal", "sum", "summe", "somme", "gesamt"];
    cell.ends_with(b":") || SURE.iter().any(|total| total.as_bytes().eq_ignore_ascii_case(cell))
}

/// Whether a line is drawn across a table. A shorter one may be missing values.
pub(crate) fn is_rule(line: &[u8]) -> bool {
    const STROKES: [&[u8]; 3] = [b"-----", b"=====", b"_____"];
    let is_drawn = trim(line).iter().all(|byte| b"-=_+|:,; \t".contains(byte));
    is_drawn && line.windows(STROKES[0].len()).any(|stroke| STROKES.contains(&stroke))
}
