use std::collections::HashMap;
use std::ops::Range;

use crate::{DataType, Error, Result, Sample, Scalar};

/// Text cells, each as the number of an entry in a dictionary.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text {
    /// One for each row. Those of missing rows mean nothing.
    pub ids: Vec<u32>,
    /// The distinct texts.
    pub dictionary: Vec<String>,
}

impl Text {
    /// The text of a row, or `None` if there is no such row or entry.
    pub fn get(&self, row: usize) -> Option<&str> {
        self.dictionary.get(*self.ids.get(row)? as usize).map(String::as_str)
    }
}

impl<'a> FromIterator<&'a str> for Text {
    fn from_iter<I: IntoIterator<Item = &'a str>>(cells: I) -> Self {
        let (mut known, mut dictionary) = (HashMap::new(), Vec::new());
        let id_of = |cell: &'a str| {
            *known.entry(cell).or_insert_with(|| {
                dictionary.push(cell.to_owned());
                dictionary.len() as u32 - 1
            })
        };
        Self { ids: cells.into_iter().map(id_of).collect(), dictionary }
    }
}

/// A type of number that a column can hold: `f64`, `f32` and the integers of 8 to 64 bits.
pub trait Element: Sample + bytemuck::Pod + PartialOrd + Send + Sync {
    /// The type of a column of these.
    const DATA_TYPE: DataType;

    /// The same number, without loss.
    fn to_scalar(self) -> Scalar;

    /// The nearest float, or the same integer. `None` if this is a type of integers that does not have the number.
    fn from_scalar(number: Scalar) -> Option<Self>;
}

macro_rules! from_scalar {
    (Float, $number:expr) => {
        Some($number.to_f64() as Self)
    };
    (Integer, $number:expr) => {
        match $number {
            Scalar::Integer(whole) => whole.try_into().ok(),
            Scalar::Float(float) => (float as i128).try_into().ok().filter(|_| float.fract() == 0.0),
        }
    };
}

macro_rules! define_values {
    ($($variant:ident($type:ty) as $scalar:ident),*) => {
        /// The values of one column.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Values {
            $(#[doc = concat!("A column of `", stringify!($type), "`.")] $variant(Vec<$type>),)*
            /// A column of text.
            Text(Text),
        }

        impl Values {
            /// No values, in the variant that holds `data_type`.
            pub fn empty(data_type: &DataType) -> Self {
                match data_type {
                    $(DataType::$variant => Self::$variant(Vec::new()),)*
                    DataType::Bool => Self::U8(Vec::new()),
                    DataType::Timestamp { .. } => Self::I64(Vec::new()),
                    DataType::Text => Self::Text(Text::default()),
                }
            }
        }

        $(
            impl From<Vec<$type>> for Values {
                fn from(values: Vec<$type>) -> Self {
                    Self::$variant(values)
                }
            }

            impl Element for $type {
                const DATA_TYPE: DataType = DataType::$variant;

                #[inline]
                fn to_scalar(self) -> Scalar {
                    Scalar::$scalar(self.into())
                }

                #[inline]
                fn from_scalar(number: Scalar) -> Option<Self> {
                    from_scalar!($scalar, number)
                }
            }
        )*
    };
}

define_values!(
    F64(f64) as Float,
    F32(f32) as Float,
    I8(i8) as Integer,
    I16(i16) as Integer,
    I32(i32) as Integer,
    I64(i64) as Integer,
    U8(u8) as Integer,
    U16(u16) as Integer,
    U32(u32) as Integer,
    U64(u64) as Integer
);

/// Evaluates `$body` with `$numbers` bound to the vector inside `$values`, which for text is the ids.
macro_rules! with_numbers {
    ($values:expr, $numbers:ident => $body:expr) => {
        match $values {
            $crate::Values::F64($numbers) => $body,
            $crate::Values::F32($numbers) => $body,
            $crate::Values::I8($numbers) => $body,
            $crate::Values::I16($numbers) => $body,
            $crate::Values::I32($numbers) => $body,
            $crate::Values::I64($numbers) => $body,
            $crate::Values::U8($numbers) => $body,
            $crate::Values::U16($numbers) => $body,
            $crate::Values::U32($numbers) | $crate::Values::Text($crate::Text { ids: $numbers, .. }) => $body,
            $crate::Values::U64($numbers) => $body,
        }
    };
}
pub(crate) use with_numbers;

impl From<Text> for Values {
    fn from(text: Text) -> Self {
        Self::Text(text)
    }
}

impl Values {
    /// The number of rows.
    pub fn len(&self) -> usize {
        with_numbers!(self, numbers => numbers.len())
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Cuts the values to `rows`, or adds zeros.
    pub fn resize(&mut self, rows: usize) {
        with_numbers!(self, numbers => numbers.resize(rows, Default::default()));
    }

    /// The numbers, or the ids of text, in this machine's byte order.
    pub fn as_bytes(&self) -> &[u8] {
        with_numbers!(self, numbers => bytemuck::cast_slice(numbers))
    }

    /// Like [`Values::as_bytes`], to read into.
    pub fn as_bytes_mut(&mut self) -> &mut [u8] {
        with_numbers!(self, numbers => bytemuck::cast_slice_mut(numbers))
    }

    /// The numbers, or the ids of text, each as the nearest `f64`.
    pub fn to_f64(&self) -> Vec<f64> {
        with_numbers!(self, numbers => numbers.iter().map(|number| number.to_scalar().to_f64()).collect())
    }

    pub(crate) fn holds(&self, data_type: &DataType) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(&Self::empty(data_type))
    }

    /// The bytes that one row takes.
    pub fn width(&self) -> u64 {
        fn width_of<T>(_: &[T]) -> u64 {
            size_of::<T>() as u64
        }
        with_numbers!(self, numbers => width_of(numbers))
    }

    /// Keeps only the rows of `runs`, which are in order.
    pub(crate) fn keep(&mut self, runs: &[Range<usize>]) {
        with_numbers!(self, numbers => {
            let mut kept = 0;
            for run in runs {
                if run.start != kept {
                    numbers.copy_within(run.clone(), kept);
                }
                kept += run.len();
            }
            numbers.truncate(kept);
        });
    }
}

/// Zeros from the allocator, which touches no page, and an error where `vec!` would abort.
pub(crate) fn allocate<T: Element>(rows: usize) -> Result<Vec<T>> {
    bytemuck::try_zeroed_vec(rows).map_err(|()| Error::Io(std::io::ErrorKind::OutOfMemory.into()))
}
