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

impl Script {
    /// Reads it. All up to a line that names a `.pnt` file is the head.
    pub fn read(path: &Path) -> Result<Self> {
        let (text, origin) = (read_text(path)?, Origin::file(path));
        let is_comment =
            |line: &str| line.is_empty() || line.starts_with('#') || line.starts_with("//");
        let mut lines = text
            .lines()
            .map(str::trim)
            .enumerate()
            .skip_while(|(_, line)| is_comment(line) || line.starts_with('-'));
        let head = lines
            .next()
            .filter(|(_, line)| line.to_lowercase().ends_with(".pnt"))
            .map_or(0, |(at, _)| at + 1);
        let (mut rules, mut warnings) = (Rules::default(), Vec::new());
        for (line, at) in text
            .lines()
            .map(str::trim)
            .take(head)
            .zip(1..)
            .filter(|(line, _)| line.starts_with('-'))
        {
            if !read_option(line, &mut rules).map_err(|error| error.or_at(&origin.at_line(at)))? {
                warnings.push(
                    origin
                        .at_line(at)
                        .error(format!("the option `{line}` is not known, and is ignored"))
                        .to_string(),
                );
            }
        }
        let body = text
            .lines()
            .enumerate()
            .map(|(at, line)| if at < head { "" } else { line })
            .collect::<Vec<_>>()
            .join("\n");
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
