//! A text file line by line, in any encoding that other files may have.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use nces_engine::files::read_text;
use nces_engine::{Error, Origin, Result, checkpoint};

pub(super) const MAX_LINE_BYTES: usize = 16 << 20;
const BYTES_PER_POLL: usize = 64 << 10;

pub(super) struct Lines {
    source: Box<dyn BufRead>,
    /// Lines that were looked at, but not yet taken.
    ahead: VecDeque<String>,
    origin: Origin,
    bytes_since_poll: usize,
    follows_return: bool,
    /// The number of the line last taken.
    pub number: usize,
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self> {
        let origin = Origin::file(path);
        // `read_text` fails too, and suggests a file of a similar name.
        let file = File::open(path).map_err(|cause| {
            read_text(path)
                .err()
                .unwrap_or_else(|| unreadable(&origin, &cause))
        })?;

        let mut file = BufReader::with_capacity(BYTES_PER_POLL, file);
        let wide = match file
            .fill_buf()
            .map_err(|cause| unreadable(&origin, &cause))?
        {
            [0xFF, 0xFE, ..] | [1..=255, 0, ..] => Some(UTF_16LE),
            [0xFE, 0xFF, ..] | [0, 1..=255, ..] => Some(UTF_16BE),
            _ => None,
        };
        let source: Box<dyn BufRead> = match wide {
            Some(_) => Box::new(BufReader::new(
                DecodeReaderBytesBuilder::new().encoding(wide).build(file),
            )),
            None => Box::new(file),
        };
        Ok(Self::new(source, origin))
    }

    fn new(source: Box<dyn BufRead>, origin: Origin) -> Self {
        Self {
            source,
            ahead: VecDeque::new(),
            origin,
            bytes_since_poll: 0,
            follows_return: false,
            number: 0,
        }
    }

    /// The first lines, without taking them.
    pub fn head(&mut self) -> Result<Vec<String>> {
        const LINES: usize = 200;
        let mut line = String::new();
        let mut bytes = 0;
        while self.ahead.len() < LINES && bytes < MAX_LINE_BYTES && self.read(&mut line)? {
            bytes += line.len();
            self.ahead.push_back(line.clone());
        }
        Ok(self.ahead.iter().cloned().collect())
    }

    /// A file that has only the lines that [`Self::head`] gave.
    pub fn preview(&self) -> Self {
        let source = Box::new(io::empty());
        Self {
            ahead: self.ahead.clone(),
            ..Self::new(source, self.origin.clone())
        }
    }

    /// Puts the next line in `line`, if there is one.
    pub fn take(&mut self, line: &mut String) -> Result<bool> {
        match self.ahead.pop_front() {
            Some(next) => *line = next,
            None if self.read(line)? => {}
            None => return Ok(false),
        }
        self.number += 1;
        Ok(true)
    }

    /// The line last taken.
    pub fn here(&self) -> Origin {
        self.at(self.number)
    }

    pub fn at(&self, line: usize) -> Origin {
        self.origin.at_line(line)
    }

    fn read(&mut self, line: &mut String) -> Result<bool> {
        let mut bytes = std::mem::take(line).into_bytes();
        bytes.clear();
        let is_ended = self.read_bytes(&mut bytes)?;
        if bytes.contains(&0) {
            return Err(self.origin.error("this is not a text file"));
        }

        self.bytes_since_poll += bytes.len() + 1;
        if self.bytes_since_poll >= BYTES_PER_POLL {
            self.bytes_since_poll = 0;
            checkpoint()?;
        }

        *line = String::from_utf8(bytes).unwrap_or_else(|other| {
            WINDOWS_1252
                .decode_without_bom_handling(other.as_bytes())
                .0
                .into_owned()
        });
        if line.starts_with('\u{feff}') {
            *line = line.trim_start_matches('\u{feff}').to_owned();
        }
        Ok(is_ended || !line.is_empty())
    }

    /// Reads up to `\n`, `\r\n` or `\r`, and tells whether there was one.
    fn read_bytes(&mut self, bytes: &mut Vec<u8>) -> Result<bool> {
        while bytes.len() <= MAX_LINE_BYTES {
            let buffer = self
                .source
                .fill_buf()
                .map_err(|cause| unreadable(&self.origin, &cause))?;
            if buffer.is_empty() {
                return Ok(false);
            }
            if std::mem::take(&mut self.follows_return) && buffer[0] == b'\n' {
                self.source.consume(1);
                continue;
            }

            let end = buffer
                .iter()
                .position(|&byte| byte == b'\n' || byte == b'\r');
            let length = end.unwrap_or(buffer.len());
            bytes.extend_from_slice(&buffer[..length]);
            self.follows_return = buffer.get(length) == Some(&b'\r');
            self.source.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(true);
            }
        }

        let origin = self.at(self.number + self.ahead.len() + 1);
        Err(origin.error(format!(
            "this line is longer than {} MiB",
            MAX_LINE_BYTES >> 20
        )))
    }
}

fn unreadable(origin: &Origin, cause: &io::Error) -> Error {
    origin.error(format!("cannot read the file: {cause}"))
}
