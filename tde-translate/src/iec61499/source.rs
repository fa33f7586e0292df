//! Finds the block that a path names: a type's file, or a part of a system.

use std::path::{Path, PathBuf};

use nces_engine::Result;
use nces_engine::files::xml::Element;

use crate::base::has_extension;

/// Splits `System.sys#App.Sub` into the file and the part.
pub(crate) fn split_part(path: &Path) -> (PathBuf, Option<String>) {
    let split = path
        .to_str()
        .filter(|_| !path.exists())
        .and_then(|text| text.rsplit_once('#'));
    split.map_or((path.to_owned(), None), |(file, part)| {
        (file.into(), Some(part.to_owned()))
    })
}

/// Whether the path names a function block.
pub(crate) fn is_block(path: &Path) -> bool {
    has_extension(&split_part(path).0, &["fbt", "sub", "sys"])
}

fn parts<'a>(network: &'a Element, prefix: &str, found: &mut Vec<(String, &'a Element)>) {
    for part in network.children.iter().filter(|child| {
        child.is("Application") || child.is("SubApp") && child.get("Type").is_none()
    }) {
        let name = format!("{prefix}{}", part.get("Name").unwrap_or_default());
        found.push((name.clone(), part));
        for inner in part.child("SubAppNetwork").or(part.child("FBNetwork")) {
            parts(inner, &format!("{name}."), found);
        }
    }
}

/// If `path` is a system or a part of one: its applications and subapplications, each with its path.
pub fn system_parts(path: &Path) -> Vec<(String, PathBuf)> {
    let file = split_part(path).0;
    let mut found = Vec::new();
    let root = Some(&file)
        .filter(|file| has_extension(file, &["sys"]))
        .and_then(|file| Element::read(file).ok());
    for root in root.iter() {
        parts(root, "", &mut found);
    }
    found
        .into_iter()
        .map(|(name, _)| (name.clone(), format!("{}#{name}", file.display()).into()))
        .collect()
}

/// The element that describes the block, and its file.
pub(crate) fn element(path: &Path) -> Result<(Element, PathBuf)> {
    let (file, part) = split_part(path);
    let root = Element::read(&file)?;
    if !root.is("System") {
        return match part {
            _ if !(root.is("FBType") || root.is("SubAppType")) => Err(root.origin.error(format!(
                "this is not a function block: its root is <{}>",
                root.name
            ))),
            Some(part) => Err(root
                .origin
                .error(format!("only a system has parts such as `#{part}`"))),
            None => Ok((root, file)),
        };
    }
    let mut found = Vec::new();
    parts(&root, "", &mut found);
    let chosen = match &part {
        Some(part) => crate::machine::declarations::find_by_name(&found, part, |it| &it.0),
        None => (root.all("Application").count() == 1).then_some(0),
    };
    let names = found.iter().map(|(name, _)| name.as_str());
    let missing = || match &part {
        Some(part) => root
            .origin
            .error(format!(
                "the system has no application or subapplication `{part}`"
            ))
            .suggesting(part, names.clone()),
        None => root
            .origin
            .error("choose an application or a subapplication of this system")
            .with_help(format!(
                "add one of these to the path, after a #: {}",
                names
                    .clone()
                    .filter(|name| !name.contains('.'))
                    .collect::<Vec<_>>()
                    .join(", ")
            )),
    };
    Ok((found[chosen.ok_or_else(missing)?].1.clone(), file))
}
