//! How near our versions of other programs come to the sizes of the originals.

use anyhow::Result;

use super::{Setup, THREE_BOUNDS};
use crate::methods::{ByteCoder, Form, Method, PAPER};
use crate::report::{Findings, Table};

/// Each with the name of its original in `datasets/programs.csv`.
const VERSIONS: &[(Method, &str)] = &[
    (PAPER, "the SHRINK authors' code"),
    (Method::SimPiece, "Sim-Piece"),
    (Method::Lfzip, "LFZip"),
    (Method::Bytes(ByteCoder::Trc, Form::F64), "TRC"),
    (Method::Bytes(ByteCoder::Trc, Form::Text), "TRC on text"),
    #[cfg(feature = "sz3")]
    (Method::Sz3, "SZ3"),
];

pub(super) fn run(Setup { data, lab, .. }: &mut Setup) -> Result<Findings> {
    let methods: Vec<Method> = VERSIONS.iter().map(|version| version.0).collect();
    let results = lab.measure(&data.papers, &methods, &[&THREE_BOUNDS[..], &[0.0]].concat())?;
    let row = |&(method, original): &(Method, &str)| {
        let leads = results.of(method).leads_over_record(original);
        let ratios = match leads.cases() {
            0 => "no size is recorded for these series".into(),
            _ => format!("{:.2} ({:.2} to {:.2})", leads.mean(), leads.least(), leads.greatest()),
        };
        vec![method.to_string(), original.into(), leads.cases().to_string(), ratios]
    };
    let caption = "The original's size over ours; under 1, ours is the weaker.";
    Ok(Findings {
        name: "originals",
        method: "On the series for which `datasets/rivals.csv` has the original program's size. HIRE, APCA, Gorilla \
            and GD were not compared with an original."
            .into(),
        summaries: vec![Table::new(
            caption,
            &["ours", "original", "cases", "mean and range"],
            VERSIONS.iter().map(row),
        )],
        results,
        ..Findings::default()
    })
}
