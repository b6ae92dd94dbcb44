//! What the paper says, against what was measured.

use std::fmt;

use crate::data::Origin;
use crate::measure::Measurement;
use crate::results::Results;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Holds,
    DoesNotHold,
    NeedsTheFullFile,
    /// A verdict would rest on a stand-in for a program that the paper ran.
    NotTested,
}

impl Verdict {
    /// For a claim about series in general, which any whole real file can test.
    pub(crate) fn of(holds: bool, evidence: &[Measurement]) -> Self {
        Self::resting_on(&[Origin::Paper, Origin::FullLength, Origin::Other], holds, evidence)
    }

    /// For a claim to be ahead of all `rivals`, which `holds` tests on some of them. The real ones can refute it, but
    /// cannot confirm it if there is a stand-in among the rest.
    pub(crate) fn against(rivals: &Results, holds: impl Fn(&Results) -> bool) -> Self {
        let real = rivals.filter(|row| !row.method.is_stand_in());
        match Self::of(holds(&real), &real) {
            Self::Holds if real.len() < rivals.len() => Self::NotTested,
            verdict => verdict,
        }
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
            Self::NotTested => "not tested",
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

    use super::Verdict::{self, DoesNotHold, Holds, NeedsTheFullFile, NotTested};
    use super::{Measurement, Origin};
    use crate::data::Series;
    use crate::measure::on_one_thread;
    use crate::methods::Method;

    #[test]
    fn a_stand_in_decides_no_verdict() {
        let series = Arc::new(Series::new("", Origin::Paper, vec![1.0]));
        let rows = [Method::Lfzip, Method::Hire]
            .map(|method| on_one_thread(|| Measurement::take(&series, method, 0.1, 1)).unwrap());
        assert_eq!(Verdict::against(&rows[..1].iter().collect(), |_| true), Holds);
        let both = rows.iter().collect();
        assert_eq!(Verdict::against(&both, |_| false), DoesNotHold);
        assert_eq!(Verdict::against(&both, |_| true), NotTested);
        assert_eq!(Verdict::against(&both, |rivals| rivals.of(Method::Hire).is_empty()), NotTested);
    }

    #[test]
    fn a_verdict_needs_the_data_that_its_claim_is_about() {
        for (origin, general, particular) in [
            (Origin::Paper, [Holds, DoesNotHold], [Holds, DoesNotHold]),
            (Origin::Other, [Holds, DoesNotHold], [NeedsTheFullFile; 2]),
            (Origin::Excerpt, [NeedsTheFullFile; 2], [NeedsTheFullFile; 2]),
            (Origin::Generated, [NeedsTheFullFile; 2], [NeedsTheFullFile; 2]),
        ] {
            let evidence = [on_one_thread(|| {
                Measurement::take(&Arc::new(Series::new("", origin, vec![1.0])), Method::Gd, 0.0, 1)
            })
            .unwrap()];
            assert_eq!([true, false].map(|holds| Verdict::of(holds, &evidence)), general);
            assert_eq!([true, false].map(|holds| Verdict::of_papers_file(holds, &evidence)), particular);
        }
        assert_eq!(Verdict::of_papers_file(true, &[]), NeedsTheFullFile);
    }
}
