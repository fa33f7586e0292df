//! SESA's `.in` script: options, the net's file, then formulas. The layout is a reconstruction.

use std::path::Path;

use crate::files::read_text;
use crate::{Formula, Keyword, Net, Origin, Result, Rules};

/// A file of formulas, which may start as a SESA script does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Script {
    /// The rules that its options choose.
    pub rules: Rules,
    /// A remark on each option that is not known.
    pub warnings: Vec<String>,
    /// Its text, with the head's lines left empty.
    body: String,
    origin: Origin,
}

/// The options for the rules that are not the defaults.
pub(super) fn options(rules: Rules) -> Vec<String> {
    fn option<K: Keyword + Default + PartialEq>(name: &str, value: Option<K>) -> Option<String> {
        value
            .filter(|value| *value != K::default())
            .map(|value| format!("-{name} {}", value.word()))
    }
    [
        option("steps", rules.steps),
        option("greedy", rules.greedy),
        option("timing", rules.timing),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// False if the line is no option that is known.
pub(super) fn read_option(line: &str, rules: &mut Rules) -> Result<bool> {
    match line.to_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
        ["-steps", word] => rules.steps = Some(Keyword::from_word(word)?),
        ["-greedy", word] => rules.greedy = Some(Keyword::from_word(word)?),
        ["-timing", word] => rules.timing = Some(Keyword::from_word(word)?),
        _ => return Ok(false),
    }
    Ok(true)
}

/// The lines up to the name of the `.pnt` file, if only options and comments stand before it; else 0.
fn head_length(lines: &[&str]) -> usize {
    for (line, number) in lines.iter().map(|line| line.trim()).zip(1..) {
        let is_comment = line.is_empty() || line.starts_with('#') || line.starts_with("//");
        if is_comment || line.starts_with('-') {
            continue;
        }

        let names_net = line.to_lowercase().ends_with(".pnt");
        return if names_net { number } else { 0 };
    }
    0
}

impl Script {
    /// Reads it. All up to a line that names a `.pnt` file is the head.
    pub fn read(path: &Path) -> Result<Self> {
        let text = read_text(path)?;
        let origin = Origin::file(path);
        let mut lines: Vec<&str> = text.lines().collect();
        let head = head_length(&lines);

        let mut rules = Rules::default();
        let mut warnings = Vec::new();
        for (line, at) in lines[..head].iter().map(|line| line.trim()).zip(1..) {
            if !line.starts_with('-') {
                continue;
            }

            let here = origin.at_line(at);
            let is_known = read_option(line, &mut rules).map_err(|error| error.or_at(&here))?;
            if !is_known {
                let warning =
                    here.error(format!("the option `{line}` is not known, and is ignored"));
                warnings.push(warning.to_string());
            }
        }

        // The formulas keep the numbers of their lines.
        lines[..head].fill("");
        let body = lines.join("\n");
        Ok(Self {
            rules,
            warnings,
            body,
            origin,
        })
    }

    /// Its formulas, as [`Formula::parse_lines`] gives them.
    pub fn formulas(&self, net: &Net) -> Vec<(String, Result<Formula>)> {
        Formula::parse_lines(&self.body, &self.origin, net)
    }

    /// The script that checks `formulas` on `net`, which is in the file `net_file`.
    pub fn write<'a>(
        net: &Net,
        net_file: &str,
        formulas: impl IntoIterator<Item = &'a Formula>,
    ) -> String {
        let lines = options(net.rules)
            .into_iter()
            .chain([net_file.to_owned()])
            .chain(formulas.into_iter().map(Formula::in_sesa_grammar));
        lines.map(|line| line + "\n").collect()
    }
}
