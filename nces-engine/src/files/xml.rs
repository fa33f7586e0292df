//! XML as a tree of elements that know their lines.
//!
//! Only the five standard entities and character references are read. A DOCTYPE is skipped.

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::{parse_integer, read_text};
use crate::{Keyword, Origin, Result, checkpoint};

const MAX_NESTING: usize = 200;

/// An XML element. Names of elements and attributes are matched in any letter case.
#[derive(Clone, Debug, Default)]
pub struct Element {
    /// The tag's name.
    pub name: String,
    /// The attributes in file order.
    pub attributes: Vec<(String, String)>,
    /// The child elements in file order.
    pub children: Vec<Element>,
    /// All text and CDATA directly inside.
    pub text: String,
    /// Where the element starts.
    pub origin: Origin,
    /// The bytes of the whole element in the text that it was read from.
    pub span: Range<usize>,
    /// The end of its start tag there.
    pub content_start: usize,
}

impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
            && self.attributes == other.attributes
            && self.children == other.children
            && self.text.trim() == other.text.trim()
    }
}

impl Element {
    /// An empty element.
    pub fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }

    /// Reads a file's root element.
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&read_text(path)?, &Origin::file(path))
    }

    /// Reads the root element of `text`.
    pub fn parse(text: &str, file: &Origin) -> Result<Self> {
        // The reader skips a byte-order mark without counting it, so spaces take its place.
        if let Some(rest) = text.strip_prefix('\u{feff}') {
            return Self::parse(&format!("   {rest}"), file);
        }

        let line_ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
        let origin_at =
            |offset: usize| file.at_line(line_ends.partition_point(|&end| end < offset) + 1);
        let mut reader = Reader::from_str(text);
        let mut tree = Tree::default();

        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|cause| {
                origin_at(reader.error_position() as usize)
                    .error(format!("this is not well-formed XML: {cause}"))
            })?;
            let end = reader.buffer_position() as usize;
            let here = || origin_at(start);

            match event {
                Event::Start(tag) => tree.open(&tag, here(), start..end)?,
                Event::Empty(tag) => {
                    tree.open(&tag, here(), start..end)?;
                    tree.close(end)?;
                }
                Event::End(_) => tree.close(end)?,
                Event::Text(_) | Event::GeneralRef(_) => {
                    tree.add_text(&plain(&text[start..end], here)?, here)?;
                }
                Event::CData(data) => tree.add_text(&String::from_utf8_lossy(&data), here)?,
                Event::Eof => return tree.finish(file),
                Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => {}
            }
        }
    }

    fn from_tag(tag: &BytesStart<'_>, origin: Origin, span: Range<usize>) -> Result<Self> {
        let lossy = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            let attribute = attribute
                .map_err(|cause| origin.error(format!("an attribute is malformed: {cause}")))?;
            attributes.push((
                lossy(attribute.key.as_ref()),
                plain(&lossy(&attribute.value), || origin.clone())?,
            ));
        }

        let name = lossy(tag.name().as_ref());
        Ok(Self {
            name,
            attributes,
            origin,
            content_start: span.end,
            span,
            ..Self::default()
        })
    }

    /// Whether the element has this name, whatever its namespace prefix.
    pub fn is(&self, name: &str) -> bool {
        self.name
            .rsplit(':')
            .next()
            .is_some_and(|local| local.eq_ignore_ascii_case(name))
    }

    /// The children with this name.
    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> {
        self.children.iter().filter(move |child| child.is(name))
    }

    /// The first child with this name.
    pub fn child(&self, name: &str) -> Option<&Element> {
        self.children.iter().find(|child| child.is(name))
    }

    /// An attribute exactly as written.
    pub fn raw(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.as_str())
    }

    /// An attribute without outer spaces; an empty one counts as absent.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.raw(name)
            .map(str::trim)
            .filter(|value| !value.is_empty())
    }

    /// An attribute that must be there.
    pub fn require(&self, name: &str) -> Result<&str> {
        self.get(name).ok_or_else(|| {
            self.origin
                .error(format!("<{}> needs the attribute `{name}`", self.name))
        })
    }

    /// An attribute that is a whole number.
    pub fn integer<T: TryFrom<i128>>(&self, name: &str) -> Result<Option<T>> {
        let wrong = |text| {
            self.origin.error(format!(
                "{name}=\"{text}\" is not a whole number in the allowed range"
            ))
        };
        self.get(name)
            .map(|text| parse_integer(text).ok_or_else(|| wrong(text)))
            .transpose()
    }

    /// An attribute that is one of some words.
    pub fn keyword<K: Keyword>(&self, name: &str) -> Result<Option<K>> {
        let wrong = |text| {
            let error = self
                .origin
                .error(format!("{name}=\"{text}\" is not a known value"));
            error.suggesting(text, K::ALL.iter().map(|value| value.word()))
        };
        self.get(name)
            .map(|text| K::from_word(text).map_err(|_| wrong(text)))
            .transpose()
    }

    /// Adds an attribute.
    pub fn with(mut self, name: &str, value: impl ToString) -> Self {
        self.attributes.push((name.to_owned(), value.to_string()));
        self
    }

    /// Adds an attribute if there is a value.
    pub fn with_some(self, name: &str, value: Option<impl ToString>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    /// Adds children.
    pub fn holding(mut self, children: impl IntoIterator<Item = Element>) -> Self {
        self.children.extend(children);
        self
    }

    /// Sets the text inside.
    pub fn saying(mut self, text: impl ToString) -> Self {
        self.text = text.to_string();
        self
    }

    /// A whole file with this root: UTF-8, one element a line.
    pub fn to_document(&self) -> String {
        let mut out = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        self.write(&mut out, 0);
        out.push('\n');
        out
    }

    /// The start tag up to, but without, its closing bracket.
    pub fn open_tag(&self) -> String {
        let mut tag = String::new();
        self.write_open_tag(&mut tag);
        tag
    }

    fn write_open_tag(&self, out: &mut String) {
        let is_plain =
            |byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'<' | b'>' | b'&' | b'"');

        out.extend(["<", &self.name]);
        for (name, value) in &self.attributes {
            out.extend([" ", name, "=\""]);
            if value.bytes().all(is_plain) {
                out.push_str(value);
            } else {
                let escaped = escape(value)
                    .replace('"', "&quot;")
                    .replace('\n', "&#10;")
                    .replace('\t', "&#9;");
                out.push_str(&escaped);
            }
            out.push('"');
        }
    }

    /// Appends the element, which stands `depth` levels deep.
    pub fn write(&self, out: &mut String, depth: usize) {
        self.write_open_tag(out);
        let text = self.text.trim();
        if text.is_empty() && self.children.is_empty() {
            return out.push_str("/>");
        }

        let _ = write!(out, ">{}", escape(text));
        let indent = "  ".repeat(depth);
        for child in &self.children {
            out.extend(["\n  ", &indent]);
            child.write(out, depth + 1);
        }
        if !self.children.is_empty() {
            out.extend(["\n", &indent]);
        }
        let _ = write!(out, "</{}>", self.name);
    }
}

/// A document while it is read.
#[derive(Default)]
struct Tree {
    /// From the outermost in.
    unclosed: Vec<Element>,
    root: Option<Element>,
}

impl Tree {
    fn open(&mut self, tag: &BytesStart<'_>, origin: Origin, span: Range<usize>) -> Result<()> {
        if self.unclosed.len() >= MAX_NESTING {
            return Err(origin.error(format!("elements are nested more than {MAX_NESTING} deep")));
        }
        self.unclosed.push(Element::from_tag(tag, origin, span)?);
        Ok(())
    }

    fn add_text(&mut self, text: &str, origin: impl Fn() -> Origin) -> Result<()> {
        // DOS ends a text file with 0x1A.
        let is_blank = |c: char| c.is_whitespace() || c == '\x1a';

        if let Some(parent) = self.unclosed.last_mut() {
            parent.text.push_str(text);
        } else if !text.chars().all(is_blank) {
            return Err(
                origin().error("this is not well-formed XML: text outside the root element")
            );
        }
        Ok(())
    }

    fn close(&mut self, end: usize) -> Result<()> {
        let Some(mut element) = self.unclosed.pop() else {
            return Ok(());
        };
        checkpoint()?;
        element.span.end = end;

        match self.unclosed.last_mut() {
            Some(parent) => parent.children.push(element),
            None if self.root.is_some() => {
                return Err(element.origin.error("the file has a second root element"));
            }
            None => self.root = Some(element),
        }
        Ok(())
    }

    fn finish(self, file: &Origin) -> Result<Element> {
        if let Some(element) = self.unclosed.last() {
            let message = format!("the file ends before <{}> is closed", element.name);
            return Err(element.origin.error(message));
        }
        self.root
            .ok_or_else(|| file.at_line(1).error("the file holds no XML element"))
    }
}

fn plain(escaped: &str, origin: impl Fn() -> Origin) -> Result<String> {
    unescape(escaped).map(Into::into).map_err(|cause| {
        let error = origin().error(format!("an `&` cannot be read: {cause}"));
        error.with_help("write `&amp;` for `&`; entities of a DOCTYPE are not expanded")
    })
}

/// Makes `text` safe between tags. Characters that XML cannot hold become U+FFFD.
pub fn escape(text: &str) -> String {
    without_forbidden(&quick_xml::escape::partial_escape(text))
}

/// `text` with U+FFFD for each character that XML cannot hold, not even as a reference.
pub fn without_forbidden(text: &str) -> String {
    let forbidden =
        |c: char| (c < ' ' && !matches!(c, '\n' | '\t')) || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(forbidden, "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Element> {
        Element::parse(text, &Origin::default())
    }

    #[test]
    fn markup_in_values_survives_a_round_trip() {
        let element = Element::new("a")
            .with("n", "<\"x\" & y>\nz")
            .holding([Element::new("b").saying("1 < 2 & 3")]);
        assert_eq!(parse(&element.to_document()).unwrap(), element);
    }

    #[test]
    fn errors_name_their_line() {
        assert_eq!(
            parse("<a>\n<b>\n</a>").unwrap_err().origin().line(),
            Some(3)
        );
        assert_eq!(parse("<a>\n<b>").unwrap_err().origin().line(), Some(2));
    }

    #[test]
    fn entities_are_not_expanded_and_deep_nesting_is_refused() {
        assert!(
            parse("<!DOCTYPE a [<!ENTITY e \"x\">]><a>&e;</a>")
                .unwrap_err()
                .help()
                .is_some()
        );
        assert!(
            parse(&"<a>".repeat(100_000))
                .unwrap_err()
                .message()
                .contains("nested")
        );
    }
}
