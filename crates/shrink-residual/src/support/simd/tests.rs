//! Every operation on the processor's own vectors, against the portable twin.

use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::portable::Portable;
use super::{Kernel, Row, Vector, WIDTH, run_groups};

/// The results of all operations on these rows, each with its name.
#[derive(Clone, Copy)]
struct Everything([Row; WIDTH]);

impl Kernel for Everything {
    type Output = Vec<(&'static str, Row)>;

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) -> Self::Output {
        let a = V::load(&self.0[0]);
        let b = V::load(&self.0[1]);
        let counts = V::load(&self.0[2].map(|count| if count & 3 == 0 { count } else { count >> 2 & 63 }));
        let mask = a.exceeds(b);
        // Finite floats, since processors differ in the bits of the NaN that they make.
        let x = a.to_f32().mul_f32(V::splat(0.5f32.to_bits() as i32));
        let y = b.or(V::splat(1)).to_f32();
        let divisors = b.and(V::splat(2047)).add(V::splat(1));
        let dividends = a.and(V::splat((1 << 21) - 1)).mul(divisors).add(counts.shr_by(21).min(divisors).shr_by(1));
        let small_divisors = b.and(V::splat(511)).add(V::splat(1));
        let large_dividends = a.shr_by(9).mul(small_divisors).add(small_divisors.sub(V::splat(1)).and(mask));
        let table = self.0.as_flattened();
        let indices = a.shr(counts);
        let bytes: [u8; 16] = std::array::from_fn(|place| (place as i32).wrapping_mul(self.0[3][0]) as u8);
        let wide: [i64; WIDTH] = std::array::from_fn(|lane| i64::from(table[lane]) << 32 | i64::from(table[lane + 8]));
        let widened: [Row; 2] = bytemuck::cast(a.widen(wide[0]));
        let pairs = indices.look_up_pairs(table.as_chunks().0);
        let (pulled, taken) = a.pull_words(mask, &bytes);
        let mut pushed = [0; 16];
        let given = a.push_words(mask, &mut pushed);
        pushed[..16 - 2 * given].fill(0);
        let [w0, w1, w2, w3]: [i32; 4] = bytemuck::cast(pushed);
        let scalars = [w0, w1, w2, w3, taken as i32, given as i32, mask.any().into(), x.sum_f32().to_bits() as i32];

        let mut results = vec![
            ("add", a.add(b)),
            ("sub", a.sub(b)),
            ("mul", a.mul(b)),
            ("dot_pairs", a.dot_pairs(b)),
            ("and", a.and(b)),
            ("and_not", a.and_not(b)),
            ("or", a.or(b)),
            ("xor", a.xor(b)),
            ("min", a.min(b)),
            ("max", a.max(b)),
            ("equals", a.equals(b)),
            ("exceeds", mask),
            ("select", mask.select(b, counts)),
            ("shl", a.shl(counts)),
            ("shr", a.shr(counts)),
            ("shr_signed", a.shr_signed(counts)),
            ("narrow", V::narrow(&wide)),
            ("widen", V::load(&widened[0])),
            ("widen", V::load(&widened[1])),
            ("to_f32", a.to_f32()),
            ("add_f32", x.add_f32(y)),
            ("sub_f32", x.sub_f32(y)),
            ("mul_f32", x.mul_f32(y)),
            ("div_f32", x.div_f32(y)),
            ("lesser_f32", a.lesser_f32(b)),
            ("greater_f32", a.greater_f32(b)),
            ("sqrt_f32", x.and(V::splat(i32::MAX)).sqrt_f32()),
            ("round_f32", x.round_f32()),
            ("round_f32", x.mul_f32(y).round_f32()),
            ("quotient", dividends.quotient(divisors)),
            ("quotient", large_dividends.quotient(small_divisors)),
            ("look_up", indices.look_up(table)),
            ("look_up_pairs", pairs[0]),
            ("look_up_pairs", pairs[1]),
            ("look_up_small", a.and(V::splat(15)).look_up_small(&bytes)),
            ("pull_words", pulled),
            ("push_words, any and sum_f32", V::load(&scalars)),
        ];
        results.extend(V::transpose(super::load_all(&self.0)).map(|vector| ("transpose", vector)));
        results.into_iter().map(|(name, vector)| (name, vector.row())).collect()
    }
}

#[test]
fn every_operation_gives_the_bits_of_the_portable_one() {
    let mut random = StdRng::seed_from_u64(0);
    for _ in 0..3000 {
        let mut value = || {
            let any: i32 = random.random();
            *[any, any, any >> 16, any >> 28, 0, -1, i32::MIN, i32::MAX].choose(&mut random).unwrap()
        };
        let kernel = Everything(std::array::from_fn(|_| std::array::from_fn(|_| value())));
        for (own, portable) in run_groups::<_, 1>(kernel).into_iter().zip(kernel.run::<Portable, 1>()) {
            assert_eq!(own, portable, "on {:?}", kernel.0);
        }
    }
}
