//! SHRINK's modes and the baselines, behind one interface. Every file holds all that its decoder needs.

mod apca;
mod bytes;
mod gd;
mod gorilla;
mod hire;
mod lfzip;
pub(crate) mod pco;
mod rounded;
mod sim_piece;
#[cfg(feature = "sz3")]
mod sz3;
#[cfg(test)]
mod tests;
mod wire;

use std::fmt;

use anyhow::Result;
use shrink_format::{Bound, Level, Mode, Options, Tolerance};

pub(crate) use self::bytes::{ByteCoder, Form};

pub(crate) const PAPER: Method = Method::shrink(Mode::Paper);
pub(crate) const FAST: Method = Method::shrink(Mode::Fast);
pub(crate) const BEST: Method = Method::shrink(Mode::Best);
pub(crate) const MODES: [Method; 3] = [PAPER, FAST, BEST];
pub(crate) const COARSE_BOUNDS: [f64; 2] = [0.01, 0.001];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    /// What is `None` is left at the mode's default.
    Shrink {
        mode: Mode,
        base_percent: Option<u8>,
        lambda: Option<f64>,
    },
    /// A mode with layers at [`COARSE_BOUNDS`] besides the case's own, which is finer.
    Layered(Mode),
    SimPiece,
    Apca,
    Hire,
    Lfzip,
    /// Rounding to multiples of twice the bound, then a lossless coder.
    RoundedPco,
    RoundedBwt,
    #[cfg(feature = "sz3")]
    Sz3,
    Bytes(ByteCoder, Form),
    Gorilla,
    Gd,
    Pco,
}

impl Method {
    const fn shrink(mode: Mode) -> Self {
        Self::Shrink { mode, base_percent: None, lambda: None }
    }

    /// A mode with its base threshold at `percent` of the range.
    pub(crate) fn with_base(mode: Mode, percent: u8) -> Self {
        Self::Shrink { mode, base_percent: Some(percent), lambda: None }
    }

    pub(crate) fn paper_with_lambda(lambda: f64) -> Self {
        Self::Shrink { mode: Mode::Paper, base_percent: None, lambda: Some(lambda) }
    }

    pub(crate) fn is_shrink(self) -> bool {
        matches!(self, Self::Shrink { .. } | Self::Layered(_))
    }

    /// Whether it stands for Turbo Range Coder, or for a program that is built on it.
    pub(crate) fn is_stand_in(self) -> bool {
        matches!(self, Self::Hire | Self::Bytes(ByteCoder::Trc, _))
    }

    /// A baseline is either lossless or lossy; SHRINK is both.
    pub(crate) fn takes(self, bound: f64) -> bool {
        self.is_shrink() || (bound == 0.0) == matches!(self, Self::Bytes(..) | Self::Gorilla | Self::Gd | Self::Pco)
    }

    /// `values` are finite, and there is at least one.
    pub(crate) fn encode(self, values: &[f64], bound: f64) -> Result<Vec<u8>> {
        match self {
            Self::Shrink { mode, base_percent, lambda } => {
                let mut options = Options::default().mode(mode).bounds([Bound::new(bound)?]);
                if let Some(percent) = base_percent {
                    options = options.base_error(Tolerance::Relative(f64::from(percent) / 100.0));
                }
                if let Some(lambda) = lambda {
                    options = options.lambda(lambda);
                }
                Ok(shrink_format::compress(values, &options)?)
            }
            Self::Layered(mode) => {
                let bounds: Result<Vec<_>, _> = COARSE_BOUNDS.into_iter().chain([bound]).map(Bound::new).collect();
                Ok(shrink_format::compress(values, &Options::default().mode(mode).bounds(bounds?))?)
            }
            Self::SimPiece => sim_piece::encode(values, bound),
            Self::Apca => Ok(apca::encode(values, bound)),
            Self::Hire => hire::encode(values, bound),
            Self::Lfzip => lfzip::encode(values, bound),
            Self::RoundedBwt => rounded::encode(values, bound),
            #[cfg(feature = "sz3")]
            Self::Sz3 => sz3::encode(values, bound),
            Self::Bytes(coder, form) => coder.encode(&form.write(values)?),
            Self::Gorilla => gorilla::encode(values),
            Self::Gd => gd::encode(values),
            Self::Pco | Self::RoundedPco => pco::rounding(values, bound)?.encode(values),
        }
    }

    pub(crate) fn decode(self, file: &[u8]) -> Result<Vec<f64>> {
        match self {
            Self::Shrink { .. } | Self::Layered(_) => Ok(shrink_format::decompress(file, Level::Finest)?),
            Self::SimPiece => sim_piece::decode(file),
            Self::Apca => apca::decode(file),
            Self::Hire => hire::decode(file),
            Self::Lfzip => lfzip::decode(file),
            Self::RoundedBwt => rounded::decode(file),
            #[cfg(feature = "sz3")]
            Self::Sz3 => sz3::decode(file),
            Self::Bytes(coder, form) => form.read(&coder.decode(file)?),
            Self::Gorilla => gorilla::decode(file),
            Self::Gd => gd::decode(file),
            Self::Pco | Self::RoundedPco => xtask_pco::decode(file),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Shrink { mode, base_percent, lambda } => {
                write!(out, "SHRINK {mode}")?;
                base_percent.map_or(Ok(()), |percent| write!(out, ", base {percent}%"))?;
                lambda.map_or(Ok(()), |lambda| write!(out, ", λ {lambda}"))
            }
            Self::Layered(mode) => write!(out, "SHRINK {mode}, 3 layers"),
            Self::SimPiece => write!(out, "Sim-Piece"),
            Self::Apca => write!(out, "APCA"),
            Self::Hire => write!(out, "HIRE"),
            Self::Lfzip => write!(out, "LFZip"),
            Self::RoundedPco => write!(out, "rounding + pco"),
            Self::RoundedBwt => write!(out, "rounding + BWT"),
            #[cfg(feature = "sz3")]
            Self::Sz3 => write!(out, "SZ3"),
            Self::Bytes(coder, Form::F64) => write!(out, "{coder}"),
            Self::Bytes(coder, Form::Text) => write!(out, "{coder} on text"),
            Self::Gorilla => write!(out, "Gorilla"),
            Self::Gd => write!(out, "GD"),
            Self::Pco => write!(out, "pco"),
        }
    }
}
