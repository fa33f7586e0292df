//! The window: the top bar, the panes, and the dialog above them.

use iced::widget::pane_grid::{self, Axis, Configuration};
use iced::widget::{center, column, container, opaque, row, space, stack, text};
use iced::{Center, Color, Element, Fill};
use tde_translate::picture::Ink;

use super::{App, Intent, Message, Page};
use crate::command::Command;
use crate::editor::{self, Editor, properties};
use crate::theme::{
    BOLD, SMALL, brief, card, divider, file_name, filled, flat, heading, inked, note, one_line,
    outlined, primary, tip,
};
use crate::{project, start_page};

#[derive(Clone, Copy)]
pub enum Pane {
    Diagrams,
    Signals,
    Canvas,
    Results,
    Properties,
}

pub fn panes() -> pane_grid::State<Pane> {
    let split = |axis, ratio, a, b| Configuration::Split {
        axis,
        ratio,
        a: Box::new(a),
        b: Box::new(b),
    };
    let left = split(
        Axis::Horizontal,
        0.36,
        Configuration::Pane(Pane::Diagrams),
        Configuration::Pane(Pane::Signals),
    );
    let middle = split(
        Axis::Horizontal,
        0.585,
        Configuration::Pane(Pane::Canvas),
        Configuration::Pane(Pane::Results),
    );
    let rest = split(
        Axis::Vertical,
        0.755,
        middle,
        Configuration::Pane(Pane::Properties),
    );
    pane_grid::State::with_configuration(split(Axis::Vertical, 0.175, left, rest))
}

impl App {
    pub fn view(&self) -> Element<'_, Message> {
        let body = match (self.bench(), &self.editor) {
            (Some(bench), _) => {
                let result = self
                    .results
                    .view(self.checks.running.as_ref(), self.stale)
                    .map(Message::Results);
                let switch = |label, page| {
                    outlined(label)
                        .width(Fill)
                        .on_press(Message::Page(page))
                        .into()
                };
                match self.page {
                    Page::Supervisor => bench.view(
                        |message| Message::Workbench(Page::Supervisor, message),
                        result,
                        switch("Back to the model", Page::Model),
                    ),
                    _ => bench.view(
                        |message| Message::Workbench(Page::Model, message),
                        result,
                        switch("Show the supervisor", Page::Supervisor),
                    ),
                }
            }
            (None, Some(editor)) => {
                let grid = pane_grid::PaneGrid::new(&self.panes, |_, &pane, _| {
                    pane_grid::Content::new(self.pane(pane, editor))
                });
                container(grid.spacing(1).min_size(120).on_resize(8, Message::Split))
                    .style(filled(Ink::Rule))
                    .into()
            }
            (None, None) => start_page::view(&self.preferences.recent),
        };
        let rule = container(space())
            .width(Fill)
            .height(1)
            .style(filled(Ink::Rule));
        let dialog = self.dialog.as_ref().map(|dialog| {
            let shade =
                |_: &_| container::Style::default().background(Color::BLACK.scale_alpha(0.45));
            opaque(
                center(
                    container(self.dialog_view(dialog).map(Message::Answer))
                        .padding(20)
                        .style(card),
                )
                .style(shade),
            )
        });
        stack![
            column![self.top_bar(), rule, body, self.notice_bar()],
            dialog
        ]
        .into()
    }

    fn top_bar(&self) -> Element<'_, Message> {
        let (editor, idle) = (self.editor.as_ref(), self.checks.running.is_none());
        let action = |label, command, possible: bool, help: String| {
            tip(
                flat(label, false).on_press_maybe(possible.then_some(Message::Command(command))),
                help,
            )
        };
        let history = |label, command, name: Option<&str>, key| {
            action(
                label,
                command,
                name.is_some(),
                format!("{label} {} ({key})", name.unwrap_or_default()),
            )
        };
        let open = editor.is_some();
        let (undo, redo) = match self.bench() {
            Some(bench) => bench
                .document()
                .map(|document| (document.undo_name(), document.redo_name())),
            None => editor.map(|editor| (editor.document.undo_name(), editor.document.redo_name())),
        }
        .unwrap_or_default();
        let page = |label, page: Page| {
            let button = flat(
                label,
                open && (self.page == Page::Diagram) == (page == Page::Diagram),
            );
            tip(
                button.on_press_maybe(open.then_some(Message::Page(page))),
                "Switch between the diagram and its model (Ctrl+M)",
            )
        };
        let bar = row![
            tip(
                flat(text("TDE").font(BOLD), false).on_press(Message::Command(Command::Close)),
                "Back to the start page (Ctrl+W)"
            ),
            action(
                "New",
                Command::New,
                true,
                "A new diagram on the same model (Ctrl+N)".into()
            ),
            action(
                "New model",
                Command::NewModel,
                true,
                "An empty NCES module".into()
            ),
            action(
                "Open",
                Command::Open,
                true,
                "Open a diagram, a model or a folder (Ctrl+O)".into()
            ),
            action("Save", Command::Save, open, "Save (Ctrl+S)".into()),
            action(
                "Save as",
                Command::SaveAs,
                open,
                "Save under another name (Ctrl+Shift+S)".into()
            ),
            action(
                "Export",
                Command::Export,
                open,
                "Pictures, modules and formulas (Ctrl+E)".into()
            ),
            divider(),
            history("Undo", Command::Undo, undo, "Ctrl+Z"),
            history("Redo", Command::Redo, redo, "Ctrl+Y"),
            divider(),
            space().width(6),
            tip(
                primary("Check")
                    .on_press_maybe((open && idle).then_some(Message::Command(Command::Check))),
                "Check this diagram (F5)"
            ),
            action(
                "Check all",
                Command::CheckAll,
                open && idle,
                "Check every diagram in the list (Shift+F5)".into()
            ),
            divider(),
            page("Diagram", Page::Diagram),
            page("Model", Page::Model),
            space().width(Fill),
            action(
                if self.preferences.dark {
                    "Light"
                } else {
                    "Dark"
                },
                Command::ToggleTheme,
                true,
                "Change the theme (Ctrl+T)".into()
            ),
            action(
                "Shortcuts",
                Command::Shortcuts,
                true,
                "All keys (F1)".into()
            ),
        ];
        container(bar.spacing(2).align_y(Center))
            .padding([5, 6])
            .style(filled(Ink::Panel))
            .into()
    }

    fn notice_bar(&self) -> Option<Element<'_, Message>> {
        let (words, ink, wash) = match self.notice.as_ref()? {
            Ok(words) => (words.clone(), Ink::Text, Ink::AccentWash),
            Err(error) => (brief(error), Ink::Bad, Ink::BadWash),
        };
        let line = row![
            inked(words, ink).width(Fill),
            flat("✕", false).on_press(Message::Dismiss)
        ]
        .align_y(Center);
        Some(container(line).padding([3, 12]).style(filled(wash)).into())
    }

    fn pane<'a>(&'a self, pane: Pane, editor: &'a Editor) -> Element<'a, Message> {
        let side = |content: Element<'a, Message>| {
            container(content)
                .width(Fill)
                .height(Fill)
                .style(filled(Ink::Panel))
        };
        let titled = |title, detail: String| {
            row![heading(title), one_line(note(detail))]
                .spacing(8)
                .padding([0, 4])
                .height(24)
                .align_y(Center)
        };
        match pane {
            Pane::Canvas => editor.view().map(Message::Editor),
            Pane::Results => self
                .results
                .view(self.checks.running.as_ref(), self.stale)
                .map(Message::Results),
            Pane::Properties => side(editor.properties().map(Message::Editor)).into(),
            Pane::Diagrams => {
                let open = Some((editor.document.get(), editor.document.is_changed()));
                let list = project::view(self.project.as_ref(), open, &self.checks)
                    .map(|path| Message::Intent(Intent::Open(path)));
                let folder = self
                    .project
                    .as_ref()
                    .map(|project| file_name(&project.folder))
                    .unwrap_or_default();
                side(column![titled("Diagrams", folder), list].spacing(4).into())
                    .padding(8)
                    .into()
            }
            Pane::Signals => {
                let model = editor
                    .document
                    .get()
                    .model_path()
                    .map(|path| file_name(&path))
                    .unwrap_or_default();
                let parts = (!self.upkeep.parts.is_empty()).then(|| {
                    crate::theme::list(self.upkeep.parts.clone(), None, |part| {
                        Message::UseModel(part.0)
                    })
                    .placeholder("Choose an application…")
                });
                side(
                    column![
                        titled("Signals", model),
                        parts,
                        self.signals_or_why_not(editor)
                    ]
                    .spacing(4)
                    .into(),
                )
                .padding(8)
                .into()
            }
        }
    }

    fn signals_or_why_not<'a>(&'a self, editor: &'a Editor) -> Element<'a, Message> {
        let choose = outlined("Choose a model…").on_press(Message::Editor(
            editor::Message::Property(properties::Message::ChooseModel),
        ));
        match (self.model(), &editor.document.get().model) {
            (Some(Ok(subject)), _) => {
                let hint = match editor.lane_to_bind() {
                    Some(lane) => inked(
                        format!(
                            "Click one to bind “{}”.",
                            editor.document.get().lanes[lane].name
                        ),
                        Ink::Accent,
                    )
                    .size(SMALL),
                    None => note("Click one to add its lane."),
                };
                column![
                    container(one_line(hint)).padding([0, 4]),
                    self.signals.view(subject).map(Message::Signals)
                ]
                .spacing(4)
                .into()
            }
            (Some(Err(_)), Some(model))
                if !self.upkeep.parts.is_empty() && !model.contains('#') =>
            {
                container(note("This is a system. Choose the part to check."))
                    .padding(4)
                    .into()
            }
            (Some(Err(error)), _) => column![inked(brief(error), Ink::Bad), choose]
                .spacing(8)
                .padding(4)
                .into(),
            (None, Some(_)) => container(note("Reading the model…")).padding(4).into(),
            (None, None) => column![note("The diagram has no model yet."), choose]
                .spacing(8)
                .padding(4)
                .into(),
        }
    }
}
