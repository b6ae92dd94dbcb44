//! NMEA 0183 sentences: `$GPGGA,120000.00,4115.02027,N,...*52`.

use super::{Checksum, Hint, Scan, labelled};
use crate::source::text::stored::cell::escapes::Escapes;
use crate::source::text::stored::pattern::checksum;

/// The names of the first fields of the sentences that tell a time or a position, whoever sends them. Other fields, and
/// those with an empty name here, are named by their sentence and number, as in `GPGSV.4`.
const FIELDS: [(&str, &[&str]); 4] = [
    ("GGA", &["time", "latitude", "north", "longitude", "east", "fix", "satellites", "hdop", "altitude", "", "geoid"]),
    ("RMC", &["time", "status", "latitude", "north", "longitude", "east", "knots", "course", "date"]),
    ("GLL", &["latitude", "north", "longitude", "east", "time", "status"]),
    ("ZDA", &["time", "day", "month", "year"]),
];

/// A logger may put its own time before the sentence.
pub(super) fn line(line: &[u8], scan: &mut Scan) -> Option<()> {
    let start = 1 + line.iter().position(|byte| b"$!".contains(byte))?;
    let end = line[start..].iter().position(|&byte| byte == b'*').map_or(line.len(), |star| start + star);
    let mut fields = line[start..end].split(|&byte| byte == b',');
    let sentence = fields.next()?;
    let is_address = (4..=8).contains(&sentence.len())
        && sentence[0].is_ascii_uppercase()
        && sentence.iter().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit());
    let mut at = start + sentence.len();
    if !is_address || at == end {
        return None;
    }
    labelled::tokens(&line[..start - 1], scan);
    scan.push_named(b"sentence", start..at, Hint::Text);
    let known = FIELDS.iter().find(|(kind, _)| sentence[0] != b'P' && &sentence[2..] == kind.as_bytes());
    for (number, field) in fields.enumerate() {
        match known.and_then(|(_, names)| names.get(number)).filter(|name| !name.is_empty()) {
            Some(name) => scan.rename(0, name.as_bytes(), Escapes::None),
            None => {
                scan.rename(0, sentence, Escapes::None);
                scan.number_name(sentence.len(), number + 1);
            }
        }
        let place = at + 1..at + 1 + field.len();
        let hint = if counts_sixtieths(field, &line[place.end..end]) { Hint::Sixtieths } else { Hint::None };
        scan.push(place, hint);
        at += 1 + field.len();
    }
    if let Some(written) = line.get(end + 1..end + 3) {
        let has = |is_letter: fn(&u8) -> bool| written.iter().any(is_letter);
        let is_lower_case = has(u8::is_ascii_alphabetic).then(|| has(u8::is_ascii_lowercase));
        let is_right = written == checksum(&line[..=end], is_lower_case == Some(true));
        scan.checksum = if is_right { Checksum::Right { at: end + 1, is_lower_case } } else { Checksum::Wrong };
    }
    Some(())
}

/// Whether a field is like `4115.02` before its hemisphere, or like the time of day `080000.5`, in whatever sentence.
fn counts_sixtieths(field: &[u8], rest: &[u8]) -> bool {
    let whole = field.split(|&byte| byte == b'.').next().unwrap_or_default();
    let has_hemisphere =
        matches!(rest, [b',', b'N' | b'S' | b'E' | b'W'] | [b',', b'N' | b'S' | b'E' | b'W', b',', ..]);
    match whole {
        // `N` also stands for knots and nautical miles, which have fewer digits.
        [_, _, b'0'..=b'5', _] | [_, _, _, b'0'..=b'5', _] => has_hemisphere,
        [b'0'..=b'2', _, b'0'..=b'5', _, b'0'..=b'5', _] => true,
        _ => false,
    }
}
