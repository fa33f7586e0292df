//! Setting parameters, and the bounds that may name them.

use nces_engine::{Error, Result};

use crate::diagram::{Diagram, Parameter};

#[doc(hidden)]
impl Diagram {
    /// Gives a parameter one value, or several such as `0..3` or `1s,2s`. With none, it is removed.
    pub fn set_parameter(&mut self, name: &str, text: Option<&str>) -> Result<()> {
        let Some(text) = text else {
            self.parameters.retain(|known| known.name != name);
            return Ok(());
        };
        if name.is_empty() || text.is_empty() {
            return Err(Error::new("a parameter needs a name and a value"));
        }

        // The commas of an array, a structure or a string are within one value.
        let is_list = !text.starts_with(['[', '(', '\'', '"'])
            && (text.contains([',', ';']) || text.contains(".."));
        let parameter = Parameter {
            values: is_list.then(|| text.to_owned()),
            ..Parameter::new(name, if is_list { "" } else { text })
        };
        parameter.choices()?;

        let mut known = self.parameters.iter_mut();
        match known.find(|known| known.name.eq_ignore_ascii_case(name)) {
            Some(known) => *known = parameter,
            None => self.parameters.push(parameter),
        }
        Ok(())
    }

    /// Sets an operator's `min` and `max`. It is left as it was if a bound that changes is no time.
    pub fn set_bounds(&mut self, order: usize, [min, max]: [Option<String>; 2]) -> Result<()> {
        let [old_min, old_max] = self.orders[order].bound_texts();
        let mut trial = Self {
            parameters: self.parameters.clone(),
            orders: vec![self.orders[order].clone()],
            ..Self::default()
        };
        trial.orders[0].set_bounds(
            min.as_deref().filter(|_| min != old_min),
            max.as_deref().filter(|_| max != old_max),
        )?;
        trial.first_instance()?;

        self.orders[order].set_bounds(min.as_deref(), max.as_deref())
    }
}
