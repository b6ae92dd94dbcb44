//! From a survey, the rows and the user's choices to the schema that is stored.
//!
//! The steps are three types. A [`Planner`] finds the time and the key in the first rows, and studies the others if a
//! bound needs that. It settles the roles and the fills in a [`Draft`], which may need each key's range from one more
//! pass. That gives the [`Decisions`].

mod draft;
mod messages;
mod study;

use std::borrow::Cow;

use shrink_format::{Batch, FillFinder, KeyGroups, Mode, Scalar, Schema, Summary, Tolerance};

pub(crate) use self::draft::{Decisions, Draft};
use self::study::{Studies, Study};
use super::choices::{Choice, Choices, Tolerances, position};
use super::facts::{Facts, Survey};
use super::head::{EXAMPLE_ROWS, Head, readings};
use super::names::{Name, column_names};
use super::precedent::{EarlierColumn, Matched};
use super::roles::clock::follows_clock;
use super::roles::{Coordinate, Evidence, Reason, Role, free_only_values, pair_positions};
use super::time::{Columns, Time, Wanted};
use super::{fills, key};
use crate::Result;
use crate::support::fault::Cause;

pub(crate) struct Planner<'a> {
    choices: &'a Choices,
    survey: Survey,
    names: Vec<String>,
    tolerances: Tolerances,
    earlier: Option<Matched>,
    time: Time,
    key: Option<(usize, Reason)>,
    follows_clock: Vec<bool>,
    /// For each column, the values in the first rows that look like fills. Only set where no search follows.
    suspects: Vec<Vec<Scalar>>,
    studies: Studies,
}

impl<'a> Planner<'a> {
    /// `first` is the table's first batch, which may have no rows.
    pub(crate) fn start(survey: Survey, first: &Batch, choices: &'a Choices) -> Result<Self> {
        choices.check()?;
        let names_columns = choices.names_a_column() || matches!(choices.key, Choice::Given(_));
        if !survey.is_table && names_columns {
            return Err(Cause::NoTable.with("the text is not a table, so it has no columns to name").into());
        }
        let names = column_names(&survey.schema);
        let mut planner = Self {
            tolerances: choices.by_column(&names)?,
            earlier: choices.like.as_ref().map(|like| like.match_with(&survey, &names)).transpose()?,
            time: Time { parts: Vec::new(), reason: Reason::FirstTimes },
            key: None,
            follows_clock: Vec::new(),
            suspects: vec![Vec::new(); names.len()],
            studies: Studies::new(Vec::new(), None, choices),
            choices,
            survey,
            names,
        };
        planner.check_named_bounds()?;
        let head = Head::of(first);
        planner.find_time_and_key(&head)?;
        planner.start_studies();
        if !planner.needs_all_rows() {
            planner.studies.add(|column| head.glance(column));
        }
        if !planner.is_lossy() && !choices.skips_fill_search {
            planner.find_suspects(first);
        }
        Ok(planner)
    }

    /// Whether [`Planner::study`] must be given every batch, the first one too.
    pub(crate) fn needs_all_rows(&self) -> bool {
        self.is_lossy() || !self.choices.missing.is_empty()
    }

    pub(crate) fn study(&mut self, batch: &Batch) {
        self.studies.add(|column| Cow::Borrowed(&batch.columns[column]));
    }

    /// Whether any column may get an error.
    fn is_lossy(&self) -> bool {
        let earlier_columns = self.earlier.iter().flat_map(|earlier| earlier.columns.iter().flatten());
        self.choices.has_lossy_bound()
            || self.choices.base_error.is_some_and(|error| !error.is_exact())
            || earlier_columns.into_iter().any(EarlierColumn::is_lossy)
    }

    fn schema(&self) -> &Schema {
        &self.survey.schema
    }

    fn earlier_column(&self, column: usize) -> Option<&EarlierColumn> {
        self.earlier.as_ref()?.columns[column].as_ref()
    }

    fn check_named_bounds(&self) -> Result<()> {
        let is_refused =
            |&at: &usize| self.tolerances.own[at].is_some() && !self.schema().fields[at].data_type.is_number();
        let Some(name) = (0..self.names.len()).find(is_refused).map(|column| &self.names[column]) else {
            return Ok(());
        };
        let fault = format!("column {name:?} holds more than numbers, so it is always exact");
        Err(Cause::BadSetting.with(fault).in_column(name).into())
    }

    /// Whether a bound that allows an error names the column.
    fn has_own_error(&self, column: usize) -> bool {
        self.tolerances.own[column].iter().flatten().any(|tolerance| !tolerance.is_exact())
    }

    fn find_time_and_key(&mut self, head: &Head<'_>) -> Result<()> {
        let declared = self.choices.declared_fills();
        let columns =
            Columns { schema: self.schema(), names: &self.names, facts: &self.survey.facts, head, declared: &declared };
        let given_key = self.given_key()?;
        let is_taken = |column: usize| self.has_own_error(column) || given_key.is_some_and(|key| key.0 == column);
        let time = Time::choose(self.wanted_time()?, &columns, is_taken)?;
        if let Some(name) = time.parts.iter().find(|part| self.has_own_error(part.0)).map(|part| &self.names[part.0]) {
            let fault = format!("column {name:?} tells the rows' time, so it is always exact");
            return Err(Cause::BadSetting.with(fault).in_column(name).into());
        }
        time.check_as_before(&columns)?;
        let may_search = self.choices.key == Choice::Guess && self.earlier.is_none() && self.allows_key();
        let is_free = |column: usize| self.tolerances.own[column].is_none();
        let key = if may_search { key::find(&columns, &time, is_free) } else { given_key };
        self.follows_clock = columns_in_step(&columns, &time, key.map(|key| key.0));
        self.survey.schema.key = key.map(|key| key.0);
        (self.time, self.key) = (time, key);
        Ok(())
    }

    fn wanted_time(&self) -> Result<Wanted> {
        Ok(match (&self.choices.time, &self.earlier) {
            (Choice::Given(names), _) => {
                Wanted::Columns(names.iter().map(|name| position(name, &self.names)).collect::<Result<_>>()?)
            }
            (Choice::None, _) => Wanted::None,
            (Choice::Guess, Some(earlier)) => Wanted::Parts(earlier.time.clone()),
            (Choice::Guess, None) => Wanted::Guess,
        })
    }

    fn allows_key(&self) -> bool {
        self.choices.mode() != Mode::Paper && self.schema().stride.is_none()
    }

    /// The key that the user or an earlier file names.
    fn given_key(&self) -> Result<Option<(usize, Reason)>> {
        let (column, reason) = match (&self.choices.key, self.earlier.as_ref().and_then(|earlier| earlier.key)) {
            (Choice::Given(name), _) => (position(name, &self.names)?, Reason::KeyGiven),
            (Choice::Guess, Some(column)) if self.allows_key() => (column, Reason::KeyAsBefore),
            _ => return Ok(None),
        };
        if key::may_be_key(&self.schema().fields[column].data_type) && !self.has_own_error(column) {
            return Ok(Some((column, reason)));
        }
        let name = &self.names[column];
        let fault = format!("column {name:?} cannot be a key: that takes text or integers, and no bound");
        Err(Cause::BadSetting.with(fault).in_column(name).into())
    }

    /// What a column is by its type, or by being the time or the key. The others are judged by their values.
    fn structural_reason(&self, column: usize) -> Option<Reason> {
        match self.key {
            Some((key, reason)) if key == column => Some(reason),
            _ if !self.survey.is_table => Some(Reason::Words),
            _ if self.time.has(column) => Some(self.time.reason),
            _ if self.has_own_error(column) => None,
            _ if self.survey.facts[column].stamps.is_some() => Some(Reason::OtherTimes),
            _ => (!self.schema().fields[column].data_type.is_number()).then_some(Reason::Words),
        }
    }

    fn start_studies(&mut self) {
        let declared = self.choices.declared_fills();
        let fields = &self.schema().fields;
        let bound = if let Some([Tolerance::Absolute(bound)]) = self.tolerances.for_all.as_deref() {
            Some(*bound)
        } else {
            None
        };
        let study = |column: usize| {
            let finder = self.needs_all_rows().then(|| FillFinder::new(&fields[column].data_type, &declared));
            self.structural_reason(column).is_none().then(|| Study::new(self.schema(), column, finder, bound))
        };
        let mut studies = Studies::new((0..fields.len()).map(study).collect(), self.key.map(|key| key.0), self.choices);
        let holds_times = |&at: &usize| self.time.has(at) || self.survey.facts[at].stamps.is_some();
        let may_have_declared = |&at: &usize| !self.survey.applies_missing && fields[at].data_type.is_number();
        for at in (0..fields.len()).filter(holds_times).filter(may_have_declared).filter(|_| !declared.is_empty()) {
            studies.in_times.insert(at, FillFinder::new(&fields[at].data_type, &declared));
        }
        self.studies = studies;
    }

    fn find_suspects(&mut self, first: &Batch) {
        let declared = self.choices.declared_fills();
        for (at, column) in first.columns.iter().enumerate() {
            if self.studies.columns[at].is_some() && fills::may_have_suspects(&Summary::of(column)) {
                let mut field = self.schema().fields[at].clone();
                field.fills = self.earlier_fills(at).iter().map(|fill| fill.value).chain(declared.clone()).collect();
                self.suspects[at] = fills::suspects(&field, column);
            }
        }
    }

    /// The reason for the role of each column, given the fills that hold for all its rows.
    fn reasons(&self, fills: &[Vec<Scalar>]) -> Vec<Reason> {
        let judged = |column: usize| match &self.studies.columns[column] {
            Some(study) => self.judge(column, study, &fills[column]),
            None => (self.structural_reason(column).unwrap_or(Reason::Words), None),
        };
        let (mut reasons, coordinates): (Vec<_>, Vec<_>) = (0..self.names.len()).map(judged).unzip();
        pair_positions(&mut reasons, &coordinates);
        let has_values =
            |at: usize| self.studies.columns[at].as_ref().is_some_and(|study| study.habits[0].has_values());
        match &mut reasons[..] {
            // Whatever its name says, the user can have meant no other.
            [only] if self.studies.columns[0].is_some() && !matches!(only, Reason::Hinted(_)) => {
                *only = Reason::OnlyValues;
            }
            several => free_only_values(several, has_values, |at| self.survey.facts[at].is_nameless),
        }
        (0..).zip(reasons).map(|(column, reason)| self.overrule(column, reason)).collect()
    }

    /// What a column is by itself, and whether it could be one half of a position.
    fn judge(&self, column: usize, study: &Study, fills: &[Scalar]) -> (Reason, Option<Coordinate>) {
        let Facts { is_nameless, hint, .. } = self.survey.facts[column];
        let field = &self.schema().fields[column];
        let evidence = Evidence {
            name: if is_nameless { Name::default() } else { Name::new(&field.name) },
            is_nameless,
            hint,
            is_integer: key::may_be_key(&field.data_type),
            is_leading: column == 0 && self.names.len() > 1,
            has_time: !self.time.parts.is_empty(),
            follows_clock: self.follows_clock[column],
            habits: &study.habits,
            sample: &study.sample.sorted_without(fills),
            idle_bound: study.idle_bound,
        };
        (evidence.judge(), evidence.as_position())
    }

    /// The user's word, and then that of an earlier file, goes before what the values suggest.
    fn overrule(&self, column: usize, judged: Reason) -> Reason {
        let is_reading = judged.role() == Role::Reading;
        match self.earlier_column(column) {
            _ if self.studies.columns[column].is_none() => judged,
            _ if self.tolerances.own[column].is_some() => Reason::BoundGiven,
            Some(earlier) if earlier.field.always_exact && is_reading => Reason::ExactAsBefore,
            Some(earlier) if !earlier.field.always_exact && earlier.is_lossy() => Reason::ReadingAsBefore,
            _ => judged,
        }
    }
}

/// For each column, whether it rises in step with the time in the first rows.
fn columns_in_step(columns: &Columns<'_>, time: &Time, key: Option<usize>) -> Vec<bool> {
    let Some(times) = time.seconds(columns, |column| columns.head.examples(column)) else {
        return vec![false; columns.facts.len()];
    };
    // Only these examples follow each other.
    let times = &times[..times.len().min(EXAMPLE_ROWS)];
    let keys = key.map(|key| KeyGroups::of(&columns.head.examples(key))).unwrap_or_default();
    let is_in_step = |column: usize| {
        let is_number = columns.schema.fields[column].data_type.is_number();
        is_number
            && follows_clock(times, keys.group_of_rows(), &readings(&columns.head.examples(column), columns.declared))
    };
    (0..columns.facts.len()).map(is_in_step).collect()
}
