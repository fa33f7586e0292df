//! Files of format version 1, as the editor and the command wrote them. They are never edited: every
//! later version must read them whole, with the same verdicts.

use std::path::Path;

use nces_engine::Origin;
use nces_engine::files::xml::Element;
use tde_translate::Diagram;

use crate::tde_in;

const VERDICTS: [(&str, &str); 6] = [
    ("editor-drawn.tde", "violated"),
    ("editor-recorded.tde", "holds"),
    ("command-diff.tde", "violated"),
    ("command-new.tde", "holds"),
    ("command-wavejson.tde", "error"),
    ("command-every-attribute.tde", "holds"),
];

fn values(element: &Element) -> Vec<String> {
    let own = element
        .attributes
        .iter()
        .filter(|(name, _)| name != "version")
        .map(|(_, value)| value.clone());
    own.chain([element.text.trim().to_owned()])
        .chain(element.children.iter().flat_map(values))
        .collect()
}

#[test]
fn version_1_files_open_whole_and_keep_their_verdicts() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/frozen/version-1");
    for (name, verdict) in VERDICTS {
        let written = Diagram::read(&folder.join(name)).unwrap().to_xml();
        let kept = values(&Element::parse(&written, &Origin::default()).unwrap());
        for value in values(&Element::read(&folder.join(name)).unwrap()).iter() {
            assert!(kept.contains(value), "{name} lost `{value}`");
        }
        assert_eq!(
            tde_in(&folder, &format!("check {name} --json")).field("verdict"),
            verdict,
            "{name}"
        );
    }
}
