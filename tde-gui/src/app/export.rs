//! Pictures, and the files of `tde translate`.

use std::path::Path;
use std::sync::Arc;

use iced::Task;
use nces_engine::{Error, Result};
use tde_translate::convert::FileKind;
use tde_translate::format::{vcd_write, wavejson_write};
use tde_translate::picture::{Marks, Palette, Picture};
use tde_translate::{Options, Output, Subject, Translation};

use super::dialog::Purpose;
use super::{App, Message};
use crate::background;
use crate::path_picker::{PathPicker, Want};
use crate::theme::file_name;

#[derive(Clone, Copy, Debug)]
pub enum Export {
    Diagram,
    Run,
    Translation,
}

impl App {
    /// Each export with its title, its detail, and whether it is possible now.
    pub(super) fn exports(&self) -> Vec<(Export, &'static str, &'static str, bool)> {
        let has_model = self
            .editor
            .as_ref()
            .is_some_and(|editor| editor.subject.is_some());
        vec![
            (
                Export::Diagram,
                "The diagram",
                "A picture as SVG or PNG, or WaveJSON (.json).",
                self.editor.is_some(),
            ),
            (
                Export::Run,
                "The run",
                "The counterexample or example of the last check, as SVG, PNG, VCD or WaveJSON.",
                self.results.run.is_some(),
            ),
            (
                Export::Translation,
                "Modules and formulas",
                "The composite as NCES XML and for SESA (.pnt, .in), in a folder.",
                has_model,
            ),
        ]
    }

    pub(super) fn ask_where_to_export(&mut self, export: Export) -> Task<Message> {
        let (folder, stem) = (self.working_folder(), self.file_stem());
        let picker = match export {
            Export::Diagram => PathPicker::new(
                "Export the diagram",
                Want::NewFile,
                &["svg", "png", "json"],
                &folder,
                &format!("{stem}.svg"),
            ),
            Export::Run => PathPicker::new(
                "Export the run",
                Want::NewFile,
                &["svg", "png", "vcd", "json"],
                &folder,
                &format!("{stem}-run.svg"),
            ),
            Export::Translation => PathPicker::new(
                "Export modules and formulas",
                Want::Folder,
                &[],
                &folder,
                &format!("{stem}-export"),
            ),
        };
        self.ask_path(picker, Purpose::Export(export))
    }

    pub(super) fn export(&self, export: Export, path: &Path) -> Task<Message> {
        let Some(editor) = &self.editor else {
            return Task::none();
        };
        let (diagram, subject, path) = (
            editor.document.get().clone(),
            editor.subject.clone(),
            path.to_owned(),
        );
        let run = self
            .results
            .run
            .as_ref()
            .map(|run| (run.trace.clone(), run.evidence.clone()));
        let write = move || -> Result<String> {
            let mut inputs: Vec<_> = diagram.path().map(Path::to_owned).into_iter().collect();
            inputs.extend(subject.iter().flat_map(|subject| subject.files()).cloned());
            let file = |content: Vec<u8>| {
                let mut output = Output::default();
                output.add(path.clone(), content);
                output
            };
            let picture = |picture: Picture| picture.to_file(&path, Palette::Light).map(file);
            let output = match (export, &run) {
                (Export::Diagram, _) if FileKind::of(&path) == FileKind::WaveJson => {
                    file(wavejson_write::of_diagram(&diagram).text.into())
                }
                (Export::Run, Some((trace, _))) if FileKind::of(&path) == FileKind::WaveJson => {
                    file(wavejson_write::of_trace(trace).into())
                }
                (Export::Run, Some((trace, _))) if FileKind::of(&path) == FileKind::Log => file(
                    vcd_write::vcd(
                        trace,
                        &subject.map(|it| it.roles(&diagram)).unwrap_or_default(),
                    )
                    .into(),
                ),
                (Export::Diagram, _) => picture(Picture::of_diagram(
                    &diagram,
                    subject.as_deref(),
                    &Marks::default(),
                ))?,
                (Export::Run, Some((trace, evidence))) => {
                    picture(Picture::of_trace(trace, evidence.as_deref()))?
                }
                (Export::Run, None) => return Err(Error::new("there is no run to export")),
                (Export::Translation, _) => Translation::new(
                    &diagram,
                    &Arc::new(Subject::for_diagram(&diagram, &Options::default())?),
                )?
                .files(&path),
            };
            output.write(&inputs)?;
            Ok([format!("Exported {}.", file_name(&path))]
                .iter()
                .chain(output.warnings())
                .cloned()
                .collect::<Vec<_>>()
                .join(" "))
        };
        background::run(write).map(Message::Notice)
    }
}
