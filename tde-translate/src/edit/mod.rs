//! The editor's operations on a diagram. None of them needs a window.

mod lanes;
pub mod module;
mod operators;
mod paint;
mod selection;

use std::path::{Component, Path, PathBuf};

use nces_engine::Origin;

pub use paint::Stroke;
pub use selection::Clipping;

use crate::diagram::{ChangeId, Diagram};
use crate::picture::DiagramLayout;

impl Diagram {
    /// Fixes every change where it is drawn, so that an edit moves nothing else.
    fn pin(&mut self, layout: &DiagramLayout) {
        for (lane, columns) in self.lanes.iter_mut().zip(&layout.columns) {
            lane.changes
                .iter_mut()
                .zip(columns)
                .for_each(|(change, &column)| change.at = Some(column));
        }
    }

    fn fresh_id(&self) -> ChangeId {
        let numbers = self
            .changes()
            .filter_map(|(_, change)| change.id.0.strip_prefix('c')?.parse::<u32>().ok());
        ChangeId(format!(
            "c{}",
            numbers.max().map_or(1, |highest| u64::from(highest) + 1)
        ))
    }

    /// Names a model, by a path relative to the diagram's file if it has one.
    #[doc(hidden)]
    pub fn set_model(&mut self, model: &Path) {
        self.model = Some(path_from(self.path(), model));
    }

    /// Adds a folder of types.
    #[doc(hidden)]
    pub fn add_library(&mut self, folder: &Path) {
        self.libraries.push(path_from(self.path(), folder));
    }

    /// Makes this the diagram of the file `path`, with the same model and libraries as before.
    #[doc(hidden)]
    pub fn move_to(&mut self, path: &Path) {
        if self
            .path()
            .is_none_or(|old| absolute(old).parent() != absolute(path).parent())
        {
            self.model = self.model_path().map(|model| path_from(Some(path), &model));
            self.libraries = self
                .library_paths()
                .iter()
                .map(|folder| path_from(Some(path), folder))
                .collect();
        }
        self.origin = Origin::file(path);
    }

    /// Whether a check of the one gives the result of a check of the other, part for part.
    #[doc(hidden)]
    pub fn means_the_same(&self, other: &Self) -> bool {
        let bare = |diagram: &Self| {
            let model = diagram
                .model_path()
                .map(|model| absolute(&model).to_string_lossy().into_owned());
            let mut bare = Self {
                name: String::new(),
                description: String::new(),
                model,
                ..diagram.clone()
            };
            bare.lanes
                .iter_mut()
                .flat_map(|lane| &mut lane.changes)
                .for_each(|change| change.at = None);
            bare
        };
        bare(self) == bare(other)
    }
}

/// The path from the root, with links resolved as far as it exists.
pub fn absolute(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let existing = path
        .ancestors()
        .find_map(|base| Some((base.canonicalize().ok()?, path.strip_prefix(base).ok()?)));
    existing.map_or_else(
        || path.clone(),
        |(base, rest)| base.components().chain(rest.components()).collect(),
    )
}

/// How `file` should name `target`: relatively, and with forward slashes.
pub(crate) fn path_from(file: Option<&Path>, target: &Path) -> String {
    let target = absolute(target);
    let relative = file
        .and_then(|file| pathdiff::diff_paths(&target, absolute(file).parent()?))
        .filter(|path| path.is_relative());
    let Some(relative) = relative else {
        return target.to_string_lossy().into_owned();
    };
    let parts: Vec<_> = relative
        .components()
        .map(Component::as_os_str)
        .map(|part| part.to_string_lossy())
        .collect();
    if parts.is_empty() {
        ".".into()
    } else {
        parts.join("/")
    }
}
