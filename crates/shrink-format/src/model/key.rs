//! Many series in one table, told apart by the value of a key column.

use std::collections::HashMap;
use std::fmt;

use super::batch::Column;
use super::scalar::Scalar;
use super::values::{Element, Values, with_numbers};

/// One value of a key column, such as the name of a sensor.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Key {
    /// The rows whose key is missing form a series too.
    Missing,
    /// From a column of integers or booleans.
    Integer(i128),
    /// From a column of text.
    Text(String),
}

impl Key {
    /// The key of one row. It is [`Key::Missing`] past the last row and in a column of floats.
    pub fn at(column: &Column, row: usize) -> Self {
        match &column.values {
            _ if column.is_missing(row) => Self::Missing,
            Values::Text(text) => text.get(row).map_or(Self::Missing, |name| Self::Text(name.to_owned())),
            values => match with_numbers!(values, numbers => numbers.get(row).map(|number| number.to_scalar())) {
                Some(Scalar::Integer(number)) => Self::Integer(number),
                _ => Self::Missing,
            },
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => f.pad(""),
            Self::Integer(number) => number.fmt(f),
            Self::Text(name) => f.pad(name),
        }
    }
}

/// The rows of a batch, grouped by key. The groups are numbered in the order in which their keys first appear.
///
/// ```
/// use shrink_format::{Column, Key, KeyGroups};
///
/// let sensors = Column::new(vec![7_u8, 3, 7, 7, 3]);
/// let groups = KeyGroups::of(&sensors);
/// assert_eq!((groups.len(), groups.rows(1)), (2, &[1, 4][..]));
/// assert_eq!(groups.key(&sensors, 1), Key::Integer(3));
/// ```
// Keyed columns are stored in this order, so it is part of the format.
#[derive(Clone, Debug, Default)]
pub struct KeyGroups {
    group_of_rows: Vec<u32>,
    /// Every row, group after group.
    order: Vec<u32>,
    /// Where in `order` each group ends.
    ends: Vec<usize>,
}

impl KeyGroups {
    /// Groups the rows of a key column. Text is compared by its ids.
    pub fn of(column: &Column) -> Self {
        let mut numbers = HashMap::new();
        let mut sizes: Vec<usize> = Vec::new();
        let mut group_of = |key: Option<u64>| {
            let group = *numbers.entry(key).or_insert(sizes.len());
            sizes.resize(sizes.len().max(group + 1), 0);
            sizes[group] += 1;
            group as u32
        };
        let bits = |scalar| match scalar {
            Scalar::Integer(number) => number as u64,
            Scalar::Float(number) => number.to_bits(),
        };
        let group_of_rows: Vec<u32> = with_numbers!(&column.values, values => {
            let key = |row: usize| (!column.is_missing(row)).then(|| bits(values[row].to_scalar()));
            (0..values.len()).map(|row| group_of(key(row))).collect()
        });

        Self::sorted(group_of_rows, &sizes)
    }

    /// Groups the rows that lie a multiple of `stride` apart.
    pub(crate) fn strided(rows: usize, stride: u64) -> Self {
        let groups = stride.min(rows as u64) as usize;
        let sizes: Vec<usize> = (0..groups).map(|first| (rows - first).div_ceil(groups)).collect();
        Self::sorted((0..groups as u32).cycle().take(rows).collect(), &sizes)
    }

    fn sorted(group_of_rows: Vec<u32>, sizes: &[usize]) -> Self {
        // A counting sort: each group's place starts at its beginning, and has reached its end when all is placed.
        let start_of = |total: &mut usize, size: &usize| Some(std::mem::replace(total, *total + size));
        let mut places: Vec<usize> = sizes.iter().scan(0, start_of).collect();
        let mut order = vec![0; group_of_rows.len()];
        for (row, &group) in group_of_rows.iter().enumerate() {
            order[places[group as usize]] = row as u32;
            places[group as usize] += 1;
        }
        Self { group_of_rows, order, ends: places }
    }

    /// The number of distinct keys.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The rows of one group, in rising order. There is at least one.
    ///
    /// # Panics
    ///
    /// If there is no such group.
    pub fn rows(&self, group: usize) -> &[u32] {
        &self.order[self.span(group)]
    }

    /// The key of one group, given the column that was grouped.
    ///
    /// # Panics
    ///
    /// If there is no such group.
    pub fn key(&self, column: &Column, group: usize) -> Key {
        Key::at(column, self.rows(group)[0] as usize)
    }

    /// The number of each row's group.
    pub fn group_of_rows(&self) -> &[u32] {
        &self.group_of_rows
    }

    /// The values of another column of the batch, group after group, without notes or a dictionary.
    ///
    /// # Panics
    ///
    /// If it is shorter than the key column.
    pub fn gather(&self, column: &Column) -> Column {
        let values: Values = with_numbers!(&column.values, values => self.gather_numbers(values).into());
        let missing = column.missing.as_ref().map(|mask| self.order.iter().map(|&row| mask[row as usize]).collect());
        Column { missing, ..Column::new(values) }
    }

    pub(crate) fn gather_numbers<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.order.iter().map(|&row| values[row as usize]).collect()
    }

    /// Undoes [`KeyGroups::gather_numbers`].
    pub(crate) fn scatter<T: Copy>(&self, grouped: &[T], out: &mut [T]) {
        self.order.iter().zip(grouped).for_each(|(&row, &value)| out[row as usize] = value);
    }

    /// The row of each value that [`KeyGroups::gather`] gives.
    pub(crate) fn order(&self) -> &[u32] {
        &self.order
    }

    /// Where one group's values are among those that [`KeyGroups::gather`] gives.
    pub(crate) fn span(&self, group: usize) -> std::ops::Range<usize> {
        group.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[group]
    }
}
