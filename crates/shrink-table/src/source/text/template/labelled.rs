//! Lines as programs print them: `2024-05-13 08:00:00 INFO temp=11.9 state="on"`, `Temp: 21.5 C, Hum: 40 %`,
//! `(166.000000) can0 21A#FE3612FE` or `home/kitchen {"temp": 21.5}`.
//!
//! A value after `name=`, `name:` or `<name>` has that name. Those before the first such label are named by their number. After
//! it, a number without a label takes the last one, as in `acc.1`, and a word without one is part of the template.

use std::ops::Range;

use super::{Hint, Scan, json, quoted, skip_spaces};
use crate::source::text::stored::cell::escapes::Escapes;
use crate::source::text::stored::cell::stamp::Stamp;

/// Among many more, a word is part of a sentence.
const MAX_UNLABELLED: usize = 16;
/// A time has up to so many words, as in `Mon Jan 15 10:00:00 2024`.
const MAX_WORDS_OF_A_TIME: usize = 5;

fn is_border(byte: u8) -> bool {
    matches!(
        byte,
        b' ' | b'\t' | b',' | b';' | b'|' | b'=' | b'#' | b'"' | b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'<' | b'>'
    )
}

fn starts_number(text: &[u8]) -> bool {
    matches!(text, [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9', ..] | [b'-', b'.', b'0'..=b'9', ..])
}

fn word_end(line: &[u8], start: usize) -> usize {
    start + line[start..].iter().take_while(|&&byte| !is_border(byte)).count()
}

pub(super) fn line(line: &[u8], scan: &mut Scan) -> Option<()> {
    tokens(line, scan);
    scan.slots.iter().any(|slot| starts_number(&line[slot.place.clone()])).then_some(())
}

pub(super) fn tokens(line: &[u8], scan: &mut Scan) {
    let mut unlabelled = 0;
    // The length of the last label, which starts the scan's name, and how many values it has had.
    let mut label: Option<(usize, usize)> = None;
    let mut may_be_json = true;
    let mut at = 0;
    while at < line.len() {
        if may_be_json && line[at..].starts_with(b"{\"") {
            let known = scan.slots.len();
            scan.name.clear();
            if json::value(line, at, 0, scan).is_some() {
                return;
            }
            scan.slots.truncate(known);
            may_be_json = false;
            label = None;
        }
        if is_border(line[at]) {
            at += 1;
        } else if let Some((name, start)) = label_at(line, at) {
            scan.rename(0, &line[name], Escapes::None);
            label = Some((scan.name.len(), 0));
            at = start;
            if line.get(start) == Some(&b'"')
                && let Some(text) = quoted(line, start)
            {
                at = text.end + 1;
                scan.push(text, Hint::None);
                label = Some((scan.name.len(), 1));
            }
        } else if let Some((length, values)) = &mut label {
            let end = if *values == 0 { labelled_end(line, at) } else { word_end(line, at) };
            if *values == 0 {
                scan.push(at..end, Hint::None);
                *values += 1;
            } else if starts_number(&line[at..end]) {
                scan.number_name(*length, *values);
                scan.push(at..end, Hint::None);
                *values += 1;
            }
            at = end;
        } else if unlabelled < MAX_UNLABELLED {
            let end = time_end(line, at).unwrap_or_else(|| word_end(line, at));
            if line[at..end].iter().any(u8::is_ascii_alphanumeric) {
                scan.number_name(0, unlabelled);
                push_unlabelled(line, at..end, scan);
                unlabelled += 1;
            }
            at = end;
        } else {
            at = word_end(line, at);
        }
    }
}

/// The label that starts here, and where its value starts.
fn label_at(line: &[u8], start: usize) -> Option<(Range<usize>, usize)> {
    if !line[start].is_ascii_alphabetic() && line[start] != b'_' {
        return None;
    }
    let end = start + line[start..].iter().take_while(|&&byte| byte != b':' && !is_border(byte)).count();
    let sign = skip_spaces(line, end);
    let value = skip_spaces(line, line.len().min(sign + 1));
    match line.get(sign)? {
        b'=' => Some((start..end, value)),
        b'>' if line[..start].ends_with(b"<") && starts_number(&line[value..]) => Some((start..end, value)),
        // A colon is also found in sentences and addresses.
        b':' if starts_number(&line[value..]) || line.get(value..value + 3).is_some_and(is_nan) => {
            Some((start..end, value))
        }
        _ => None,
    }
}

fn is_nan(text: &[u8]) -> bool {
    text.eq_ignore_ascii_case(b"nan")
}

/// A comma is a decimal mark if it has only digits around it, and no more numbers follow.
fn labelled_end(line: &[u8], start: usize) -> usize {
    let end = word_end(line, start);
    let is_whole = |text: &[u8]| starts_number(text) && !text.contains(&b'.');
    if line.get(end) == Some(&b',') && is_whole(&line[start..end]) {
        let further = word_end(line, end + 1);
        let is_list = line.get(further) == Some(&b',') && starts_number(&line[further + 1..]);
        if line.get(end + 1).is_some_and(u8::is_ascii_digit) && is_whole(&line[end + 1..further]) && !is_list {
            return further;
        }
    }
    time_end(line, start).unwrap_or(end)
}

/// The end of a time of several words that starts here.
fn time_end(line: &[u8], start: usize) -> Option<usize> {
    let mut end = word_end(line, start);
    let first = &line[start..end];
    let has_date_marks = first.iter().filter(|byte| b"-/.".contains(byte)).count() >= 2;
    let may_be_name = first.len() == 3 && first[0].is_ascii_uppercase() && first[1].is_ascii_lowercase();
    if !has_date_marks && !may_be_name {
        return None;
    }
    let mut longest = None;
    for _ in 1..MAX_WORDS_OF_A_TIME {
        // Python's logging puts a comma before the milliseconds.
        let next = match line[end..] {
            [b',', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', b' ' | b']', ..] => end + 1,
            [b' ', ..] => skip_spaces(line, end),
            _ => break,
        };
        end = word_end(line, next);
        if Stamp::read_somehow(&line[start..end], b"").is_some() {
            longest = Some(end);
        } else if longest.is_some() {
            break;
        }
    }
    longest
}

/// The pairs of hexadecimal digits after a `#` are the bytes of a frame, and each is a value of its own.
fn push_unlabelled(line: &[u8], place: Range<usize>, scan: &mut Scan) {
    let text = &line[place.clone()];
    let is_hex = text.iter().all(u8::is_ascii_hexdigit);
    let is_id = is_hex && line.get(place.end) == Some(&b'#');
    if is_hex && matches!(line[..place.start], [.., id, b'#'] if id.is_ascii_hexdigit()) && text.len().is_multiple_of(2)
    {
        let name = scan.name.len();
        for (number, start) in place.step_by(2).enumerate() {
            scan.number_name(name, number);
            scan.push(start..start + 2, Hint::Hex);
        }
    } else {
        scan.push(place, if is_id { Hint::Text } else { Hint::Unlabelled });
    }
}
