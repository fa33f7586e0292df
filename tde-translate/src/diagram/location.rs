//! The paths in a diagram, which are relative to its own file.

use std::path::Path;

use nces_engine::Origin;

use super::Diagram;
use crate::base::{absolute, path_from};

impl Diagram {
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
}
