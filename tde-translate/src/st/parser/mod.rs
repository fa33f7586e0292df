//! Recursive descent over Structured Text.

use super::lexer::{Token, tokens};
use super::{
    Algorithm, Expression, Flaw, ForLoop, Form, Label, Literal, Operator, Position, Statement,
    Temporary, TypeName,
};

type Parsed<T> = Result<T, Flaw>;

/// 125 levels of statements and brackets, beside the innermost assignment and its expression.
const MAX_DEPTH: usize = (125 + 2) * NESTING_COST;
const NESTING_COST: usize = 8;
/// The most operators of which each takes the result of the one before.
const MAX_CHAIN: usize = 1_000;

/// From the loosest binding to the tightest.
const OPERATORS: [&[(&str, Operator)]; 8] = [
    &[("OR", Operator::Or), ("|", Operator::Or)],
    &[("XOR", Operator::Xor)],
    &[("AND", Operator::And), ("&", Operator::And)],
    &[("=", Operator::Equal), ("<>", Operator::Unequal)],
    &[
        ("<", Operator::Less),
        ("<=", Operator::AtMost),
        (">", Operator::Greater),
        (">=", Operator::AtLeast),
    ],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[
        ("*", Operator::Multiply),
        ("/", Operator::Divide),
        ("MOD", Operator::Modulo),
    ],
    &[("**", Operator::Power)],
];

const CLOSERS: [&str; 9] = [
    "ELSE",
    "ELSIF",
    "END_IF",
    "END_CASE",
    "END_FOR",
    "END_WHILE",
    "UNTIL",
    "END_REPEAT",
    "END_ALGORITHM",
];

pub(crate) fn parse_algorithm(text: &str) -> Parsed<Algorithm> {
    whole(text, Parser::algorithm)
}

pub(crate) fn parse_expression(text: &str) -> Parsed<Expression> {
    whole(text, Parser::expression)
}

pub(crate) fn parse_type(text: &str) -> Parsed<TypeName> {
    whole(text, Parser::type_name)
}

fn whole<T>(text: &str, parse: fn(&mut Parser) -> Parsed<T>) -> Parsed<T> {
    let mut parser = Parser {
        tokens: tokens(text)?,
        next: 0,
        depth: 0,
        chain: 0,
    };
    let parsed = parse(&mut parser)?;
    if parser.peek(0) == &Token::End {
        Ok(parsed)
    } else {
        Err(parser.expected("the end of the text"))
    }
}

struct Parser {
    tokens: Vec<(Token, Position)>,
    next: usize,
    depth: usize,
    /// The longest chain of operators in the operand that is being read.
    chain: usize,
}

impl Parser {
    fn peek(&self, ahead: usize) -> &Token {
        self.tokens
            .get(self.next + ahead)
            .map_or(&Token::End, |(token, _)| token)
    }

    fn position(&self) -> Position {
        self.tokens[self.next.min(self.tokens.len() - 1)].1
    }

    fn is_at(&self, ahead: usize, spelling: &str) -> bool {
        match self.peek(ahead) {
            Token::Word(word) => word.eq_ignore_ascii_case(spelling),
            Token::Symbol(symbol) => *symbol == spelling,
            Token::Literal(_) | Token::End => false,
        }
    }

    fn eat(&mut self, spelling: &str) -> bool {
        let found = self.is_at(0, spelling);
        self.next += usize::from(found);
        found
    }

    /// At the start of a statement, a keyword before `:=` is a variable's name.
    fn eat_keyword(&mut self, keyword: &str) -> bool {
        !self.is_at(1, ":=") && self.eat(keyword)
    }

    fn expected(&self, what: &str) -> Flaw {
        let found = match self.peek(0) {
            Token::Word(word) => format!("`{word}`"),
            Token::Symbol(symbol) => format!("`{symbol}`"),
            Token::Literal(_) => "a literal".into(),
            Token::End => "the end of the text".into(),
        };
        self.position()
            .flaw(format!("expected {what}, but found {found}"))
    }

    fn expect(&mut self, spelling: &str) -> Parsed<()> {
        if self.eat(spelling) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{spelling}`")))
        }
    }

    fn word(&mut self) -> Parsed<String> {
        let Token::Word(word) = self.peek(0).clone() else {
            return Err(self.expected("a name"));
        };
        self.next += 1;
        Ok(word)
    }

    fn deepen(&mut self, cost: usize) -> Parsed<()> {
        self.depth += cost;
        if self.depth > MAX_DEPTH {
            Err(self
                .position()
                .flaw("the text is nested more than 125 deep"))
        } else {
            Ok(())
        }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let parsed = self.deepen(NESTING_COST).and_then(|()| parse(self));
        self.depth = depth;
        parsed
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn algorithm(&mut self) -> Parsed<Algorithm> {
        if self.eat_keyword("ALGORITHM") {
            self.word()?;
            let _ = self.eat("IN") && self.eat("ST") && self.eat(":");
        }
        let mut temporaries = Vec::new();
        while self.eat(";")
            || self.is_at(0, "VAR_TEMP")
            || self.is_at(0, "VAR") && !self.is_at(1, ":=")
        {
            if self.eat("VAR_TEMP") || self.eat_keyword("VAR") {
                self.eat("CONSTANT");
                self.declarations(&mut temporaries)?;
            }
        }
        let body = self.statements(false)?;
        let _ = self.eat("END_ALGORITHM") && self.eat(";");
        Ok(Algorithm { temporaries, body })
    }

    fn declarations(&mut self, temporaries: &mut Vec<Temporary>) -> Parsed<()> {
        while !self.eat("END_VAR") {
            let at = self.position();
            let names = self.list(Self::word)?;
            self.expect(":")?;
            let type_name = self.type_name()?;
            let initial = self.eat(":=").then(|| self.expression()).transpose()?;
            self.expect(";")?;
            temporaries.extend(names.into_iter().map(|name| Temporary {
                at,
                name,
                type_name: type_name.clone(),
                initial: initial.clone(),
            }));
        }
        Ok(())
    }

    fn type_name(&mut self) -> Parsed<TypeName> {
        let mut dimensions = Vec::new();
        while self.eat("ARRAY") {
            self.deepen(NESTING_COST)?;
            self.expect("[")?;
            dimensions.extend(self.list(|parser| {
                parser.deepen(1)?;
                let low = parser.expression()?;
                parser
                    .expect("..")
                    .and_then(|()| Ok((low, parser.expression()?)))
            })?);
            self.expect("]")?;
            self.expect("OF")?;
        }
        let name = self.word()?;
        // The length of a string.
        if self.eat("[") {
            self.expression()?;
            self.expect("]")?;
        }
        self.depth = 0;
        Ok(TypeName { name, dimensions })
    }

    fn statements(&mut self, in_case: bool) -> Parsed<Vec<Statement>> {
        let mut statements = Vec::new();
        loop {
            while self.eat(";") {}
            let closes =
                self.peek(0) == &Token::End || CLOSERS.iter().any(|closer| self.is_at(0, closer));
            if closes || in_case && self.is_at_label() {
                return Ok(statements);
            }
            statements.push(self.nested(Self::statement)?);
        }
    }

    fn is_at_label(&mut self) -> bool {
        let start = self.next;
        let found = self.labels().is_ok();
        self.next = start;
        found
    }

    fn labels(&mut self) -> Parsed<Vec<Label>> {
        let labels = self.list(|parser| {
            Ok((
                parser.expression()?,
                parser.eat("..").then(|| parser.expression()).transpose()?,
            ))
        })?;
        self.expect(":").map(|()| labels)
    }

    fn body_until(&mut self, closer: &str) -> Parsed<Vec<Statement>> {
        let body = self.statements(false)?;
        self.expect(closer).map(|()| body)
    }

    fn expression_then(&mut self, spelling: &str) -> Parsed<Expression> {
        let expression = self.expression()?;
        self.expect(spelling).map(|()| expression)
    }

    fn otherwise(&mut self, closer: &str) -> Parsed<Vec<Statement>> {
        if self.eat("ELSE") {
            self.body_until(closer)
        } else {
            self.expect(closer).map(|()| Vec::new())
        }
    }

    fn statement(&mut self) -> Parsed<Statement> {
        let at = self.position();
        Ok(if self.eat_keyword("IF") {
            let mut branches = Vec::new();
            while branches.is_empty() || self.eat("ELSIF") {
                branches.push((self.expression_then("THEN")?, self.statements(false)?));
            }
            Statement::If(branches, self.otherwise("END_IF")?)
        } else if self.eat_keyword("CASE") {
            let selector = self.expression_then("OF")?;
            let mut branches = Vec::new();
            while !self.is_at(0, "ELSE") && !self.is_at(0, "END_CASE") {
                branches.push((self.labels()?, self.statements(true)?));
            }
            Statement::Case(selector, branches, self.otherwise("END_CASE")?)
        } else if self.eat_keyword("FOR") {
            let counter = self.variable_then_assign()?;
            let from = self.expression_then("TO")?;
            let to = self.expression()?;
            let by = self.eat("BY").then(|| self.expression()).transpose()?;
            self.expect("DO")?;
            Statement::For(Box::new(ForLoop {
                counter,
                from,
                to,
                by,
                body: self.body_until("END_FOR")?,
            }))
        } else if self.eat_keyword("WHILE") {
            Statement::While(self.expression_then("DO")?, self.body_until("END_WHILE")?)
        } else if self.eat_keyword("REPEAT") {
            let body = self.body_until("UNTIL")?;
            let condition = self.expression()?;
            self.eat(";");
            self.expect("END_REPEAT")
                .map(|()| Statement::Repeat(body, condition))?
        } else if self.eat_keyword("EXIT") {
            Statement::Exit(at)
        } else if self.eat_keyword("CONTINUE") {
            Statement::Continue(at)
        } else if self.eat_keyword("RETURN") {
            Statement::Return
        } else {
            let assignment = Statement::Assign(self.variable_then_assign()?, self.expression()?);
            // Tools forgive a missing semicolon at the very end.
            if self.peek(0) != &Token::End && !CLOSERS.iter().any(|closer| self.is_at(0, closer)) {
                self.expect(";")?;
            }
            assignment
        })
    }

    fn variable_then_assign(&mut self) -> Parsed<Expression> {
        if !matches!(self.peek(0), Token::Word(_)) {
            return Err(self.expected("a statement"));
        }
        let variable = self.nested(Self::postfix)?;
        if let Form::Call(name, _) = &variable.form {
            return Err(variable.at.flaw(format!(
                "the call of `{name}` as a statement is not supported"
            )));
        }
        self.expect(":=").map(|()| variable)
    }

    fn expression(&mut self) -> Parsed<Expression> {
        self.nested(|parser| parser.binary(0))
    }

    /// Precedence climbing over the operators from level `least` on.
    fn binary(&mut self, least: usize) -> Parsed<Expression> {
        let chain_beside = std::mem::take(&mut self.chain);
        let mut left = self.unary()?;
        loop {
            let mut levels = OPERATORS
                .iter()
                .enumerate()
                .skip(least)
                .flat_map(|(level, spellings)| spellings.iter().map(move |it| (level, it)));
            let Some((level, &(_, operator))) =
                levels.find(|(_, (spelling, _))| self.is_at(0, spelling))
            else {
                break;
            };
            let at = self.position();
            self.next += 1;
            left = Expression {
                at,
                form: Form::Binary(operator, Box::new(left), Box::new(self.binary(level + 1)?)),
            };
            self.chain += 1;
            if self.chain > MAX_CHAIN {
                return Err(at.flaw(format!(
                    "more than {MAX_CHAIN} operators are chained or nested here"
                )));
            }
        }
        self.chain = self.chain.max(chain_beside);
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<Expression> {
        let at = self.position();
        let wrap = if self.eat("NOT") || self.eat("!") {
            Form::Not
        } else if self.eat("-") {
            Form::Negate
        } else {
            self.eat("+");
            return self.postfix();
        };
        Ok(Expression {
            at,
            form: wrap(Box::new(self.nested(Self::unary)?)),
        })
    }

    fn postfix(&mut self) -> Parsed<Expression> {
        let depth = self.depth;
        let at = self.position();
        let mut base = Expression {
            at,
            form: self.primary()?,
        };
        while self.is_at(0, ".") || self.is_at(0, "[") {
            self.deepen(NESTING_COST)?;
            if self.eat(".") {
                base = Expression {
                    at,
                    form: self.member(base)?,
                };
                continue;
            }
            self.next += 1;
            for index in self.list(|parser| parser.deepen(1).and_then(|()| parser.expression()))? {
                base = Expression {
                    at,
                    form: Form::Index(Box::new(base), Box::new(index)),
                };
            }
            self.expect("]")?;
        }
        self.depth = depth;
        Ok(base)
    }

    fn member(&mut self, base: Expression) -> Parsed<Form> {
        let partial = self.eat("%");
        let at = self.position();
        let part = match self.peek(0).clone() {
            Token::Literal(Literal::Integer(bit, None)) => {
                u32::try_from(bit).ok().map(|bit| (1, bit))
            }
            Token::Word(word) if partial => [("X", 1), ("B", 8), ("W", 16), ("D", 32), ("L", 64)]
                .into_iter()
                .find_map(|(prefix, size)| {
                    Some((
                        size,
                        word.to_uppercase().strip_prefix(prefix)?.parse().ok()?,
                    ))
                }),
            _ => return Ok(Form::Member(Box::new(base), self.word()?)),
        };
        self.next += 1;
        part.map(|(size, number)| Form::Part(Box::new(base), size, number))
            .ok_or_else(|| at.flaw("expected a part such as %X3 or %B1"))
    }

    /// A name, if `:=` follows it.
    fn formal_name(&mut self) -> Parsed<Option<String>> {
        self.is_at(1, ":=")
            .then(|| {
                self.word()
                    .and_then(|name| self.expect(":=").map(|()| name))
            })
            .transpose()
    }

    fn primary(&mut self) -> Parsed<Form> {
        if let Token::Literal(literal) = self.peek(0).clone() {
            self.next += 1;
            return Ok(Form::Literal(literal));
        }
        let (form, closer) = if self.eat("[") {
            (Form::Array(self.list(Self::array_item)?), "]")
        } else if self.is_at(0, "(") && self.is_at(2, ":=") {
            self.next += 1;
            (Form::Structure(self.list(Self::member_value)?), ")")
        } else if self.eat("(") {
            (self.expression()?.form, ")")
        } else {
            let is_operator = ["AND", "OR", "XOR", "THEN"]
                .iter()
                .any(|word| self.is_at(0, word))
                && !self.is_at(1, "(");
            if is_operator || !matches!(self.peek(0), Token::Word(_)) {
                return Err(self.expected("a value"));
            }
            let name = self.word()?;
            if !self.eat("(") {
                return Ok(Form::Name(name));
            }
            let arguments = if self.is_at(0, ")") {
                Vec::new()
            } else {
                self.list(|parser| Ok((parser.formal_name()?, parser.expression()?)))?
            };
            (Form::Call(name, arguments), ")")
        };
        self.expect(closer).map(|()| form)
    }

    fn member_value(&mut self) -> Parsed<(String, Expression)> {
        let name = self
            .formal_name()?
            .ok_or_else(|| self.expected("the name of a member and `:=`"))?;
        Ok((name, self.expression()?))
    }

    fn array_item(&mut self) -> Parsed<(usize, Expression)> {
        match self.peek(0).clone() {
            Token::Literal(Literal::Integer(count, None)) if self.is_at(1, "(") => {
                self.next += 2;
                Ok((
                    usize::try_from(count).unwrap_or(usize::MAX),
                    self.expression_then(")")?,
                ))
            }
            _ => Ok((1, self.expression()?)),
        }
    }
}
