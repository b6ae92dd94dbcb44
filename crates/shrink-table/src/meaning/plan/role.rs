//! Columns of decimals that hold no measurement, and so stay exact unless a bound names them.
//!
//! A wrong guess costs size and nothing else, and the summary lists the columns that were kept exact.

use multiversion::multiversion;
use shrink_format::{Column, DataType, Schema};

const COORDINATES: &str = "latitude longitude easting northing";
const SHORT_COORDINATES: &str = "lat lon lng long";
/// With one of these, `lat` and `long` mean lateral, latent, latency or long-wave.
const NO_COORDINATES: &str = "acc accel acceleration force g heat ms rad speed term us vel wave";
const TIMES: &str =
    "t ts time timestamp elapsed runtime uptime epoch date datetime jd mjd julian millis micros zeit temps tiempo";
/// These say that a column is a time, unless they follow another unit, as in `m/s`.
const TIME_UNITS: &str = "s sec secs seconds ms us ns min minutes h hr hours days";
/// The names of each part of a date, its full name first, and the greatest value that it takes.
const DATE_PARTS: [(&str, f64); 8] = [
    ("year yr yy yyyy", 9999.0),
    ("month mon mo", 12.0),
    ("week wk", 53.0),
    ("day dd dy doy jday yday", 367.0),
    ("hour hr hh", 24.0),
    ("minute min mn mm", 60.0),
    ("second sec ss", 61.0),
    ("hhmm hhmmss", 240_000.0),
];
const CODES: &str = "alarm channel class code count counter cycle error fault flag flags id idx index label mode no nr \
                     number qa qc quality record serial state status step";
/// Whole numbers of so few kinds are codes, whatever their name.
const MOST_CODES: usize = 16;
const MOST_SET_POINTS: usize = 64;
/// Fewer rows show no habit.
const FEWEST_ROWS: u64 = 16;
/// So many values stay in the first-level cache while they are counted.
const TILE_ROWS: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// A latitude or a longitude.
    Coordinate,
    /// An elapsed time, or a part of a date.
    Time,
    /// A first column that never turns back, such as a depth or a time without a name.
    Axis,
    /// A status, an id or a flag that is written as a decimal, or a count that rises in even steps.
    Code,
    /// A few values, each held for many rows.
    SetPoint,
}

/// Counts of how a column moves from one finite value to the next.
#[derive(Default)]
pub(super) struct Habits {
    rows: u64,
    fractions: u64,
    rises: u64,
    /// The rises that are within a tenth of the first, which leaves room for rounded cells.
    even_rises: u64,
    first_rise: f64,
    falls: u64,
    /// The values that lasted for one row only.
    blips: u64,
    /// The last two values, and during a call those that follow them.
    recent: Vec<f64>,
}

/// Counts all but the first two of `habits.recent`.
#[multiversion(targets("x86_64+avx2"))]
fn count_steps(habits: &mut Habits) {
    let (values, first_rise) = (&habits.recent, habits.first_rise);
    let [mut fractions, mut rises, mut even_rises, mut falls, mut blips] = [0; 5];
    for ((earlier, last), value) in values.iter().zip(&values[1..]).zip(&values[2..]) {
        let step = value - last;
        fractions += u64::from(value.trunc() != *value);
        rises += u64::from(step > 0.0);
        even_rises += u64::from((step - first_rise).abs() < 0.1 * first_rise);
        falls += u64::from(step < 0.0);
        blips += u64::from((earlier != last) & (step != 0.0));
    }
    habits.rows += values.len() as u64 - 2;
    habits.fractions += fractions;
    habits.rises += rises;
    habits.even_rises += even_rises;
    habits.falls += falls;
    habits.blips += blips;
}

impl Habits {
    /// `numbers` are the values of `column`.
    pub(super) fn add(&mut self, numbers: &[f64], column: &Column) {
        for (start, tile) in (0..).step_by(TILE_ROWS).zip(numbers.chunks(TILE_ROWS)) {
            let is_first = self.recent.is_empty();
            if column.missing.is_none() && tile.iter().fold(true, |all, number| all & number.is_finite()) {
                self.recent.extend_from_slice(tile);
            } else {
                let is_reading = |&(row, number): &(usize, &f64)| number.is_finite() && !column.is_missing(row);
                self.recent.extend((start..).zip(tile).filter(is_reading).map(|(_, number)| number));
            }
            let Some(&first) = self.recent.first() else { continue };
            if is_first {
                self.recent.splice(..0, [first; 2]);
            }
            if self.first_rise == 0.0 {
                let mut steps = self.recent.windows(2).map(|pair| pair[1] - pair[0]);
                self.first_rise = steps.find(|&step| step > 0.0).unwrap_or(0.0);
            }
            count_steps(self);
            self.recent = self.recent.split_off(self.recent.len() - 2);
        }
    }

    fn changes(&self) -> u64 {
        self.rises + self.falls
    }

    /// A clock may start again, as that of a test's step does.
    fn runs_forward(&self) -> bool {
        self.rises > 0 && 4 * self.falls <= self.rises
    }

    fn moves_one_way(&self) -> bool {
        self.rows >= FEWEST_ROWS && (self.falls == 0 || self.falls + 1 == self.rows)
    }

    fn counts_rows(&self) -> bool {
        self.rows >= FEWEST_ROWS && 10 * (self.even_rises + 1) >= 9 * self.rows
    }

    fn holds_values(&self) -> bool {
        10 * self.changes() <= self.rows && 10 * self.blips <= self.changes()
    }
}

impl Role {
    /// The role of column `at`, given a sorted `sample` of its readings.
    pub(super) fn of(at: usize, schema: &Schema, habits: &Habits, sample: &[f64]) -> Option<Self> {
        let name = Name::new(&schema.fields[at].name);
        if name.has(COORDINATES) || (name.has(SHORT_COORDINATES) && !name.has(NO_COORDINATES)) {
            return Some(Self::Coordinate);
        }
        if (name.is_of_time() && habits.runs_forward()) || is_date_part(&name, habits, sample) {
            return Some(Self::Time);
        }
        // The columns of a plain matrix all hold one kind of value, and a constant shows no habit.
        if (name.words.is_empty() && schema.layout.is_some()) || habits.changes() == 0 {
            return None;
        }
        let has_clock = schema.fields.iter().any(|field| matches!(field.data_type, DataType::Timestamp { .. }));
        let kinds = sample.chunk_by(|a, b| a == b).count();
        let has_few_kinds = kinds <= MOST_CODES && sample.len() >= 4 * kinds;
        if at == 0 && !has_clock && habits.moves_one_way() {
            Some(Self::Axis)
        } else if habits.counts_rows() || (habits.fractions == 0 && (name.has(CODES) || has_few_kinds)) {
            Some(Self::Code)
        } else {
            (kinds <= MOST_SET_POINTS && habits.holds_values()).then_some(Self::SetPoint)
        }
    }

    /// Whether more than the values says so: the name, or a place at the head of several other `columns`.
    pub(super) fn is_certain(self, columns: usize) -> bool {
        matches!(self, Self::Coordinate | Self::Time) || (self == Self::Axis && columns > 2)
    }
}

fn is_date_part(name: &Name<'_>, habits: &Habits, sample: &[f64]) -> bool {
    let Some((&least, &greatest)) = sample.first().zip(sample.last()) else { return false };
    let is_part = |&(names, most): &(&str, f64)| {
        // Among other words, `min` and `mm` are a minimum and millimetres.
        let names = if name.words.len() == 1 { names } else { names.split(' ').next().unwrap_or(names) };
        name.has(names) && greatest <= most
    };
    least >= 0.0 && (habits.fractions == 0 || habits.runs_forward()) && DATE_PARTS.iter().any(is_part)
}

struct Name<'a> {
    text: &'a str,
    /// Its runs of letters, in lower case. A capital starts a word, so `GPSLat_1` has `gps` and `lat`.
    words: Vec<String>,
}

impl<'a> Name<'a> {
    fn new(text: &'a str) -> Self {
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
        Self { text, words: spaced.split_whitespace().map(str::to_owned).collect() }
    }

    /// Whether it has one of the words in `list`, which has spaces between them.
    fn has(&self, list: &str) -> bool {
        list.split_whitespace().any(|listed| self.words.iter().any(|word| word == listed))
    }

    fn is_of_time(&self) -> bool {
        self.has(TIMES) || (self.has(TIME_UNITS) && !self.text.contains('/'))
    }
}
