//! Recursive descent over SESA's formula grammar.

use rustc_hash::FxHashMap;

use super::lexer::{Token, tokens};
use super::scope::{Definition, Scope};
use super::syntax::{
    Atom, Comparison, Logic, Quantifier, Relation, StateFormula, StepFormula, Temporal, Term,
};
use crate::{Error, Interval, Origin, PlaceId, Result, Time};

const MAX_NESTING: usize = 250;
const MAX_TOKENS: usize = 2_000_000;

impl Scope<'_> {
    /// Reads a formula, or a definition `P1 := formula`, which gives `None`.
    pub fn parse(&mut self, text: &str, origin: &Origin) -> Result<Option<StateFormula>> {
        let tokens = tokens(text, origin, |word| self.has_node(word))?;
        let mut parser = Parser {
            scope: self,
            size: tokens.len(),
            tokens,
            at: 0,
            depth: 0,
            deepest: 0,
            origin,
        };

        let mut defined = None;
        if parser.peek_at(2) == &Token::Define && parser.eat(&Token::Letter('P')) {
            defined = Some(parser.node()?.key());
            parser.at += 1;
        }

        let formula = parser.logic(Parser::state_atom)?;
        parser.expect(&Token::End, "an operator or the end of the formula")?;

        let size = parser.size;
        let depth = parser.deepest;
        let Some(name) = defined else {
            return Ok(Some(formula));
        };
        self.predicates.insert(
            name,
            Definition {
                formula,
                size,
                depth,
            },
        );
        Ok(None)
    }
}

enum Node {
    Number(u64),
    Name(String),
}

impl Node {
    fn key(self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Name(name) => name,
        }
    }
}

struct Parser<'a> {
    scope: &'a Scope<'a>,
    tokens: Vec<(Token, usize)>,
    at: usize,
    depth: usize,
    deepest: usize,
    /// The tokens, with those of the defined predicates that were used.
    size: usize,
    origin: &'a Origin,
}

type AtomParser<'a, A> = fn(&mut Parser<'a>) -> Result<Logic<A>>;

impl<'a> Parser<'a> {
    fn peek_at(&self, ahead: usize) -> &Token {
        self.tokens
            .get(self.at + ahead)
            .map_or(&Token::End, |(token, _)| token)
    }

    fn peek(&self) -> &Token {
        self.peek_at(0)
    }

    fn eat(&mut self, token: &Token) -> bool {
        let found = self.peek() == token;
        self.at += usize::from(found);
        found
    }

    fn error_at(&self, at: usize, message: String) -> Error {
        self.origin
            .at_column(self.tokens[at.min(self.tokens.len() - 1)].1)
            .error(message)
    }

    fn expected(&self, what: &str) -> Error {
        let found = if self.peek() == &Token::End {
            ", but the formula ends"
        } else {
            " here"
        };
        self.error_at(self.at, format!("expected {what}{found}"))
    }

    fn expect(&mut self, token: &Token, what: &str) -> Result<()> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.expected(what))
        }
    }

    fn reach(&mut self, depth: usize) -> Result<()> {
        self.deepest = self.deepest.max(depth);
        // The innermost atom is at a depth of its own, but nests nothing.
        if depth > MAX_NESTING + 1 || self.size > MAX_TOKENS {
            let message = format!(
                "the formula is nested more than {MAX_NESTING} deep, or has more than {MAX_TOKENS} symbols"
            );
            return Err(self.error_at(self.at, message));
        }
        Ok(())
    }

    fn logic<A>(&mut self, atom: AtomParser<'a, A>) -> Result<Logic<A>> {
        let premise = self.chain(0, atom)?;
        if !self.eat(&Token::Implies) {
            return Ok(premise);
        }

        let conclusion = self.chain(0, atom)?;
        if self.peek() == &Token::Implies {
            return Err(self.error_at(self.at, "a chain of implications needs brackets".into()));
        }
        Ok(Logic::Or(vec![premise.negated(), conclusion]))
    }

    /// Equivalences of disjunctions of conjunctions, by `level`.
    fn chain<A>(&mut self, level: usize, atom: AtomParser<'a, A>) -> Result<Logic<A>> {
        let (operator, join): (_, fn(_) -> _) = match level {
            0 => (Token::Equivalent, Logic::Equivalent),
            1 => (Token::Or, Logic::Or),
            2 => (Token::And, Logic::And),
            _ => return self.factor(atom),
        };

        let mut parts = vec![self.chain(level + 1, atom)?];
        while self.eat(&operator) {
            parts.push(self.chain(level + 1, atom)?);
        }
        Ok(if parts.len() == 1 {
            parts.remove(0)
        } else {
            join(parts)
        })
    }

    fn factor<A>(&mut self, atom: AtomParser<'a, A>) -> Result<Logic<A>> {
        self.depth += 1;
        self.reach(self.depth)?;

        let factor = if self.eat(&Token::Constant(true)) || self.eat(&Token::Letter('T')) {
            Logic::Constant(true)
        } else if self.eat(&Token::Constant(false)) || self.eat(&Token::Letter('F')) {
            Logic::Constant(false)
        } else if self.eat(&Token::Not) {
            self.factor(atom)?.negated()
        } else if self.eat(&Token::Mark('(')) {
            let inner = self.logic(atom)?;
            self.expect(&Token::Mark(')'), "`)`")?;
            inner
        } else {
            atom(self)?
        };

        self.depth -= 1;
        Ok(factor)
    }

    fn state_atom(&mut self) -> Result<StateFormula> {
        if self.eat(&Token::Deadlock) {
            // `AX FALSE` holds just where there is no step.
            let steps = Logic::Constant(true);
            let interval = Interval::default();
            let goal = Logic::Constant(false);
            Ok(temporal(Temporal {
                quantifier: Quantifier::All,
                steps,
                interval,
                meanwhile: None,
                goal,
            }))
        } else if self.eat(&Token::Letter('E')) {
            self.path_formula(Quantifier::Exists)
        } else if self.eat(&Token::Letter('A')) {
            self.path_formula(Quantifier::All)
        } else if self.eat(&Token::Letter('P')) {
            self.defined_predicate()
        } else {
            self.comparisons()
        }
    }

    fn defined_predicate(&mut self) -> Result<StateFormula> {
        let at = self.at;
        let name = self.node()?.key();
        let Some(definition) = self.scope.predicates.get(&name) else {
            let error = self.error_at(at, format!("the predicate P{name} is not defined"));
            return Err(error.with_help(format!(
                "define it on an earlier line as `P{name} := formula`, or write p{name} for a place"
            )));
        };

        self.size += definition.size;
        self.reach(self.depth + definition.depth)?;
        Ok(definition.formula.clone())
    }

    /// `F` is also short for FALSE, so after a quantifier it may begin a transition formula.
    fn has_step_formula(&self) -> bool {
        let is_interval = |at: usize| self.peek_at(at + 2) == &Token::Mark(',');
        match (self.peek(), self.peek_at(1)) {
            (
                Token::Letter('F'),
                Token::Letter('X' | 'G')
                | Token::And
                | Token::Or
                | Token::Implies
                | Token::Equivalent,
            ) => true,
            (Token::Letter('F'), Token::Mark('[')) => !is_interval(1),
            (Token::Letter('F'), Token::Letter('F')) => !matches!(
                self.peek_at(2),
                Token::End
                    | Token::Mark(')' | ']')
                    | Token::Letter('U' | 'B')
                    | Token::And
                    | Token::Or
                    | Token::Implies
                    | Token::Equivalent
            ),
            (Token::Letter('X' | 'F' | 'G') | Token::Mark('['), _) => false,
            _ => true,
        }
    }

    fn path_formula(&mut self, quantifier: Quantifier) -> Result<StateFormula> {
        let steps = if self.has_step_formula() {
            self.logic(Self::step_atom)?
        } else {
            Logic::Constant(true)
        };
        let until = |quantifier, interval, meanwhile, goal| {
            temporal(Temporal {
                quantifier,
                steps,
                interval,
                meanwhile,
                goal,
            })
        };
        let always = Some(Logic::Constant(true));
        let dual = match quantifier {
            Quantifier::Exists => Quantifier::All,
            Quantifier::All => Quantifier::Exists,
        };

        if self.eat(&Token::Letter('X')) {
            let interval = self.interval()?;
            let goal = self.factor(Self::state_atom)?;
            return Ok(until(quantifier, interval, None, goal));
        }
        if self.eat(&Token::Letter('F')) {
            let interval = self.interval()?;
            let goal = self.factor(Self::state_atom)?;
            return Ok(until(quantifier, interval, always, goal));
        }
        if self.eat(&Token::Letter('G')) {
            // `AG a` is `NOT EF NOT a`, and `EG a` is `NOT AF NOT a`.
            let breach = self.factor(Self::state_atom)?.negated();
            return Ok(until(dual, Interval::default(), always, breach).negated());
        }

        self.expect(&Token::Mark('['), "X, F, G or `[`")?;
        let first = self.logic(Self::state_atom)?;
        let formula = if self.eat(&Token::Letter('B')) {
            // `A[a B b]` is `NOT E[NOT a U b]`, and likewise with `E`.
            let second = self.logic(Self::state_atom)?;
            until(dual, Interval::default(), Some(first.negated()), second).negated()
        } else {
            // A lower-case `u` reads a clock only where a term can stand.
            if !self.eat(&Token::Letter('u')) {
                self.expect(&Token::Letter('U'), "U or B")?;
            }
            let interval = self.interval()?;
            let goal = self.logic(Self::state_atom)?;
            until(quantifier, interval, Some(first), goal)
        };
        self.expect(&Token::Mark(']'), "`]`")?;
        Ok(formula)
    }

    fn interval(&mut self) -> Result<Interval> {
        let start = self.at;
        if !self.eat(&Token::Mark('[')) {
            return Ok(Interval::default());
        }

        let low = self.time()?;
        self.expect(&Token::Mark(','), "`,`")?;
        let high = if self.eat(&Token::Infinity) {
            None
        } else {
            Some(self.time()?)
        };
        self.expect(&Token::Mark(']'), "`]`")?;

        if high.is_some_and(|high| high < low) {
            return Err(self.error_at(start, "this interval ends before it begins".into()));
        }
        Ok(Interval { low, high })
    }

    fn time(&mut self) -> Result<Time> {
        match *self.peek() {
            Token::Number(number) if Time(number) <= Time::LIMIT => {
                self.at += 1;
                Ok(Time(number))
            }
            _ => Err(self
                .expected(&format!("a number up to {}", Time::LIMIT))
                .with_help("a net counts time in bare units: write 500, not 500ms")),
        }
    }

    fn step_atom(&mut self) -> Result<StepFormula> {
        self.eat(&Token::Letter('t'));
        let scope = self.scope;
        let id = self.look_up(
            "transition",
            &scope.transitions,
            scope.net.transitions().map(|(id, item)| (id, &item.name)),
        )?;
        Ok(Logic::Atom(id))
    }

    /// `a < b < c` is `a < b AND b < c`, and a lone sum means "is not zero".
    fn comparisons(&mut self) -> Result<StateFormula> {
        let compare = |left, relation, right| {
            Logic::Atom(Atom::Compare(Comparison {
                left,
                relation,
                right,
            }))
        };

        let mut left = self.sum()?;
        let mut parts = Vec::new();
        while let Token::Relation(relation) = *self.peek() {
            self.at += 1;
            let right = self.sum()?;
            parts.push(compare(left, relation, right.clone()));
            left = right;
        }

        Ok(match parts.len() {
            0 => compare(left, Relation::Greater, vec![Term::Number(0)]),
            1 => parts.remove(0),
            _ => Logic::And(parts),
        })
    }

    fn sum(&mut self) -> Result<Vec<Term>> {
        let mut terms = vec![self.term()?];
        while self.eat(&Token::Mark('+')) {
            terms.push(self.term()?);
        }
        Ok(terms)
    }

    fn term(&mut self) -> Result<Term> {
        let term = match *self.peek() {
            Token::Number(number) => Term::Number(number),
            Token::Infinity => Term::Infinity,
            Token::Letter('p') | Token::Name(_) => return self.place().map(Term::Tokens),
            Token::Letter(letter @ ('m' | 'u')) => {
                self.at += 1;
                self.expect(&Token::Mark('('), "`(`")?;
                let place = self.place()?;
                self.expect(&Token::Mark(')'), "`)`")?;
                return Ok(if letter == 'm' {
                    Term::Tokens(place)
                } else {
                    Term::Clock(place)
                });
            }
            _ => return Err(self.expected("a place, a number or a formula")),
        };
        self.at += 1;
        Ok(term)
    }

    fn place(&mut self) -> Result<PlaceId> {
        self.eat(&Token::Letter('p'));
        let scope = self.scope;
        self.look_up(
            "place",
            &scope.places,
            scope.net.places().map(|(id, item)| (id, &item.name)),
        )
    }

    fn look_up<'n, Id: Copy>(
        &mut self,
        kind: &str,
        by_name: &FxHashMap<&str, Id>,
        mut all: impl ExactSizeIterator<Item = (Id, &'n String)>,
    ) -> Result<Id> {
        let at = self.at;
        let count = all.len();
        match self.node()? {
            Node::Number(number) => {
                let found = number
                    .checked_sub(1)
                    .and_then(|index| all.nth(index as usize));
                let Some((id, _)) = found else {
                    let message =
                        format!("there is no {kind} number {number}: they run from 1 to {count}");
                    return Err(self.error_at(at, message));
                };
                Ok(id)
            }
            Node::Name(name) => by_name.get(name.as_str()).copied().ok_or_else(|| {
                self.error_at(at, format!("there is no {kind} named `{name}`"))
                    .suggesting(&name, all.map(|(_, name)| name))
            }),
        }
    }

    fn node(&mut self) -> Result<Node> {
        let mut path: Option<String> = None;
        loop {
            let part = match self.peek() {
                Token::Number(number) => Node::Number(*number),
                Token::Name(name) => Node::Name(name.clone()),
                _ => return Err(self.expected("a number, or a name in quotes")),
            };
            self.at += 1;
            let node = match path {
                Some(path) => Node::Name(format!("{path}.{}", part.key())),
                None => part,
            };
            if !self.eat(&Token::Mark('.')) {
                return Ok(node);
            }
            path = Some(node.key());
        }
    }
}

fn temporal(temporal: Temporal) -> StateFormula {
    Logic::Atom(Atom::Temporal(Box::new(temporal)))
}
