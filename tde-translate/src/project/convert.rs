//! Converts between file formats, by their extensions.

use std::path::{Path, PathBuf};

use nces_engine::{Dialect, Error, Origin, Result, StateGraph, checkpoint};

use crate::base::{Content, Options, Output, has_extension};
use crate::diagram::{Diagram, MAX_CHANGES, Version};
use crate::format::{fbt_write, wavejson_read, wavejson_write};
use crate::iec61499::{is_block, service_diagrams};
use crate::subject::Purpose;
use crate::subject::Subject;
use crate::trace::log::Log;
use crate::trace::vcd_write;

/// The most states of a reachability graph that is written, unless the limits say otherwise.
const USUAL_GRAPH_STATES: u64 = 200_000;

/// What a file holds, by its extension.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    /// `.tde`
    Diagram,
    /// `.json` or `.json5`
    WaveJson,
    /// `.vcd`, `.csv` or `.tsv`
    Log,
    /// Anything else.
    Model,
}

impl FileKind {
    /// The kind of the file at `path`.
    pub fn of(path: &Path) -> Self {
        let kinds: [(&[&str], _); 3] = [
            (&["tde"], Self::Diagram),
            (&["json", "json5", "wavejson"], Self::WaveJson),
            (&["vcd", "csv", "tsv"], Self::Log),
        ];
        kinds
            .into_iter()
            .find(|(extensions, _)| has_extension(path, extensions))
            .map_or(Self::Model, |(_, kind)| kind)
    }
}

/// Reads a `.tde` or a WaveJSON file, with a warning for each thing that has no meaning here.
pub fn read_drawing(path: &Path) -> Result<(Diagram, Vec<String>)> {
    if FileKind::of(path) == FileKind::WaveJson {
        wavejson_read::read(path)
    } else {
        Ok((Diagram::read(path)?, Vec::new()))
    }
}

/// One file to be written as another.
pub struct Conversion<'a> {
    /// The file to read.
    pub input: &'a Path,
    /// The file or folder to write.
    pub target: &'a Path,
    /// For `.pnt`.
    pub dialect: Dialect,
    /// For `.dot`: the reachability graph, not the net.
    pub graph: bool,
    /// For `.tde`: write version 2, with the same verdict.
    pub upgrade: bool,
}

impl Conversion<'_> {
    /// The files to write, and the files that were read for them.
    pub fn run(&self, options: &Options) -> Result<(Output, Vec<PathBuf>)> {
        let target = self.target;
        let mut output = Output::default();
        let mut inputs = vec![self.input.to_owned()];
        Output::check_target(target, self.new_content(), &inputs)?;
        if self.upgrade && [self.input, target].map(FileKind::of) != [FileKind::Diagram; 2] {
            let error =
                Origin::file(self.input).error("--upgrade is from one .tde file to another");
            return Err(error.with_help("leave it out: a new diagram has the newest version"));
        }

        let is_folder = target.is_dir()
            || target.extension().is_none()
            || target.to_string_lossy().ends_with(['/', '\\']);
        match FileKind::of(self.input) {
            FileKind::Diagram | FileKind::WaveJson => self.drawing(options, &mut output)?,
            FileKind::Log => self.log(&mut output)?,
            FileKind::Model if is_block(self.input) && is_folder => {
                output = service_diagrams(self.input, target, options)?;
            }
            FileKind::Model => inputs.extend(
                self.model(options, &mut output)
                    .map_err(|error| error.or_at(&Origin::file(self.input)))?,
            ),
        }
        Ok((output, inputs))
    }

    fn new_content(&self) -> Content {
        match FileKind::of(self.target) {
            FileKind::Diagram | FileKind::WaveJson => Content::Diagram,
            FileKind::Log => Content::Log,
            FileKind::Model if has_extension(self.target, &["dot", "arc"]) => Content::Report,
            FileKind::Model => Content::Model,
        }
    }

    fn unsuitable(&self, what: &str, extensions: &str) -> Error {
        Origin::file(self.target)
            .error(format!("{what} cannot be written in this format"))
            .with_help(format!("end the name in {extensions}"))
    }

    fn drawing(&self, options: &Options, output: &mut Output) -> Result<()> {
        let mut diagram;
        (diagram, output.warnings) = read_drawing(self.input)?;
        if self.upgrade {
            if diagram.version == Version::One && diagram.model.is_none() {
                output.warnings.push(
                    "the diagram names no model, so no values are written out for a block's inputs"
                        .into(),
                );
            }
            diagram = diagram.upgraded(options)?;
        }

        match FileKind::of(self.target) {
            FileKind::WaveJson => {
                output.add_exported(self.target, wavejson_write::of_diagram(&diagram));
            }
            FileKind::Diagram => {
                diagram.move_to(self.target);
                output.add(self.target.to_owned(), diagram.to_xml());
            }
            _ => return Err(self.unsuitable("a diagram", ".tde or .json")),
        }
        Ok(())
    }

    fn log(&self, output: &mut Output) -> Result<()> {
        let trace;
        (trace, output.warnings) = Log::read(self.input, None)?.whole_trace()?;
        let text = match FileKind::of(self.target) {
            FileKind::WaveJson => wavejson_write::of_trace(&trace),
            FileKind::Diagram if trace.change_count() > MAX_CHANGES => {
                return Err(Origin::file(self.input).error(format!(
                    "the log has more than the {MAX_CHANGES} changes that a diagram may have"
                )));
            }
            FileKind::Diagram => Diagram::recording(&trace, 0..trace.steps.len(), false).to_xml(),
            _ if has_extension(self.target, &["vcd"]) => vcd_write::vcd(&trace, &[]),
            _ => return Err(self.unsuitable("a log", ".vcd, .json or .tde")),
        };
        output.add(self.target.to_owned(), text);
        Ok(())
    }

    fn model(&self, options: &Options, output: &mut Output) -> Result<Vec<PathBuf>> {
        let target = self.target;
        let is = |extension| has_extension(self.target, &[extension]);
        let subject = Subject::open(
            self.input,
            if is("xml") || is("fbt") {
                Purpose::Export
            } else {
                Purpose::Run
            },
            None,
            options,
            None,
        )?;
        let files = subject.files.clone();
        if is("xml") || is("fbt") {
            output
                .warnings
                .extend(subject.warnings.iter().map(ToString::to_string));
            let mut model = subject.model().clone();
            model.top.rules = subject.net().rules();
            if is("xml") {
                output.add_model(&model, target);
            } else {
                output.add(target.to_owned(), fbt_write::interface(&model.top));
            }
            return Ok(files);
        }
        let net;
        (net, output.warnings) = subject.net_by_itself()?;
        if is("pnt") {
            output.add_pnt(&net, target, self.dialect)?;
        } else if is("pnml") {
            output.add_exported(target, net.to_pnml()?);
        } else if is("dot") && !self.graph {
            output.add(target.to_owned(), net.to_dot());
        } else if is("dot") || is("arc") {
            let graph = StateGraph::around(
                &net,
                &net.initial_state(),
                options.limits.max_states.unwrap_or(USUAL_GRAPH_STATES) as usize,
                &options.limits,
            );
            checkpoint()?;
            if let Some(limit) = &graph.limit {
                return Err(Error::new(format!(
                    "the graph is not complete: {limit} at {} states",
                    graph.states.len()
                ))
                .with_help("raise it with --max-states"));
            }
            output.add(
                target.to_owned(),
                if is("arc") {
                    graph.to_arc(&net)
                } else {
                    graph.to_dot(&net)
                },
            );
        } else {
            return Err(self.unsuitable("a model", ".xml, .pnt, .pnml, .dot, .arc or .fbt"));
        }
        Ok(files)
    }
}
