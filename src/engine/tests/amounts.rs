//! Reading and writing amounts and ids.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::workload::amount;
use crate::{Amount, AmountError, IdError, ItemId};

#[test]
fn every_spelling_reads_exactly() {
    for (text, shown) in [
        ("0", "0"),
        ("-0.0", "0"),
        ("0e99999999999999999999", "0"),
        ("+007.50", "7.5"),
        (".5", "0.5"),
        ("5.", "5"),
        ("1E+3", "1000"),
        ("12345e-2", "123.45"),
        ("9007199254740993", "9007199254740993"),
        ("1e18", "1000000000000000000"),
        ("0.0000000000005", "0.000000000001"),
        ("0.0000000000014999", "0.000000000001"),
        ("0.9999999999995", "1"),
        ("0.000000000000000000000000000000000000000000003e45", "3"),
        ("300000000000000000000000000000000000000000000e-44", "3"),
    ] {
        assert_eq!(amount(text).to_string(), shown, "{text}");
    }
    assert_eq!(
        format!("{:>6}|{:<3}|", amount("1.5"), amount("2")),
        "   1.5|2  |"
    );
}

#[test]
fn a_refusal_names_its_cause() {
    let malformed = [
        "", ".", "-", "e3", "1e", "1e+", "1,5", "1.2.3", " 1", "NaN", "inf", "--1", "٣",
    ];
    let too_large = [
        "1000000000000000000.000000000001",
        "1e19",
        "1e400",
        "1e99999999999999999999",
    ];
    let too_small = ["4e-13", "1e-14", "1e-99999999999999999999"];
    for (texts, error) in [
        (&malformed[..], AmountError::Malformed),
        (&["-1", "-1e-30"], AmountError::Negative),
        (&too_large, AmountError::TooLarge),
        (&too_small, AmountError::TooSmall),
    ] {
        for text in texts {
            assert_eq!(text.parse::<Amount>(), Err(error), "{text}");
        }
    }
}

#[test]
fn a_float_counts_as_the_digits_that_it_prints() {
    for (float, digits) in [
        (0.1, "0.1"),
        (0.1 + 0.2, "0.3"),
        (-0.0, "0"),
        (1e-12, "0.000000000001"),
        (1e18, "1e18"),
        // Its exact value is 123456789.099999994039….
        (123_456_789.1, "123456789.1"),
    ] {
        assert_eq!(Amount::try_from(float), Ok(amount(digits)), "{float}");
    }
    for (float, error) in [
        (f64::NAN, AmountError::Malformed),
        (f64::INFINITY, AmountError::Malformed),
        (-1.0, AmountError::Negative),
        (f64::MAX, AmountError::TooLarge),
        (f64::MIN_POSITIVE, AmountError::TooSmall),
    ] {
        assert_eq!(Amount::try_from(float), Err(error), "{float}");
    }
}

#[test]
fn ids_are_bounded_and_free_of_control_characters() {
    assert!("é".repeat(128).parse::<ItemId>().is_ok());
    assert_eq!(
        "é".repeat(129).parse::<ItemId>(),
        Err(IdError::TooLong(258))
    );
    assert_eq!("".parse::<ItemId>(), Err(IdError::Empty));
    assert_eq!("a\u{85}".parse::<ItemId>(), Err(IdError::Control('\u{85}')));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_written_reads_back(units in 0..=Amount::MAX.units(), shift in 0..100u32) {
        let original = Amount::from_units(units >> shift);
        prop_assert_eq!(amount(&original.to_string()), original);
        prop_assert_eq!(amount(&format!("{}e-12", units >> shift)), original);
    }

    #[test]
    fn any_text_is_refused_or_agrees_with_the_float_parser(text in "[-+]?[0-9.]{0,22}([eE][-+]?[0-9]{0,2})?") {
        match (text.parse::<Amount>(), text.parse::<f64>()) {
            (Ok(exact), Ok(float)) => {
                prop_assert!((exact.to_f64() - float).abs() <= 0.51e-12 + float * 1e-15);
            }
            (exact, float) => prop_assert_eq!(exact == Err(AmountError::Malformed), float.is_err()),
        }
    }
}
