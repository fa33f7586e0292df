//! Random diagrams with expression lanes, `before-or-with`, parameters and claims over scenarios.

use fastrand::Rng;
use nces_engine::module::ModuleType;
use proptest::prelude::*;
use proptest::sample::select;

use super::random::{self, CONDITION_INPUT, pick};
use crate::base::Value;
use crate::diagram::{
    Change, ChangeId, Claim, Diagram, Lane, Level, Operator, Order, Parameter, Phase, Role, Target,
};

pub const PARAMETER: &str = "K";

/// Each scenario costs a check of its own.
const MOST_SCENARIOS: usize = 5;

/// The text of an expression, in which `$` stands for some condition, `%` for some place, and `#`
/// for some change.
#[derive(Clone, Debug)]
pub struct Template {
    text: String,
    is_boolean: bool,
}

pub fn templates() -> impl Strategy<Value = Template> {
    const LEAVES: &[&str] = &[
        "$",
        "$",
        "m(%)",
        "m(%)",
        "m(p0)",
        "m(p1)",
        "1",
        "2",
        PARAMETER,
        "AT(#, m(%))",
        "BEFORE(#, m(%) + $)",
    ];
    let integer = select(LEAVES)
        .prop_map(str::to_owned)
        .prop_recursive(2, 4, 2, |inner| {
            let operator = select(&["+", "+", "+", "-", "-", "-", "*", "/", "MOD"][..]);
            (inner.clone(), operator, inner)
                .prop_map(|(left, operator, right)| format!("({left} {operator} {right})"))
        });

    let comparison = (
        integer.clone(),
        select(&["=", "<>", "<", ">="][..]),
        integer.clone(),
    )
        .prop_map(|(left, operator, right)| format!("{left} {operator} {right}"));
    let logic = select(
        &[
            "NOT ($ AND $)",
            "$ OR $",
            "$ XOR BEFORE(#, $)",
            "$ = AT(#, $)",
        ][..],
    )
    .prop_map(str::to_owned);

    let boolean = prop_oneof![comparison, logic].prop_map(|text| Template {
        text,
        is_boolean: true,
    });
    let number = integer.prop_map(|text| Template {
        text: format!("{text} + 0"),
        is_boolean: false,
    });
    prop_oneof![boolean, number]
}

/// A feasible diagram with a lane for each template.
pub fn diagram(rng: &mut Rng, model: &ModuleType, templates: &[Template]) -> Diagram {
    loop {
        let mut diagram = random::diagram(rng, model);
        if diagram.lanes.len() > 3 || diagram.changes().next().is_none() {
            continue;
        }

        let ids = change_ids(&diagram);
        for template in templates {
            let captured = &ids[rng.usize(..ids.len())];
            add_lane(rng, &mut diagram, model, template, captured);
        }
        add_orders(rng, &mut diagram);
        diagram.parameters.push(Parameter {
            values: pick(rng, &[None, None, Some("1,2"), Some("0..2")]).map(str::to_owned),
            ..Parameter::new(PARAMETER, "2")
        });
        if !diagram.uses_parameter(PARAMETER) {
            diagram.parameters.clear();
        }
        if rng.u8(..4) == 0 {
            diagram.claim = pick(
                rng,
                &[
                    Claim::AllScenarios,
                    Claim::RequiredScenario,
                    Claim::InevitableScenario,
                ],
            );
        }

        let is_fit = |instance: &Diagram| {
            instance.problems().is_empty()
                && (crate::verify::claim_of_each_scenario(instance.claim).is_none()
                    || instance.scenarios(MOST_SCENARIOS).unwrap().is_some())
        };
        if written_out(&diagram).iter().all(is_fit) {
            return diagram;
        }
    }
}

/// A diagram for each value of the parameter, with a number in place of its name.
pub fn written_out(diagram: &Diagram) -> Vec<Diagram> {
    let values = match diagram
        .parameters
        .first()
        .and_then(|it| it.values.as_deref())
    {
        None => 2..=2,
        Some("1,2") => 1..=2,
        Some(_) => 0..=2,
    };

    let mut all = Vec::new();
    for value in values {
        let mut plain = diagram.clone();
        plain.parameters.clear();
        for text in plain.lanes.iter_mut().flat_map(|lane| &mut lane.expression) {
            *text = text.replace(PARAMETER, &value.to_string());
        }
        for order in &mut plain.orders {
            let number = |text: String| match text.as_str() {
                "K" => value.to_string(),
                "K + 1" => (value + 1).to_string(),
                _ => text,
            };
            let [min, max] = order.bound_texts().map(|text| text.map(number));
            order.set_bounds(min.as_deref(), max.as_deref()).unwrap();
        }
        all.push(plain);
    }
    all
}

fn change_ids(diagram: &Diagram) -> Vec<ChangeId> {
    diagram
        .changes()
        .map(|(_, change)| change.id.clone())
        .collect()
}

fn filled(rng: &mut Rng, template: &Template, model: &ModuleType, captured: &ChangeId) -> String {
    let mut text = String::new();
    for letter in template.text.chars() {
        match letter {
            '$' if !model.ports.is_empty() && rng.u8(..3) == 0 => text += CONDITION_INPUT,
            '$' | '%' => text += &model.places[rng.usize(..model.places.len())].name,
            '#' => text += &captured.0,
            _ => text.push(letter),
        }
    }
    text
}

fn add_lane(
    rng: &mut Rng,
    diagram: &mut Diagram,
    model: &ModuleType,
    template: &Template,
    captured: &ChangeId,
) {
    let mut levels = vec![Level::ZERO, Level::ONE, Level::Any, Level::Stable];
    if template.is_boolean {
        levels.extend([Level::ZERO, Level::ONE]);
    } else {
        levels.extend([2, 2, 3, -1].map(|value| Level::Value(Value(value))));
    }

    let captures = template.text.contains('#');
    let name = format!("x{}", diagram.lanes.len());
    let mut lane = Lane::new(
        &name,
        if captures {
            Level::Any
        } else {
            pick(rng, &levels)
        },
    );
    lane.expression = Some(filled(rng, template, model, captured));
    lane.role = pick(rng, &[None, None, Some(Role::If)]);

    for index in 0..rng.usize(usize::from(captures)..=2) {
        let mut change = Change::new(format!("{name}_{index}"), Target::Level(pick(rng, &levels)));
        change.phase = (index == 0 && rng.u8(..5) == 0).then_some(Phase::Pre);
        lane.changes.push(change);
    }

    if captures {
        let operator = pick(rng, &[Operator::With, Operator::Before, Operator::Before]);
        let mut order = Order::new(captured.clone(), operator, lane.changes[0].id.clone());
        order.or_with = operator == Operator::Before && rng.bool();
        diagram.orders.push(order);
    }
    diagram.lanes.push(lane);
}

fn add_orders(rng: &mut Rng, diagram: &mut Diagram) {
    let ids = change_ids(diagram);
    for _ in 0..rng.usize(..=3) {
        let [first, second] = [(); 2].map(|()| ids[rng.usize(..ids.len())].clone());
        if first == second {
            continue;
        }

        let mut order = Order::new(first, Operator::Before, second);
        order.or_with = rng.u8(..4) > 0;
        let min = pick(rng, &[None, None, None, None, Some("1"), Some("K")]);
        let max = pick(
            rng,
            &[
                None,
                None,
                None,
                Some("0"),
                Some("2"),
                Some("K"),
                Some("K + 1"),
            ],
        );
        order.set_bounds(min, max).unwrap();
        diagram.orders.push(order);
    }
}
