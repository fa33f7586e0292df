//! Splits a formula into tokens.

use super::syntax::Relation;
use crate::{Origin, Result};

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
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    let (mut rest, mut column) = (text, 1);
    while let Some(first) = rest.chars().next() {
        let mut push = |token| tokens.push((token, column));
        let length = if first.is_whitespace() {
            first.len_utf8()
        } else if first == '"' || first == '\'' {
            let unclosed = || origin.at_column(column).error("this quote is never closed");
            let name = rest[1..].split_once(first).ok_or_else(unclosed)?.0;
            push(Token::Name(name.to_owned()));
            name.len() + 2
        } else if let Some((symbol, help)) =
            MISTAKES.iter().find(|(symbol, _)| rest.starts_with(symbol))
        {
            let error = origin
                .at_column(column)
                .error(format!("`{symbol}` has no meaning in a formula"));
            return Err(error.with_help(*help));
        } else if let Some((symbol, token)) =
            SYMBOLS.iter().find(|(symbol, _)| rest.starts_with(symbol))
        {
            push(token.clone());
            symbol.len()
        } else if "()[],+.".contains(first) {
            push(Token::Mark(first));
            1
        } else if in_word(first) {
            let word = rest
                .split(|c| !(in_word(c) || c == '.'))
                .next()
                .unwrap_or(rest)
                .trim_end_matches('.');
            let too_large = || {
                origin
                    .at_column(column)
                    .error(format!("the number {word} is too large"))
            };
            match crate::files::parse_integer::<u64>(word) {
                Some(number) if number < 1 << 62 => push(Token::Number(number)),
                _ if word.bytes().all(|byte| byte.is_ascii_digit()) => return Err(too_large()),
                _ => read_word(word, &is_name).into_iter().for_each(push),
            }
            word.len()
        } else {
            return Err(origin
                .at_column(column)
                .error(format!("`{first}` has no meaning in a formula")));
        };
        column += rest[..length].chars().count();
        rest = &rest[length..];
    }
    tokens.push((Token::End, column));
    Ok(tokens)
}

fn read_word(word: &str, is_name: impl Fn(&str) -> bool) -> Vec<Token> {
    let path_operator = |pair: &[u8]| {
        matches!(
            pair.to_ascii_uppercase().as_slice(),
            [b'E' | b'A', b'X' | b'F' | b'G']
        )
    };
    let is_operators = word.as_bytes().chunks(2).all(path_operator);
    let as_written = split_keywords(word);
    let reserved = match as_written.as_deref() {
        Some([_] | [Token::Letter('p' | 't'), Token::Number(_)]) => true,
        Some(_) => is_operators,
        None => false,
    };
    let other_case = || match word {
        "M" => Some(vec![Token::Letter('m')]),
        _ if is_operators || word.len() == 1 => split_keywords(&word.to_ascii_uppercase()),
        _ => None,
    };
    let keywords = if reserved || !is_name(word) {
        as_written.or_else(other_case)
    } else {
        None
    };
    keywords.unwrap_or_else(|| vec![Token::Name(word.to_owned())])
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
        let (token, length) = match (
            WORDS.iter().find(|(keyword, _)| starts_with(keyword)),
            first,
        ) {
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
