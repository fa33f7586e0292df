//! Circuits for real and integer arithmetic against the processor's own.

use nces_engine::circuit::{Bit, Gate, Gates, RealFormat, Rounding, Word, constant_word, resized};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// A leaf is the index of an operand, and of a bit in it.
type Circuit = Gates<(usize, usize)>;
type Case = [u128; 2];

const CASES: usize = 30_000;

fn operand(gates: &mut Circuit, index: usize, bits: usize) -> Word {
    (0..bits).map(|at| gates.leaf((index, at))).collect()
}

fn samples(count: usize, strategy: impl Strategy<Value = Case>) -> Vec<Case> {
    let mut runner = TestRunner::deterministic();
    (0..count)
        .map(|_| strategy.new_tree(&mut runner).unwrap().current())
        .collect()
}

/// Checks the circuit that `build` makes of two operands of `bits` bits.
#[track_caller]
fn check(
    cases: &[Case],
    bits: usize,
    build: impl Fn(&mut Circuit, &[Bit], &[Bit]) -> Word,
    expected: impl Fn(u128, u128) -> u128,
) {
    let mut gates = Circuit::default();
    let a = operand(&mut gates, 0, bits);
    let b = operand(&mut gates, 1, bits);
    let output = build(&mut gates, &a, &b);

    for batch in cases.chunks(64) {
        let values = gates.evaluate(|(index, at)| {
            batch
                .iter()
                .rfold(0, |lanes, case| lanes << 1 | (case[index] >> at) as u64 & 1)
        });
        let digits: Vec<u64> = output.iter().map(|bit| bit.among(&values)).collect();

        for (lane, &[a, b]) in batch.iter().enumerate() {
            let found = digits
                .iter()
                .rfold(0, |word, digit| word << 1 | u128::from(digit >> lane & 1));
            assert_eq!(
                found,
                expected(a, b),
                "operands {a:#x} and {b:#x} of {bits} bits"
            );
        }
    }
}

/// The number of AND gates that the output depends on.
fn size(bits: usize, build: impl Fn(&mut Circuit, &[Bit], &[Bit]) -> Word) -> usize {
    let mut gates = Circuit::default();
    let a = operand(&mut gates, 0, bits);
    let b = operand(&mut gates, 1, bits);
    let mut waiting = build(&mut gates, &a, &b);

    let mut seen = std::collections::HashSet::new();
    while let Some(bit) = waiting.pop() {
        if let Gate::And(first, second) = gates.gate(bit)
            && seen.insert(bit.gate_index())
        {
            waiting.extend([first, second]);
        }
    }
    seen.len()
}

/// Bit patterns with long runs of zeros or ones, which make ties and long carries.
fn pattern(bits: usize) -> impl Strategy<Value = u128> {
    (any::<u128>(), 0..bits, 0..bits, 0..10).prop_map(move |(random, i, j, shape)| {
        let pattern = match shape {
            0 => 0,
            1 => u128::MAX,
            2 => random & 3,
            3 => 1 << i | 1 << j,
            4 => (1_u128 << i).wrapping_sub(1 << j),
            5 | 6 => random << i,
            7 => random >> (127 - i) << j,
            _ => random,
        };
        pattern & (u128::MAX >> (128 - bits))
    })
}

fn real_pairs(bits: usize, fraction_bits: usize) -> Vec<Case> {
    let highest = (1_i32 << (bits - fraction_bits - 1)) - 1;
    let bias = highest / 2;
    let real = move |negative: bool, exponent: i32, fraction: u128| {
        u128::from(negative) << (bits - 1)
            | (exponent.clamp(0, highest) as u128) << fraction_bits
            | fraction
    };

    let exponents = (0..=highest, -2..=2_i32, -66..=66, 0..8, 0..8).prop_map(
        move |(random, near, far, first, second)| {
            let a = match first {
                0 => near,
                1 => highest + near,
                2 => bias + near,
                3 | 4 => bias + far,
                // The ends of the range of singles.
                5 => bias + near.signum() * 135 + far / 4,
                _ => random,
            };
            let b = match second {
                0 => near,
                1 => highest + far / 30,
                2 => a + near,
                3 => a + far,
                // Products and quotients at the ends of the range.
                4 => bias - a + far,
                5 => bias + a + far,
                6 => (3 * bias - a + near) % highest,
                _ => random,
            };
            [a, b]
        },
    );

    let parts = (
        any::<[bool; 2]>(),
        exponents,
        pattern(fraction_bits),
        pattern(fraction_bits),
    );
    samples(
        CASES,
        parts.prop_map(move |(signs, exponents, a, b)| {
            [
                real(signs[0], exponents[0], a),
                real(signs[1], exponents[1], b),
            ]
        }),
    )
}

fn sign_extended(word: u128, bits: usize, signed: bool) -> i128 {
    if signed {
        (word as i128) << (128 - bits) >> (128 - bits)
    } else {
        word as i128
    }
}

/// The integer as a word, with the bit for failure above it.
fn integer_of(value: f64, rounding: Rounding, bits: usize, signed: bool) -> u128 {
    let whole = match rounding {
        Rounding::TowardZero => value.trunc(),
        Rounding::NearestEven => value.round_ties_even(),
        Rounding::NearestAway => value.round(),
    };
    let least = if signed { -1 << (bits - 1) } else { 0_i128 };
    if value.is_nan() || !(least..least + (1 << bits)).contains(&(whole as i128)) {
        return 1 << bits;
    }
    whole as i128 as u128 & ((1 << bits) - 1)
}

macro_rules! format_tests {
    ($module:ident, $real:ty, $format:expr, $nan:expr) => {
        mod $module {
            use std::sync::LazyLock;

            use super::*;

            type Build = fn(&mut Circuit, RealFormat, &[Bit], &[Bit]) -> Word;
            type Operation = (Build, fn($real, $real) -> u128);

            const FORMAT: RealFormat = $format;
            const BITS: usize = size_of::<$real>() * 8;
            const OPERATIONS: [Operation; 6] = [
                (Circuit::real_sum, |a, b| word(a + b)),
                (Circuit::real_difference, |a, b| word(a - b)),
                (Circuit::real_product, |a, b| word(a * b)),
                (Circuit::real_quotient, |a, b| word(a / b)),
                (
                    |gates, format, a, b| vec![gates.real_less(format, a, b)],
                    |a, b| (a < b).into(),
                ),
                (
                    |gates, format, a, b| vec![gates.real_equal(format, a, b)],
                    |a, b| (a == b).into(),
                ),
            ];

            pub static PAIRS: LazyLock<Vec<Case>> =
                LazyLock::new(|| real_pairs(BITS, <$real>::MANTISSA_DIGITS as usize - 1));

            pub fn real(word: u128) -> $real {
                <$real>::from_bits(word as _)
            }

            pub fn word(real: $real) -> u128 {
                if real.is_nan() {
                    $nan
                } else {
                    real.to_bits().into()
                }
            }

            fn constant(real: $real) -> Word {
                constant_word(word(real) as i128, BITS)
            }

            #[test]
            fn operations_agree_with_the_processor() {
                assert_eq!(RealFormat::of_bits(BITS), FORMAT);
                for (build, expected) in OPERATIONS {
                    check(
                        &PAIRS,
                        BITS,
                        |gates, a, b| build(gates, FORMAT, a, b),
                        |a, b| expected(real(a), real(b)),
                    );
                }
                check(
                    &PAIRS,
                    BITS,
                    |gates, a, _| gates.real_square_root(FORMAT, a),
                    |a, _| word(real(a).sqrt()),
                );
            }

            #[test]
            fn constant_operands_agree_with_the_processor() {
                let ordinary = [
                    0.0, -0.0, 1.0, 2.0, -0.5, 0.25, 0.1, 3.0, 8.0, -100.0, 1e-9, 1e20,
                ];
                let smallest = <$real>::MIN_POSITIVE;
                let extreme = [
                    real(1),
                    smallest,
                    2.0 / smallest,
                    <$real>::MAX,
                    <$real>::INFINITY,
                    <$real>::NAN,
                ];

                for (known, cases) in ordinary.into_iter().chain(extreme).zip(PAIRS.chunks(640)) {
                    for (build, expected) in OPERATIONS {
                        check(
                            cases,
                            BITS,
                            |gates, a, _| build(gates, FORMAT, a, &constant(known)),
                            |a, _| expected(real(a), known),
                        );
                        check(
                            &cases[..128],
                            BITS,
                            |gates, a, _| build(gates, FORMAT, &constant(known), a),
                            |a, _| expected(known, real(a)),
                        );
                    }
                }
            }

            #[test]
            fn constant_operands_make_smaller_circuits() {
                // An operation, its constant, and the percentage of gates that may be left.
                let bounds = [
                    (0, 1.0, 90),
                    (2, 2.0, 15),
                    (3, 2.0, 10),
                    (4, 100.0, 35),
                    (5, 1.0, 35),
                ];
                for (index, known, percent) in bounds {
                    let build = OPERATIONS[index].0;
                    let general = size(BITS, |gates, a, b| build(gates, FORMAT, a, b));
                    let folded = size(BITS, |gates, a, _| {
                        build(gates, FORMAT, a, &constant(known))
                    });
                    assert!(
                        100 * folded <= percent * general,
                        "{folded} of {general} gates"
                    );
                }
            }

            #[test]
            fn numbers_are_classified() {
                check(
                    &PAIRS,
                    BITS,
                    |gates, a, _| {
                        vec![
                            gates.real_is_finite(FORMAT, a),
                            gates.real_is_nan(FORMAT, a),
                            gates.real_is_zero(FORMAT, a),
                        ]
                    },
                    |a, _| {
                        let a = real(a);
                        u128::from(a.is_finite())
                            | u128::from(a.is_nan()) << 1
                            | u128::from(a == 0.0) << 2
                    },
                );
            }

            #[test]
            fn formats_are_converted() {
                check(
                    &single::PAIRS,
                    32,
                    |gates, a, _| gates.real_from_real(FORMAT, RealFormat::SINGLE, a),
                    |a, _| word(single::real(a) as $real),
                );
                check(
                    &double::PAIRS,
                    64,
                    |gates, a, _| gates.real_from_real(FORMAT, RealFormat::DOUBLE, a),
                    |a, _| word(double::real(a) as $real),
                );
            }

            #[test]
            fn integers_become_the_nearest_real() {
                for bits in [1, 8, 25, 32, 64, 128] {
                    let cases = samples(2_000, pattern(bits).prop_map(|a| [a, 0]));
                    check(
                        &cases,
                        bits,
                        |gates, a, _| gates.real_from_integer(FORMAT, a, false),
                        |a, _| word(a as $real),
                    );
                    check(
                        &cases,
                        bits,
                        |gates, a, _| gates.real_from_integer(FORMAT, a, true),
                        |a, _| word(sign_extended(a, bits, true) as $real),
                    );
                }
            }

            #[test]
            fn long_integers_may_overflow() {
                let cases = samples(2_000, pattern(128).prop_map(|a| [a, 0]));
                let build = |gates: &mut Circuit, a: &[Bit], _: &[Bit]| {
                    gates.real_from_integer(FORMAT, &[&[Bit::FALSE; 72], a].concat(), true)
                };
                check(&cases, 128, build, |a, _| {
                    word(a as i128 as $real * (1_u128 << 72) as $real)
                });
            }

            #[test]
            fn reals_become_integers_if_they_fit() {
                let types = [1, 8, 32, 64, 100]
                    .into_iter()
                    .flat_map(|bits| [(bits, false), (bits, true)]);
                for ((bits, signed), cases) in types.zip(PAIRS.chunks(CASES / 10)) {
                    for rounding in [
                        Rounding::TowardZero,
                        Rounding::NearestEven,
                        Rounding::NearestAway,
                    ] {
                        let build = |gates: &mut Circuit, a: &[Bit], _: &[Bit]| {
                            let (mut word, fails) =
                                gates.real_to_integer(FORMAT, a, rounding, bits, signed);
                            word.push(fails);
                            word
                        };
                        check(cases, BITS, build, |a, _| {
                            integer_of(real(a).into(), rounding, bits, signed)
                        });
                    }
                }
            }
        }
    };
}

format_tests!(single, f32, RealFormat::SINGLE, 0x7fc0_0000);
format_tests!(double, f64, RealFormat::DOUBLE, 0x7ff8_0000_0000_0000);

#[test]
fn integer_operations_agree_with_the_processor() {
    for bits in [1, 8, 32, 64] {
        let cases = samples(2_000, [pattern(bits), pattern(bits)]);
        let mask = (1 << bits) - 1;

        let sum = |gates: &mut Circuit, a: &[Bit], b: &[Bit]| {
            let (mut word, carry) = gates.sum(a, b, Bit::FALSE);
            word.push(carry);
            word
        };
        check(&cases, bits, sum, |a, b| a + b);
        check(&cases, bits, Circuit::difference, |a, b| {
            a.wrapping_sub(b) & mask
        });
        check(&cases, bits, Circuit::product, |a, b| (a * b) & mask);
        check(
            &cases,
            bits,
            |gates, a, b| gates.bitwise(Circuit::xor, a, b),
            |a, b| a ^ b,
        );
        check(
            &cases,
            bits,
            |gates, a, b| vec![gates.equal(a, b)],
            |a, b| (a == b).into(),
        );
        check(
            &cases,
            bits,
            |gates, a, b| gates.shifted(a, b, true),
            |a, b| (a << b.min(64)) & mask,
        );
        check(
            &cases,
            bits,
            |gates, a, b| gates.shifted(a, b, false),
            |a, b| a >> b.min(64),
        );

        for signed in [false, true] {
            let value = |word| sign_extended(word, bits, signed);
            let cut = |result: Option<i128>| result.unwrap_or(0) as u128 & mask;
            check(
                &cases,
                bits,
                |_, a, _| resized(a, 128, signed),
                |a, _| value(a) as u128,
            );
            check(
                &cases,
                bits,
                |gates, a, b| vec![gates.less(a, b, signed)],
                |a, b| (value(a) < value(b)).into(),
            );
            check(
                &cases,
                bits,
                |gates, a, b| gates.division(a, b, signed).0,
                |a, b| cut(value(a).checked_div(value(b))),
            );
            check(
                &cases,
                bits,
                |gates, a, b| gates.division(a, b, signed).1,
                |a, b| cut(value(a).checked_rem(value(b))),
            );
        }
    }
}
