//! Seeded damage to inputs, for the parsers that we wrote. `MUTATION_TEST_SCALE=1000` runs a
//! thousand times as many.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Pieces that mean something to one parser or another.
const PIECES: [&[u8]; 28] = [
    b",",
    b";",
    b"\t",
    b"\"",
    b"'",
    b"\n",
    b"\r",
    b".",
    b"-",
    b"%",
    b"e",
    b"/",
    b"*",
    b"[",
    b"{",
    b"}",
    b"\\",
    b"0",
    b"\0",
    b"\xFF\xFF\xFF\xFF",
    b"\xE2\x82\xAC",
    b"\xEF\xBB\xBF",
    b"e999999999",
    b"4294967296",
    b"18446744073709551615",
    b"999999999999999999.999999999999",
    b"Total",
    b"null",
];

fn mutate(sample: &[u8], rng: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..rng.random_range(1..=4) {
        let start = rng.random_range(0..=bytes.len());
        let end = bytes.len().min(start + rng.random_range(0..12));
        let piece = PIECES[rng.random_range(0..PIECES.len())];
        let (range, new) = match rng.random_range(0..12) {
            0 => (start..bytes.len(), Vec::new()),
            1..3 => (start..end, Vec::new()),
            3..5 => (
                start..start,
                bytes[start..end].repeat(rng.random_range(1..40)),
            ),
            5..7 => (start..start, piece.to_vec()),
            // These two keep the length, and so the offsets of a binary file.
            7..9 => (start..bytes.len().min(start + piece.len()), piece.to_vec()),
            _ => (start..bytes.len().min(start + 1), vec![rng.random()]),
        };
        bytes.splice(range, new);
    }
    bytes
}

/// Gives `parse` so many mutations of a sample. A panic is reported with the input that caused it.
pub fn survives(sample: &[u8], rounds: u64, parse: impl Fn(&[u8])) {
    let scale = std::env::var("MUTATION_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    for seed in 0..rounds * scale {
        let input = mutate(sample, &mut ChaCha8Rng::seed_from_u64(seed));
        let outcome = catch_unwind(AssertUnwindSafe(|| parse(&input)));
        let shown = &input[..input.len().min(2000)];
        assert!(outcome.is_ok(), "seed {seed}: {}", shown.escape_ascii());
    }
}
