//! The properties of the selection, or of the diagram when nothing is selected.

use iced::widget::{Column, column, row, text};
use iced::{Center, Element, Fill};
use nces_engine::{GreedyRule, StepRule, TimingRule};
use tde_translate::diagram::{
    Bound, ChangeRef, Claim, End, Level, Operator, OtherInputs, Parameter, Part, Phase, Progress,
    Role, SignalKind, Start, Target, Value,
};
use tde_translate::picture::Ink;
use tde_translate::{Diagram, SignalClass};

use super::view::OPERATORS;
use super::{Editor, Event};
use crate::theme::{
    SMALL, cause, choose, field, flat, heading, inked, input, note, one_line, outlined, scrolling,
    tip,
};

pub const NAME_FIELD: &str = "name";
pub const MAX_FIELD: &str = "max";

/// A text box. Those of a lane, a change or an operator belong to the selected one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    Title,
    Description,
    Parameter(usize),
    LaneName,
    Port,
    NotPort,
    Values,
    Number,
    Min,
    Max,
}

/// What is being typed, which may not be a valid value yet.
pub struct Draft {
    field: Field,
    text: String,
    fault: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Message {
    Type(Field, String),
    Claim(Claim),
    Start(Start),
    End(End),
    Progress(Progress),
    OtherInputs(OtherInputs),
    Steps(Option<StepRule>),
    Greedy(Option<GreedyRule>),
    Timing(Option<TimingRule>),
    ChooseModel,
    AddLibrary,
    RemoveLibrary(usize),
    Role(Role),
    Level(Level),
    Phase(Option<Phase>),
    Operator(Operator),
    Swap,
}

type Form<'a> = Column<'a, super::Message>;

fn pick<'a, T: Clone + PartialEq + 'a>(
    label: &'a str,
    options: &[(T, &str)],
    current: T,
    message: fn(T) -> Message,
) -> Form<'a> {
    field(
        label,
        choose(options.iter().cloned(), current, move |value| {
            super::Message::Property(message(value))
        }),
    )
}

fn set_level(diagram: &mut Diagram, part: Part, level: Level) {
    match part {
        Part::Lane(lane) => diagram.lanes[lane].initial = level,
        Part::Change(change) => diagram.set_level(change, level),
        Part::Order(_) => {}
    }
}

impl Editor {
    fn only_part(&self) -> Option<Part> {
        self.selection
            .first()
            .copied()
            .filter(|_| self.selection.len() == 1)
    }

    pub(super) fn set_property(&mut self, message: Message) -> Option<Event> {
        let (part, document) = (self.only_part(), &mut self.document);
        self.draft = None;
        match (message, part) {
            (Message::Type(field, text), _) => {
                let fault = self
                    .type_in(field, text.trim())
                    .err()
                    .map(|error| cause(&error));
                self.draft = Some(Draft { field, text, fault });
            }
            (Message::Claim(claim), _) => {
                document.edit("set claim", |diagram| diagram.claim = claim)
            }
            (Message::Start(start), _) => {
                document.edit("set start", |diagram| diagram.start = start)
            }
            (Message::End(end), _) => document.edit("set end", |diagram| diagram.end = end),
            (Message::Progress(progress), _) => {
                document.edit("set progress", |diagram| diagram.progress = progress)
            }
            (Message::OtherInputs(others), _) => {
                document.edit("set other inputs", |diagram| diagram.other_inputs = others)
            }
            (Message::Steps(rule), _) => {
                document.edit("set steps", |diagram| diagram.rules.steps = rule)
            }
            (Message::Greedy(rule), _) => {
                document.edit("set greedy", |diagram| diagram.rules.greedy = rule)
            }
            (Message::Timing(rule), _) => {
                document.edit("set timing", |diagram| diagram.rules.timing = rule)
            }
            (Message::ChooseModel, _) => return Some(Event::ChooseModel),
            (Message::AddLibrary, _) => return Some(Event::ChooseLibrary),
            (Message::RemoveLibrary(at), _) => {
                document.edit("remove library", |diagram| _ = diagram.libraries.remove(at))
            }
            (Message::Role(role), Some(Part::Lane(lane))) => {
                document.edit("set role", |diagram| diagram.set_role(lane, role))
            }
            (Message::Level(level), Some(part)) => {
                document.edit("set level", |diagram| set_level(diagram, part, level))
            }
            (Message::Phase(phase), Some(Part::Change(at))) => {
                document.edit("set band", |diagram| diagram[at].phase = phase)
            }
            (Message::Operator(operator), _) => self.choose_operator(operator),
            (Message::Swap, Some(Part::Order(order))) => {
                document.edit("reverse operator", |diagram| {
                    let order = &mut diagram.orders[order];
                    std::mem::swap(&mut order.first, &mut order.second);
                })
            }
            (Message::Role(_) | Message::Level(_) | Message::Phase(_) | Message::Swap, _) => {}
        }
        None
    }

    fn type_in(&mut self, field: Field, text: &str) -> nces_engine::Result<()> {
        let some = Some(text.to_owned()).filter(|text| !text.is_empty());
        let bound = || some.as_deref().map(Bound::parse).transpose();
        let is_bound = self.selected_lane().is_some_and(|lane| self.is_bound(lane));
        let (part, parameters) = (self.only_part(), self.parameter_names());
        let document = &mut self.document;
        match (field, part) {
            (Field::Title, _) => {
                document.type_in("rename diagram", |diagram| diagram.name = text.into())
            }
            (Field::Description, _) => {
                document.type_in("describe", |diagram| diagram.description = text.into())
            }
            (Field::Parameter(at), _) => document.type_in("set parameter", |diagram| {
                let place = diagram
                    .parameters
                    .iter()
                    .position(|known| known.name == parameters[at]);
                let range = place.map_or(
                    diagram.parameters.len()..diagram.parameters.len(),
                    |place| place..place + 1,
                );
                diagram.parameters.splice(
                    range,
                    some.map(|value| Parameter::new(&parameters[at], value)),
                );
            }),
            (Field::LaneName, _) if text.is_empty() => {
                return Err(nces_engine::Error::new("a lane needs a name"));
            }
            (Field::LaneName, Some(Part::Lane(lane))) => document
                .type_in("rename lane", |diagram| {
                    diagram.rename_lane(lane, text, is_bound)
                }),
            (Field::Port, Some(Part::Lane(lane))) => {
                document.type_in("bind lane", |diagram| diagram.lanes[lane].port = some)
            }
            (Field::NotPort, Some(Part::Lane(lane))) => document
                .type_in("set opposite", |diagram| {
                    diagram.lanes[lane].not_port = some
                }),
            (Field::Values, Some(Part::Lane(lane))) => {
                document.type_in("set values", |diagram| diagram.lanes[lane].values = some)
            }
            (Field::Number, Some(part)) => {
                let value = Value::parse(text)
                    .ok_or_else(|| nces_engine::Error::new("write a whole number"))?;
                document.type_in("set value", |diagram| {
                    set_level(diagram, part, Level::Value(value))
                });
            }
            (Field::Min, Some(Part::Order(order))) => bound().map(|min| {
                document.type_in("set min", |diagram| diagram.orders[order].min = min)
            })?,
            (Field::Max, Some(Part::Order(order))) => bound().map(|max| {
                document.type_in("set max", |diagram| diagram.orders[order].max = max)
            })?,
            _ => {}
        }
        Ok(())
    }

    /// The data inputs of a function block, and any other name that has a parameter.
    fn parameter_names(&self) -> Vec<String> {
        let signals = self
            .subject
            .iter()
            .filter(|subject| subject.time_unit().is_some())
            .flat_map(|subject| subject.signals());
        let inputs = signals.filter(|signal| {
            signal.class == SignalClass::Input && signal.kind == SignalKind::Condition
        });
        let mut names: Vec<String> = inputs.map(|signal| signal.name.clone()).collect();
        let others: Vec<String> = self
            .document
            .get()
            .parameters
            .iter()
            .map(|it| it.name.clone())
            .filter(|name| !names.contains(name))
            .collect();
        names.extend(others);
        names
    }

    fn text_box<'a>(
        &'a self,
        label: impl text::IntoFragment<'a>,
        which: Field,
        placeholder: &str,
        value: Option<impl ToString>,
    ) -> Form<'a> {
        let draft = self.draft.as_ref().filter(|draft| draft.field == which);
        let value = draft
            .map(|draft| draft.text.clone())
            .or(value.map(|value| value.to_string()))
            .unwrap_or_default();
        let mut control = input(placeholder, &value, move |text| {
            super::Message::Property(Message::Type(which, text))
        });
        control = match which {
            Field::LaneName | Field::Title => control.id(NAME_FIELD),
            Field::Max => control.id(MAX_FIELD),
            _ => control,
        };
        field(label, control).push(
            draft
                .and_then(|draft| draft.fault.as_ref())
                .map(|fault| inked(fault, Ink::Bad).size(SMALL)),
        )
    }

    pub fn properties(&self) -> Element<'_, super::Message> {
        let (title, form) = match self.only_part() {
            Some(Part::Lane(lane)) => ("Lane".into(), self.lane_form(lane)),
            Some(Part::Change(change)) => ("Change".into(), self.change_form(change)),
            Some(Part::Order(order)) => ("Operator".into(), self.order_form(order)),
            None if self.selection.is_empty() => ("Diagram".into(), self.diagram_form()),
            None => (
                format!("{} parts", self.selection.len()),
                column![note(
                    "Drag one of the changes to move them all. Ctrl+C copies them."
                )],
            ),
        };
        let selected = !self.selection.is_empty();
        let back = selected.then(|| {
            tip(
                flat(note("‹ Diagram"), false).on_press(super::Message::Escape),
                "The diagram's own properties (Esc)",
            )
        });
        let delete = selected.then(|| outlined("Delete").on_press(super::Message::Delete));
        let head = row![heading(title).width(Fill), back]
            .align_y(Center)
            .height(24);
        scrolling(
            column![head, form.spacing(8), delete]
                .spacing(8)
                .padding([8, 12]),
        )
        .into()
    }

    fn diagram_form(&self) -> Form<'_> {
        let (diagram, own) = (self.document.get(), "As the model says");
        let property = super::Message::Property;
        let model = diagram
            .model_path()
            .map_or("None chosen".into(), |path| crate::theme::file_name(&path));
        let libraries = diagram.libraries.iter().enumerate().map(|(at, folder)| {
            row![
                one_line(text(folder)),
                flat("✕", false).on_press(property(Message::RemoveLibrary(at)))
            ]
            .align_y(Center)
            .into()
        });
        let parameters = self
            .parameter_names()
            .into_iter()
            .enumerate()
            .map(|(at, name)| {
                let value = diagram
                    .parameters
                    .iter()
                    .find(|known| known.name == name)
                    .map(|known| &known.value);
                self.text_box(
                    format!("Constant on {name}"),
                    Field::Parameter(at),
                    "none",
                    value,
                )
                .into()
            });
        let claims = [
            (Claim::Required, "must always go like this"),
            (Claim::Forbidden, "must never happen"),
            (Claim::Possible, "can happen"),
            (Claim::AllScenarios, "can happen in every order"),
            (Claim::RequiredScenario, "must always go in one order"),
            (Claim::Inevitable, "happens on every run"),
            (
                Claim::InevitableScenario,
                "happens on every run, in one order",
            ),
        ];
        let starts = [
            (Start::Whenever, "whenever its beginning is seen"),
            (Start::Initial, "once, at power-up"),
        ];
        let ends = [
            (End::Finish, "nothing more is demanded"),
            (End::Hold, "the last levels hold for ever"),
        ];
        let progress = [
            (Progress::Must, "must come on every run"),
            (Progress::Can, "must stay possible"),
            (Progress::None, "need not come"),
        ];
        let others = [
            (OtherInputs::Free, "may do anything"),
            (OtherInputs::Quiet, "stay off"),
        ];
        let steps = [
            (None, own),
            (Some(StepRule::Single), "One at a time"),
            (Some(StepRule::Combinations), "In any combination"),
            (Some(StepRule::Maximal), "All that can, at once"),
        ];
        let greedy = [
            (None, own),
            (Some(GreedyRule::Any), "At least one in each step"),
            (Some(GreedyRule::All), "All that can, in each step"),
        ];
        let timing = [
            (None, own),
            (Some(TimingRule::Earliest), "As early as they can"),
            (Some(TimingRule::Ultimo), "At any time in their interval"),
            (Some(TimingRule::Interval), "In their interval, or never"),
        ];
        let demands = matches!(diagram.claim, Claim::Required | Claim::RequiredScenario);
        let is_net = self
            .subject
            .as_ref()
            .is_none_or(|subject| subject.time_unit().is_none());
        column![
            self.text_box("Name", Field::Title, "Untitled", Some(&diagram.name)),
            self.text_box(
                "Description",
                Field::Description,
                "What it is for",
                Some(&diagram.description)
            ),
            (diagram.description.chars().count() > 36).then(|| note(&diagram.description)),
            field(
                "Model",
                row![
                    one_line(text(model)),
                    outlined("Choose…").on_press(property(Message::ChooseModel))
                ]
                .spacing(6)
                .align_y(Center)
            ),
            pick("What is drawn", &claims, diagram.claim, Message::Claim),
            pick("It starts", &starts, diagram.start, Message::Start),
            (demands || diagram.end == End::Hold).then(|| pick(
                "After the last change",
                &ends,
                diagram.end,
                Message::End
            )),
            demands.then(|| pick(
                "A change that is due",
                &progress,
                diagram.progress,
                Message::Progress
            )),
            pick(
                "Inputs with no lane",
                &others,
                diagram.other_inputs,
                Message::OtherInputs
            ),
            is_net.then(|| pick(
                "Transitions fire",
                &steps,
                diagram.rules.steps,
                Message::Steps
            )),
            is_net.then(|| pick(
                "Timed transitions fire",
                &timing,
                diagram.rules.timing,
                Message::Timing
            )),
            is_net.then(|| pick(
                "Greedy transitions fire",
                &greedy,
                diagram.rules.greedy,
                Message::Greedy
            )),
        ]
        .extend(parameters)
        .push(field(
            "Folders with more types",
            column(libraries).push(outlined("Add folder…").on_press(property(Message::AddLibrary))),
        ))
    }

    fn level_form(&self, label: &'static str, level: Level, integer: bool) -> Form<'_> {
        let value = level.value().filter(|_| integer);
        let values = [(Level::ZERO, "zero"), (Level::ONE, "one")];
        let number = [(Level::Value(value.unwrap_or_default()), "a number")];
        let options = match level.kind() {
            SignalKind::Event => vec![
                (Level::NoEvent, "noevent: does not occur"),
                (Level::Maybe, "maybe: may occur"),
            ],
            SignalKind::Condition => [
                if integer { &number[..] } else { &values[..] },
                &[
                    (Level::Stable, "stable: does not change"),
                    (Level::Any, "any: may do anything"),
                ],
            ]
            .concat(),
        };
        column![
            pick(label, &options, level, Message::Level),
            value.map(|value| self.text_box("Value", Field::Number, "", Some(value)))
        ]
        .spacing(8)
    }

    fn lane_form(&self, index: usize) -> Form<'_> {
        let lane = &self.document.get().lanes[index];
        let signal = self
            .subject
            .as_ref()
            .and_then(|subject| subject.signal(lane.signal(), lane.kind()));
        let input = signal.filter(|signal| signal.class == SignalClass::Input);
        let data = input
            .filter(|signal| signal.kind == SignalKind::Condition)
            .map(|signal| signal.is_boolean());
        let roles = [
            (Role::If, "if: it is assumed"),
            (Role::Then, "then: it is demanded"),
        ];
        column![
            self.text_box("Name", Field::LaneName, "", Some(&lane.name)),
            self.text_box(
                "Signal in the model",
                Field::Port,
                &lane.name,
                lane.port.as_ref()
            ),
            (signal.is_none() && self.subject.is_some()).then(|| inked(
                "Not bound yet. Click a signal on the left.",
                Ink::Warning
            )
            .size(SMALL)),
            match input {
                Some(_) => column![note("This is an input, so its lane is an assumption.")],
                None => pick("Role", &roles, lane.role.unwrap_or_default(), Message::Role),
            },
            self.level_form(
                "It begins at",
                lane.initial,
                signal.map_or(self.layout.looks[index].integer, |signal| !signal
                    .is_boolean())
            ),
            (data == Some(true) || lane.not_port.is_some()).then(|| self.text_box(
                "Input that is its opposite",
                Field::NotPort,
                "none",
                lane.not_port.as_ref()
            )),
            (data == Some(false) || lane.values.is_some()).then(|| self.text_box(
                "Values to try",
                Field::Values,
                "0..3 or 0,5,10",
                lane.values.as_ref()
            )),
        ]
    }

    fn change_form(&self, at: ChangeRef) -> Form<'_> {
        let diagram = self.document.get();
        let label = if matches!(diagram[at].to, Target::Pulse(_)) {
            "After the pulse"
        } else {
            "It goes to"
        };
        let phases = [
            (None, "neither"),
            (Some(Phase::Pre), "precondition: it is the trigger"),
            (Some(Phase::Post), "postcondition: it comes last"),
        ];
        column![
            inked(diagram.in_words(at), Ink::Text),
            self.level_form(
                label,
                diagram.lanes[at.lane].levels()[at.index + 1],
                self.layout.looks[at.lane].integer
            ),
            pick("Band", &phases, diagram[at].phase, Message::Phase),
        ]
    }

    fn order_form(&self, index: usize) -> Form<'_> {
        let (diagram, order) = (self.document.get(), &self.document.get().orders[index]);
        let words = |id| {
            inked(
                diagram.find(id).map_or_else(
                    || format!("`{id}`"),
                    |at| format!("“{}”", diagram.in_words(at)),
                ),
                Ink::Text,
            )
        };
        let operators =
            OPERATORS.map(|(operator, symbol, words)| (operator, format!("{symbol} {words}")));
        let hint = if self
            .subject
            .as_ref()
            .is_some_and(|subject| subject.time_unit().is_some())
        {
            "none, or 500ms"
        } else {
            "none"
        };
        let timed = order.operator == Operator::Before;
        column![
            words(&order.first),
            choose(operators, order.operator, |operator| {
                super::Message::Property(Message::Operator(operator))
            }),
            words(&order.second),
            timed.then(|| self.text_box("At least this long before", Field::Min, hint, order.min)),
            timed.then(|| self.text_box("At most this long before", Field::Max, hint, order.max)),
            timed.then(|| outlined("Reverse").on_press(super::Message::Property(Message::Swap))),
        ]
    }
}
