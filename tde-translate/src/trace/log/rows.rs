//! Splits delimited text into cells.
//!
//! Common CSV parsers let a quote that is never closed swallow the rows after it. Here that is an error.

use std::ops::Range;

use nces_engine::{Error, Result};

use super::lines::{Lines, MAX_LINE_BYTES};
use super::number::{Decimal, word_value};

/// The cells of a row, trimmed, and without the empty ones at its end.
#[derive(Clone, Default)]
pub(super) struct Row {
    pub line: usize,
    text: String,
    cells: Vec<Range<usize>>,
}

impl Row {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells
            .get(column)
            .map_or("", |range| self.text[range.clone()].trim())
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|column| self.cell(column))
    }

    pub fn too_long(&self, width: usize) -> Error {
        Error::new(format!(
            "this row has {} cells, but the header has {width}",
            self.len()
        ))
        .with_help("with decimal commas, separate the cells by semicolons")
    }
}

pub(super) struct Rows<'a> {
    pub lines: &'a mut Lines,
    delimiter: char,
    reads_quotes: bool,
    line: String,
}

impl<'a> Rows<'a> {
    pub fn new(lines: &'a mut Lines, delimiter: char) -> Self {
        Self {
            lines,
            delimiter,
            reads_quotes: true,
            line: String::new(),
        }
    }

    /// For a format in which a quote is a character like any other.
    pub fn unquoted(lines: &'a mut Lines, delimiter: char) -> Self {
        Self {
            reads_quotes: false,
            ..Self::new(lines, delimiter)
        }
    }

    /// Puts the next row in `row`, if there is one. Empty rows, comments and a last mark are left out.
    pub fn take(&mut self, row: &mut Row) -> Result<bool> {
        let mut end_mark = None;
        while self.lines.take(&mut self.line)? {
            self.split(row)?;
            match (row.len(), row.cell(0), end_mark) {
                (0, ..) => {}
                (1, first, _) if first.starts_with("# ") => {}
                (1, "EOF" | "//END" | "FRAME-END", _) => end_mark = Some(row.line),
                (_, _, Some(line)) => {
                    return Err(self
                        .lines
                        .at(line)
                        .error("the log goes on after this end mark"));
                }
                _ => return Ok(true),
            }
        }
        Ok(false)
    }

    fn split(&mut self, row: &mut Row) -> Result<()> {
        row.line = self.lines.number;
        row.text.clear();
        row.cells.clear();

        let mut position = 0;
        while position <= self.line.len() {
            let start = row.text.len();
            if self.reads_quotes
                && let Some(quoted) = self.line[position..]
                    .trim_start_matches(' ')
                    .strip_prefix('"')
            {
                position = self.unquote(self.line.len() - quoted.len(), &mut row.text)?;
            }

            let rest = &self.line[position..];
            let length = rest
                .bytes()
                .position(|byte| char::from(byte) == self.delimiter)
                .unwrap_or(rest.len());
            row.text += &rest[..length];
            row.cells.push(start..row.text.len());
            position += length + 1;
        }

        while row.len() > 0 && row.cell(row.len() - 1).is_empty() {
            row.cells.pop();
        }
        Ok(())
    }

    /// Copies the quoted text from `position` on, over several lines if need be. Gives the position after it.
    fn unquote(&mut self, mut position: usize, text: &mut String) -> Result<usize> {
        let first_line = self.lines.number;
        loop {
            let rest = &self.line[position..];
            let (inside, after) = rest
                .split_once('"')
                .map_or((rest, None), |(inside, after)| (inside, Some(after)));
            let is_continued = self.lines.number > first_line;
            if is_continued && self.looks_like_a_row(inside) || text.len() > MAX_LINE_BYTES {
                break;
            }
            *text += inside;
            position += inside.len() + 1;

            match after {
                Some(after) if after.starts_with('"') => {
                    text.push('"');
                    position += 1;
                }
                Some(after)
                    if is_continued
                        && !after.trim().is_empty()
                        && !after.starts_with(self.delimiter) =>
                {
                    break;
                }
                Some(_) => return Ok(position),
                None => {
                    if !self.lines.take(&mut self.line)? {
                        break;
                    }
                    text.push(' ');
                    position = 0;
                }
            }
        }

        let error = self
            .lines
            .at(first_line)
            .error("a quote opens here, and is not closed in its row");
        Err(error.with_help("close the quote, or remove it"))
    }

    fn looks_like_a_row(&self, text: &str) -> bool {
        let is_value = |cell: &str| Decimal::parse(cell).is_some() || word_value(cell).is_some();
        text.contains(self.delimiter) && text.split(self.delimiter).map(str::trim).any(is_value)
    }
}
