//! Arithmetic on 128-bit amounts: exact products, which can need 256 bits, divisors and floats.

use std::cmp::Ordering;

use ethnum::U256;

/// Compares `a * b` with `c * d`.
#[inline]
pub(crate) fn compare_products(a: u128, b: u128, c: u128, d: u128) -> Ordering {
    match (a.checked_mul(b), c.checked_mul(d)) {
        (Some(left), Some(right)) => left.cmp(&right),
        _ => (U256::new(a) * b).cmp(&(U256::new(c) * d)),
    }
}

/// `a * b / divisor`, rounded down, or `u128::MAX` if it is larger.
#[inline]
pub(crate) fn mul_div(a: u128, b: u128, divisor: u128) -> u128 {
    match a.checked_mul(b) {
        Some(product) => product / divisor,
        None => u128::try_from(U256::new(a) * b / divisor).unwrap_or(u128::MAX),
    }
}

/// The greatest common divisor. It is quickest with the larger number first.
pub(crate) fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// `number` to within one unit in the last place, without the library call that `as f64` makes.
#[inline]
pub(crate) fn approximate(number: u128) -> f64 {
    (number >> 64) as u64 as f64 * (1u128 << 64) as f64 + number as u64 as f64
}

/// `number as f64`. Up to 2¹⁰⁶ it needs no library call: both halves are exact, so only their sum
/// is rounded.
#[inline]
pub(crate) fn nearest(number: u128) -> f64 {
    #[cold]
    fn large(number: u128) -> f64 {
        number as f64
    }
    const HALF: i64 = 1 << f64::MANTISSA_DIGITS;
    match number >> f64::MANTISSA_DIGITS {
        high if high >= HALF as u128 => large(number),
        high => high as i64 as f64 * HALF as f64 + (number as i64 & (HALF - 1)) as f64,
    }
}

/// A number that looks random, and is the same on every machine.
pub(crate) fn scramble(number: u64) -> u64 {
    let mixed = number.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    mixed ^ mixed >> 32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_float_is_the_one_that_a_cast_gives() {
        for shift in 0..74 {
            // Halfway between two floats, and either side of that, above an even and an odd one.
            for tie in [(1 << 53) + 1, (1 << 53) + 3].map(|it: u128| it << shift) {
                for number in tie - 1..=tie + 1 {
                    assert_eq!(nearest(number), number as f64, "{number}");
                }
            }
        }
    }

    #[test]
    fn products_past_128_bits_stay_exact() {
        let big = 10u128.pow(30);
        assert!(compare_products(big, big, big - 1, big + 1).is_gt());
        assert!(compare_products(big, big, big / 2, big * 2).is_eq());
        assert_eq!(mul_div(big - 1, big + 1, big), big - 1);
        assert_eq!(mul_div(big, big, 1), u128::MAX);
    }
}
