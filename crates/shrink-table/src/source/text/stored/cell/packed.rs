//! Styles as bit fields, so that one integer in the notes says all about a cell's spelling.

/// A field of a style.
pub(super) trait Bits: Copy {
    fn from_bits(bits: u64) -> Self;
}

impl Bits for bool {
    fn from_bits(bits: u64) -> Self {
        bits != 0
    }
}

impl Bits for u8 {
    fn from_bits(bits: u64) -> Self {
        bits as Self
    }
}

/// Defines a style. Each field has its first bit, its number of bits and its greatest value.
macro_rules! packed {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty = ($at:expr, $bits:expr, $max:expr),)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub(crate) struct $name {
            $($(#[$field_doc])* pub(crate) $field: $type,)*
        }

        impl $name {
            /// The bits that its fields take.
            pub(crate) const MASK: u64 = 0 $(| ((1 << $bits) - 1) << $at)*;

            /// A field that is too large is cut to its greatest value.
            pub(crate) fn pack(self) -> u64 {
                0 $(| u64::from(self.$field).min($max) << $at)*
            }

            /// `None` if a field has a value that this version does not know.
            pub(crate) fn unpack(code: u64) -> Option<Self> {
                $(let $field = code >> $at & ((1 << $bits) - 1);)*
                (true $(&& $field <= $max)*)
                    .then(|| Self { $($field: $crate::source::text::stored::cell::packed::Bits::from_bits($field),)* })
            }
        }
    };
}
pub(super) use packed;

/// The mask of the bits from `first` up to `end`.
pub(super) const fn bits(first: u32, end: u32) -> u64 {
    (1 << end) - (1 << first)
}

/// A count as a field's value. One that is too large gives a style that does not print its cell, and is passed over.
pub(super) fn small(count: usize) -> u8 {
    count.min(u8::MAX.into()) as u8
}
