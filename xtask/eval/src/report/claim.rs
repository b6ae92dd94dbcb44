//! What the paper says, against what was measured.

use std::fmt;

use crate::data::Origin;
use crate::measure::Measurement;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Holds,
    DoesNotHold,
    NeedsTheFullFile,
}

impl Verdict {
    /// For a claim about series in general, which any whole real file can test.
    pub(crate) fn of(holds: bool, evidence: &[Measurement]) -> Self {
        Self::resting_on(&[Origin::Paper, Origin::Other], holds, evidence)
    }

    /// For a figure of one of the paper's files.
    pub(crate) fn of_papers_file(holds: bool, evidence: &[Measurement]) -> Self {
        Self::resting_on(&[Origin::Paper], holds, evidence)
    }

    fn resting_on(origins: &[Origin], holds: bool, evidence: &[Measurement]) -> Self {
        if evidence.is_empty() || evidence.iter().any(|row| !origins.contains(&row.series.origin)) {
            Self::NeedsTheFullFile
        } else if holds {
            Self::Holds
        } else {
            Self::DoesNotHold
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Holds => "holds",
            Self::DoesNotHold => "does not hold",
            Self::NeedsTheFullFile => "needs the full file",
        })
    }
}

pub(crate) struct Claim {
    pub(crate) statement: String,
    /// What the measurement has to show.
    pub(crate) test: &'static str,
    pub(crate) measured: String,
    pub(crate) verdict: Verdict,
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::Verdict::{self, DoesNotHold, Holds, NeedsTheFullFile};
    use super::{Measurement, Origin};
    use crate::data::Series;
    use crate::methods::Method;

    #[test]
    fn a_verdict_needs_the_data_that_its_claim_is_about() {
        for (origin, general, particular) in [
            (Origin::Paper, [Holds, DoesNotHold], [Holds, DoesNotHold]),
            (Origin::Other, [Holds, DoesNotHold], [NeedsTheFullFile; 2]),
            (Origin::Excerpt, [NeedsTheFullFile; 2], [NeedsTheFullFile; 2]),
            (Origin::Generated, [NeedsTheFullFile; 2], [NeedsTheFullFile; 2]),
        ] {
            let evidence =
                [Measurement::take(&Arc::new(Series::new("", origin, vec![1.0])), Method::Gd, 0.0, 1).unwrap()];
            assert_eq!([true, false].map(|holds| Verdict::of(holds, &evidence)), general);
            assert_eq!([true, false].map(|holds| Verdict::of_papers_file(holds, &evidence)), particular);
        }
        assert_eq!(Verdict::of_papers_file(true, &[]), NeedsTheFullFile);
    }
}
