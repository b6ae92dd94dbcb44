//! Byte shuffles that move 16-bit words between a stream and the lanes of a mask, for each of the 256 masks.

use super::WIDTH;

/// Both AVX2 and NEON give a zero byte for this index.
const ZERO: u8 = 0x80;

/// Hands the first words out to the low halves of the mask's lanes, in lane order.
pub(super) static SPREAD: [[u8; 4 * WIDTH]; 256] = SHUFFLES.0;
/// Of one word for each lane, packs those of the mask's lanes at the end, in lane order.
pub(super) static PACK: [[u8; 2 * WIDTH]; 256] = SHUFFLES.1;

const SHUFFLES: ([[u8; 4 * WIDTH]; 256], [[u8; 2 * WIDTH]; 256]) = {
    let mut spread = [[ZERO; 4 * WIDTH]; 256];
    let mut pack = [[ZERO; 2 * WIDTH]; 256];
    let mut index = 0usize;
    while index < 256 * WIDTH * 2 {
        let mask = index / (WIDTH * 2);
        let lane = index / 2 % WIDTH;
        let byte = index % 2;
        if mask >> lane & 1 == 1 {
            let lanes_before = (mask % (1 << lane)).count_ones() as usize;
            let lanes_from_here = (mask >> lane).count_ones() as usize;
            spread[mask][4 * lane + byte] = (2 * lanes_before + byte) as u8;
            pack[mask][2 * (WIDTH - lanes_from_here) + byte] = (2 * lane + byte) as u8;
        }
        index += 1;
    }
    (spread, pack)
};
