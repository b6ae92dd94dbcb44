//! The printed cells of a few rows. Printing goes column by column, so that its loops are tight, and then each row is
//! put together by copies of a fixed size.

use std::ops::Range;

pub(super) const SLOT_BYTES: usize = 16;
/// In the last byte of a slot, in place of a length: the slot says where its text is among the long ones.
const LONG: u8 = u8::MAX;

/// A cell and the separator after it, and in the last byte their length. A cell that its row lacks has none.
#[derive(Clone, Copy, Default)]
pub(super) struct Slot([u8; SLOT_BYTES]);

impl Slot {
    /// For a number whose magnitude is the first `length` bytes of `word`.
    #[inline(always)]
    pub(super) fn set_number(&mut self, is_negative: bool, word: u64, length: usize, separator: u8) {
        let sign = usize::from(is_negative);
        self.0[0] = b'-';
        self.0[sign..sign + 8].copy_from_slice(&word.to_le_bytes());
        self.0[(sign + length) % SLOT_BYTES] = separator;
        self.0[SLOT_BYTES - 1] = (sign + length + 1) as u8;
    }

    /// Takes what `long` holds from `start` on, and leaves it there if it does not fit.
    pub(super) fn set_text(&mut self, long: &mut Vec<u8>, start: usize) {
        let length = long.len() - start;
        if length < SLOT_BYTES {
            long.extend([0; SLOT_BYTES]);
            self.0.copy_from_slice(&long[start..start + SLOT_BYTES]);
            self.0[SLOT_BYTES - 1] = length as u8;
            long.truncate(start);
        } else {
            self.0 = (start as u128 | (length as u128) << 64 | u128::from(LONG) << 120).to_le_bytes();
        }
    }

    fn long_place(self) -> Range<usize> {
        let bits = u128::from_le_bytes(self.0);
        let start = bits as u64 as usize;
        start..start + ((bits << 8 >> 72) as usize)
    }

    /// The cell with its separator.
    pub(super) fn text<'a>(&'a self, long: &'a [u8]) -> &'a [u8] {
        match self.0[SLOT_BYTES - 1] {
            LONG => &long[self.long_place()],
            length => &self.0[..length.into()],
        }
    }
}

/// Text that is followed by room to spare, so that whole slots can be copied to its end.
pub(super) struct Page {
    bytes: Vec<u8>,
    length: usize,
}

impl Page {
    pub(super) fn with_room(bytes: usize) -> Self {
        Self { bytes: vec![0; bytes], length: 0 }
    }

    pub(super) fn text(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    pub(super) fn into_text(mut self) -> Vec<u8> {
        self.bytes.truncate(self.length);
        self.bytes
    }

    #[inline]
    fn make_room(&mut self, bytes: usize) {
        if self.bytes.len() < self.length + bytes {
            self.bytes.resize(self.length + bytes + self.length / 2, 0);
        }
    }

    #[inline]
    pub(super) fn push(&mut self, text: &[u8]) {
        self.make_room(text.len());
        let room = &mut self.bytes[self.length..][..text.len()];
        // Line ends and timestamps take copies of a fixed size, which are much faster.
        match text.len() {
            1 => room[0] = text[0],
            2 => room[..2].copy_from_slice(&text[..2]),
            length @ 16..=32 => {
                room[..16].copy_from_slice(&text[..16]);
                room[length - 16..].copy_from_slice(&text[length - 16..]);
            }
            _ => room.copy_from_slice(text),
        }
        self.length += text.len();
    }

    /// Adds the cells of a row without its last separator, and returns whether that is any text.
    #[inline]
    pub(super) fn push_row(&mut self, row: &[Slot], long: &[u8]) -> bool {
        let start = self.length;
        let mut rest = row;
        loop {
            self.make_room(SLOT_BYTES * rest.len());
            let bytes = &mut self.bytes[..];
            let mut end = self.length;
            while let [Slot(slot @ [.., length]), later @ ..] = rest
                && *length != LONG
            {
                bytes[end..end + SLOT_BYTES].copy_from_slice(slot);
                end += usize::from(*length);
                rest = later;
            }
            self.length = end;
            let Some(slot) = rest.split_off_first() else { break };
            self.push(slot.text(long));
        }
        self.length = start.max(self.length.saturating_sub(1));
        self.length > start
    }
}
