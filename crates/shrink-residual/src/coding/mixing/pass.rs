//! One pass over a stage's rows, which the encoder and the decoder share.

use super::Setup;
use super::forecast::{Forecast, Hints};
use super::frequencies::Frequencies;
use super::history::History;
use super::mixer::Mixer;
use super::search::Search;
use crate::coding::entropy::adaptive::{Coder, EVEN};
use crate::coding::prior::Prior;
use crate::support::simd::{Kernel, Vector};

/// After every so many rows, the encoder says whether to go on counting, which takes most of the time.
const REVIEW_ROWS: usize = 1 << 14;

pub(super) struct Pass<'a, C> {
    pub(super) coder: &'a mut C,
    pub(super) setup: &'a Setup,
    pub(super) prior: &'a Prior<'a>,
    /// The encoder leaves them as they are, and the decoder fills them.
    pub(super) symbols: &'a mut [u64],
    /// The bits that counts must save in each row. The decoder ignores it.
    pub(super) least_saving: f32,
}

impl<C: Coder> Kernel for Pass<'_, C> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) {
        let Self { coder, setup: Setup { generation, alphabet, predictor, period }, prior, symbols, least_saving } =
            self;
        let rows = symbols.len();
        let candidates = alphabet.candidates(if let Prior::Cells(cells) = prior { Some(cells) } else { None });
        let centre = |row: usize| {
            let (low, high) = candidates(row.min(rows - 1));
            0.5 * (alphabet.position(low) + alphabet.position(high))
        };
        let mut forecast = Forecast::<V>::new(rows, *period, alphabet.position(alphabet.last_symbol), *generation);
        let mut history = History::new();
        let mut mixer = Mixer::new(rows, *generation);
        let mut frequencies = Frequencies::new(alphabet.last_symbol);
        let mut walk = predictor.walk(alphabet.index(0));
        let reach = predictor.reach();
        let mut is_counting = true;
        for row in 0..rows {
            if is_counting && row % REVIEW_ROWS == REVIEW_ROWS - 1 {
                is_counting = coder.code(EVEN, mixer.take_saved_bits() > least_saving * REVIEW_ROWS as f32);
            }
            let guess = walk.predict();
            // Guesses made without history are wild, and would weigh on the regression for long.
            let fixed = (row > reach).then(|| alphabet.position_of_index(guess));
            let near = match prior {
                Prior::Nothing => None,
                Prior::Cells(_) => Some([centre(row + 1), centre(row + 2)]),
                Prior::Guesses(guesses) => {
                    let guess = |row: usize| alphabet.position_of_index(guesses[row]);
                    let before = row.saturating_sub(1);
                    Some([guess(row), forecast.previous() + (guess(row) - guess(before))])
                }
            };
            let mixture = forecast.predict(Hints { fixed, near });
            let (low, high) = candidates(row);
            let mut symbol = low;
            if low < high {
                let search = Search::new(low, high, alphabet, forecast.centre(), forecast.error());
                let mut counts = None;
                if is_counting {
                    let contexts = history.contexts(&symbols[..row], *period, &search, &forecast);
                    counts = Some((&mut mixer, &history, contexts));
                }
                let [bottom, top] = alphabet.edges(low, high);
                let possible = mixture.span(mixture.edge(bottom), mixture.edge(top));
                let mut found = possible;
                symbol = search.run(coder, (alphabet, &mixture, &mut found), counts, &mut frequencies, symbols[row]);
                forecast.train(mixture.gradient(&found, &possible));
            }
            symbols[row] = symbol;
            forecast.learn(alphabet.position(symbol));
            walk.learn(alphabet.index(symbol));
            if is_counting {
                history.learn(&symbols[..=row]);
            }
        }
    }
}
