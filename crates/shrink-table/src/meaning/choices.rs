//! What the user has said about a table, in place of a guess.

use std::str::FromStr;
use std::sync::Arc;

use shrink_format::{Mode, Scalar, Tolerance};

use super::precedent::Precedent;
use crate::support::fault::Cause;
use crate::support::message::message;
use crate::support::wording;
use crate::{Error, Result};

/// Bounds for all columns, parsed from `0.1,0.5%,0` or `1%each,0`, or for one, from `temp=0.1,0`. Each makes a layer.
///
/// ```
/// use shrink_table::{Bound, Bounds, Tolerance};
///
/// let bounds = Bounds::from_iter([Tolerance::Absolute(Bound::new(0.1)?)]).for_column("temp");
/// assert_eq!(bounds, "temp=0.1".parse()?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    columns: Columns,
    tolerances: Vec<Tolerance>,
}

#[derive(Clone, Debug, PartialEq)]
enum Columns {
    All,
    Named(String),
    At(usize),
}

impl Bounds {
    /// The same bounds for this column alone.
    #[must_use]
    pub fn for_column(self, name: impl Into<String>) -> Self {
        Self { columns: Columns::Named(name.into()), ..self }
    }

    /// The same bounds for the column of this number alone, counted from 0.
    #[must_use]
    pub fn for_position(self, column: usize) -> Self {
        Self { columns: Columns::At(column), ..self }
    }
}

impl FromIterator<Tolerance> for Bounds {
    /// For all columns.
    fn from_iter<I: IntoIterator<Item = Tolerance>>(tolerances: I) -> Self {
        Self { columns: Columns::All, tolerances: tolerances.into_iter().collect() }
    }
}

impl FromStr for Bounds {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (columns, list) = match text.rsplit_once('=') {
            Some((name, list)) => (Columns::Named(name.to_owned()), list),
            None => (Columns::All, text),
        };
        let tolerances: shrink_format::Result<_> = list.split(',').map(str::parse).collect();
        Ok(Self { columns, tolerances: tolerances.map_err(|error| Error::Options(error.to_string()))? })
    }
}

/// A decision that the user may take.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Choice<T> {
    #[default]
    Guess,
    /// The table has no such thing.
    None,
    Given(T),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    pub(crate) bounds: Vec<Bounds>,
    pub(crate) base_error: Option<Tolerance>,
    pub(crate) mode: Option<Mode>,
    pub(crate) lambda: Option<f64>,
    pub(crate) stable: bool,
    pub(crate) time: Choice<Vec<String>>,
    pub(crate) key: Choice<String>,
    /// The user's words for a missing value. Those that are numbers are fills.
    pub(crate) missing: Vec<String>,
    pub(crate) skips_fill_search: bool,
    pub(crate) like: Option<Arc<Precedent>>,
}

/// The user's bounds, once their columns are known.
pub(super) struct Tolerances {
    /// `None` if none were given.
    pub(super) for_all: Option<Vec<Tolerance>>,
    /// For each column, those that name it.
    pub(super) own: Vec<Option<Vec<Tolerance>>>,
}

impl Choices {
    pub(crate) fn mode(&self) -> Mode {
        self.mode.or(self.like.as_ref().map(|like| like.mode)).unwrap_or_default()
    }

    fn tolerances(&self) -> impl Iterator<Item = &Tolerance> {
        self.bounds.iter().flat_map(|bounds| &bounds.tolerances)
    }

    pub(crate) fn has_relative_bound(&self) -> bool {
        self.tolerances().chain(&self.base_error).any(|tolerance| matches!(tolerance, Tolerance::Relative(_)))
    }

    pub(crate) fn bounded_names(&self) -> impl Iterator<Item = String> {
        self.bounds
            .iter()
            .filter_map(|bounds| if let Columns::Named(name) = &bounds.columns { Some(name.clone()) } else { None })
    }

    pub(crate) fn names_a_column(&self) -> bool {
        self.bounds.iter().any(|bounds| bounds.columns != Columns::All)
    }

    pub(super) fn has_lossy_bound(&self) -> bool {
        self.tolerances().any(|tolerance| !tolerance.is_exact())
    }

    /// The numbers among the user's words for a missing value.
    pub(crate) fn declared_fills(&self) -> Vec<Scalar> {
        self.missing.iter().filter_map(|word| value_of(word)).collect()
    }

    /// Fails if the choices contradict each other, whatever the table.
    pub(super) fn check(&self) -> Result<()> {
        let is_paper = self.mode() == Mode::Paper;
        let fault = if self.lambda.is_some_and(|lambda| !is_paper || !lambda.is_finite() || lambda <= 0.0) {
            "lambda must be a positive number, and is only for paper mode"
        } else if is_paper && self.tolerances().any(|tolerance| matches!(tolerance, Tolerance::Pointwise(_))) {
            "paper mode has no bounds for each value: choose fast or best"
        } else if is_paper && matches!(self.key, Choice::Given(_)) {
            "paper mode has no keys"
        } else {
            return Ok(());
        };
        Err(Cause::BadSetting.with(fault).into())
    }

    /// Gives each bound to its column among those with these distinct `names`.
    pub(super) fn by_column(&self, names: &[String]) -> Result<Tolerances> {
        let mut tolerances = Tolerances { for_all: None, own: vec![None; names.len()] };
        for bounds in &self.bounds {
            let list = match &bounds.columns {
                Columns::All => &mut tolerances.for_all,
                Columns::Named(name) => &mut tolerances.own[position(name, names)?],
                Columns::At(at) => tolerances.own.get_mut(*at).ok_or_else(|| {
                    Cause::NoSuchColumn.with(format!("no column {at}: the table has {}", names.len()))
                })?,
            };
            list.get_or_insert_default().extend(&bounds.tolerances);
        }
        Ok(tolerances)
    }
}

/// The number of the column that the user calls `name`.
pub(crate) fn position(name: &str, names: &[String]) -> Result<usize> {
    names.iter().position(|own| own == name).ok_or_else(|| {
        let quoted: Vec<_> = names.iter().map(|name| format!("{name:?}")).collect();
        let listed = wording::list_up_to(&quoted, wording::MOST_COLUMNS_TO_CHOOSE);
        Cause::NoSuchColumn
            .with(message![format!("no column {name:?}: the columns are [{listed}]")])
            .in_column(name)
            .into()
    })
}

/// The number that one of the user's words for a missing value is, if it is one.
pub(crate) fn value_of(word: &str) -> Option<Scalar> {
    let word = word.trim();
    word.parse().map(Scalar::Integer).or_else(|_| word.parse().map(Scalar::Float)).ok()
}
