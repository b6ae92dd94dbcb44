//! Which earlier columns of a chunk a column is predicted from.

use std::collections::VecDeque;

use shrink_residual::{Encoded, choose_references};

use crate::layout::directory::MAX_REFERENCES;
use crate::model::values::with_numbers;
use crate::{Column, Error, Mode, Result, Schema, Values};

/// Only the latest columns are tried, so that time grows linearly with the width of a table.
const MAX_CANDIDATES: usize = 16;
/// The longest chain of references, which limits what reading one column has to decode.
const MAX_DEPTH: usize = 3;

struct Candidate {
    column: usize,
    depth: usize,
    /// As the reader will have them: decoded through the first layer.
    numbers: Vec<f64>,
}

pub(super) struct References<'a> {
    schema: &'a Schema,
    candidates: VecDeque<Candidate>,
}

impl<'a> References<'a> {
    pub(super) fn new(schema: &'a Schema) -> Self {
        Self { schema, candidates: VecDeque::new() }
    }

    /// The columns worth predicting `column` from.
    pub(super) fn choose(&self, position: usize, column: &Column) -> Vec<usize> {
        if self.candidates.is_empty() || !self.takes_part(position) {
            return Vec::new();
        }
        // A column that survives every trim must not hold on to the layers of one that does not.
        let fields = &self.schema.fields;
        let is_allowed = |other: &&Candidate| fields[other.column].always_exact || !fields[position].always_exact;
        let (columns, numbers): (Vec<usize>, Vec<&[f64]>) =
            self.candidates.iter().filter(is_allowed).map(|other| (other.column, &other.numbers[..])).unzip();
        let chosen = choose_references(&column.to_reference(), &numbers);
        chosen.into_iter().take(MAX_REFERENCES).map(|choice| columns[choice]).collect()
    }

    pub(super) fn numbers(&self, columns: &[usize]) -> Vec<&[f64]> {
        self.find(columns).map(|candidate| &candidate.numbers[..]).collect()
    }

    /// Lets later columns refer to this one, which was itself predicted from the columns `used`.
    pub(super) fn offer(&mut self, position: usize, rows: usize, encoded: &Encoded, used: &[usize]) -> Result<()> {
        let depth = self.find(used).map(|candidate| candidate.depth + 1).max().unwrap_or(0);
        let is_wanted_later = (position + 1..self.schema.fields.len()).any(|later| self.takes_part(later));
        if depth >= MAX_DEPTH || !self.takes_part(position) || !is_wanted_later {
            return Ok(());
        }
        let mut decoded = Column::new(Values::empty(&self.schema.fields[position].data_type));
        decoded.values.resize(rows);
        let (base, layers, references) = (encoded.base.view(), [encoded.layers[0].view()], self.numbers(used));
        decoded.missing =
            with_numbers!(&mut decoded.values, out => shrink_residual::decode(base, &layers, &references, out))
                .map_err(Error::invalid)?;
        if self.candidates.len() == MAX_CANDIDATES {
            self.candidates.pop_front();
        }
        self.candidates.push_back(Candidate { column: position, depth, numbers: decoded.to_reference() });
        Ok(())
    }

    fn takes_part(&self, position: usize) -> bool {
        let field = &self.schema.fields[position];
        self.schema.mode != Mode::Paper && field.data_type.is_number() && !field.bounds.is_empty()
    }

    fn find(&self, columns: &[usize]) -> impl Iterator<Item = &Candidate> {
        columns.iter().filter_map(|&column| self.candidates.iter().find(|candidate| candidate.column == column))
    }
}
