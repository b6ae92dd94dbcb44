//! Bytes in whichever general compressor makes them smallest. It serves for text and metadata, never for numbers.
//!
//! No other code may rely on the bytes that these libraries write, which can change with their versions.

use std::borrow::Cow;
use std::io::{self, Read, Write};

use lzma_rust2::{LzmaOptions, LzmaReader, LzmaWriter};

use super::wire::{Cursor, Put};

/// Below this, no method makes up for its own fields.
const LEAST_DEFLATED_BYTES: usize = 24;
/// Below this, deflate is always the best, and the others take long to set up.
const LEAST_STRONG_BYTES: usize = 400;
/// Up to here, LZMA's thorough search is affordable at [`Effort::Usual`].
const MOST_THOROUGH_BYTES: usize = 1 << 20;
const THOROUGH_PRESET: u32 = 6;
const QUICK_PRESET: u32 = 2;
const BZIP2_BLOCK_BYTES: usize = 100_000;

/// The low bits of a byte's position that LZMA may take into its contexts. Most text has no alignment, but records of a
/// fixed width may. [`Effort::Full`] tries both on this many of the first bytes.
const POSITION_BITS: [u8; 2] = [0, 2];
const TRIAL_BYTES: usize = 1 << 16;

// These settings of LZMA are part of the format.
const MAX_POSITION_BITS: u8 = 4;
const LITERAL_CONTEXT_BITS: u32 = 3;
const LEAST_WINDOW_BYTES: u64 = 1 << 12;
const MOST_WINDOW_BYTES: u64 = 1 << 23;

/// How much time to spend.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    /// The bytes are stored as they are.
    None,
    /// Deflate alone.
    Light,
    Usual,
    Full,
}

impl Effort {
    /// A fuzzer gets nowhere by changing compressed bytes, so its seeds have their metadata as it is.
    pub(super) fn for_metadata(self) -> Self {
        if cfg!(fuzzing) { Self::None } else { self }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    Stored = 0,
    Deflate = 1,
    Bzip2 = 2,
    Lzma = 3,
}

const METHODS: [Method; 4] = [Method::Stored, Method::Deflate, Method::Bzip2, Method::Lzma];

/// Appends a field that has to be the last of its body.
pub(super) fn pack(bytes: &[u8], effort: Effort, out: &mut Vec<u8>) -> io::Result<()> {
    let is_strong = matches!(effort, Effort::Usual | Effort::Full) && bytes.len() >= LEAST_STRONG_BYTES;
    let is_thorough = effort == Effort::Full || bytes.len() <= MOST_THOROUGH_BYTES;
    let mut candidates = vec![(Method::Stored, Cow::Borrowed(bytes))];
    if effort != Effort::None && bytes.len() >= LEAST_DEFLATED_BYTES && !(is_strong && bytes.len() > BZIP2_BLOCK_BYTES)
    {
        candidates.push((Method::Deflate, deflate(bytes)?.into()));
    }
    if is_strong {
        let preset = if is_thorough { THOROUGH_PRESET } else { QUICK_PRESET };
        let (bzip2, lzma) = rayon::join(
            || bzip2(bytes),
            || {
                let trial =
                    |bits: &u8| lzma(&bytes[..bytes.len().min(TRIAL_BYTES)], preset, *bits).map(|it| it.len()).ok();
                let best = (effort == Effort::Full).then(|| POSITION_BITS.into_iter().min_by_key(trial)).flatten();
                lzma(bytes, preset, best.unwrap_or(0))
            },
        );
        candidates.extend([(Method::Bzip2, bzip2?.into()), (Method::Lzma, lzma?.into())]);
    }
    let opening = |method: Method| {
        let length = if method == Method::Stored { 0 } else { bytes.len() };
        let mut opening = Vec::new();
        opening.put_count(length * METHODS.len() + method as usize);
        opening
    };
    if let Some((method, data)) = candidates.iter().min_by_key(|(method, data)| opening(*method).len() + data.len()) {
        out.extend(opening(*method));
        out.extend_from_slice(data);
    }
    Ok(())
}

fn deflate(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), flate2::Compression::best());
    encoder.write_all(bytes)?;
    encoder.finish()
}

fn bzip2(bytes: &[u8]) -> io::Result<Vec<u8>> {
    // The level is the size of a block, and with it of the tables that both sides have to set up.
    let level = (bytes.len() / BZIP2_BLOCK_BYTES + 2).min(9) as u32;
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::new(level));
    encoder.write_all(bytes)?;
    encoder.finish()
}

fn lzma(bytes: &[u8], preset: u32, position_bits: u8) -> io::Result<Vec<u8>> {
    let mut options = LzmaOptions::with_preset(preset);
    options.dict_size = options.dict_size.min(window_bytes(bytes.len() as u64));
    options.lc = LITERAL_CONTEXT_BITS;
    options.lp = 0;
    options.pb = position_bits.into();
    let mut encoder = LzmaWriter::new_no_header(vec![position_bits], &options, false)?;
    encoder.write_all(bytes)?;
    encoder.finish()
}

fn window_bytes(length: u64) -> u32 {
    length.clamp(LEAST_WINDOW_BYTES, MOST_WINDOW_BYTES) as u32
}

/// Packed bytes, whose length is known before anything is allocated for them.
pub(super) struct Packed<'a> {
    pub(super) method: Method,
    pub(super) length: u64,
    pub(super) data: &'a [u8],
}

impl<'a> Packed<'a> {
    /// Takes all that is left of a body.
    pub(super) fn read(mut cursor: Cursor<'a>) -> Option<Self> {
        let opening: u64 = cursor.unsigned()?;
        let method = METHODS[opening as usize % METHODS.len()];
        let length = if method == Method::Stored { cursor.0.len() as u64 } else { opening / METHODS.len() as u64 };
        Some(Self { method, length, data: cursor.0 })
    }

    /// `None` if the data is malformed or stands for more than `most` bytes. Memory grows only as the data bears its
    /// length out.
    pub(super) fn unpack(&self, most: u64) -> Option<Cow<'a, [u8]>> {
        let Self { method, length, data } = *self;
        let decoder: Box<dyn Read> = match method {
            _ if length > most => return None,
            Method::Stored => return Some(data.into()),
            Method::Deflate => Box::new(flate2::bufread::DeflateDecoder::new(data)),
            Method::Bzip2 => Box::new(bzip2::bufread::BzDecoder::new(data)),
            Method::Lzma => {
                let (&position_bits, data) = data.split_first().filter(|&(&bits, _)| bits <= MAX_POSITION_BITS)?;
                let window = window_bytes(length);
                Box::new(
                    LzmaReader::new(data, length, LITERAL_CONTEXT_BITS, 0, position_bits.into(), window, None).ok()?,
                )
            }
        };
        let mut bytes = Vec::with_capacity(length.min(MOST_WINDOW_BYTES) as usize);
        decoder.take(length.saturating_add(1)).read_to_end(&mut bytes).ok()?;
        (bytes.len() as u64 == length).then_some(bytes.into())
    }
}
