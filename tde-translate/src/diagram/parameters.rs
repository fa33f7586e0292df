//! A diagram whose parameters have several values stands for one diagram for each choice of them.

use std::time::Duration;

use nces_engine::{Error, Result, Time};

use super::expression::{Expression, Kind, Mentions};
use super::{Bound, Diagram, Parameter, Part};
use crate::base::Value;

/// The most choices of values that a diagram's parameters may have together.
const MAX_CHOICES: usize = 4_096;

impl Parameter {
    /// Each value that it is to be tried with, as a literal.
    pub(crate) fn choices(&self) -> Result<Vec<String>> {
        let Some(list) = &self.values else {
            return Ok(vec![self.value.clone()]);
        };
        let wrong = || {
            let error = self.origin.error(format!(
                "`{list}` is not a list of at most {MAX_CHOICES} values"
            ));
            error.with_help("write 0..3, or 0,5,10, or 100ms,2s")
        };

        let mut choices = Vec::new();
        for item in list.split([',', ';']).map(str::trim) {
            match item.split_once("..") {
                None if item.is_empty() => return Err(wrong()),
                None => choices.push(item.to_owned()),
                Some((low, high)) => {
                    let ends = Value::parse(low)
                        .zip(Value::parse(high))
                        .filter(|(low, high)| low <= high);
                    let (Value(first), Value(last)) = ends.ok_or_else(wrong)?;
                    let unit = if crate::base::duration::parse_duration(high).is_some() {
                        "ms"
                    } else {
                        ""
                    };
                    choices.extend(
                        (first..=last)
                            .take(MAX_CHOICES + 1)
                            .map(|number| format!("{number}{unit}")),
                    );
                }
            }
            if choices.len() > MAX_CHOICES {
                return Err(wrong());
            }
        }
        Ok(choices)
    }
}

impl Diagram {
    /// One diagram for each choice of the parameters' values, with every bound worked out.
    pub(crate) fn instances(&self) -> Result<impl Iterator<Item = Result<Self>>> {
        let mut choices = Vec::new();
        let mut count = 1_usize;
        for parameter in &self.parameters {
            let own = parameter.choices()?;
            count *= own.len();
            choices.push(own);
            if count > MAX_CHOICES {
                let message =
                    format!("the parameters have more than {MAX_CHOICES} combinations of values");
                return Err(parameter.origin.error(message));
            }
        }

        Ok((0..count).map(move |mut number| {
            let mut instance = self.clone();
            for (parameter, own) in instance.parameters.iter_mut().zip(&choices).rev() {
                parameter.value.clone_from(&own[number % own.len()]);
                parameter.values = None;
                number /= own.len();
            }
            instance.work_out_bounds().map(|()| instance)
        }))
    }

    /// The diagram with the first value of each parameter.
    pub(crate) fn first_instance(&self) -> Result<Self> {
        self.instances()?
            .next()
            .expect("each parameter has a value")
    }

    /// The values that tell `instance` from the others, such as "PT = 2s"; `None` if there are no others.
    pub(crate) fn choice_in(&self, instance: &Self) -> Option<String> {
        let both = self.parameters.iter().zip(&instance.parameters);
        let varied = both.filter(|(own, _)| own.values.is_some());
        let settings: Vec<String> = varied
            .map(|(_, chosen)| format!("{} = {}", chosen.name, chosen.value))
            .collect();
        (!settings.is_empty()).then(|| settings.join(", "))
    }

    /// Whether an expression or a bound names the parameter.
    pub(crate) fn uses_parameter(&self, name: &str) -> bool {
        let bounds = self
            .orders
            .iter()
            .flat_map(|order| [&order.min_expression, &order.max_expression]);
        let texts = self
            .lanes
            .iter()
            .map(|lane| &lane.expression)
            .chain(bounds)
            .flatten();
        let mut readings = texts
            .flat_map(|text| Mentions::of(text, ""))
            .flat_map(|mentions| mentions.readings);
        readings.any(|reading| reading.name.eq_ignore_ascii_case(name))
    }

    fn work_out_bounds(&mut self) -> Result<()> {
        for index in 0..self.orders.len() {
            let order = &self.orders[index];
            let bound = |text: &Option<String>, plain| match text {
                Some(text) => self
                    .bound(text)
                    .map(Some)
                    .map_err(|it| it.or_at(self.origin_of(Part::Order(index)))),
                None => Ok(plain),
            };
            let min = bound(&order.min_expression, order.min)?;
            let max = bound(&order.max_expression, order.max)?;

            self.orders[index].min = min;
            self.orders[index].max = max;
        }
        Ok(())
    }

    fn bound(&self, text: &str) -> Result<Bound> {
        let (kind, number) = Expression::constant(text, &format!("the bound `{text}`"), self)?;
        let count = number
            .to_value()
            .and_then(|value| u64::try_from(value.0).ok());

        match (kind, count) {
            (Kind::Time, Some(milliseconds)) => {
                Ok(Bound::Duration(Duration::from_millis(milliseconds)))
            }
            (Kind::Integer(_), Some(units)) if Time(units) <= Time::LIMIT => {
                Ok(Bound::Units(Time(units)))
            }
            _ => Err(Error::new(format!(
                "the bound `{text}` is not a time, or is negative or too long"
            ))),
        }
    }
}
