//! The flags that say which values an answer leaves out.

use shrink_ts::{Query, Scalar};

#[derive(clap::Args)]
pub(crate) struct Fills {
    /// Also leave out this value, such as -999, as one that stands for no reading; may repeat
    #[arg(long, value_name = "X", allow_hyphen_values = true, value_parser = parse_number)]
    missing: Vec<Scalar>,
    /// Count the file's own fill values as readings
    #[arg(long)]
    no_fills: bool,
}

impl Fills {
    pub(crate) fn apply(self, query: &mut Query) {
        query.missing = self.missing;
        query.counts_fills = self.no_fills;
    }
}

/// An integer stays exact.
pub(crate) fn parse_number(text: &str) -> Result<Scalar, &'static str> {
    let float = || text.parse().ok().filter(|number: &f64| !number.is_nan()).map(Scalar::Float);
    text.parse().ok().map(Scalar::Integer).or_else(float).ok_or("give a number")
}
