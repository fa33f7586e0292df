//! What the fuzz targets share.

use std::sync::LazyLock;

use nces_engine::Dialect;
use tde_translate::Options;
use tde_translate::convert::Conversion;

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

/// Reads `content` as a file with the extension `from`, and converts it in memory. Errors are fine.
pub fn convert(content: &[u8], from: &str, to: &str) {
    let [input, target] = [("in", from), ("out", to)]
        .map(|(name, extension)| FOLDER.path().join(name).with_extension(extension));
    std::fs::write(&input, content).unwrap();
    let _ = Conversion {
        input: &input,
        target: &target,
        dialect: Dialect::Sesa,
        graph: false,
        upgrade: false,
    }
    .run(&Options::default());
}
