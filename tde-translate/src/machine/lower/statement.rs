//! Statements. Loops and jumps become nodes; all else stays within one node.

use super::fordiac::Type;
use super::{Data, Lowered, Lowering};
use crate::machine::{ExprId, NodeId, Op, Stmt};
use crate::st::{Label, Operator, Position, Statement, parse_algorithm};

/// Where the jumps of a statement lead.
#[derive(Clone, Copy)]
struct Jumps {
    /// The next round of the innermost loop, and its end.
    innermost: Option<(NodeId, NodeId)>,
    end: NodeId,
}

type Branches<'s> = Vec<(ExprId, &'s [Statement])>;

fn is_straight(statement: &Statement) -> bool {
    match statement {
        Statement::Assign(..) => true,
        Statement::If(branches, rest) => branches
            .iter()
            .flat_map(|(_, body)| body)
            .chain(rest)
            .all(is_straight),
        Statement::Case(_, branches, rest) => branches
            .iter()
            .flat_map(|(_, body)| body)
            .chain(rest)
            .all(is_straight),
        _ => false,
    }
}

impl Lowering<'_> {
    /// Appends the algorithm to `node`, and gives the node at which it has ended.
    pub fn algorithm(&mut self, node: NodeId) -> Lowered<NodeId> {
        let algorithm = parse_algorithm(&self.code.text)?;
        let mut scope = self.scope.clone();
        let code = self.code;
        for temporary in &algorithm.temporaries {
            let mut inner = self.within(code, &scope);
            let blank = inner.blank(temporary.at, &temporary.type_name);
            let initial = match &temporary.initial {
                Some(initial) => inner.initial_value(initial, &blank)?,
                None => blank.clone(),
            };
            let variable = inner.temporary(node, &temporary.name, &blank, &initial)?;
            scope.insert(temporary.name.to_lowercase(), variable);
        }
        let mut inner = self.within(code, &scope);
        let end = inner.fresh(false);
        let last = inner.statements(
            &algorithm.body,
            node,
            Jumps {
                innermost: None,
                end,
            },
        )?;
        inner.machine[last].next = Some(end);
        Ok(end)
    }

    /// A new variable like `blank`, to which `node` gives a value.
    pub(super) fn temporary(
        &mut self,
        node: NodeId,
        name: &str,
        blank: &Data,
        value: &Data,
    ) -> Lowered<Data> {
        let variable = blank.allocate(self.machine, self.owner, name);
        let writes = self.writes(Position::default(), &variable, value)?;
        self.machine[node].body.push(Stmt::Assign(writes));
        Ok(variable)
    }

    fn fresh(&mut self, starts_step: bool) -> NodeId {
        self.machine.node(self.owner, "loop", starts_step)
    }

    /// Each round of a loop is a step of the net.
    fn loop_head(&mut self, after: NodeId) -> NodeId {
        let head = self.fresh(true);
        self.machine.show(
            head,
            "round",
            Some(format!(
                "a round of a loop in {}",
                self.code.context.replace('`', "")
            )),
        );
        self.machine[after].next = Some(head);
        head
    }

    fn statements(
        &mut self,
        statements: &[Statement],
        node: NodeId,
        jumps: Jumps,
    ) -> Lowered<NodeId> {
        statements.iter().try_fold(node, |node, statement| {
            self.statement(statement, node, jumps)
        })
    }

    fn straight(&mut self, statement: &Statement) -> Lowered<Stmt> {
        if let Statement::Assign(target, value) = statement {
            let old = self.expression(target)?;
            let value = self.value_for(value, &old)?;
            return self.assignment(target, &value).map(Stmt::Assign);
        }
        let branches = self.branches(statement)?.into_iter();
        let lowered = branches.map(|(condition, body)| {
            Ok((
                condition,
                body.iter()
                    .map(|inner| self.straight(inner))
                    .collect::<Lowered<_>>()?,
            ))
        });
        lowered.collect::<Lowered<_>>().map(Stmt::If)
    }

    /// The branches of an `IF` or a `CASE`. The last always holds.
    fn branches<'s>(&mut self, statement: &'s Statement) -> Lowered<Branches<'s>> {
        let (mut branches, rest): (Branches<'s>, _) = match statement {
            Statement::If(branches, rest) => (
                branches
                    .iter()
                    .map(|(condition, body)| Ok((self.condition(condition)?, &body[..])))
                    .collect::<Lowered<_>>()?,
                rest,
            ),
            Statement::Case(selector, branches, rest) => {
                let (value, declared) = self.declaring(selector)?;
                (
                    branches
                        .iter()
                        .map(|(labels, body)| {
                            Ok((self.matches(&value, declared, labels)?, &body[..]))
                        })
                        .collect::<Lowered<_>>()?,
                    rest,
                )
            }
            _ => return Ok(Vec::new()),
        };
        branches.push((self.machine.boolean(true), rest));
        Ok(branches)
    }

    fn matches(
        &mut self,
        value: &Data,
        declared: Option<Type>,
        labels: &[Label],
    ) -> Lowered<ExprId> {
        let mut tests = Vec::new();
        for (first, last) in labels {
            let at = first.at;
            let expected = if last.is_some() {
                declared.map(Type::as_number)
            } else {
                declared
            };
            let low = self.expecting(first, expected)?;
            tests.push(
                match last
                    .as_ref()
                    .map(|last| self.expecting(last, expected))
                    .transpose()?
                {
                    None => self.compare(at, Operator::Equal, value, &low),
                    Some(high) => {
                        let above = self.compare(at, Operator::AtLeast, value, &low);
                        let below = self.compare(at, Operator::AtMost, value, &high);
                        self.machine.binary(Op::And, above, below)
                    }
                },
            );
        }
        Ok(self.machine.any(tests))
    }

    fn statement(&mut self, statement: &Statement, node: NodeId, jumps: Jumps) -> Lowered<NodeId> {
        if is_straight(statement) {
            let lowered = self.straight(statement)?;
            self.machine[node].body.push(lowered);
            return Ok(node);
        }

        let after = self.fresh(false);
        let innermost = |at: &Position| {
            jumps
                .innermost
                .ok_or_else(|| at.flaw("this jump is not inside a loop"))
        };
        match statement {
            Statement::Exit(at) => self.machine[node].next = Some(innermost(at)?.1),
            Statement::Continue(at) => self.machine[node].next = Some(innermost(at)?.0),
            Statement::Return => self.machine[node].next = Some(jumps.end),
            Statement::While(condition, body) => {
                let head = self.loop_head(node);
                let condition = self.condition(condition)?;
                self.loop_body(head, condition, body, head, after, jumps)?;
            }
            Statement::Repeat(body, until) => {
                let head = self.loop_head(node);
                let always = self.machine.boolean(true);
                let test = self.fresh(false);
                let until = self.condition(until)?;
                self.machine[test].branches = vec![(until, after)];
                self.machine[test].next = Some(head);
                self.loop_body(head, always, body, test, after, jumps)?;
            }
            Statement::For(header) => {
                let counting = self.counting(node, header)?;
                let head = self.loop_head(node);
                let step = self.fresh(false);
                self.machine[step].body = counting.step;
                self.machine[step].next = Some(head);
                self.loop_body(head, counting.goes_on, &header.body, step, after, jumps)?;
            }
            Statement::Assign(..) | Statement::If(..) | Statement::Case(..) => {
                for (condition, body) in self.branches(statement)? {
                    let first = self.fresh(false);
                    self.machine[node].branches.push((condition, first));
                    let last = self.statements(body, first, jumps)?;
                    self.machine[last].next = Some(after);
                }
            }
        }
        Ok(after)
    }

    fn loop_body(
        &mut self,
        head: NodeId,
        condition: ExprId,
        body: &[Statement],
        again: NodeId,
        after: NodeId,
        jumps: Jumps,
    ) -> Lowered<()> {
        let first = self.fresh(false);
        self.machine[head].branches = vec![(condition, first)];
        self.machine[head].next = Some(after);
        let last = self.statements(
            body,
            first,
            Jumps {
                innermost: Some((again, after)),
                ..jumps
            },
        )?;
        self.machine[last].next = Some(again);
        Ok(())
    }
}
