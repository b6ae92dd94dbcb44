//! What the words of a header suggest.

use crate::meaning::time::parts::TimePart;

const TIME_WORDS: &str = "time timestamp timestamps datetime date epoch unix unixtime utc ts tstamp stamp posix created \
                          updated yyyymmdd zeit zeitstempel datum fecha tiempo horodatage";
const UNITS: &str = "- s ms sec min h m mm cm km g kg v mv volts ma w kw kwh pa hpa kpa bar mbar psi hz rpm ppm db deg \
                     degc degf k utc ts rn smp avg tot unit units eur usd pcs";

/// The names of the parts of a time, in lower case and with only their letters.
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
const ZONE_WORDS: [&str; 7] = ["utc", "gmt", "lst", "local", "z", "gps", "rtm"];

/// The parts of a time that a column of this name may hold.
pub(crate) fn time_parts_named(name: &str) -> Vec<TimePart> {
    let name: String = words(name).into_iter().filter(|word| !ZONE_WORDS.contains(&word.as_str())).collect();
    PART_NAMES.iter().filter(|(_, names)| names.split(' ').any(|known| known == name)).map(|&(part, _)| part).collect()
}

/// The words of a name in lower case, which `_`, punctuation or a change of case divides.
pub(crate) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphabetic() { letter } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// Whether a column of this name is likely to say when its row was measured.
pub(crate) fn is_time_name(name: &str) -> bool {
    let words = words(name);
    matches!(name, "t" | "dt" | "ds" | "day")
        || words.iter().any(|word| TIME_WORDS.split(' ').any(|known| known == word))
        || matches!(&words[..], [_, .., last] if last == "at")
}

/// Whether a cell of a header looks like a unit or a kind of statistic, not like a name.
pub(crate) fn is_unit(cell: &str) -> bool {
    let lower = cell.to_lowercase();
    UNITS.split(' ').any(|unit| unit == lower)
        || cell.starts_with(['[', '(', '°', '%', 'µ'])
        || cell.contains('/') && cell.chars().count() <= 6
        || lower.contains("yy")
        || lower.contains("hh:mm")
}
