//! Finds the block that a path names: a type's file, or a part of a system.

use std::path::{Path, PathBuf};

use nces_engine::Result;
use nces_engine::files::xml::Element;

use crate::base::has_extension;
use crate::machine::declarations::find_by_name;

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
        if let Some(inner) = part.child("SubAppNetwork").or(part.child("FBNetwork")) {
            parts(inner, &format!("{name}."), found);
        }
    }
}

/// If `path` is a system or a part of one: its applications and subapplications, each with its path.
pub fn system_parts(path: &Path) -> Vec<(String, PathBuf)> {
    let file = split_part(path).0;
    if !has_extension(&file, &["sys"]) {
        return Vec::new();
    }
    let Ok(root) = Element::read(&file) else {
        return Vec::new();
    };

    let mut found = Vec::new();
    parts(&root, "", &mut found);
    found
        .into_iter()
        .map(|(name, _)| (name.clone(), format!("{}#{name}", file.display()).into()))
        .collect()
}

/// The element that describes the block, and its file.
pub(crate) fn element(path: &Path) -> Result<(Element, PathBuf)> {
    let (file, part) = split_part(path);
    let root = Element::read(&file)?;
    if root.is("System") {
        return Ok((system_part(&root, part.as_deref())?.clone(), file));
    }

    if !root.is("FBType") && !root.is("SubAppType") {
        let message = format!("this is not a function block: its root is <{}>", root.name);
        return Err(root.origin.error(message));
    }
    if let Some(part) = part {
        let message = format!("only a system has parts such as `#{part}`");
        return Err(root.origin.error(message));
    }
    Ok((root, file))
}

/// The part with this name. With no name, the system's only application.
fn system_part<'a>(system: &'a Element, name: Option<&str>) -> Result<&'a Element> {
    let mut found = Vec::new();
    parts(system, "", &mut found);
    let names = found.iter().map(|(name, _)| name.as_str());

    if let Some(name) = name {
        let Some(at) = find_by_name(&found, name, |it| &it.0) else {
            let message = format!("the system has no application or subapplication `{name}`");
            return Err(system.origin.error(message).suggesting(name, names));
        };
        return Ok(found[at].1);
    }
    if system.all("Application").count() == 1 {
        return Ok(found[0].1);
    }

    let outermost: Vec<&str> = names.filter(|name| !name.contains('.')).collect();
    let help = format!(
        "add one of these to the path, after a #: {}",
        outermost.join(", ")
    );
    let message = "choose an application or a subapplication of this system";
    Err(system.origin.error(message).with_help(help))
}
