//! The transport: all the randomness of the policy, as a function of the seed.
//!
//! The paper carries its three draws from one item set to the next, keeping each as far as it
//! can. Here every item set reads the same noise instead, and the noise is shaped so that nearby
//! sets get the same draws from it:
//!
//! - the threshold c is the earliest point of a Poisson process that lies in the wanted interval.
//!   It is uniform there, and stays put while the interval slides over it;
//! - the row t is the best score after each row gets its own Gumbel noise, which is a draw from
//!   the exponential mechanism;
//! - the margin u is one draw.
//!
//! Say the process has the values 7, 15 and 11, in order of time. Then c is 15 for the interval
//! [8, 16], and still 15 for [9, 18]. For [6.5, 13] it is 7.
//!
//! Stored selections depend on every bit here: ChaCha8's raw output and `libm` are the same on
//! every platform, and golden tests pin them.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const MARGIN_STREAM: u64 = 0;
const GUMBEL_STREAM: u64 = 1;
/// The octave [2ᵏ, 2ᵏ⁺¹) reads this stream plus k.
const OCTAVE_STREAMS: u64 = 1 << 16;

/// ChaCha8 on `stream`, keyed by the seed in little-endian order and then zeros.
fn generator(seed: u64, stream: u64) -> ChaCha8Rng {
    let mut key = [0; 32];
    key[..8].copy_from_slice(&seed.to_le_bytes());
    let mut generator = ChaCha8Rng::from_seed(key);
    generator.set_stream(stream);
    generator
}

/// Uniform strictly between 0 and 1.
fn uniform(generator: &mut ChaCha8Rng) -> f64 {
    ((generator.next_u64() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
}

fn exponential(generator: &mut ChaCha8Rng) -> f64 {
    -libm::log(uniform(generator))
}

/// Uniform bits that place u in its interval.
pub(crate) fn margin_bits(seed: u64) -> u64 {
    generator(seed, MARGIN_STREAM).next_u64()
}

/// The standard Gumbel noise of rows 0, 1, 2 and so on.
pub(crate) fn gumbels(seed: u64) -> impl Iterator<Item = f64> {
    let mut generator = generator(seed, GUMBEL_STREAM);
    std::iter::repeat_with(move || -libm::log(exponential(&mut generator)))
}

/// The points in [2ᵏ, 2ᵏ⁺¹) as (time, value), in time order. They come at rate 2ᵏ.
fn octave(seed: u64, k: i32) -> impl Iterator<Item = (f64, f64)> {
    let mut generator = generator(seed, OCTAVE_STREAMS.wrapping_add_signed(k.into()));
    let width = libm::scalbn(1.0, k);
    let mut time = 0.0;
    std::iter::repeat_with(move || {
        time += exponential(&mut generator) / width;
        (time, width * (1.0 + uniform(&mut generator)))
    })
}

/// A draw from [low, 2·low], and the lower ends that give the same draw.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threshold {
    pub value: f64,
    holds_above: f64,
    holds_below: f64,
}

impl Threshold {
    /// The earliest point in [low, 2·low]. `low` is positive.
    pub fn draw(seed: u64, low: f64) -> Self {
        let k = libm::ilogb(low);
        let mut octaves = [k, k + 1].map(|k| octave(seed, k).peekable());
        // Outside these bounds the interval would reach another octave, or an earlier point.
        let (mut above, mut below) = (libm::scalbn(1.0, k), libm::scalbn(2.0, k));
        loop {
            let [lower, upper] = &mut octaves;
            let earliest = if lower.peek() <= upper.peek() {
                lower
            } else {
                upper
            };
            let (_, value) = earliest.next().expect("the process never ends");
            if value < low {
                above = above.max(value);
            } else if value > 2.0 * low {
                below = below.min(value / 2.0);
            } else {
                return Self {
                    value,
                    holds_above: above.max(value / 2.0),
                    holds_below: below.min(value),
                };
            }
        }
    }

    /// True only if [`Self::draw`] gives the same value for `low`.
    pub fn holds_for(&self, low: f64) -> bool {
        self.holds_above < low && low < self.holds_below
    }
}
