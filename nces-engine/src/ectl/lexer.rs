//! Splits a formula into tokens.

use super::syntax::Relation;
use crate::files::parse_integer;
use crate::{Error, Origin, Result};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(u64),
    Name(String),
    /// One of the grammar's letters: `E A X F G U B T P m u p t`.
    Letter(char),
    Constant(bool),
    Deadlock,
    Infinity,
    Not,
    And,
    Or,
    Implies,
    Equivalent,
    Relation(Relation),
    /// One of `( ) [ ] , + .`
    Mark(char),
    Define,
    End,
}

/// Longer spellings stand before their prefixes.
const SYMBOLS: &[(&str, Token)] = &[
    ("<->", Token::Equivalent),
    ("->", Token::Implies),
    (":=", Token::Define),
    ("<=", Token::Relation(Relation::AtMost)),
    (">=", Token::Relation(Relation::AtLeast)),
    ("<>", Token::Relation(Relation::Unequal)),
    ("!=", Token::Relation(Relation::Unequal)),
    ("==", Token::Relation(Relation::Equal)),
    ("&&", Token::And),
    ("||", Token::Or),
    ("#", Token::Relation(Relation::Unequal)),
    ("<", Token::Relation(Relation::Less)),
    (">", Token::Relation(Relation::Greater)),
    ("=", Token::Relation(Relation::Equal)),
    ("-", Token::Not),
    ("!", Token::Not),
    ("~", Token::Not),
    ("&", Token::And),
    ("^", Token::And),
    ("|", Token::Or),
    ("∞", Token::Infinity),
];

/// The spellings of other logics, each with its remedy.
const MISTAKES: &[(&str, &str)] = &[
    ("<=>", "write `<->` for \"if and only if\""),
    ("==>", "write `->` for \"implies\""),
    ("=>", "write `->` for \"implies\", or `>=` for \"at least\""),
    ("=<", "write `<=` for \"at most\""),
];

const WORDS: &[(&str, Token)] = &[
    ("DEADLOCK", Token::Deadlock),
    ("EQUIV", Token::Equivalent),
    ("FALSE", Token::Constant(false)),
    ("IMPL", Token::Implies),
    ("TRUE", Token::Constant(true)),
    ("NOT", Token::Not),
    ("AND", Token::And),
    ("OR", Token::Or),
    ("OO", Token::Infinity),
];

/// Each token with its column. A word that `is_name` accepts is a name, unless the grammar needs it.
pub(super) fn tokens(
    text: &str,
    origin: &Origin,
    is_name: impl Fn(&str) -> bool,
) -> Result<Vec<(Token, usize)>> {
    let mut tokens = Vec::new();
    let mut rest = text;
    let mut column = 1;

    while let Some(first) = rest.chars().next() {
        let (found, length) = read_start(rest, first, &is_name)
            .map_err(|error| error.or_at(&origin.at_column(column)))?;
        tokens.extend(found.into_iter().map(|token| (token, column)));
        column += rest[..length].chars().count();
        rest = &rest[length..];
    }

    tokens.push((Token::End, column));
    Ok(tokens)
}

/// The tokens of the word or symbol that `text` starts with, and its length in bytes.
fn read_start(
    text: &str,
    first: char,
    is_name: impl Fn(&str) -> bool,
) -> Result<(Vec<Token>, usize)> {
    if first.is_whitespace() {
        return Ok((Vec::new(), first.len_utf8()));
    }
    if first == '"' || first == '\'' {
        let Some((name, _)) = text[1..].split_once(first) else {
            return Err(Error::new("this quote is never closed"));
        };
        return Ok((vec![Token::Name(name.to_owned())], name.len() + 2));
    }

    if let Some((symbol, help)) = MISTAKES.iter().find(|(it, _)| text.starts_with(it)) {
        return Err(Error::new(format!("`{symbol}` has no meaning in a formula")).with_help(*help));
    }
    if let Some((symbol, token)) = SYMBOLS.iter().find(|(it, _)| text.starts_with(it)) {
        return Ok((vec![token.clone()], symbol.len()));
    }
    if "()[],+.".contains(first) {
        return Ok((vec![Token::Mark(first)], 1));
    }

    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    if !in_word(first) {
        return Err(Error::new(format!("`{first}` has no meaning in a formula")));
    }
    let end = text
        .find(|c| !(in_word(c) || c == '.'))
        .unwrap_or(text.len());
    let word = text[..end].trim_end_matches('.');
    let found = match parse_integer::<u64>(word) {
        Some(number) if number < 1 << 62 => vec![Token::Number(number)],
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) => {
            return Err(Error::new(format!("the number {word} is too large")));
        }
        _ => read_word(word, is_name),
    };
    Ok((found, word.len()))
}

fn read_word(word: &str, is_name: impl Fn(&str) -> bool) -> Vec<Token> {
    let path_operator = |pair: &[u8]| {
        matches!(
            pair.to_ascii_uppercase().as_slice(),
            [b'E' | b'A', b'X' | b'F' | b'G']
        )
    };
    let is_operators = word.as_bytes().chunks(2).all(path_operator);

    // Even a node of that name does not take `T`, `p1` or `AGEF` from the grammar.
    let as_written = split_keywords(word);
    let reserved = match as_written.as_deref() {
        Some([_] | [Token::Letter('p' | 't'), Token::Number(_)]) => true,
        Some(_) => is_operators,
        None => false,
    };
    let name = || vec![Token::Name(word.to_owned())];
    if !reserved && is_name(word) {
        return name();
    }

    let other_case = || match word {
        "M" => Some(vec![Token::Letter('m')]),
        _ if is_operators || word.len() == 1 => split_keywords(&word.to_ascii_uppercase()),
        _ => None,
    };
    as_written.or_else(other_case).unwrap_or_else(name)
}

/// The grammar needs no spaces: `AGEFp1` is five letters and a number.
fn split_keywords(mut word: &str) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    while let Some(first) = word.chars().next() {
        let starts_with = |keyword: &str| {
            word.get(..keyword.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(keyword))
        };
        let digits = word.bytes().take_while(u8::is_ascii_digit).count();
        let keyword = WORDS.iter().find(|(keyword, _)| starts_with(keyword));

        let (token, length) = match (keyword, first) {
            (Some((keyword, token)), _) => (token.clone(), keyword.len()),
            (_, '0'..='9') => (
                Token::Number(word[..digits].parse::<u32>().ok()?.into()),
                digits,
            ),
            (_, 'V' | 'v') => (Token::Or, 1),
            (_, 'o') => (Token::Infinity, 1),
            _ if "EAXFGUBTPmupt".contains(first) => (Token::Letter(first), 1),
            _ => return None,
        };
        tokens.push(token);
        word = &word[length..];
    }
    Some(tokens)
}
