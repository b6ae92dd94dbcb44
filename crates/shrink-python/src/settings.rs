//! How to compress, as the library's options.

use pyo3::prelude::*;
use shrink_ts::{Bounds, Dialect, Mode, Options, Tolerance, parse_character};

use crate::errors::{Result, invalid, parse, to_python};
use crate::source::Source;
use crate::types::Number;

#[derive(FromPyObject)]
pub(crate) struct Settings<'py> {
    /// Each list is for one column, or for all.
    bounds: Vec<(Option<ColumnName>, Vec<String>)>,
    base_error: Option<String>,
    mode: Option<String>,
    missing: Vec<Number>,
    find_fills: bool,
    key: KeyChoice,
    /// No columns at all say that the rows have no time.
    time: Option<Vec<String>>,
    like: Option<Source<'py>>,
    stable: bool,
    dtype: Option<String>,
    /// The command's flags for text, with their values.
    dialect: Vec<(String, String)>,
}

#[derive(FromPyObject)]
enum ColumnName {
    Position(usize),
    Name(String),
}

#[derive(FromPyObject)]
enum KeyChoice {
    Search(bool),
    Name(String),
}

impl Settings<'_> {
    pub(crate) fn options(&self, py: Python<'_>) -> PyResult<Options> {
        let options = self.own_options().map_err(to_python)?;
        match &self.like {
            Some(earlier) => earlier.read(py, |mut file| file.as_model_for(options)),
            None => Ok(options),
        }
    }

    fn own_options(&self) -> Result<Options> {
        let mut options = Options::default()
            .base_error(self.base_error.as_deref().map(str::parse::<Tolerance>).transpose()?)
            .find_fills(self.find_fills)
            .stable(self.stable)
            .dtype(self.dtype.as_deref().map(str::parse).transpose()?)
            .dialect(self.dialect()?);
        if let Some(mode) = &self.mode {
            options = options.mode(mode.parse().map_err(|error| invalid(format_args!("{error}, not {mode:?}")))?);
        }
        options = self.time.iter().fold(options, Options::time);
        for (column, bounds) in &self.bounds {
            let bounds: Bounds =
                bounds.iter().map(|bound| bound.parse::<Tolerance>()).collect::<std::result::Result<_, _>>()?;
            options = options.bounds(match column {
                None => bounds,
                Some(ColumnName::Position(at)) => bounds.for_position(*at),
                Some(ColumnName::Name(name)) => bounds.for_column(name),
            });
        }
        options = match &self.key {
            KeyChoice::Search(true) => options,
            KeyChoice::Search(false) => options.key(None),
            KeyChoice::Name(name) => options.key(Some(name)),
        };
        Ok(self.missing.iter().fold(options, |options, &value| options.missing(value)))
    }

    /// Whether the settings are the default of `shrink_format::compress`: one exact layer, in the fast mode.
    pub(crate) fn are_default(&self) -> bool {
        let is_exact = |bound: &String| bound.parse() == Ok(0.0);
        self.bounds.iter().flat_map(|(_, bounds)| bounds).all(is_exact)
            && self.mode.as_ref().is_none_or(|mode| mode == Mode::Fast.name())
            && self.like.is_none()
            && self.base_error.is_none()
            && self.missing.is_empty()
    }

    fn dialect(&self) -> Result<Dialect> {
        let names = self.dialect.iter().filter(|(flag, _)| flag == "names").map(|(_, name)| name);
        self.dialect.iter().try_fold(Dialect::default().names(names), |dialect, (flag, value)| {
            Ok(match flag.as_str() {
                "syntax" => dialect.syntax(value.parse()?),
                "separator" => dialect.separator(character(flag, value)?)?,
                "decimal" => dialect.decimal_mark(character(flag, value)?)?,
                "encoding" => dialect.encoding(value)?,
                "skip-lines" => dialect.skip_lines(parse("skip_lines", value)?),
                "header-rows" => dialect.header_rows(parse("header_rows", value)?),
                "comment" => dialect.comment(value),
                "missing" => dialect.missing(value),
                "dates" => dialect.dates(value.parse()?),
                "time-format" => dialect.time_format(value)?,
                "year" => dialect.year(parse("year", value)?),
                "type" if let Some((name, kind)) = value.rsplit_once('=') => dialect.column_type(name, kind.parse()?),
                _ => dialect,
            })
        })
    }
}

fn character(argument: &str, text: &str) -> Result<char> {
    parse_character(text).map_err(|error| invalid(format_args!("{argument}={text:?}: {error}")))
}
