//! The level at which to read, trim or split each column of a file.

use std::str::FromStr;

use shrink_format::{Level, Reader, Tolerance};

use crate::meaning::choices::position;
use crate::meaning::names::column_names;
use crate::{Error, Result};

/// A level as users give it: `base`, `finest`, `0.01`, `1%` of each column's range or `1%each`, for all columns, or
/// for one as in `temp=0.1`.
///
/// ```
/// use std::io::Cursor;
/// use shrink_table::{Bound, Level, LevelChoice, Options, Reader, compress};
///
/// let mut file = Vec::new();
/// compress(Cursor::new("a,b\n1.5,10.5\n3.5,50.5\n"), &mut file, &Options::default().bounds("10%,0".parse()?))?;
/// let levels = LevelChoice::resolve(&["10%".parse()?, "a=base".parse()?], &mut Reader::new(Cursor::new(file))?)?;
/// assert_eq!(levels, [Level::Base, Level::Within(Bound::new(4.0)?)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct LevelChoice {
    column: Option<String>,
    wanted: Wanted,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Wanted {
    Level(Level),
    OfRange(Tolerance),
}

impl LevelChoice {
    /// Whether [`LevelChoice::resolve`] takes a pass over the file's directories for it, to learn the ranges.
    pub fn is_relative(&self) -> bool {
        matches!(self.wanted, Wanted::OfRange(_))
    }

    /// One level for each of the file's columns: the last choice that names it, or else the last for all columns, or
    /// else the finest.
    ///
    /// # Errors
    ///
    /// [`Error::Options`] for a column that the file lacks, and [`Error::Format`] if the file is damaged.
    pub fn resolve(choices: &[Self], reader: &mut Reader<'_>) -> Result<Vec<Level>> {
        Self::levels(choices, reader).map_err(Error::into_sentence)
    }

    pub(crate) fn levels(choices: &[Self], reader: &mut Reader<'_>) -> Result<Vec<Level>> {
        let info = choices.iter().any(Self::is_relative).then(|| reader.info()).transpose()?;
        let names = column_names(reader.schema());
        for name in choices.iter().filter_map(|choice| choice.column.as_deref()) {
            position(name, &names)?;
        }
        let last_for = |name: Option<&str>| choices.iter().rfind(|choice| choice.column.as_deref() == name);
        let level = |at: usize| match (last_for(Some(&names[at])).or(last_for(None)), &info) {
            (Some(Self { wanted: Wanted::Level(level), .. }), _) => *level,
            (Some(Self { wanted: Wanted::OfRange(share), .. }), Some(info)) => {
                Level::Within(share.resolve(&info.columns[at].summary))
            }
            _ => Level::Finest,
        };
        Ok((0..names.len()).map(level).collect())
    }
}

impl FromStr for LevelChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (column, level) =
            text.rsplit_once('=').map_or((None, text), |(name, level)| (Some(name.to_owned()), level));
        let wanted = match (level.parse(), level.parse()) {
            (Ok(level), _) => Wanted::Level(level),
            (_, Ok(share)) => Wanted::OfRange(share),
            _ => {
                let choices = "\"base\", \"finest\", or a bound of zero or more such as 0.01, 1% or 1%each";
                return Err(Error::Options(format!("{level:?} is not a level: give {choices}")));
            }
        };
        Ok(Self { column, wanted })
    }
}
