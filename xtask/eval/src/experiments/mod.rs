//! The paper's eight experiments, and three more.

mod base_error;
mod degradation;
mod growth;
mod kinds;
mod lambda;
mod lossless;
mod lossy;
mod originals;
mod rivals;
mod speed;
mod views;

use anyhow::Result;

use crate::data::Data;
use crate::lab::Lab;
use crate::methods::Method;
use crate::report::Findings;

/// The paper's bounds for the piecewise methods.
const NINE_BOUNDS: [f64; 9] = [0.01, 0.0075, 0.005, 0.0025, 0.001, 0.00075, 0.0005, 0.00025, 0.0001];
const THREE_BOUNDS: [f64; 3] = [0.01, 0.001, 0.0001];
/// For the experiments where the paper does not name one.
const USUAL_BOUND: f64 = 0.001;
const LOSSY_BASELINES: [Method; 4] = [Method::SimPiece, Method::Apca, Method::Hire, Method::Lfzip];

pub(crate) struct Setup<'a> {
    pub(crate) data: &'a Data,
    pub(crate) lab: Lab,
    pub(crate) is_full: bool,
}

pub(crate) struct Experiment {
    pub(crate) title: &'static str,
    pub(crate) run: fn(&mut Setup) -> Result<Findings>,
}

pub(crate) const EXPERIMENTS: [Experiment; 11] = [
    Experiment { title: "Ratio as the bound tightens", run: degradation::run },
    Experiment { title: "Against Sim-Piece and APCA", run: lossy::against_piecewise },
    Experiment { title: "Against HIRE and LFZip", run: lossy::against_general },
    Experiment { title: "Lossless", run: lossless::run },
    Experiment { title: "The base threshold", run: base_error::run },
    Experiment { title: "Growth", run: growth::run },
    Experiment { title: "Throughput and latency", run: speed::run },
    Experiment { title: "The window factor λ", run: lambda::run },
    Experiment { title: "Beyond the paper: stronger rivals", run: rivals::run },
    Experiment { title: "Beyond the paper: kinds of series", run: kinds::run },
    Experiment { title: "Our baselines beside their originals", run: originals::run },
];

/// For `--help`.
pub(crate) fn list() -> String {
    let lines = (1..).zip(&EXPERIMENTS).map(|(number, experiment)| format!("\n  {number:>2}  {}", experiment.title));
    format!("Experiments:{}", lines.collect::<String>())
}
