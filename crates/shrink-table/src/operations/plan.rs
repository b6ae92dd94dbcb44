//! Taking a source through the planner's steps, which is all of compressing but the writing.

use std::collections::BTreeMap;

use shrink_format::{Batch, Column, Schema, Values, Writer};

use crate::meaning::choices::value_of;
use crate::meaning::facts::Survey;
use crate::meaning::head::Head;
use crate::meaning::plan::{Decisions, Draft, Planner};
use crate::meaning::table::{Batches, Table};
use crate::source::text::TimeSpellings;
use crate::{Options, Result, source};

/// A smaller table is probably the start of a log, whose later rows will gain from its bounds.
const LEAST_ROWS_OF_A_TRIAL: u64 = 512;
/// With so many rows for each key, the bounds of the keys take next to no room.
const ROWS_THAT_PAY_FOR_A_KEY: u64 = 1 << 12;

/// One pass over a table, whose first batch may have been looked at.
pub(super) struct Pass<'a> {
    first: Option<Batch>,
    rest: Box<dyn Batches + 'a>,
}

impl<'a> Pass<'a> {
    fn start(table: &'a mut dyn Table, schema: &Schema) -> Result<Self> {
        let mut rest = table.batches(schema)?;
        let first = rest.next(None)?;
        first.iter().try_for_each(|batch| batch.check(schema))?;
        Ok(Self { first, rest })
    }

    /// Hands over each batch, and takes back one whose memory may be used again.
    pub(super) fn for_each(&mut self, mut take: impl FnMut(Batch) -> Result<Option<Batch>>) -> Result<()> {
        let mut next = self.first.take();
        while let Some(batch) = next {
            next = self.rest.next(take(batch)?)?;
        }
        Ok(())
    }

    /// What the source has to say of the rows so far.
    pub(super) fn source(&self) -> &dyn Batches {
        &*self.rest
    }
}

/// Decides what the table means, and gives `finish` a pass over its rows as they are to be stored.
pub(super) fn with_decisions<T>(
    table: &mut dyn Table,
    mut survey: Survey,
    options: &Options,
    finish: impl FnOnce(Decisions, Pass<'_>) -> Result<T>,
) -> Result<T> {
    let mut choices = options.choices();
    let own_missing = choices.missing.clone();
    if let Some(earlier) = options.earlier.as_deref().filter(|_| !survey.applies_missing) {
        choices.missing.extend(source::text::missing_words(earlier)?.into_iter().filter(|it| value_of(it).is_some()));
    }
    // The size of a batch follows from the mode.
    survey.schema.mode = choices.mode();
    let surveyed = survey.schema.clone();
    let applies_missing = survey.applies_missing;
    let no_rows =
        Batch::new(surveyed.fields.iter().map(|field| Column::new(Values::empty(&field.data_type))).collect());
    let mut report_times = |first: Option<&Batch>, orders: &BTreeMap<_, _>| {
        source::report_times(&mut survey, &Head::of(first.unwrap_or(&no_rows)), options, &choices, orders)
    };
    let (mut pass, mut orders) = (Pass::start(table, &surveyed)?, BTreeMap::new());
    let mut spellings = report_times(pass.first.as_ref(), &orders)?;
    if spellings.has_open_order() {
        pass.for_each(|batch| {
            batch.check(&surveyed)?;
            spellings.find_orders(&surveyed, &batch, &mut orders).map(|()| Some(batch))
        })?;
        drop(pass);
        pass = Pass::start(table, &surveyed)?;
        spellings = report_times(pass.first.as_ref(), &orders)?;
    }
    let mut planner = Planner::start(survey, pass.first.as_ref().unwrap_or(&no_rows), &choices)?;
    if !planner.needs_all_rows() {
        let draft = planner.settle(Vec::new());
        return finish(completed(draft, &spellings)?, pass);
    }

    let mut rows = 0;
    pass.for_each(|batch| {
        batch.check(&surveyed)?;
        planner.study(&batch);
        rows += batch.rows() as u64;
        Ok(Some(batch))
    })?;
    let mut unmet_words = if applies_missing { pass.source().unmet_missing() } else { own_missing.clone() };
    unmet_words.retain(|word| own_missing.contains(word));
    drop(pass);
    let mut draft = planner.settle(unmet_words);
    if draft.needs_ranges() {
        Pass::start(table, &surveyed)?.for_each(|batch| draft.measure(&batch).map(|()| Some(batch)))?;
    }
    let has_new_shares = draft.needs_ranges();
    let mut decisions = completed(draft, &spellings)?;
    if has_new_shares {
        drop_idle_shares(table, &mut decisions, rows)?;
    }
    let pass = Pass::start(table, &decisions.schema)?;
    finish(decisions, pass)
}

fn completed(draft: Draft<'_>, spellings: &TimeSpellings) -> Result<Decisions> {
    let mut decisions = draft.finish()?;
    decisions.notices.extend(spellings.store(&decisions.time, &mut decisions.schema)?);
    source::check_bounds(&decisions.schema)?;
    Ok(decisions)
}

/// Bounds for each key take room in the header. Where a trial shows that they save less than that, their columns are
/// stored without loss.
fn drop_idle_shares(table: &mut dyn Table, decisions: &mut Decisions, rows: u64) -> Result<()> {
    let lossy = &decisions.schema;
    let keys = lossy.fields.iter().map(|field| field.key_shares.len() as u64).max().unwrap_or(0);
    if rows < LEAST_ROWS_OF_A_TRIAL || rows >= keys * ROWS_THAT_PAY_FOR_A_KEY {
        return Ok(());
    }
    let mut lossless = lossy.clone();
    for field in lossless.fields.iter_mut().filter(|field| !field.key_shares.is_empty()) {
        field.bounds = vec![shrink_format::Bound::EXACT];
        field.key_shares.clear();
    }
    if estimated_bytes(table, &lossless, rows)? <= estimated_bytes(table, lossy, rows)? {
        decisions.schema = lossless;
        decisions.notices.push("a share of each key's range would save nothing, so those columns are exact".into());
    }
    Ok(())
}

/// The size of a file of so many `rows`, if all its chunks are like the first.
fn estimated_bytes(table: &mut dyn Table, schema: &Schema, rows: u64) -> Result<f64> {
    let bytes_with = |batch: Option<Batch>| -> Result<f64> {
        let mut writer = Writer::new(std::io::sink(), schema.clone())?;
        batch.into_iter().try_for_each(|batch| writer.write(batch))?;
        Ok(writer.finish()?.1.bytes as f64)
    };
    let first = Pass::start(table, schema)?.first;
    let chunks = rows as f64 / first.as_ref().map_or(1, |batch| batch.rows().max(1)) as f64;
    let header = bytes_with(None)?;
    Ok(header + chunks * (bytes_with(first)? - header))
}
