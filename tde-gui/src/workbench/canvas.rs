//! The picture of the part that is shown, and what the mouse does on it.

use std::collections::BTreeSet;
use std::sync::Arc;

use nces_engine::module::{ArcKind, ModuleType, SignalKind};
use tde_translate::Evidence;
use tde_translate::edit::module::{self, Addition, name_of};
use tde_translate::picture::{
    Chart, ChartLayout, Ink, Item, ModuleLayout, Overlay, Pen, Picture, Point,
};

use super::{Event, Tab, Workbench, simulate};
use crate::sheet::{Pointer, Touch, Viewport};

/// A picture is not fitted to a size at which its text cannot be read.
const LEAST_FIT: f32 = 0.62;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Select,
    Place,
    Transition,
    Arc(ArcKind),
}

#[derive(Clone, Copy)]
enum Gesture {
    /// The item, the pointer's offset from its centre, and where the drag began if it has not moved yet.
    Move(Item, Point, Option<Point>),
    Connect(ArcKind, Item, Point),
}

#[derive(Default)]
pub struct Canvas {
    pub layout: Option<ModuleLayout>,
    chart: Option<ChartLayout>,
    pub picture: Arc<Picture>,
    pub viewport: Viewport,
    pub tool: Tool,
    pub selected: Option<Item>,
    pub hidden: BTreeSet<ArcKind>,
    gesture: Option<Gesture>,
    /// Until the user zooms, pans or edits, the picture is fitted anew when the window changes.
    is_fitted: bool,
}

impl Canvas {
    pub fn fit(&mut self) {
        self.viewport.fit(self.picture.width, self.picture.height);
        (self.viewport.zoom, self.is_fitted) = (self.viewport.zoom.max(LEAST_FIT), true);
    }

    pub fn zoom(&mut self, factor: f32) {
        self.viewport
            .zoom_by(factor, self.viewport.size * 0.5, &self.picture);
        self.is_fitted = false;
    }
}

impl Workbench {
    pub(super) fn lay_out(&mut self) {
        let graph = self
            .explorer
            .graph
            .as_ref()
            .zip(self.simulator.as_ref())
            .filter(|_| self.explorer.shows_graph);
        let graph =
            graph.map(|(graph, simulator)| Chart::of_graph(graph, simulator.simulation.net()));
        self.canvas.chart = graph
            .as_ref()
            .or(self.outline.charts.get(&self.shown_part().type_name))
            .map(Chart::lay_out);
        self.canvas.layout = self
            .module()
            .filter(|_| self.canvas.chart.is_none())
            .map(|module| ModuleLayout::new(module, &self.outline.model));
        self.redraw();
    }

    /// The run whose tokens are shown, and its step.
    fn moment(&self) -> Option<(&Evidence, usize)> {
        match self.tab {
            Tab::Edit => None,
            Tab::Result => self
                .checked
                .as_ref()
                .filter(|_| !self.is_changed())
                .map(|(evidence, step)| (&**evidence, *step)),
            Tab::Simulate | Tab::Explore => self
                .simulator
                .as_ref()
                .map(|simulator| (&simulator.evidence, simulator.run.cursor)),
        }
    }

    fn is_true(&self, local: &str, kind: SignalKind) -> bool {
        let value = |(evidence, step): (&Evidence, usize)| {
            evidence
                .wave(&self.shown_part().full_name(local), kind)?
                .values
                .get(step)
                .copied()
        };
        self.moment()
            .and_then(value)
            .is_some_and(|value| value.0 != 0)
    }

    pub fn overlay(&self, module: &ModuleType) -> Overlay {
        let mut overlay = Overlay {
            selected: self.canvas.selected,
            hidden: self.canvas.hidden.clone(),
            ..Overlay::default()
        };
        let (Some((evidence, step)), Ok(subject), part) =
            (self.moment(), &self.subject, self.shown_part())
        else {
            return overlay;
        };
        let net = subject.net();
        if let Some(state) = evidence
            .state(step)
            .filter(|state| state.has_places_of(net))
        {
            let places = module
                .places
                .iter()
                .filter_map(|place| net.place_named(&part.full_name(&place.name)));
            overlay.marking = places
                .map(|place| (state.tokens(place), state.clock(place)))
                .collect();
        }
        let items = |ids: &mut dyn Iterator<Item = nces_engine::TransitionId>| {
            let names: BTreeSet<&str> = ids
                .filter(|id| id.index() < net.transitions().len())
                .map(|id| net[id].name.as_str())
                .collect();
            let transitions = module
                .transitions
                .iter()
                .enumerate()
                .filter(|(_, it)| names.contains(part.full_name(&it.name).as_str()));
            let holds = |instance: &str| {
                names
                    .iter()
                    .any(|name| name.starts_with(&(part.full_name(instance) + ".")))
            };
            let instances = module
                .instances
                .iter()
                .enumerate()
                .filter(|(_, it)| holds(&it.name));
            transitions
                .map(|(at, _)| Item::Transition(at))
                .chain(instances.map(|(at, _)| Item::Instance(at)))
                .collect()
        };
        overlay.fired = items(&mut evidence.fired(step).into_iter());
        if let Some(simulator) = self
            .simulator
            .as_ref()
            .filter(|_| self.tab != Tab::Result && step + 1 == evidence.trace.steps.len())
        {
            overlay.lit = items(
                &mut simulator
                    .simulation
                    .moves()
                    .flat_map(|(_, next)| next.fired.iter().copied()),
            );
        }
        overlay.lit.extend(
            module
                .ports
                .iter()
                .enumerate()
                .filter(|(_, port)| self.is_true(&port.name, port.kind))
                .map(|(at, _)| Item::Port(at)),
        );
        for (instance, inner) in module.instances.iter().enumerate() {
            let ports = self
                .outline
                .model
                .type_named(&inner.type_name)
                .into_iter()
                .flat_map(|it| it.ports.iter().enumerate());
            overlay.lit.extend(
                ports
                    .filter(|(_, port)| {
                        self.is_true(&format!("{}.{}", inner.name, port.name), port.kind)
                    })
                    .map(|(at, _)| Item::Pin(instance, at)),
            );
        }
        overlay
    }

    pub(super) fn redraw(&mut self) {
        let mut picture = match (&self.canvas.chart, &self.canvas.layout, self.module()) {
            (Some(graph), ..) if self.explorer.shows_graph => graph.draw(Some(0)),
            (Some(chart), ..) => {
                let mut states = self
                    .outline
                    .charts
                    .get(&self.shown_part().type_name)
                    .into_iter()
                    .flat_map(|chart| &chart.nodes);
                chart.draw(states.position(|state| {
                    self.is_true(&format!("ECC.{}", state.title), SignalKind::Condition)
                }))
            }
            (_, Some(layout), Some(module)) => layout.draw(module, &self.overlay(module)),
            _ => Picture::default(),
        };
        if let (Some(Gesture::Connect(_, from, to)), Some(layout)) =
            (self.canvas.gesture, &self.canvas.layout)
        {
            picture.body.line(
                layout.centre(from).into_iter().chain([to]),
                Pen::new(Ink::Accent, 1.6).dashed(),
            );
        }
        self.canvas.picture = Arc::new(picture);
        self.canvas.viewport.clamp(&self.canvas.picture);
    }

    /// An edit after which all else stays where it is.
    pub(super) fn arrange<R>(
        &mut self,
        name: &'static str,
        change: impl FnOnce(&mut ModuleType, &ModuleLayout) -> R,
    ) -> Option<R> {
        let layout = self.canvas.layout.clone()?;
        (self.draft, self.canvas.is_fitted) = (None, false);
        self.with_document(|document| {
            document.edit(name, |module| {
                layout.pin(module);
                change(module, &layout)
            })
        })
    }

    /// With no point, it comes to the right of all else.
    pub(super) fn add(&mut self, addition: Addition, at: Option<Point>) {
        let beside = |layout: &ModuleLayout, module: &ModuleType| {
            let centres =
                (0..module.instances.len()).filter_map(|at| layout.centre(Item::Instance(at)));
            Point::new(
                centres.map(|centre| centre.x + 240.0).fold(200.0, f32::max),
                130.0,
            )
        };
        self.canvas.selected = self.arrange("add", |module, layout| {
            let (at, item) = (
                at.unwrap_or(beside(layout, module)),
                module::add(module, addition),
            );
            layout.put(module, item, at);
            item
        });
        self.redraw();
    }

    pub(super) fn point(&mut self, pointer: Pointer) -> Option<Event> {
        match pointer {
            Pointer::Wheel { .. } | Pointer::Grabbed(_) => self.canvas.is_fitted = false,
            Pointer::Resized(size) if self.canvas.is_fitted => {
                self.canvas.viewport.size = size;
                self.canvas.fit();
            }
            _ => {}
        }
        let mut event = None;
        match (
            self.canvas.viewport.follow(pointer, &self.canvas.picture)?,
            self.canvas.gesture,
        ) {
            (Touch::Down { at, double, .. }, _) => event = self.press(at, double),
            (Touch::Drag(at), Some(Gesture::Move(item, offset, start)))
                if start.is_none_or(|start| (at - start).length() > 4.0) =>
            {
                let layout = self.canvas.layout.clone()?;
                (self.canvas.gesture, self.canvas.is_fitted) =
                    (Some(Gesture::Move(item, offset, None)), false);
                self.with_document(|document| {
                    document.type_in("move", |module| {
                        layout.pin(module);
                        layout.put(module, item, at - offset);
                    })
                });
            }
            (Touch::Drag(at), Some(Gesture::Connect(kind, from, _))) => {
                self.canvas.gesture = Some(Gesture::Connect(kind, from, at))
            }
            (Touch::Drag(_), _) => {}
            (Touch::Up(at), gesture) => {
                self.canvas.gesture = None;
                self.with_document(|document| document.stop_typing());
                if let Some(Gesture::Connect(kind, from, _)) = gesture {
                    event = self.connect(kind, from, at);
                }
            }
        }
        self.redraw();
        event
    }

    fn press(&mut self, at: Point, double: bool) -> Option<Event> {
        if let Some(state) = self
            .canvas
            .chart
            .as_ref()
            .and_then(|chart| chart.node_at(at))
            .filter(|_| self.explorer.shows_graph)
        {
            self.go_to_state(state);
            return None;
        }
        let item = self
            .canvas
            .layout
            .as_ref()
            .and_then(|layout| layout.item_at(at));
        (self.draft, self.canvas.selected) = (None, item.filter(|_| self.tab == Tab::Edit));
        match (self.canvas.tool, item) {
            (Tool::Place, None) => self.add(Addition::Place, Some(at)),
            (Tool::Transition, None) => self.add(Addition::Transition, Some(at)),
            (_, None) => self.canvas.viewport.grab(at),
            (Tool::Arc(kind), Some(item)) => {
                self.canvas.gesture = Some(Gesture::Connect(kind, item, at))
            }
            (_, Some(item @ (Item::Instance(_) | Item::Pin(..)))) if double => self.enter(item),
            (_, Some(item @ (Item::Place(_) | Item::Transition(_) | Item::Instance(_))))
                if self.tab == Tab::Edit =>
            {
                self.canvas.gesture = Some(Gesture::Move(
                    item,
                    at - self.canvas.layout.as_ref()?.centre(item)?,
                    Some(at),
                ));
            }
            (_, Some(item @ Item::Transition(_))) if self.tab != Tab::Result => {
                let (name, subject) = (
                    self.shown_part().full_name(name_of(self.module()?, item)?),
                    self.subject.as_ref().ok()?,
                );
                let id = subject.net().transition_named(&name)?;
                let (number, _) = self
                    .simulator
                    .as_ref()?
                    .simulation
                    .moves()
                    .find(|(_, next)| next.fired.contains(&id))?;
                return self.simulate(simulate::Message::Take(number));
            }
            _ => {}
        }
        None
    }

    fn connect(&mut self, kind: ArcKind, from: Item, at: Point) -> Option<Event> {
        let layout = self.canvas.layout.as_ref()?;
        let to = layout.item_at(at).filter(|&to| to != from)?;
        let Some(arc) = layout.arc_between(kind, from, to) else {
            return Some(Event::Failed(nces_engine::Error::new(match kind {
                ArcKind::Flow => "A flow arc leads from a place to a transition, or back.",
                ArcKind::Condition => {
                    "A condition arc leads from a place or a condition port, to a transition or a condition port."
                }
                ArcKind::Event => {
                    "An event arc leads from a transition or an event port, to another."
                }
            })));
        };
        self.canvas.selected = self.arrange("add arc", |module, _| {
            let twin = module.arcs.iter().position(|other| {
                (other.kind, &other.from, &other.to) == (kind, &arc.from, &arc.to)
            });
            module.arcs.extend(twin.is_none().then_some(arc));
            Item::Arc(twin.unwrap_or(module.arcs.len() - 1))
        });
        None
    }
}
