//! What an append may do to further rows, so that they fit a file whose types are fixed.
//!
//! Columns are matched by name. Values are converted between types of one meaning, and only if none of them changes.
//! Text is parsed straight into the file's types, so it shares only the `pairing` of the columns.

mod decimal;
mod places;
mod room;
#[cfg(test)]
mod tests;
mod values;

use shrink_format::{Batch, Schema};

use self::room::Room;
use super::kind::Kind;
use super::{array, parquet};
use crate::Result;

/// Turns the batches of one table into further batches of a file.
pub(crate) struct Conversion {
    /// For each of the file's columns.
    steps: Vec<Step>,
    rows_done: u64,
}

struct Step {
    /// The number of the column in the offered table.
    place: usize,
    kind: Kind,
    room: Room,
}

impl Conversion {
    /// Fails unless the `offered` table has the columns of the `stored` one.
    pub(crate) fn new(offered: &Schema, stored: &Schema) -> Result<Self> {
        let kinds = parquet::kinds(offered)?;
        let is_array = array::is_source_of(offered);
        let step = |(place, room): (usize, Room)| {
            // An array has no way to say that its integers are durations, or its times dates.
            let is_implied = is_array && offered.fields[place].data_type == room.kind.data_type();
            Step { place, kind: if is_implied { room.kind.clone() } else { kinds[place].clone() }, room }
        };
        let steps = places::find(offered, stored)?.into_iter().zip(Room::all(stored)?).map(step).collect();
        Ok(Self { steps, rows_done: 0 })
    }

    /// For the next batch of the offered table.
    pub(crate) fn apply(&mut self, batch: Batch) -> Result<Batch> {
        let first_row = self.rows_done;
        self.rows_done += batch.rows() as u64;
        let mut offered: Vec<_> = batch.columns.into_iter().map(Some).collect();
        let convert = |step: &Step| {
            let column = offered.get_mut(step.place).and_then(Option::take).ok_or_else(|| step.room.lacking())?;
            values::convert(column, &step.kind, &step.room).map_err(|unfit| step.room.refusal(unfit, first_row))
        };
        Ok(Batch::new(self.steps.iter().map(convert).collect::<Result<_>>()?))
    }
}
