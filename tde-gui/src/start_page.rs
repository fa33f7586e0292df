//! What the window shows with no file.

use std::path::PathBuf;

use iced::widget::{center, column, container, row, text};
use iced::{Element, Fill};
use tde_translate::picture::Ink;
use tde_translate::templates::TEMPLATES;

use crate::app::{Intent, Message};
use crate::command::Command;
use crate::theme::{
    BOLD, card, file_name, filled, flat, heading, inked, note, one_line, outlined, primary,
};

pub fn view(recent: &[PathBuf]) -> Element<'_, Message> {
    let entry = |title: String, detail, intent| -> Element<'_, Message> {
        flat(
            column![one_line(text(title).font(BOLD)), detail].spacing(2),
            false,
        )
        .padding([7, 10])
        .on_press(Message::Intent(intent))
        .into()
    };
    let examples = TEMPLATES.iter().map(|template| {
        entry(
            template.title.into(),
            container(note(template.summary)),
            Intent::Example(*template),
        )
    });
    let files = recent.iter().map(|path| {
        let folder = path
            .parent()
            .map(|folder| folder.display().to_string())
            .unwrap_or_default();
        entry(
            file_name(path),
            one_line(note(folder)),
            Intent::Open(path.clone()),
        )
    });
    let none_yet = recent
        .is_empty()
        .then(|| container(note("The files that you open will be listed here.")).padding([7, 10]));
    let list = |title, entries| {
        column![
            heading(title).size(14),
            container(entries)
                .padding(6)
                .width(Fill)
                .height(300)
                .style(card)
        ]
        .spacing(8)
    };
    let page = column![
        heading("Timing Diagram Editor").size(28),
        inked("Draw the behaviour that you want. TDE proves that your controller has it, or shows a run where it does not.", Ink::Muted).size(14),
        row![
            primary("New diagram").padding([8, 18]).on_press(Message::Command(Command::New)),
            outlined("Open a diagram, model or folder…").padding([8, 18]).on_press(Message::Command(Command::Open)),
        ]
        .spacing(10),
        row![list("Examples", column(examples)), list("Recent", column(files).push(none_yet))].spacing(20).padding(iced::padding::top(10)),
    ];
    center(page.spacing(16).max_width(800))
        .padding(20)
        .style(filled(Ink::Panel))
        .into()
}
