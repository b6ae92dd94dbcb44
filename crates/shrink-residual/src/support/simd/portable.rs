//! The scalar twin, which defines what each operation means.

use std::array::from_fn;

use super::{Row, Vector, WIDTH};

#[derive(Clone, Copy, bytemuck::NoUninit)]
#[repr(transparent)]
pub(super) struct Portable(Row);

macro_rules! lanewise {
    ($($name:ident: $operation:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            let operation: fn(i32, i32) -> i32 = $operation;
            Self(from_fn(|lane| operation(self.0[lane], other.0[lane])))
        }
    )*};
}

fn float(bits: i32) -> f32 {
    f32::from_bits(bits as u32)
}

impl Vector for Portable {
    lanewise! {
        add: i32::wrapping_add;
        sub: i32::wrapping_sub;
        mul: i32::wrapping_mul;
        dot_pairs: |a, b| (i32::from(a as i16) * i32::from(b as i16)).wrapping_add((a >> 16) * (b >> 16));
        and: |a, b| a & b;
        or: |a, b| a | b;
        and_not: |a, b| a & !b;
        xor: |a, b| a ^ b;
        min: i32::min;
        max: i32::max;
        equals: |a, b| -i32::from(a == b);
        exceeds: |a, b| -i32::from(a > b);
        shl: |a, count| a.unbounded_shl(count as u32);
        shr: |a, count| (a as u32).unbounded_shr(count as u32) as i32;
        shr_signed: |a, count| a.unbounded_shr(count as u32);
        add_f32: |a, b| (float(a) + float(b)).to_bits() as i32;
        mul_f32: |a, b| (float(a) * float(b)).to_bits() as i32;
        sub_f32: |a, b| (float(a) - float(b)).to_bits() as i32;
        div_f32: |a, b| (float(a) / float(b)).to_bits() as i32;
        lesser_f32: |a, b| if float(a) < float(b) { a } else { b };
        greater_f32: |a, b| if float(a) > float(b) { a } else { b };
        quotient: |a, b| (a as u32 / b as u32) as i32;
    }

    fn load(row: &Row) -> Self {
        Self(*row)
    }

    fn row(self) -> Row {
        self.0
    }

    fn splat(value: i32) -> Self {
        Self([value; WIDTH])
    }

    fn any(self) -> bool {
        self.0 != [0; WIDTH]
    }

    fn select(self, chosen: Self, other: Self) -> Self {
        chosen.and(self).or(other.and_not(self))
    }

    fn transpose(tile: [Self; WIDTH]) -> [Self; WIDTH] {
        from_fn(|row| Self(from_fn(|lane| tile[lane].0[row])))
    }

    fn narrow(wide: &[i64; WIDTH]) -> Self {
        Self(wide.map(|value| value as i32))
    }

    fn widen(self, offset: i64) -> [i64; WIDTH] {
        self.0.map(|value| offset.wrapping_add((value as u32).into()))
    }

    fn to_f32(self) -> Self {
        Self(self.0.map(|value| (value as f32).to_bits() as i32))
    }

    fn sqrt_f32(self) -> Self {
        Self(self.0.map(|bits| float(bits).sqrt().to_bits() as i32))
    }

    fn sum_f32(self) -> f32 {
        let four: [f32; 4] = from_fn(|lane| float(self.0[lane]) + float(self.0[lane + 4]));
        (four[0] + four[2]) + (four[1] + four[3])
    }

    fn round_f32(self) -> Self {
        Self(self.0.map(|bits| (float(bits).round_ties_even() as i32).clamp(-1 << 30, 1 << 30)))
    }

    fn look_up(self, table: &[i32]) -> Self {
        Self(self.0.map(|index| table[(index as u32 as usize).min(table.len() - 1)]))
    }

    fn look_up_pairs(self, table: &[[i32; 2]]) -> [Self; 2] {
        let pairs = self.0.map(|index| table[(index as u32 as usize).min(table.len() - 1)]);
        [0, 1].map(|field| Self(pairs.map(|pair| pair[field])))
    }

    fn look_up_small(self, table: &[u8; 16]) -> Self {
        debug_assert!(table[0] == 0 && self.0.iter().all(|index| (0..16).contains(index)));
        Self(self.0.map(|index| table[index as usize % 16].into()))
    }

    fn pull_words(mut self, mask: Self, words: &[u8; 16]) -> (Self, usize) {
        let mut taken = 0;
        for lane in (0..WIDTH).filter(|&lane| mask.0[lane] != 0) {
            self.0[lane] = self.0[lane] << 16 | i32::from(u16::from_le_bytes(words.as_chunks().0[taken]));
            taken += 1;
        }
        (self, taken)
    }

    fn push_words(self, mask: Self, words: &mut [u8; 16]) -> usize {
        let mut given = 0;
        for lane in (0..WIDTH).rev().filter(|&lane| mask.0[lane] != 0) {
            given += 1;
            words.as_chunks_mut().0[WIDTH - given] = (self.0[lane] as u16).to_le_bytes();
        }
        given
    }
}
