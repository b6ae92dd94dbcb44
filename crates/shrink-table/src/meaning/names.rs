//! What the words of a column's name suggest. A name is never believed against the values.

use std::collections::HashSet;

use shrink_format::{Field, Schema};

use super::time::parts::TimePart;

/// These say when a row was measured.
const MOMENTS: &str = "time timestamp timestamps datetime date epoch unix unixtime utc ts tstamp stamp posix created \
                       updated yyyymmdd zeit zeitstempel datum fecha tiempo horodatage";
/// These may count from any start.
const ELAPSED: &str = "t elapsed runtime uptime jd mjd julian millis micros temps";
/// These mean nothing else.
const ONLY_TIMES: &str = "time timestamp datetime date zeit uptime jd mjd";
/// These say that a column is a time, unless they follow another unit, as in `m/s`.
const TIME_UNITS: &str = "s sec secs seconds ms us ns min minutes h hr hours days";
/// These say how long something took.
const DURATIONS: &str = "cpu delay duration elapsed exposure latency processing response run total wait";
/// The units of a count since 1970, with the places of a second that each counts.
const COUNT_UNITS: [(&str, u8); 4] = [
    ("s sec secs seconds", 0),
    ("ms msec millis milliseconds", 3),
    ("us µs usec micros microseconds", 6),
    ("ns nsec nanos nanoseconds", 9),
];
/// Clocks whose counts start in another year than 1970.
const OTHER_EPOCHS: &str = "gps gnss galileo ntp j cocoa apple mac labview boot start";
const UNITS: &str = "- s ms sec min h m mm cm km g kg v mv volts ma w kw kwh pa hpa kpa bar mbar psi hz rpm ppm db deg \
                     degc degf k utc ts rn smp avg tot unit units eur usd pcs";

const COORDINATES: &str = "latitude longitude easting northing";
const SHORT_COORDINATES: &str = "lat lon lng long";
/// With one of these, `lat` and `long` mean lateral, latent, latency or long-wave.
const NO_COORDINATES: &str = "acc accel acceleration force g heat ms rad speed term us vel wave";
const CODES: &str = "alarm channel class code count counter cycle error fault flag flags id idx index label mode no nr \
                     number qa qc quality record serial state status step";
/// These say which series a row belongs to.
const SERIES: &str = "ch channel device id key meter node pid probe sensor site station";

/// The names of each part of a time, with only their letters. The first is its full name.
const PART_NAMES: [(TimePart, &str); 11] = [
    (TimePart::Year, "year yr yy yyyy yyy jahr ano año annee année anno jaar"),
    (TimePart::Month, "month mo mon mm mn mth monat mes mois mese maand"),
    (TimePart::Day, "day dd dy da dom dayofmonth tag dia día jour giorno dag"),
    (TimePart::DayOfYear, "doy jday jd yday dayofyear julian julianday day ddd"),
    (TimePart::Hour, "hour hh hr hrs hourending stunde hora heure ora uur"),
    (TimePart::Minute, "minute minutes min mm mn mi minuto minuut"),
    (TimePart::Second, "second seconds sec ss sekunde segundo seconde"),
    (TimePart::HourMinute, "hhmm hrmn hrmin hourminute hour"),
    (TimePart::HourMinuteSecond, "hhmmss"),
    (TimePart::YearMonthDay, "yyyymmdd yymmdd"),
    (TimePart::DayMonthYear, "ddmmyy"),
];
/// These may stand beside the name of a part, as in `Hour (UTC)`.
const ZONE_WORDS: &str = "utc gmt lst local z gps rtm";

/// The runs of letters in a text, in lower case. A capital starts a word, so `GPSLat_1` has `gps` and `lat`.
pub(crate) fn words(text: &str) -> Vec<String> {
    let characters: Vec<_> = text.chars().collect();
    let is_lower = |at: usize| characters.get(at).is_some_and(|character| character.is_lowercase());
    let mut spaced = String::new();
    for (at, character) in characters.iter().enumerate() {
        let starts_word = character.is_uppercase() && (is_lower(at.wrapping_sub(1)) || is_lower(at + 1));
        if starts_word || !character.is_alphabetic() {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase().filter(|letter| letter.is_alphabetic()));
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

fn is_listed(word: &str, list: &str) -> bool {
    // The search for a part of the list is far quicker, and rules out nearly every word.
    list.contains(word) && list.split_whitespace().any(|listed| listed == word)
}

/// A column's name, split into its words.
#[derive(Clone, Debug, Default)]
pub(crate) struct Name {
    text: String,
    words: Vec<String>,
}

impl Name {
    pub(crate) fn new(text: &str) -> Self {
        Self { text: text.to_owned(), words: words(text) }
    }

    fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| is_listed(word, list))
    }

    /// Whether the column is likely to say when its row was measured.
    pub(crate) fn tells_moment(&self) -> bool {
        matches!(&self.text[..], "t" | "dt" | "ds" | "day")
            || self.has(MOMENTS)
            || matches!(&self.words[..], [_, .., last] if last == "at")
    }

    /// Whether it may hold a time of any kind, an elapsed one too.
    pub(crate) fn tells_time(&self) -> bool {
        self.tells_moment() || self.has(ELAPSED) || (self.has(TIME_UNITS) && !self.text.contains('/'))
    }

    /// Whether it names a time, and at most its unit, as `time` and `uptime_ms` do. `t` may be a temperature.
    pub(crate) fn tells_only_time(&self) -> bool {
        let mut words = self.words.iter().filter(|word| !is_listed(word, TIME_UNITS));
        matches!((words.next(), words.next()), (Some(word), None) if is_listed(word, ONLY_TIMES))
    }

    pub(crate) fn tells_date(&self) -> bool {
        self.has("date datum fecha")
    }

    pub(crate) fn tells_duration(&self) -> bool {
        self.has(DURATIONS)
    }

    /// The places of a second in the unit that it names, such as 3 for `time_ms`.
    pub(crate) fn counted_digits(&self) -> Option<u8> {
        COUNT_UNITS.iter().find(|(names, _)| self.has(names)).map(|&(_, digits)| digits)
    }

    /// Whether it says that it counts from another start than 1970, as `millisSinceGpsEpoch` does.
    pub(crate) fn tells_other_epoch(&self) -> bool {
        self.has("since epoch") && self.has(OTHER_EPOCHS) && !self.has("unix posix")
    }

    /// Whether it names a satellite's clock, which some receivers count from 1980 and others from 1970.
    pub(crate) fn mentions_gps(&self) -> bool {
        self.has("gps gnss") && !self.has("unix posix utc")
    }

    pub(crate) fn tells_position(&self) -> bool {
        self.has(COORDINATES) || (self.has(SHORT_COORDINATES) && !self.has(NO_COORDINATES))
    }

    pub(crate) fn tells_code(&self) -> bool {
        self.has(CODES)
    }

    pub(crate) fn tells_series(&self) -> bool {
        self.has(SERIES)
    }

    /// The parts of a time that the whole name may stand for.
    pub(crate) fn time_parts(&self) -> Vec<TimePart> {
        let letters: String = self.words.iter().filter(|word| !is_listed(word, ZONE_WORDS)).cloned().collect();
        PART_NAMES.iter().filter(|(_, names)| is_listed(&letters, names)).map(|&(part, _)| part).collect()
    }

    /// The greatest value of the part of a date that it names, if it names one. Among other words only a full name
    /// counts, since `min` and `mm` are then a minimum and millimetres.
    pub(crate) fn greatest_date_part(&self) -> Option<f64> {
        let is_among_words = |names: &str| self.has(names.split(' ').next().unwrap_or(names));
        let among_words = PART_NAMES.iter().filter(|(_, names)| is_among_words(names)).map(|&(part, _)| part);
        let parts = self.time_parts().into_iter().chain(among_words).map(greatest_of);
        let weeks = (self.has("week") || self.words == ["wk"]).then_some(53.0);
        parts.chain(weeks).reduce(f64::max)
    }
}

fn greatest_of(part: TimePart) -> f64 {
    match part {
        TimePart::Year => 9999.0,
        TimePart::Month => 12.0,
        // A day among other words may be that of the year, which may have a fraction.
        TimePart::Day | TimePart::DayOfYear => 367.0,
        TimePart::Hour => 24.0,
        TimePart::Minute | TimePart::Second => 61.0,
        TimePart::HourMinute | TimePart::HourMinuteSecond => 240_000.0,
        TimePart::Stamp | TimePart::YearMonthDay | TimePart::DayMonthYear => 1e8,
    }
}

/// [`Name::tells_moment`], for a cell that may be a name.
pub(crate) fn is_time_name(name: &str) -> bool {
    Name::new(name).tells_moment()
}

/// Whether a cell of a header looks like a unit or a kind of statistic, not like a name.
pub(crate) fn is_unit(cell: &str) -> bool {
    let lower = cell.to_lowercase();
    is_listed(&lower, UNITS)
        || cell.starts_with(['[', '(', '°', '%', 'µ'])
        || cell.contains('/') && cell.chars().count() <= 6
        || lower.contains("yy")
        || lower.contains("hh:mm")
}

/// The names by which a file's columns are shown and chosen. They are the stored ones, except that a name which an
/// earlier column has too gets the column's number, counted from 0: `Volt`, `Volt_2`.
pub fn column_names(schema: &Schema) -> Vec<String> {
    distinct(schema.fields.iter().map(|field| field.name.as_str()))
}

/// These columns, by the names that [`column_names`] gives them.
pub(crate) fn named_fields(schema: &Schema, columns: &[usize]) -> Vec<Field> {
    let names = column_names(schema);
    let named = |&column: &usize| {
        let mut field = schema.fields[column].clone();
        field.name.clone_from(&names[column]);
        field
    };
    columns.iter().map(named).collect()
}

/// See [`column_names`].
pub(crate) fn distinct<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Vec<String> {
    // A column that was stored as `Volt_2` keeps that name, wherever it stands.
    let mut taken: HashSet<String> = names.clone().map(str::to_owned).collect();
    let mut seen = HashSet::new();
    let mut distinct = Vec::new();
    for (at, stored) in names.enumerate() {
        let mut name = stored.to_owned();
        if !seen.insert(stored) {
            while !taken.insert(name.clone()) {
                name = format!("{name}_{at}");
            }
        }
        distinct.push(name);
    }
    distinct
}

#[cfg(test)]
mod tests {
    use super::{Name, distinct, words};

    #[test]
    fn a_name_has_the_same_words_in_any_style() {
        for name in ["GPSTime", "GpsTime", "gps_time", "GPS time (2)", "gpsTime"] {
            assert_eq!(words(name), ["gps", "time"], "{name}");
            assert!(Name::new(name).tells_moment());
        }
    }

    #[test]
    fn repeated_names_get_their_column_and_take_no_other_name() {
        assert_eq!(distinct(["s", "V", "V", "V"].into_iter()), ["s", "V", "V_2", "V_3"]);
        assert_eq!(distinct(["a", "a", "a_1", "", ""].into_iter()), ["a", "a_1_1", "a_1", "", "_4"]);
    }
}
