//! General-purpose compressors, and the two forms in which they are given the values.

use std::fmt;
use std::io::{Read, Write};

use anyhow::Result;
use shrink_residual::stages::{read_bwt, write_bwt};

use super::wire;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    /// Little-endian.
    F64,
    /// One value a line, in the fewest digits that give it back.
    Text,
}

impl Form {
    pub(super) fn write(self, values: &[f64]) -> Result<Vec<u8>> {
        let mut out = Vec::with_capacity(size_of_val(values));
        for value in values {
            match self {
                Self::F64 => out.extend(value.to_le_bytes()),
                Self::Text => writeln!(out, "{value}")?,
            }
        }
        Ok(out)
    }

    pub(super) fn read(self, bytes: &[u8]) -> Result<Vec<f64>> {
        Ok(match self {
            Self::F64 => bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect(),
            Self::Text => str::from_utf8(bytes)?.lines().map(str::parse).collect::<Result<_, _>>()?,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ByteCoder {
    Gzip,
    Bzip2,
    Zstd {
        level: i32,
    },
    /// Paper mode's transform and range coder, in the place of Turbo Range Coder.
    Trc,
}

impl ByteCoder {
    pub(super) fn encode(self, bytes: &[u8]) -> Result<Vec<u8>> {
        match self {
            Self::Gzip => drain(flate2::bufread::GzEncoder::new(bytes, flate2::Compression::best())),
            Self::Bzip2 => drain(bzip2::bufread::BzEncoder::new(bytes, bzip2::Compression::best())),
            Self::Zstd { level } => Ok(zstd::bulk::compress(bytes, level)?),
            Self::Trc => {
                let mut out = Vec::new();
                wire::put_count(&mut out, bytes.len());
                write_bwt(&bytes.iter().map(|&byte| byte.into()).collect::<Vec<_>>(), &mut out);
                Ok(out)
            }
        }
    }

    pub(super) fn decode(self, mut file: &[u8]) -> Result<Vec<u8>> {
        match self {
            Self::Gzip => drain(flate2::bufread::GzDecoder::new(file)),
            Self::Bzip2 => drain(bzip2::bufread::BzDecoder::new(file)),
            Self::Zstd { .. } => Ok(zstd::decode_all(file)?),
            Self::Trc => {
                let length = wire::count(&mut file)?;
                Ok(read_bwt(&mut file, length)?.into_iter().map(|symbol| symbol as u8).collect())
            }
        }
    }
}

fn drain(mut reader: impl Read) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    reader.read_to_end(&mut out)?;
    Ok(out)
}

impl fmt::Display for ByteCoder {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Gzip => write!(out, "gzip"),
            Self::Bzip2 => write!(out, "bzip2"),
            Self::Zstd { level } => write!(out, "zstd {level}"),
            Self::Trc => write!(out, "TRC (our BWT)"),
        }
    }
}
