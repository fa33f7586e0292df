//! Finds types and global constants by name: beside the model, in library folders, then built in.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use nces_engine::files::xml::Element;
use nces_engine::{Error, Origin, Result};
use walkdir::WalkDir;

use super::types::{BlockType, EventPort};
use super::{read, standard};
use crate::base::{absolute, has_extension};
use crate::machine::declarations::{Declarations, Variable};

/// The kinds of file, each with its own names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sort {
    Block,
    Adapter,
    Data,
    Constants,
}

const EXTENSIONS: [(&str, Sort); 5] = [
    ("fbt", Sort::Block),
    ("sub", Sort::Block),
    ("adp", Sort::Adapter),
    ("dtp", Sort::Data),
    ("gcf", Sort::Constants),
];

struct Entry {
    sort: Sort,
    /// With its package, in lower case.
    full_name: String,
    name: String,
    path: PathBuf,
    /// A broken file is an error only when it is needed.
    root: Result<Rc<Element>>,
}

struct Shelf {
    folder: PathBuf,
    depth: usize,
    entries: Option<Vec<Entry>>,
}

pub(crate) struct Library {
    shelves: Vec<Shelf>,
    blocks: HashMap<String, Rc<BlockType>>,
    /// The files that were used.
    pub files: Vec<PathBuf>,
}

fn entry(path: PathBuf) -> Option<Entry> {
    let sort = EXTENSIONS
        .iter()
        .find(|(extension, _)| has_extension(&path, &[extension]))?
        .1;
    let root = Element::read(&path);
    let stated = root
        .as_ref()
        .ok()
        .and_then(|root| root.get("Name"))
        .map(str::to_owned);
    let name = stated.or_else(|| Some(path.file_stem()?.to_string_lossy().into_owned()))?;
    let package = root
        .as_ref()
        .ok()
        .and_then(|root| root.child("CompilerInfo")?.get("packageName"))
        .unwrap_or_default();
    Some(Entry {
        sort,
        full_name: format!("{package}::{name}").to_lowercase(),
        name,
        path,
        root: root.map(Rc::new),
    })
}

impl Entry {
    /// The constants of this file whose qualified names, in lower case, end in `suffix`. A name is
    /// qualified by the package, with or without the name of the file's list.
    fn constants_ending_in(&self, suffix: &str) -> Vec<&Element> {
        let Ok(root) = &self.root else {
            return Vec::new();
        };
        let package = self
            .full_name
            .rsplit_once("::")
            .map_or("", |(package, _)| package);
        let is_it = |own: &str| {
            [&self.full_name, package]
                .iter()
                .any(|scope| format!("::{scope}::{}", own.to_lowercase()).ends_with(suffix))
        };

        root.all("GlobalConstants")
            .flat_map(|list| list.all("VarDeclaration"))
            .filter(|declaration| declaration.get("Name").is_some_and(is_it))
            .collect()
    }
}

impl Shelf {
    /// A folder that cannot be read is an error, or a built-in type could silently stand in for the user's.
    fn entries(&mut self, sort: Sort) -> Result<impl Iterator<Item = &Entry>> {
        if self.entries.is_none() {
            let mut entries = Vec::new();
            for file in WalkDir::new(&self.folder)
                .max_depth(self.depth)
                .sort_by_file_name()
            {
                let file = file.map_err(|failure| {
                    let cause = failure
                        .io_error()
                        .map(ToString::to_string)
                        .unwrap_or_default();
                    Origin::file(failure.path().unwrap_or(&self.folder))
                        .error(format!("cannot search this for types: {cause}"))
                })?;
                if !file.path().is_dir()
                    && let Some(entry) = entry(file.into_path())
                {
                    entries.push(entry);
                }
            }
            self.entries = Some(entries);
        }
        Ok(self
            .entries
            .iter()
            .flatten()
            .filter(move |entry| entry.sort == sort))
    }
}

fn last_part(name: &str) -> &str {
    name.rsplit("::").next().unwrap_or(name)
}

/// The nearest 4diac project that `folder` is in.
fn project_around(folder: &Path) -> Option<PathBuf> {
    let is_project = |folder: &&Path| {
        std::fs::read_to_string(folder.join(".project")).is_ok_and(|text| text.contains("fordiac"))
    };
    absolute(folder)
        .ancestors()
        .find(is_project)
        .map(Path::to_owned)
}

impl Library {
    /// A 4diac project keeps its types in folders of their own, so all of it is searched too.
    pub fn new(model: &Path, folders: &[PathBuf]) -> Result<Self> {
        for folder in folders {
            nces_engine::files::require_library(folder)?;
        }

        let beside = model
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."))
            .to_owned();
        let mut project = project_around(&beside);
        if project.is_none() && has_extension(model, &["sys"]) {
            project = Some(beside.clone());
        }

        let shelf = |folder, depth| Shelf {
            folder,
            depth,
            entries: None,
        };
        let mut shelves = vec![shelf(beside, 1)];
        for folder in folders {
            shelves.push(shelf(folder.clone(), usize::MAX));
        }
        if let Some(project) = project {
            shelves.push(shelf(project, usize::MAX));
        }

        Ok(Self {
            shelves,
            blocks: HashMap::new(),
            files: vec![model.to_owned()],
        })
    }

    fn find(&mut self, sort: Sort, name: &str) -> Result<Option<Rc<Element>>> {
        for shelf in &mut self.shelves {
            let mut found: Vec<&Entry> = shelf
                .entries(sort)?
                .filter(|entry| entry.name.eq_ignore_ascii_case(last_part(name)))
                .collect();
            let is_exact =
                |entry: &&Entry| entry.full_name.trim_start_matches("::") == name.to_lowercase();
            if found.iter().any(is_exact) {
                found.retain(is_exact);
            }

            let Some(first) = found.first() else { continue };
            if let Some(other) = found.iter().find(|other| other.root != first.root) {
                return Err(Error::new(format!(
                    "the type `{name}` is defined twice, in {} and in {}",
                    first.path.display(),
                    other.path.display()
                )));
            }

            self.files.push(first.path.clone());
            return first.root.clone().map(Some);
        }
        Ok(None)
    }

    fn missing(&mut self, sort: Sort, name: &str) -> Error {
        let mut known: Vec<String> = standard::NAMES.iter().map(ToString::to_string).collect();
        for shelf in &mut self.shelves {
            let entries = shelf.entries(sort).into_iter().flatten();
            known.extend(entries.map(|entry| entry.name.clone()));
        }

        let error = Error::new(format!("the type `{name}` was not found"))
            .with_help("put its file beside the model, or name its folder with --lib");
        error.suggesting(last_part(name), known)
    }

    fn load(&mut self, sort: Sort, name: &str) -> Result<BlockType> {
        match self.find(sort, name)? {
            Some(root) => read::block_type(&root),
            None => standard::block(&last_part(name).to_uppercase())
                .ok_or_else(|| self.missing(sort, name)),
        }
    }

    /// A block or subapplication type, with its adapters spelt out.
    pub fn block(&mut self, name: &str, used_at: &Origin) -> Result<Rc<BlockType>> {
        if !self.blocks.contains_key(name) {
            let block = self
                .load(Sort::Block, name)
                .and_then(|block| self.with_adapters(block))
                .map_err(|error| error.or_at(used_at))?;
            self.blocks.insert(name.to_owned(), Rc::new(block));
        }
        Ok(self.blocks[name].clone())
    }

    /// Adds each adapter's members to the interface. A plug has them as declared, a socket mirrored.
    pub fn with_adapters(&mut self, mut block: BlockType) -> Result<BlockType> {
        for port in &block.adapters {
            let adapter = self
                .load(Sort::Adapter, &port.type_name)
                .map_err(|error| error.or_at(&port.origin))?;
            let mut members = adapter.interface;
            if !port.is_plug {
                std::mem::swap(&mut members.event_inputs, &mut members.event_outputs);
                std::mem::swap(&mut members.inputs, &mut members.outputs);
            }

            let full = |member: &String| format!("{}.{member}", port.name);
            let event = |event: &EventPort| EventPort {
                name: full(&event.name),
                with: event.with.iter().map(full).collect(),
                type_name: event.type_name.clone(),
                origin: port.origin.clone(),
            };
            let variable = |variable: &Variable| Variable {
                name: full(&variable.name),
                ..variable.clone()
            };

            let own = &mut block.interface;
            own.event_inputs
                .extend(members.event_inputs.iter().map(event));
            own.inputs.extend(members.inputs.iter().map(variable));
            own.event_outputs
                .extend(members.event_outputs.iter().map(event));
            own.outputs.extend(members.outputs.iter().map(variable));
        }
        Ok(block)
    }
}

impl Declarations for Library {
    fn structure(&mut self, name: &str) -> Result<Vec<Variable>> {
        let root = self
            .find(Sort::Data, name)?
            .ok_or_else(|| self.missing(Sort::Data, name))?;
        let members = root.child("StructuredType").ok_or_else(|| {
            Error::new(format!(
                "the type `{name}` is not a structure, and is not supported"
            ))
        })?;
        members
            .all("VarDeclaration")
            .map(|member| read::variable(member, name))
            .collect()
    }

    fn constant(&mut self, name: &str) -> Result<Option<Variable>> {
        let suffix = format!("::{}", name.to_lowercase());
        for shelf in &mut self.shelves {
            let mut found = Vec::new();
            for entry in shelf.entries(Sort::Constants)? {
                for declaration in entry.constants_ending_in(&suffix) {
                    found.push((entry, declaration));
                }
            }

            let Some(&(entry, declaration)) = found.first() else {
                continue;
            };
            if let Some((other, _)) = found.iter().find(|(_, other)| *other != declaration) {
                return Err(Error::new(format!(
                    "`{name}` is a constant of both `{}` and `{}`; qualify it",
                    entry.name, other.name
                )));
            }

            self.files.push(entry.path.clone());
            return read::variable(declaration, &entry.name).map(Some);
        }
        Ok(None)
    }
}
