//! Reading a timestamp in any spelling.

use std::ops::Range;

use jiff::civil::Date;

use super::time::{
    CLOCK_MARKS, COMPACT, DATE_MARKS, DAY_FIRST, HOUR_ALONE, Instant, JOINT, LINKS, MERIDIEMS, MONTH_FIRST, MONTHS,
    NO_CLOCK_MARK, NO_DATE, OFFSET_COMPACT, OFFSET_IN_HOURS, OFFSET_WITH_COLON, SPACES, TO_MINUTE, TO_SECOND,
    TimeStyle, UNLINKED, WEEKDAY_STYLES, WEEKDAYS, YEAR_FIRST, YEAR_LAST, ZONE_NAMES,
};
use crate::support::calendar::{DAY, days_of, full_year};

/// A date, a time of day or both, as they were written.
#[derive(Clone)]
pub(crate) struct Stamp {
    /// In UTC if there is a zone.
    pub(crate) instant: Instant,
    /// With as few demands as give this spelling.
    pub(crate) style: TimeStyle,
    /// Whether the date is all numbers, and only the caller's order said which is which.
    pub(crate) needs_order: bool,
    /// Where the hour, minute, second and fraction stand in the text.
    pub(crate) clock: Range<usize>,
    /// The digits that were written after the second.
    pub(crate) fraction: u8,
}

struct Scanner<'a> {
    text: &'a [u8],
    at: usize,
    stamp: Stamp,
}

fn value(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |sum: u32, digit| digit.is_ascii_digit().then(|| sum * 10 + u32::from(digit - b'0')))
}

/// Whether `text` is like `24:00:01`, `37:12.5` or `100:00`, which can only be an elapsed time.
pub(crate) fn is_beyond_a_day(text: &[u8]) -> bool {
    let (first, rest) = text.split_at(text.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let is_late = first.len() > 2 || value(first).is_some_and(|hour| hour >= 24);
    is_late && matches!(rest, [b':', b'0'..=b'5', b'0'..=b'9', ..])
}

impl Stamp {
    /// Reads all of `text`. `joint` is what stands between a date and a time that are two cells.
    pub(crate) fn read(text: &[u8], order: u8, joint: &[u8]) -> Option<Self> {
        let instant = Instant { seconds: 0, nanos: 0 };
        let stamp = Self { instant, style: TimeStyle::default(), needs_order: false, clock: 0..0, fraction: 0 };
        let mut scanner = Scanner { text, at: 0, stamp };
        if text.iter().take(3).any(|&byte| byte == b':') {
            scanner.clock(false)?;
            scanner.stamp.style.order = NO_DATE;
            if !scanner.is_done() {
                scanner.stamp.style.clock_first = true;
                scanner.link(joint);
                scanner.date(order)?;
            }
        } else {
            scanner.weekday();
            scanner.date(order)?;
            if !scanner.is_done() {
                scanner.link(joint);
                let TimeStyle { link, date_mark, .. } = scanner.stamp.style;
                scanner.clock(date_mark == COMPACT || link == JOINT)?;
                if link == UNLINKED && date_mark != COMPACT {
                    return None;
                }
            }
        }
        // A time of day with an offset, or of 24:00, is not within its day.
        let Self { style, instant, .. } = scanner.stamp;
        let is_adrift = style.order == NO_DATE && (style.zone > 0 || instant.seconds >= DAY);
        (scanner.is_done() && !is_adrift).then_some(scanner.stamp)
    }

    /// In the first order that makes a date of it.
    pub(crate) fn read_somehow(text: &[u8], joint: &[u8]) -> Option<Self> {
        [DAY_FIRST, MONTH_FIRST, YEAR_FIRST].into_iter().find_map(|order| Self::read(text, order, joint))
    }

    /// The styles that may have given this spelling, the simplest first.
    pub(crate) fn styles(&self) -> [TimeStyle; 2] {
        [self.style, TimeStyle { fraction: self.fraction, ..self.style }]
    }
}

impl<'a> Scanner<'a> {
    fn is_done(&self) -> bool {
        self.at == self.text.len()
    }

    fn eat(&mut self, word: impl AsRef<[u8]>) -> bool {
        let is_there = self.text[self.at..].starts_with(word.as_ref());
        self.at += if is_there { word.as_ref().len() } else { 0 };
        is_there
    }

    fn take(&mut self, most: usize, wanted: fn(&u8) -> bool) -> &'a [u8] {
        let rest = &self.text[self.at..];
        let taken = &rest[..rest.iter().take(most).take_while(|byte| wanted(byte)).count()];
        self.at += taken.len();
        taken
    }

    fn two_digits(&mut self) -> Option<u32> {
        let digits = self.take(2, u8::is_ascii_digit);
        value(digits).filter(|_| digits.len() == 2)
    }

    /// A minute or a second. Small computers leave out its leading zero.
    fn sixtieths(&mut self, clock_mark: u8) -> Option<u32> {
        let digits = self.take(2, u8::is_ascii_digit);
        self.stamp.style.bare_minute |= digits.len() == 1;
        value(digits).filter(|_| digits.len() == 2 || digits.len() == 1 && CLOCK_MARKS[usize::from(clock_mark)] == ":")
    }

    fn date_part(&mut self) -> &'a [u8] {
        match self.take(4, u8::is_ascii_digit) {
            [] => self.take(9, u8::is_ascii_alphabetic),
            digits => digits,
        }
    }

    /// Only its spelling counts, since the date says which it is.
    fn weekday(&mut self) {
        if self.text.first().is_some_and(u8::is_ascii_uppercase) {
            for (style, &(letters, after)) in WEEKDAY_STYLES.iter().enumerate().skip(1) {
                if WEEKDAYS.iter().any(|name| self.eat(&name[..letters.min(name.len())])) && self.eat(after) {
                    self.stamp.style.weekday = style as u8;
                    return;
                }
                self.at = 0;
            }
        }
    }

    /// After the name of a month, the day of a text that ends in its year, as `Jan  5 10:00:00 2024` does.
    fn day_and_last_year(&mut self) -> Option<[&'a [u8]; 2]> {
        let (text, year) = self.text.split_at(self.text.len().checked_sub(5)?);
        let rest = text.get(self.at..)?.strip_prefix(b" ")?;
        let (day, is_spaced) = match rest {
            [b' ', _, b' ', _, _, b':', ..] => (&rest[1..2], true),
            [_, b' ', _, _, b':', ..] => (&rest[..1], false),
            [_, _, b' ', _, _, b':', ..] => (&rest[..2], false),
            _ => return None,
        };
        let year = year.strip_prefix(b" ").filter(|year| value(year).is_some())?;
        self.text = text;
        self.at += 1 + usize::from(is_spaced) + day.len();
        self.stamp.style = TimeStyle { date_mark: YEAR_LAST, spaced_day: is_spaced, ..self.stamp.style };
        Some([day, year])
    }

    fn date_parts(&mut self) -> Option<[&'a [u8]; 3]> {
        let first = self.date_part();
        if first.first()?.is_ascii_alphabetic()
            && let Some([day, year]) = self.day_and_last_year()
        {
            return Some([first, day, year]);
        }
        if first.len() == 4 && self.text.get(self.at).is_some_and(u8::is_ascii_digit) {
            self.stamp.style.date_mark = COMPACT;
            let parts = [first, self.take(2, u8::is_ascii_digit), self.take(2, u8::is_ascii_digit)];
            return Some(parts).filter(|parts| parts[2].len() == 2);
        }
        let start = self.at;
        (0..YEAR_LAST).filter(|&mark| mark != COMPACT).find_map(|mark| {
            (self.at, self.stamp.style.date_mark) = (start, mark);
            let (after_first, after_second) = DATE_MARKS[usize::from(mark)];
            let second = self.eat(after_first).then(|| self.date_part()).filter(|part| !part.is_empty())?;
            let parts = [first, second, self.eat(after_second).then(|| self.date_part())?];
            // Three numbers with spaces between them are just that, unless they have all the digits of a date.
            let has_name = parts.iter().any(|part| value(part).is_none());
            let has_year = |part: &[u8]| matches!(part, [b'1', b'9', _, _] | [b'2', b'0', _, _]);
            let is_padded = parts.iter().all(|part| part.len() >= 2) || self.text[self.at..].contains(&b':');
            let is_spaced_date = mark == SPACES && is_padded && (has_year(first) || has_year(parts[2]));
            (has_name || after_first != " " || is_spaced_date).then_some(parts)
        })
    }

    fn date(&mut self, order: u8) -> Option<()> {
        let [first, second, third] = self.date_parts()?;
        let style = &mut self.stamp.style;
        style.order = match (value(first), value(second)) {
            (None, _) => MONTH_FIRST,
            _ if first.len() == 4 => YEAR_FIRST,
            (_, None) => DAY_FIRST,
            _ => {
                self.stamp.needs_order = true;
                order
            }
        };
        let (year, month, day) = match style.order {
            YEAR_FIRST => (first, second, third),
            DAY_FIRST => (third, second, first),
            _ => (third, first, second),
        };
        if !matches!((year.len(), day.len()), (2 | 4, 1 | 2)) || month.is_empty() {
            return None;
        }
        (style.short_year, style.bare_month, style.bare_day) = (year.len() == 2, month.len() == 1, day.len() == 1);
        let mut year = value(year)? as i16;
        if style.short_year {
            year = full_year(year);
        }
        let month = match value(month) {
            Some(number) => Some(number).filter(|_| month.len() <= 2)?,
            None => {
                (style.month_name, style.upper_case) =
                    (if month.len() == 3 { 1 } else { 2 }, month.iter().all(u8::is_ascii_uppercase));
                let starts = |name: &&str| {
                    name.as_bytes().get(..month.len().max(3)).is_some_and(|start| start.eq_ignore_ascii_case(month))
                };
                MONTHS.iter().position(starts)? as u32 + 1
            }
        };
        self.stamp.instant.seconds += days_of(Date::new(year, month as i8, value(day)? as i8).ok()?) * DAY;
        Some(())
    }

    fn link(&mut self, joint: &[u8]) {
        self.stamp.style.link = if !joint.is_empty() && self.eat(joint) {
            JOINT
        } else {
            // From the back, so that two spaces are tried before one.
            (0..JOINT).rev().find(|&link| link != UNLINKED && self.eat(LINKS[usize::from(link)])).unwrap_or(UNLINKED)
        };
    }

    fn clock(&mut self, may_be_compact: bool) -> Option<()> {
        let start = self.at;
        let hour = self.take(2, u8::is_ascii_digit);
        let mut marks = (0..CLOCK_MARKS.len() as u8).filter(|&mark| mark != NO_CLOCK_MARK);
        let mark = marks.find(|&mark| self.eat(CLOCK_MARKS[usize::from(mark)]));
        let mark = mark.or(may_be_compact.then_some(NO_CLOCK_MARK)).filter(|_| !hour.is_empty())?;
        let is_hour_alone =
            self.stamp.style.date_mark == COMPACT && mark == NO_CLOCK_MARK && hour.len() == 2 && self.is_done();
        let minute = if is_hour_alone { 0 } else { self.sixtieths(mark)? };
        let has_second = match CLOCK_MARKS[usize::from(mark)] {
            "" => self.text.get(self.at).is_some_and(u8::is_ascii_digit),
            mark => self.eat(mark),
        };
        let second = if has_second { self.sixtieths(mark)? } else { 0 };
        // `3:1` alone is a ratio or a score.
        if self.stamp.style.bare_minute && !has_second && start == 0 {
            return None;
        }
        if has_second && let [b'.' | b',', b'0'..=b'9', ..] = self.text[self.at..] {
            self.fraction()?;
        } else if has_second && let [b':', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..] = self.text[self.at..] {
            // Two digits would be the frames of a video's time code.
            self.stamp.style.colon_fraction = true;
            self.fraction()?;
        }
        self.stamp.clock = start..self.at;
        let style = &mut self.stamp.style;
        (style.clock_mark, style.bare_hour) = (mark, hour.len() == 1);
        style.clock = if is_hour_alone {
            HOUR_ALONE
        } else if has_second {
            TO_SECOND
        } else {
            TO_MINUTE
        };
        let hour = self.meridiem(value(hour)?)?;
        let seconds = i64::from(hour * 3600 + minute * 60 + second);
        self.stamp.instant.seconds += seconds - self.zone()?;
        // Loggers write the end of a day as 24:00, and a leap second as 60.
        (minute < 60 && second <= 60 && seconds <= DAY).then_some(())
    }

    fn fraction(&mut self) -> Option<()> {
        self.stamp.style.comma = self.text[self.at] == b',';
        self.at += 1;
        let digits = self.take(15, u8::is_ascii_digit);
        let (nanos, finer) = digits.split_at(digits.len().min(9));
        self.stamp.instant.nanos = value(nanos)? * 10_u32.pow(9 - nanos.len() as u32);
        self.stamp.fraction = digits.len() as u8;
        self.stamp.style.fraction = if digits.ends_with(b"0") { self.stamp.fraction } else { 0 };
        (value(finer) == Some(0)).then_some(())
    }

    fn meridiem(&mut self, hour: u32) -> Option<u32> {
        for (at, words) in MERIDIEMS.iter().enumerate().skip(1) {
            if let Some(half) = words.iter().position(|word| self.eat(word)) {
                self.stamp.style.meridiem = at as u8;
                return (hour <= 12).then_some(hour % 12 + 12 * half as u32);
            }
        }
        Some(hour)
    }

    /// The offset in seconds, which is 0 without a zone.
    fn zone(&mut self) -> Option<i64> {
        let start = self.at;
        let has_space = self.eat(" ");
        let name = (1..ZONE_NAMES.len()).find(|&name| self.eat(ZONE_NAMES[name]));
        let is_west = self.eat("-");
        if !is_west && !self.eat("+") {
            match name {
                Some(name) => (self.stamp.style.zone, self.stamp.style.zone_space) = (name as u8, has_space),
                None => self.at = start,
            }
            return Some(0);
        }
        let hours = self.two_digits()?;
        let zone = if self.eat(":") {
            OFFSET_WITH_COLON
        } else if self.is_done() {
            OFFSET_IN_HOURS
        } else {
            OFFSET_COMPACT
        };
        let minutes = if zone == OFFSET_IN_HOURS { 0 } else { self.two_digits()? };
        let quarters = (hours * 4 + minutes / 15).min(255) as u8;
        self.stamp.style = TimeStyle { zone, zone_space: has_space, is_west, quarters, ..self.stamp.style };
        (hours < 24 && minutes < 60).then_some(i64::from(hours * 3600 + minutes * 60) * if is_west { -1 } else { 1 })
    }
}
