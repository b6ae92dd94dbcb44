//! The probabilities of the transformed symbols, one hexadecimal digit at a time from the highest.
//!
//! The transform brings symbols with like contexts together, so their distribution drifts as the block goes on. Each
//! prefix of digits therefore has a quick and a slow estimate, and uses their mean. An estimate is a cumulative
//! distribution of sixteen 16-bit numbers, which a few vector instructions update. That is why a digit costs about as
//! much time as one bit would in a binary coder.

use std::array::from_fn;

use crate::support::number::bit_length;

const DIGIT_BITS: u32 = 4;
const DIGITS: usize = 1 << DIGIT_BITS;
/// An estimate's whole mass. Two of them, and one more slot for each digit, fill the coder's 2¹⁶ slots.
const MASS: i16 = (((1 << u16::BITS) - DIGITS) / 2) as i16;

/// An estimate moves 1/memory of the way to each digit that it sees. Its memory grows by one a digit, up to a limit.
const FIRST_MEMORY: usize = 12;
const QUICK_MEMORY: usize = 24;
const SLOW_MEMORY: usize = 256;
/// By memory, the share of the way in 2¹⁷ths.
static RATES: [i16; SLOW_MEMORY + 1] = {
    let mut rates = [0; SLOW_MEMORY + 1];
    let mut memory = FIRST_MEMORY;
    while memory <= SLOW_MEMORY {
        rates[memory] = ((1 << 17) / memory) as i16;
        memory += 1;
    }
    rates
};
/// The sixteen numbers from `DIGITS - 1 - digit` on are the estimate that is certain of that digit.
static CERTAINTIES: [[i16; DIGITS]; 2] = [[0; DIGITS], [MASS; DIGITS]];

/// The first of the coder's slots that each digit has. They rise from 0, and the last digit has all that remain.
pub(crate) type Starts = [u16; DIGITS];

/// Either direction, so that the model is written once.
pub(crate) trait DigitCoder {
    /// The decoder ignores `digit`, and returns the one that it reads.
    fn code(&mut self, starts: &Starts, digit: usize) -> usize;
}

/// For each digit, the mass of the digits under it.
#[derive(Clone, Copy)]
struct Estimate([i16; DIGITS]);

impl Estimate {
    /// The masses stay in order, since each moves by less than its distance to a target that is in order too.
    #[inline(always)]
    fn learn(&mut self, digit: usize, memory: usize) {
        let rate = i32::from(RATES[memory]);
        let targets = &CERTAINTIES.as_flattened()[DIGITS - 1 - digit..][..DIGITS];
        for (mass, &target) in self.0.iter_mut().zip(targets) {
            let twice_the_step = ((i32::from(target.wrapping_sub(*mass)) * rate) >> 16) as i16;
            *mass = mass.wrapping_add(twice_the_step.wrapping_add(1) >> 1);
        }
    }
}

#[derive(Clone, Copy)]
struct Node {
    quick: Estimate,
    slow: Estimate,
    memory: u16,
}

pub(crate) struct Model {
    /// In each symbol.
    digits: u32,
    /// A tree, in which the children of the node `n` start at `16 n + 1`.
    nodes: Vec<Node>,
}

impl Model {
    /// A model of the symbols under `alphabet`, which is from 1 to 2¹⁶.
    pub(crate) fn new(alphabet: usize) -> Self {
        let digits = bit_length(alphabet as u64 - 1).div_ceil(DIGIT_BITS);
        let even = Estimate(from_fn(|digit| digit as i16 * (MASS / DIGITS as i16)));
        let node = Node { quick: even, slow: even, memory: FIRST_MEMORY as u16 };
        Self { digits, nodes: vec![node; DIGITS.pow(digits) / (DIGITS - 1)] }
    }

    /// Codes one symbol, and returns it. The decoder ignores `actual`.
    #[inline(always)]
    pub(crate) fn code(&mut self, coder: &mut impl DigitCoder, actual: u16) -> u16 {
        let mut symbol = 0;
        let mut prefix = 0;
        for place in (0..self.digits).rev() {
            let node = &mut self.nodes[prefix];
            let starts = from_fn(|digit| {
                (node.quick.0[digit].wrapping_add(node.slow.0[digit]) as u16).wrapping_add(digit as u16)
            });
            let digit = coder.code(&starts, usize::from(actual >> (DIGIT_BITS * place)) % DIGITS) % DIGITS;
            let memory = usize::from(node.memory);
            node.quick.learn(digit, memory.min(QUICK_MEMORY));
            node.slow.learn(digit, memory);
            node.memory += u16::from(memory < SLOW_MEMORY);
            symbol = symbol << DIGIT_BITS | digit as u16;
            prefix = DIGITS * prefix + 1 + digit;
        }
        symbol
    }
}
