//! The keys that carry what version 2 adds to a drawing. WaveDrom ignores them.

use nces_engine::Result;
use serde_json::Value as Json;

use super::json::{field, words};
use crate::diagram::{Operator, Order, Parameter};

fn optional(object: &Json, key: &str) -> Option<String> {
    field(object, key).map(words)
}

fn items<'a>(object: &'a Json, key: &str) -> impl Iterator<Item = &'a Json> + use<'a> {
    let list = field(object, key).and_then(Json::as_array);
    list.into_iter().flatten()
}

pub(super) fn parameters(root: &Json) -> Vec<Parameter> {
    let parameter = |item: &Json| {
        let value = optional(item, "value").unwrap_or_default();
        Some(Parameter {
            values: optional(item, "values"),
            ..Parameter::new(optional(item, "name")?, value)
        })
    };
    items(root, "parameters").filter_map(parameter).collect()
}

/// The ids that a signal, or all signals of a group, give their changes.
pub(super) fn ids(signals: &Json) -> Vec<String> {
    match signals {
        Json::Array(group) => group.iter().flat_map(ids).collect(),
        signal => items(signal, "ids").map(words).collect(),
    }
}

/// Gives an arrow the operator and the bounds that are filed under the text of its edge.
pub(super) fn refine(order: &mut Order, details: &Json) -> Result<()> {
    order.operator = Operator::Before;
    order.or_with = optional(details, "op").is_some_and(|word| word == "before-or-with");
    order.set_bounds(
        optional(details, "min").as_deref(),
        optional(details, "max").as_deref(),
    )
}
