//! Which columns hold the readings that a bound for all columns is meant for.
//!
//! A column in doubt stays exact, so a wrong guess costs size and nothing else.

pub(super) mod clock;
pub(super) mod habits;
mod reason;
pub(super) mod rounding;

use shrink_format::Bound;

use self::habits::Habits;
pub(crate) use self::reason::Reason;
pub use self::reason::Role;
use super::facts::Hint;
use super::names::Name;
use super::time::epoch::likely_digits;

/// Whole numbers of so few kinds are codes, whatever their name, if each comes so often on average.
const MOST_CODES: usize = 16;
const ROWS_FOR_A_CODE: usize = 4;
const MOST_SET_POINTS: usize = 64;

/// A position has at least so many places, and stays within this share of its degrees, or of one degree.
const POSITION_PLACES: i32 = 4;
const POSITION_SPREAD: f64 = 0.25;
const MOST_DEGREES: f64 = 180.0;

/// A column that could be one half of a position.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coordinate {
    OfOneSign,
    /// Two of these are small signals, and no track.
    AboutZero,
}

/// What the rows have shown of a column of numbers.
pub(super) struct Evidence<'a> {
    pub(super) name: Name,
    pub(super) is_nameless: bool,
    pub(super) hint: Option<Hint>,
    pub(super) is_integer: bool,
    /// Whether it is the first of several, and whether the table has a time.
    pub(super) is_leading: bool,
    pub(super) has_time: bool,
    /// In the first rows, where any smooth reading may do so for a while.
    pub(super) follows_clock: bool,
    /// For the rows as they stand, and then key by key if there is a key.
    pub(super) habits: &'a [Habits],
    /// Some of its readings, in ascending order.
    pub(super) sample: &'a [f64],
    /// The bound that it would take, if that is known to leave it unchanged.
    pub(super) idle_bound: Option<Bound>,
}

impl Evidence<'_> {
    /// What the column is by itself. [`free_only_values`] then has the last word.
    pub(super) fn judge(&self) -> Reason {
        let reading = match self.hint {
            Some(hint @ (Hint::Values | Hint::Matrix)) => Reason::Hinted(hint),
            Some(hint) => return Reason::Hinted(hint),
            None if self.is_integer => Reason::Integers,
            None => Reason::Decimals,
        };
        if self.name.tells_position() {
            return Reason::PositionByName;
        }
        if !self.habits[0].has_values() && !self.name.tells_code() {
            return if reading == Reason::Decimals { Reason::NoValues } else { reading };
        }
        self.as_time_or_axis().or_else(|| self.as_code_or_set_point()).unwrap_or(reading)
    }

    fn in_some_order(&self, has_habit: impl Fn(&Habits) -> bool) -> bool {
        self.habits.iter().any(has_habit)
    }

    fn is_whole(&self) -> bool {
        self.habits[0].fractions == 0
    }

    fn as_time_or_axis(&self) -> Option<Reason> {
        let is_rising = self.in_some_order(|habits| habits.trend.is_rising());
        let fits_date = |greatest: f64| self.sample.iter().all(|value| (0.0..=greatest).contains(value));
        // Even a few integers number their rows, but a few readings may rise evenly by chance.
        let numbers_rows = |habits: &Habits| habits.rises_evenly() && (self.is_integer || habits.shows_habit());
        let is_count = self.sample.get(self.sample.len() / 2).is_some_and(|&median| likely_digits(median).is_some());
        if self.name.tells_time() && (is_rising || self.in_some_order(Habits::moves_one_way)) {
            Some(Reason::Elapsed)
        } else if self.name.tells_only_time() {
            Some(Reason::NamedTime)
        } else if self.name.greatest_date_part().is_some_and(fits_date) && (self.is_whole() || is_rising) {
            Some(Reason::DatePart)
        } else if self.is_leading && self.in_some_order(numbers_rows) {
            Some(Reason::NumbersRows)
        } else if self.follows_clock && is_rising {
            Some(Reason::FollowsClock)
        } else if is_count && self.in_some_order(Habits::moves_one_way) {
            Some(Reason::FitsCount)
        } else if self.is_leading && !self.has_time && self.hint != Some(Hint::Matrix) && self.habits[0].moves_one_way()
        {
            Some(Reason::LeadsOneWay)
        } else {
            let keeps_rising = |habits: &Habits| habits.shows_habit() && habits.trend.keeps_rising();
            (self.is_nameless && self.hint.is_none() && self.in_some_order(keeps_rising))
                .then_some(Reason::RisesUnnamed)
        }
    }

    /// Whether a column without a name holds fine decimals of degrees, or of degrees and minutes, that stay in a narrow
    /// range or travel one way.
    fn may_be_position(&self) -> bool {
        // A receiver without a fix writes zeros.
        let sample: Vec<_> = self.sample.iter().copied().filter(|&value| value != 0.0).collect();
        let [least, .., greatest] = sample[..] else { return false };
        let size = least.abs().max(greatest.abs());
        let has_minutes = size <= 100.0 * MOST_DEGREES && self.sample.iter().all(|value| value.abs() % 100.0 < 60.0);
        let is_fine = |value: &&f64| {
            let scaled = **value * 10_f64.powi(POSITION_PLACES - 1);
            (scaled - scaled.round()).abs() > 1e-6
        };
        self.is_nameless
            && self.hint.is_none()
            && (size <= MOST_DEGREES || has_minutes)
            && (greatest - least <= POSITION_SPREAD * size.max(1.0) || self.in_some_order(Habits::moves_one_way))
            && 2 * sample.iter().filter(is_fine).count() > sample.len()
    }

    pub(super) fn as_position(&self) -> Option<Coordinate> {
        let has_both_signs = matches!(*self.sample, [least, .., greatest] if least < 0.0 && greatest > 0.0);
        self.may_be_position().then_some(if has_both_signs { Coordinate::AboutZero } else { Coordinate::OfOneSign })
    }

    fn as_code_or_set_point(&self) -> Option<Reason> {
        if self.is_whole() && self.name.tells_code() {
            return Some(Reason::CodeByName);
        }
        // A constant shows no habit, and no bound changes one. With a key, that holds for each key's own.
        if self.hint == Some(Hint::Matrix) || self.in_some_order(|habits| habits.trend.changes() == 0) {
            return None;
        }
        let mut kinds = self.sample.to_vec();
        kinds.dedup();
        let has_few_kinds = kinds.len() <= MOST_CODES && self.sample.len() >= ROWS_FOR_A_CODE * kinds.len();
        if self.in_some_order(|habits| habits.shows_habit() && habits.rises_evenly()) {
            Some(Reason::EvenSteps)
        } else if self.is_whole() && has_few_kinds {
            Some(Reason::FewWholeNumbers)
        } else {
            let is_held = kinds.len() <= MOST_SET_POINTS && self.in_some_order(Habits::holds_values);
            (is_held && !self.looks_rounded(&kinds)).then_some(Reason::HeldValues)
        }
    }

    /// Whether these distinct values are what the bound leaves of a smooth reading. Compressing a result again then
    /// finds the reading that it was.
    fn looks_rounded(&self, kinds: &[f64]) -> bool {
        let is_one_cell = |gap: f64| self.idle_bound.is_some_and(|bound| gap < 2.0 * bound.get());
        kinds.windows(2).any(|pair| is_one_cell(pair[1] - pair[0]))
    }
}

/// Keeps two columns exact that could be a latitude and a longitude. Their hemispheres may stand between them.
pub(super) fn pair_positions(reasons: &mut [Reason], coordinates: &[Option<Coordinate>]) {
    let numbers: Vec<_> = (0..reasons.len()).filter(|&column| reasons[column] != Reason::Words).collect();
    let is_position = |pair: &&[usize]| {
        let both = coordinates[pair[0]].zip(coordinates[pair[1]]);
        both.is_some_and(|both| both != (Coordinate::AboutZero, Coordinate::AboutZero))
    };
    for pair in numbers.windows(2).filter(is_position) {
        for &column in pair {
            if reasons[column] == Reason::Decimals {
                reasons[column] = Reason::PositionByValues;
            }
        }
    }
}

/// Lets a table's only column of values take the bound, since the user can have meant it for no other.
///
/// A column that is exact because it is in doubt still counts as one of values, so no column takes the bound just
/// because the others do not.
pub(super) fn free_only_values(
    reasons: &mut [Reason],
    has_values: impl Fn(usize) -> bool,
    is_nameless: impl Fn(usize) -> bool,
) {
    let may_hold_values = |reason: Reason| match reason {
        Reason::Hinted(hint) => matches!(hint, Hint::Values | Hint::Matrix),
        Reason::LeadsOneWay | Reason::RisesUnnamed | Reason::ExactAsBefore => true,
        Reason::FollowsClock | Reason::FitsCount | Reason::NamedTime => true,
        _ => !matches!(reason.role(), Role::Time | Role::Clock | Role::Key | Role::Axis | Role::Label),
    };
    let mut of_values = (0..reasons.len()).filter(|&column| may_hold_values(reasons[column]) && has_values(column));
    let (Some(only), None) = (of_values.next(), of_values.next()) else { return };
    let has_guessed_clock = reasons.iter().any(|reason| matches!(reason, Reason::Elapsed | Reason::DatePart));
    let has_other_axis = reasons.iter().any(|reason| matches!(reason.role(), Role::Time | Role::Axis));
    let takes_bound = match reasons[only] {
        Reason::Integers | Reason::RisesUnnamed | Reason::FollowsClock | Reason::FitsCount => true,
        Reason::NamedTime => reasons.iter().any(|reason| reason.role() == Role::Time),
        // The readings that the user meant may be empty for a day.
        Reason::CodeByName if (0..reasons.len()).any(|at| reasons[at] == Reason::NoValues && !is_nameless(at)) => false,
        // Before codes, as in the log of a bus, it is their time.
        Reason::LeadsOneWay => !reasons.iter().any(|reason| matches!(reason, Reason::Hinted(_))),
        // Beside the rows' own time, a further clock may have been the values that the user meant.
        reason if matches!(reason.role(), Role::Code | Role::SetPoint) => !(has_guessed_clock && has_other_axis),
        _ => false,
    };
    if takes_bound {
        reasons[only] = Reason::OnlyValues;
    }
}
