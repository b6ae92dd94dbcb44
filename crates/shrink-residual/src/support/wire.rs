//! The small fields around coded data.

use crate::{Error, Result};

pub(crate) trait Put {
    /// Seven bits to a byte, lowest first; the top bit says that more follow.
    fn put_unsigned(&mut self, value: u64);
    fn put_signed(&mut self, value: i64);
    fn put_count(&mut self, count: usize);
    fn put_f64(&mut self, value: f64);
    /// A length, then the bytes.
    fn put_section(&mut self, bytes: &[u8]);
}

impl Put for Vec<u8> {
    fn put_unsigned(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.push(value as u8);
    }

    fn put_signed(&mut self, value: i64) {
        self.put_unsigned(zigzag(value));
    }

    fn put_count(&mut self, count: usize) {
        self.put_unsigned(count as u64);
    }

    fn put_f64(&mut self, value: f64) {
        // Round numbers end in zero bytes, which this order makes free.
        self.put_unsigned(value.to_bits().swap_bytes());
    }

    fn put_section(&mut self, bytes: &[u8]) {
        self.put_count(bytes.len());
        self.extend_from_slice(bytes);
    }
}

/// Reads what [`Put`] wrote.
pub(crate) struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn rest(&self) -> &'a [u8] {
        self.0
    }

    pub(crate) fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        self.0.split_off(..length).ok_or(Error::Damaged("it ends early"))
    }

    pub(crate) fn byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    pub(crate) fn unsigned(&mut self) -> Result<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(Error::Damaged("a number is longer than ten bytes"))
    }

    pub(crate) fn signed(&mut self) -> Result<i64> {
        self.unsigned().map(unzigzag)
    }

    /// A count that may size an allocation, and so has a limit.
    pub(crate) fn count(&mut self, most: usize) -> Result<usize> {
        let count = usize::try_from(self.unsigned()?).ok().filter(|&count| count <= most);
        count.ok_or(Error::Damaged("a count is out of range"))
    }

    pub(crate) fn f64(&mut self) -> Result<f64> {
        Ok(f64::from_bits(self.unsigned()?.swap_bytes()))
    }

    pub(crate) fn section(&mut self) -> Result<&'a [u8]> {
        let length = self.count(usize::MAX)?;
        self.take(length)
    }

    pub(crate) fn finish(&self) -> Result<()> {
        crate::support::error::ensure(self.is_empty(), "bytes are left over")
    }
}

/// 0, -1, 1, -2 … become 0, 1, 2, 3 …
#[inline(always)]
pub(crate) fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

#[inline(always)]
pub(crate) fn unzigzag(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}
