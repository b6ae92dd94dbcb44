//! Character encodings. Text is split and kept as bytes in which ASCII stands for itself, so UTF-16 becomes UTF-8
//! on its way in, and every other encoding stays as it is.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// The byte-order mark, once UTF-16 has become UTF-8.
pub(crate) const MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Encoding(&'static encoding_rs::Encoding);

impl TryFrom<String> for Encoding {
    type Error = Error;

    fn try_from(label: String) -> Result<Self> {
        let known = encoding_rs::Encoding::for_label(label.as_bytes()).map(Self);
        known.filter(|known| known.0.is_ascii_compatible() || known.is_utf16()).ok_or_else(|| {
            Error::Options(format!("{label:?} is not a known encoding, such as utf-8, utf-16le, windows-1252 or gbk"))
        })
    }
}

impl From<Encoding> for String {
    fn from(encoding: Encoding) -> Self {
        encoding.0.name().to_owned()
    }
}

impl Encoding {
    pub(crate) const UTF_8: Self = Self(UTF_8);
    pub(crate) const WINDOWS_1252: Self = Self(WINDOWS_1252);

    pub(crate) fn is_utf32(start: &[u8]) -> bool {
        start.starts_with(b"\xff\xfe\0\0") || start.starts_with(b"\0\0\xfe\xff")
    }

    /// What the first bytes of a file show for certain, if anything.
    pub(crate) fn of_start(start: &[u8]) -> Option<Self> {
        let units = start.as_chunks::<2>().0;
        let is_mostly_ascii = |low: usize| {
            let is_ascii =
                |unit: &&[u8; 2]| unit[1 - low] == 0 && matches!(unit[low], b'\t' | b'\n' | b'\r' | b' '..=b'~');
            10 * units.iter().filter(is_ascii).count() > 8 * units.len()
        };
        let unmarked = || [UTF_16LE, UTF_16BE].into_iter().enumerate().find(|&(low, _)| is_mostly_ascii(low));
        encoding_rs::Encoding::for_bom(start).map(|found| found.0).or_else(|| Some(unmarked()?.1)).map(Self)
    }

    /// UTF-8, unless more of what is not ASCII in `sample` is invalid in it than valid.
    pub(crate) fn of_sample(sample: &[u8]) -> Self {
        let (mut valid, mut invalid) = (0, 0);
        for chunk in sample.utf8_chunks() {
            valid += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
            invalid += chunk.invalid().len();
        }
        if invalid > valid { Self::WINDOWS_1252 } else { Self::UTF_8 }
    }

    fn is_utf16(self) -> bool {
        self.0 == UTF_16LE || self.0 == UTF_16BE
    }

    /// The encoding of the text as it is split and kept.
    pub(crate) fn kept(self) -> Self {
        Self(self.0.output_encoding())
    }

    /// Bytes that are invalid in UTF-8 are read as Windows-1252, which is where they usually come from.
    pub(crate) fn decode(self, kept: &[u8]) -> Cow<'_, str> {
        if self.kept() != Self::UTF_8 {
            return self.0.decode_without_bom_handling(kept).0;
        }
        str::from_utf8(kept).map(Cow::Borrowed).unwrap_or_else(|_| {
            let parts =
                kept.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), Self::WINDOWS_1252.decode(chunk.invalid())]);
            parts.collect::<String>().into()
        })
    }

    pub(crate) fn encode(self, text: &str) -> Cow<'_, [u8]> {
        self.0.encode(text).0
    }

    /// The bytes of a file, as they are split and kept.
    pub(crate) fn reader<'a>(self, input: Box<dyn BufRead + 'a>) -> Box<dyn Read + 'a> {
        if !self.is_utf16() {
            return input;
        }
        let decoder = Some(self.0.new_decoder_without_bom_handling());
        Box::new(Utf16Reader { input, decoder, offset: 0, decoded: io::Cursor::default() })
    }

    /// The reverse of [`Encoding::reader`], for whole characters.
    pub(crate) fn restore(self, kept: Vec<u8>) -> Vec<u8> {
        if !self.is_utf16() {
            return kept;
        }
        let to_bytes = if self.0 == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        String::from_utf8_lossy(&kept).encode_utf16().flat_map(to_bytes).collect()
    }
}

struct Utf16Reader<'a> {
    input: Box<dyn BufRead + 'a>,
    /// `None` after the end.
    decoder: Option<Decoder>,
    offset: usize,
    decoded: io::Cursor<Vec<u8>>,
}

impl Read for Utf16Reader<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let bytes = self.input.fill_buf()?;
            let (mut text, is_last) = (vec![0; 2 * bytes.len() + 16], bytes.is_empty());
            let (result, read, written) = decoder.decode_to_utf8_without_replacement(bytes, &mut text, is_last);
            self.input.consume(read);
            self.offset += read;
            if let DecoderResult::Malformed(..) = result {
                let fault = format!("the UTF-16 text has half a character near byte {}", self.offset);
                return Err(io::Error::new(io::ErrorKind::InvalidData, fault));
            }
            text.truncate(written);
            self.decoded = io::Cursor::new(text);
            if is_last {
                self.decoder = None;
            }
        }
        self.decoded.read(out)
    }
}
