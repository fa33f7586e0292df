//! The supervisor's gates compute what the matcher computes.

use std::cell::Cell;

use nces_engine::circuit::{Bit, Gates, Word};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::for_all;
use crate::base::{Sort, Value, Width};
use crate::diagram::expression::{Expressions, Reading};
use crate::diagram::{Diagram, Lane, Level};
use crate::synthesis::compute;

/// Each name tells its sign and its bits.
const SIGNALS: &[&str] = &["u1", "s8", "u8", "s16", "u16", "s32", "u32", "s64", "u64"];
const LITERALS: &[&str] = &[
    "0",
    "1",
    "3",
    "(-1)",
    "(-128)",
    "255",
    "TRUE",
    "18446744073709551615",
];
const OPERATORS: &[&str] = &[
    "+", "-", "*", "/", "MOD", "AND", "OR", "XOR", "=", "<>", "<", "<=", ">", ">=",
];
const FORMS: &[&str] = &[
    "(-@)",
    "ABS(@)",
    "(@ ** 2)",
    "SHL(@, 5)",
    "SHL(@, 64)",
    "SHR(@, 3)",
    "SHR(@, 64)",
    "TO_SINT(@)",
    "TO_UINT(@)",
    "TO_LINT(@)",
    "TO_BOOL(@)",
    "(NOT TO_LWORD(@))",
    "MIN(@, s16)",
    "MAX(@, u8)",
    "LIMIT(s8, @, u32)",
    "SEL(u1, @, s32)",
];

/// One evaluation of the gates tries as many operands as a machine word has bits.
const TRIES: usize = 64;

fn expressions() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![4 => select(SIGNALS), 1 => select(LITERALS)].prop_map(str::to_owned);
    leaf.prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            2 => (inner.clone(), select(OPERATORS), inner.clone())
                .prop_map(|(left, operator, right)| format!("({left} {operator} {right})")),
            1 => (select(FORMS), inner).prop_map(|(form, inner)| form.replace('@', &inner)),
        ]
    })
}

/// Numbers near a power of two find most faults. They are cut to the width of their operand.
fn numbers() -> impl Strategy<Value = i128> {
    prop_oneof![
        any::<i64>().prop_map(i128::from),
        -2..=2_i128,
        (select(&[7, 15, 31, 63][..]), -1..=1_i128)
            .prop_map(|(bit, offset)| (1_i128 << bit) + offset),
    ]
}

fn compiled(text: &str) -> nces_engine::Result<Expressions> {
    let lane = Lane {
        expression: Some(text.to_owned()),
        ..Lane::new("X", Level::Any)
    };
    let diagram = Diagram {
        lanes: vec![lane],
        ..Diagram::default()
    };
    let sort = |reading: &Reading| {
        Ok(match reading.name[1..].parse().unwrap() {
            1 => Sort::Boolean,
            bits => Sort::Integer(Width {
                bits,
                signed: reading.name.starts_with('s'),
            }),
        })
    };
    Expressions::compile(&diagram, &sort)
}

#[test]
fn gates_give_the_exact_value_of_an_expression() {
    let undefined = Cell::new(0);
    let beyond_64_bits = Cell::new(0);

    for_all(
        400,
        (expressions(), vec(vec(numbers(), SIGNALS.len()), TRIES)),
        |(text, tries)| {
            let all = match compiled(&text) {
                Ok(all) => all,
                Err(error) => {
                    return assert!(error.message().contains("512 bits"), "{text}: {error}");
                }
            };
            let expression = all.of_lane(0).unwrap();
            let widths: Vec<Width> = (0..all.operands.len())
                .map(|operand| all.sort_of(operand).width())
                .collect();

            let mut gates = Gates::default();
            let mut words: Vec<Word> = Vec::new();
            for (operand, width) in widths.iter().enumerate() {
                words.push(
                    (0..width.bits)
                        .map(|bit| gates.leaf((operand, bit)))
                        .collect(),
                );
            }
            let computed = compute(&mut gates, expression, &all, &words, []);

            // The first try ends up in the lowest bit.
            let wires = gates.evaluate(|(operand, bit)| {
                tries.iter().rev().fold(0, |so_far, numbers| {
                    so_far << 1 | (numbers[operand] >> bit & 1) as u64
                })
            });

            for (number, numbers) in tries.into_iter().enumerate() {
                let is_set = |bit: &Bit| bit.among(&wires) >> number & 1 == 1;
                let bits: Vec<bool> = computed.word.iter().map(is_set).collect();
                let by_gates = (!is_set(&computed.is_undefined)).then(|| value_of(&bits));

                let operands: Vec<Value> = widths
                    .iter()
                    .zip(numbers)
                    .map(|(width, number)| width.wrap(number))
                    .collect();
                let exact = expression.value(&all, &operands).ok();
                assert_eq!(by_gates, exact, "{text} on {operands:?}");

                match exact {
                    None => undefined.set(undefined.get() + 1),
                    Some(Value(value)) if value.unsigned_abs() > u64::MAX.into() => {
                        beyond_64_bits.set(beyond_64_bits.get() + 1);
                    }
                    Some(_) => {}
                }
            }
        },
    );

    assert!(
        undefined.get() > 100 && beyond_64_bits.get() > 100,
        "{undefined:?}, {beyond_64_bits:?}"
    );
}

/// The lowest bit comes first. One bit is a Boolean, and more are signed.
fn value_of(bits: &[bool]) -> Value {
    let sign = -i128::from(matches!(bits, [_, .., true]));
    Value(
        bits.iter()
            .rev()
            .fold(sign, |so_far, &bit| so_far << 1 | i128::from(bit)),
    )
}
