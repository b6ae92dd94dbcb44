//! Questions in a user's terms: columns by name, times as text, and intervals of the calendar.
//!
//! A [`Query`] says which rows and columns are meant. [`Stats`] gives their figures, [`Crossings`] the stretches beyond
//! a threshold, an [`Overview`] what a plot shows, and [`Query::selection`] the rows themselves.
//!
//! ```
//! use std::io::Cursor;
//! use shrink_table::query::{Query, Stats};
//! use shrink_table::{Options, Reader, compress};
//!
//! let csv = "time,rain\n2024-06-01 08:00,1.5\n2024-06-01 20:00,0.5\n2024-06-02 08:00,4.0\n";
//! let mut file = Vec::new();
//! compress(Cursor::new(csv), &mut file, &Options::default())?;
//!
//! let mut reader = Reader::new(Cursor::new(file))?;
//! let mut query = Query::default();
//! query.from = Some("2024-06".parse()?);
//! let mut totals = Vec::new();
//! Stats::new(&mut reader, &query, Some("1d".parse()?))?.for_each(&mut reader, |day| {
//!     totals.extend(day.columns[0].sum.map(|sum| sum.value.to_f64()));
//!     Ok(())
//! })?;
//! assert_eq!(totals, [2.0, 4.0]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answers;
mod drawn;
mod fills;
pub(crate) mod levels;
mod names;
mod overview;
pub(crate) mod request;
pub mod time;
pub(crate) mod timeless;

pub use shrink_format::{Estimate, Figures, Group, Stretch, Threshold};

pub use self::answers::{Crossings, Stats, Subject};
pub use self::overview::{Abscissa, Overview, Strip};
pub use self::request::{Query, Span, check_values};
