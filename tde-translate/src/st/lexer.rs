//! Splits Structured Text into tokens. Keywords are left as words, since names may be keywords.

use super::{Flaw, Literal, Position};
use crate::base::duration::parse_duration;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Word(String),
    Literal(Literal),
    Symbol(&'static str),
    End,
}

/// Each spelling with the symbol that it stands for. Longer ones come before their prefixes.
const SYMBOLS: &[(&str, &str)] = &[
    (":=", ":="),
    ("=>", "=>"),
    ("<=", "<="),
    (">=", ">="),
    ("<>", "<>"),
    ("!=", "<>"),
    ("==", "="),
    ("**", "**"),
    ("&&", "&"),
    ("||", "|"),
    ("..", ".."),
    ("<", "<"),
    (">", ">"),
    ("=", "="),
    ("+", "+"),
    ("-", "-"),
    ("*", "*"),
    ("/", "/"),
    ("&", "&"),
    ("|", "|"),
    ("!", "!"),
    ("(", "("),
    (")", ")"),
    ("[", "["),
    ("]", "]"),
    (",", ","),
    (";", ";"),
    (":", ":"),
    (".", "."),
    ("%", "%"),
];

/// About 146 years. Blocks use such times for "never", so they need not be whole milliseconds.
pub(crate) const NEVER_MILLISECONDS: i128 = (1 << 62) / 1_000_000;

/// About 292 years, the most that FORTE's 64 bits of nanoseconds hold.
pub(crate) const LONGEST_MILLISECONDS: i128 = i64::MAX as i128 / 1_000_000;

fn in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn span(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|letter| !belongs(letter)).unwrap_or(text.len())
}

pub(super) fn tokens(text: &str) -> Result<Vec<(Token, Position)>, Flaw> {
    let mut rest = text;
    let mut at = Position { line: 1, column: 1 };
    let mut tokens = Vec::new();
    while !rest.is_empty() {
        let (token, length) = next(rest).map_err(|message| at.flaw(message))?;
        tokens.extend(token.map(|token| (token, at)));
        for letter in rest[..length].chars() {
            at = if letter == '\n' {
                Position {
                    line: at.line + 1,
                    column: 1,
                }
            } else {
                Position {
                    column: at.column + 1,
                    ..at
                }
            };
        }
        rest = &rest[length..];
    }
    tokens.push((Token::End, at));
    Ok(tokens)
}

/// The first token, or none for space and comments, with its length.
fn next(text: &str) -> Result<(Option<Token>, usize), String> {
    let first = text.chars().next().unwrap_or(' ');
    if let Some((open, close)) = [("(*", "*)"), ("/*", "*/"), ("{", "}")]
        .into_iter()
        .find(|(open, _)| text.starts_with(open))
    {
        let end = text[open.len()..]
            .find(close)
            .ok_or("this comment is never closed")?;
        return Ok((None, open.len() + end + close.len()));
    }
    let (token, length) = match first {
        _ if text.starts_with("//") => return Ok((None, span(text, |letter| letter != '\n'))),
        _ if first.is_whitespace() => return Ok((None, span(text, char::is_whitespace))),
        '\'' | '"' => (
            Token::Literal(Literal::Other("a STRING".into())),
            string(text)?,
        ),
        '0'..='9' => number(text).map(|(literal, length)| (Token::Literal(literal), length))?,
        _ if in_word(first) => word(text)?,
        _ => {
            let (spelling, symbol) = SYMBOLS
                .iter()
                .find(|(spelling, _)| text.starts_with(spelling))
                .ok_or(format!("`{first}` has no meaning here"))?;
            (Token::Symbol(symbol), spelling.len())
        }
    };
    Ok((Some(token), length))
}

fn string(text: &str) -> Result<usize, String> {
    let mut letters = text.char_indices();
    let quote = letters.next().map(|(_, quote)| quote);
    while let Some((at, letter)) = letters.next() {
        match letter {
            '$' => _ = letters.next(),
            _ if Some(letter) == quote => return Ok(at + 1),
            _ => {}
        }
    }
    Err("this string is never closed".into())
}

fn number(text: &str) -> Result<(Literal, usize), String> {
    let is_digit = |letter: char| letter.is_ascii_digit() || letter == '_';
    let (digits, tail) = text.split_at(span(text, is_digit));
    let (radix, digits, length) = match tail.strip_prefix('#') {
        Some(based) => {
            let radix = digits
                .parse()
                .ok()
                .filter(|radix| [2, 8, 10, 16].contains(radix))
                .ok_or("the base must be 2, 8 or 16")?;
            (
                radix,
                &based[..span(based, in_word)],
                digits.len() + 1 + span(based, in_word),
            )
        }
        None => {
            let fraction = tail
                .strip_prefix('.')
                .map_or(0, |rest| span(rest, is_digit));
            let mantissa = digits.len() + fraction + usize::from(fraction > 0);
            let exponent = text[mantissa..]
                .strip_prefix(['e', 'E'])
                .map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
            let end = exponent
                .filter(|rest| span(rest, is_digit) > 0)
                .map_or(mantissa, |rest| {
                    text.len() - rest.len() + span(rest, is_digit)
                });
            if end > digits.len() {
                return Ok((Literal::Other("a REAL number".into()), end));
            }
            (10, digits, digits.len())
        }
    };
    let value = u64::from_str_radix(&digits.replace('_', ""), radix)
        .map_err(|_| format!("`{}` is not a number of at most 64 bits", &text[..length]))?;
    Ok((Literal::Integer(value.into(), None), length))
}

fn word(text: &str) -> Result<(Token, usize), String> {
    let mut length = span(text, in_word);
    while let Some(rest) = text[length..].strip_prefix("::") {
        length += 2 + span(rest, in_word);
    }
    let name = text[..length].to_uppercase();
    let Some(value) = text[length..].strip_prefix('#') else {
        let boolean = ["FALSE", "TRUE"]
            .iter()
            .position(|word| *word == name)
            .map(|value| Token::Literal(Literal::Boolean(value == 1)));
        return Ok((
            boolean.unwrap_or_else(|| Token::Word(text[..length].to_owned())),
            length,
        ));
    };
    let (sign, unsigned) = value
        .strip_prefix('-')
        .map_or((1, value.strip_prefix('+').unwrap_or(value)), |rest| {
            (-1, rest)
        });
    let (literal, tail) = match (name.as_str(), unsigned.chars().next().unwrap_or(' ')) {
        ("T" | "TIME" | "LT" | "LTIME", _) => {
            let end = span(unsigned, |letter| in_word(letter) || letter == '.');
            let time = parse_duration(&unsigned[..end])
                .ok_or(format!("`{}` is not a duration", &unsigned[..end]))?;
            let exact = time.subsec_nanos() % 1_000_000 == 0
                || time.as_millis() as i128 >= NEVER_MILLISECONDS;
            (
                if time.as_millis() as i128 > LONGEST_MILLISECONDS {
                    Literal::Other("a TIME of more than 292 years".into())
                } else if exact {
                    Literal::Milliseconds(sign * time.as_millis() as i128)
                } else {
                    Literal::Other("a TIME finer than 1 ms".into())
                },
                end,
            )
        }
        (
            "D" | "DATE" | "LD" | "LDATE" | "TOD" | "LTOD" | "TIME_OF_DAY" | "DT" | "LDT"
            | "DATE_AND_TIME",
            _,
        ) => (
            Literal::Other("a date or a time of day".into()),
            span(unsigned, |letter| {
                letter.is_ascii_digit() || "-:._".contains(letter)
            }),
        ),
        (_, '\'' | '"') => (Literal::Other("a STRING".into()), string(unsigned)?),
        (_, '0'..='9') => match number(unsigned)? {
            (Literal::Integer(value, _), end) => (Literal::Integer(sign * value, Some(name)), end),
            other => other,
        },
        _ => match (
            name.as_str(),
            unsigned[..span(unsigned, in_word)].to_uppercase().as_str(),
        ) {
            ("BOOL", value @ ("TRUE" | "FALSE")) => {
                (Literal::Boolean(value == "TRUE"), value.len())
            }
            _ => (
                Literal::Other(format!("a value of the type {name}")),
                span(unsigned, in_word),
            ),
        },
    };
    Ok((Token::Literal(literal), text.len() - unsigned.len() + tail))
}
