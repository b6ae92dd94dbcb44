//! Each column's fills and bounds, once its rows have been studied.

use shrink_format::{Batch, Field, FillFinder, Key, KeyFill, Scalar, Schema, Tolerance};

use super::Planner;
use super::messages::{self, WideBound};
use crate::Result;
use crate::meaning::choices::value_of;
use crate::meaning::fills::{self, Fills, KeySearch};
use crate::meaning::key::Ranges;
use crate::meaning::names::Name;
use crate::meaning::precedent::EarlierColumn;
use crate::meaning::roles::{Reason, Role};
use crate::meaning::spread::usual_spread;
use crate::meaning::time::Time;
use crate::support::fault::Cause;
use crate::support::message::{Message, Setting, message};

/// A plan whose roles and fills are settled, and whose bounds are not.
pub(crate) struct Draft<'a> {
    planner: Planner<'a>,
    reasons: Vec<Reason>,
    fills: Vec<Fills>,
    ranges: Option<Ranges>,
    unmet_words: Vec<String>,
}

/// What is to be stored, why, and what the user should be told about it.
pub(crate) struct Decisions {
    /// With all but the time, which each source stores in its own way.
    pub(crate) schema: Schema,
    pub(crate) time: Time,
    /// One for each column.
    pub(crate) reasons: Vec<Reason>,
    pub(crate) notices: Vec<Message>,
    pub(crate) warnings: Vec<Message>,
}

impl<'a> Planner<'a> {
    /// `unmet_words` are the user's words for a missing value that the source has not turned into a missing cell.
    pub(crate) fn settle(mut self, unmet_words: Vec<String>) -> Draft<'a> {
        let columns = 0..self.names.len();
        // The roles are judged without the fills, and then say which of those are sure enough.
        let likely: Vec<_> = columns.clone().map(|column| self.fills(column, true).whole).collect();
        let reasons = self.reasons(&likely);
        let fills: Vec<_> = columns.map(|column| self.fills(column, self.has_error(column, reasons[column]))).collect();
        for (field, fills) in self.survey.schema.fields.iter_mut().zip(&fills) {
            *field = Field::exact(&field.name, field.data_type.clone());
            field.fills.clone_from(&fills.whole);
            field.key_fills.clone_from(&fills.by_key);
        }
        let is_relative = |&column: &usize| {
            let mut tolerances = self.tolerances_of(column, reasons[column]).into_iter().flatten();
            tolerances.any(is_share_of_range)
        };
        let relative: Vec<_> = (0..reasons.len()).filter(is_relative).collect();
        let ranges = self.key.filter(|_| !relative.is_empty()).map(|(key, _)| Ranges::new(key, relative));
        Draft { planner: self, reasons, fills, ranges, unmet_words }
    }

    /// The user's bounds that reach a column.
    fn tolerances_of(&self, column: usize, reason: Reason) -> Option<&[Tolerance]> {
        let given = self.tolerances.own[column].as_ref().or(self.tolerances.for_all.as_ref());
        given.map(Vec::as_slice).filter(|_| reason.role() == Role::Reading)
    }

    /// Whether a column gets an error at some level.
    fn has_error(&self, column: usize, reason: Reason) -> bool {
        let has_own = match self.tolerances_of(column, reason) {
            Some(tolerances) => tolerances.iter().any(|tolerance| !tolerance.is_exact()),
            None => self.earlier_column(column).is_some_and(EarlierColumn::is_lossy),
        };
        reason.role() == Role::Reading && (has_own || self.choices.base_error.is_some_and(|error| !error.is_exact()))
    }

    /// The fills of the earlier file, as they are in this table. A key that is new may have one of them as a reading.
    pub(super) fn earlier_fills(&self, column: usize) -> Vec<KeyFill> {
        let Some(earlier) = self.earlier_column(column).filter(|_| !self.choices.skips_fill_search) else {
            return Vec::new();
        };
        let whole = earlier.field.fills.iter().map(|&fill| KeyFill::new(fill, []));
        let by_key = earlier.field.key_fills.iter().filter(|_| self.has_earlier_key()).cloned();
        let all: Vec<_> = whole.chain(by_key).collect();
        let values: Vec<_> = all.iter().map(|fill| Scalar::Float(fill.value.to_f64())).collect();
        let keys = self.key_searches(column);
        let in_this_table = |(mut fill, &value): (KeyFill, &Scalar)| {
            if !fill.except.is_empty() || !earlier.was_declared(value) {
                let reading = keys.iter().filter(|(_, search)| search.reads(value, &values));
                fill.except.extend(reading.map(|&(key, _)| key.clone()));
            }
            Some(KeyFill::new(fills::in_type(fill.value, &self.schema().fields[column].data_type)?, fill.except))
        };
        all.into_iter().zip(&values).filter_map(in_this_table).collect()
    }

    fn key_searches(&self, column: usize) -> Vec<(&Key, &KeySearch)> {
        let Some(study) = &self.studies.columns[column] else { return Vec::new() };
        self.studies.keys.iter().filter_map(|(key, &number)| Some((key, &study.of_keys.get(number)?.0))).collect()
    }

    fn has_earlier_key(&self) -> bool {
        self.earlier.as_ref().is_some_and(|earlier| earlier.key == self.key.map(|key| key.0))
    }

    /// The declared fills of a column, an earlier file's, and those that the search adds.
    fn fills(&self, column: usize, has_error: bool) -> Fills {
        let mut fills = match self.studies.columns[column].as_ref().and_then(|study| study.finder.clone()) {
            Some(finder) => self.search(column, finder, has_error),
            None => self.studies.in_times.get(&column).cloned().map(Fills::only_met).unwrap_or_default(),
        };
        fills.take_over(self.earlier_fills(column));
        fills
    }

    fn search(&self, column: usize, finder: FillFinder, has_error: bool) -> Fills {
        let is_searched = self.is_lossy() && !self.choices.skips_fill_search;
        let earlier = self.earlier_column(column);
        let is_read_before = |fill: Scalar| earlier.is_some_and(|earlier| earlier.has_decided(fill));
        let is_fill_before = |fill: Scalar| earlier.is_some_and(|earlier| earlier.has_fill(fill));
        let accept = |fill: Scalar| {
            is_searched && (is_fill_before(fill) || (!is_read_before(fill) && (has_error || fills::is_sure(fill))))
        };
        let data_type = &self.schema().fields[column].data_type;
        let mut fills = Fills::settle(finder, &self.key_searches(column), data_type, &accept);
        // Where the source makes declared values missing, only a lossy column could produce them anew.
        if self.survey.applies_missing && !has_error {
            fills.whole.clone_from(&fills.found);
        }
        fills
    }
}

fn is_share_of_range(tolerance: &Tolerance) -> bool {
    matches!(tolerance, Tolerance::Relative(_)) && !tolerance.is_exact()
}

impl Draft<'_> {
    /// Whether [`Draft::measure`] must be given every batch.
    pub(crate) fn needs_ranges(&self) -> bool {
        self.ranges.is_some()
    }

    pub(crate) fn measure(&mut self, batch: &Batch) -> Result<()> {
        self.ranges.iter_mut().try_for_each(|ranges| ranges.add(batch, &self.planner.survey.schema.fields))
    }

    pub(crate) fn finish(self) -> Result<Decisions> {
        let choices = self.planner.choices;
        let mut schema = self.planner.schema().clone();
        for (column, field) in schema.fields.iter_mut().enumerate() {
            self.bound(column, field)?;
        }
        (schema.mode, schema.lambda, schema.stable) = (choices.mode(), choices.lambda, choices.stable);
        let (notices, warnings) = (self.notices(&schema), self.warnings(&schema));
        Ok(Decisions { schema, time: self.planner.time, reasons: self.reasons, notices, warnings })
    }

    /// `field` is exact so far.
    fn bound(&self, column: usize, field: &mut Field) -> Result<()> {
        let (planner, reason) = (&self.planner, self.reasons[column]);
        if reason.role() != Role::Reading {
            // Without a bound nothing is at stake, and such a column may as well have a base.
            let may_hold_values = matches!(reason.role(), Role::Position | Role::Code | Role::SetPoint);
            let is_decimal = !crate::meaning::key::may_be_key(&field.data_type);
            let is_exact_before = planner.earlier_column(column).is_some_and(|earlier| earlier.field.always_exact);
            let is_guess = may_hold_values && is_decimal && !matches!(reason, Reason::Hinted(_)) && !is_exact_before;
            field.always_exact = planner.is_lossy() || !is_guess;
            return Ok(());
        }
        let of_keys = self.ranges.as_ref().and_then(|ranges| ranges.of(column));
        let (summary, shares) = of_keys.unwrap_or_else(|| (self.fills[column].summary, Default::default()));
        let tolerances = planner.tolerances_of(column, reason);
        field
            .set_bounds(tolerances.unwrap_or_default(), planner.choices.base_error, &summary)
            .map_err(|error| Cause::BadSetting.with(error.to_string()))?;
        field.key_shares = shares;
        match planner.earlier_column(column).filter(|earlier| !earlier.field.always_exact) {
            Some(earlier) if tolerances.is_none() => self.take_bounds(column, &earlier.field, field),
            _ => Ok(()),
        }
    }

    fn take_bounds(&self, column: usize, earlier: &Field, field: &mut Field) -> Result<()> {
        if earlier.bounds.is_empty() {
            let name = &self.planner.names[column];
            let fault =
                format!("the earlier file has only the base of column {name:?}, and so no bound to take: give ");
            return Err(Cause::BadSetting.with(message![fault, Setting::Bounds]).in_column(name).into());
        }
        field.bounds.clone_from(&earlier.bounds);
        field.pointwise = earlier.pointwise;
        field.base_error = field.base_error.or(earlier.base_error);
        if self.planner.has_earlier_key() {
            field.key_shares.clone_from(&earlier.key_shares);
        }
        Ok(())
    }

    fn notices(&self, schema: &Schema) -> Vec<Message> {
        let Planner { names, key, time, suspects, survey, .. } = &self.planner;
        let is_taken = |&column: &usize| {
            self.reasons[column].role() == Role::Reading
                && self.planner.earlier_column(column).is_some_and(|earlier| earlier.is_in_lossy_file)
                && self.planner.tolerances_of(column, self.reasons[column]).is_none()
        };
        let taken: Vec<_> = (0..names.len()).filter(is_taken).map(|at| (&names[at], &schema.fields[at])).collect();
        let prints_bounds =
            self.planner.earlier.is_some() && (!taken.is_empty() || self.planner.choices.bounds.is_empty());
        let is_gps_count = |&column: &usize| {
            survey.facts[column].stamps.as_ref().is_some_and(|stamps| stamps.counted_digits.is_some())
                && Name::new(&names[column]).mentions_gps()
        };
        let is_key_found = |(_, reason): &&(usize, Reason)| !matches!(reason, Reason::KeyGiven | Reason::KeyAsBefore);
        let notices = [
            prints_bounds.then(|| messages::bounds_taken(&taken)),
            messages::fills(names, &schema.fields, &self.fills),
            messages::suspects(names, &schema.fields, suspects),
            key.as_ref().filter(is_key_found).map(|&(key, _)| messages::key(&names[key])),
            time.parts.iter().map(|part| part.0).find(is_gps_count).map(|column| messages::gps(&names[column])),
        ];
        notices.into_iter().flatten().collect()
    }

    fn warnings(&self, schema: &Schema) -> Vec<Message> {
        let Planner { names, choices, survey, studies, .. } = &self.planner;
        let has_values = |at: usize| studies.columns[at].as_ref().is_some_and(|study| study.habits[0].has_values());
        let is_reached = |at: usize| self.planner.has_error(at, self.reasons[at]) && has_values(at);
        let exact_values = (0..names.len()).rfind(|&at| has_values(at) && self.reasons[at].role() != Role::Reading);
        let has_readings = self.reasons.iter().any(|reason| reason.role() == Role::Reading);
        let is_idle =
            choices.has_lossy_bound() && !(0..names.len()).any(is_reached) && (exact_values.is_some() || !has_readings);
        let any_number = schema.fields.iter().rposition(|field| field.data_type.is_number());
        let idle =
            is_idle.then(|| messages::idle_bounds(exact_values.or(any_number).map(|at| &names[at]), survey.is_table));

        let is_met = |value: Scalar| !value.to_f64().is_finite() || self.fills.iter().any(|it| it.met.contains(&value));
        let unmet = self.unmet_words.iter().filter(|word| !value_of(word).is_some_and(is_met));
        let unmet = unmet.map(|word| messages::unmet(word, survey.applies_missing || value_of(word).is_some()));

        let wide: Vec<_> =
            (0..names.len()).filter_map(|column| self.wide_bound(column, &schema.fields[column])).collect();
        idle.into_iter().chain(unmet).chain(messages::wide_bounds(&wide, names.len() > 1)).collect()
    }

    /// If a column's finest bound is wider than the usual spread of its readings, or of one key's.
    fn wide_bound(&self, column: usize, field: &Field) -> Option<WideBound<'_>> {
        let studies = &self.planner.studies;
        let study = studies.columns[column].as_ref().filter(|study| study.finder.is_some() && !field.pointwise)?;
        let finest = field.bounds.len().checked_sub(1)?;
        let name = &self.planner.names[column];
        let of_key = |(key, &number): (&'_ Key, &usize)| {
            let spread = usual_spread(&study.of_keys[number].1.sorted_without(&field.fills_for(key)))?;
            Some(WideBound { name, key: Some(key.clone()), bound: field.bound_for(finest, key).get(), spread })
        };
        let mut long_keys = studies.keys.iter().filter(|&(_, &number)| study.of_keys[number].0.is_long()).peekable();
        if long_keys.peek().is_some() || !field.key_shares.is_empty() {
            return long_keys.filter_map(of_key).find(|it| it.bound > it.spread);
        }
        let spread = usual_spread(&study.sample.sorted_without(&field.fills))?;
        Some(WideBound { name, key: None, bound: field.bounds[finest].get(), spread }).filter(|it| it.bound > it.spread)
    }
}
