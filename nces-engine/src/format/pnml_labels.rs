//! What the tools that write PNML say about a net and its parts, and which of it can be passed over.
//!
//! A label that is not listed here is refused, since it may change what the net does.

use crate::files::xml::Element;
use crate::{Error, Origin, Result};

/// What a label means for the behaviour of a net.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// Layout, a name, a note, or a figure for simulations. It decides no step.
    Nothing,
    /// The reader looks at it.
    Read,
    /// It stands for something that these nets lack, unless it has one of these values.
    Unless(&'static [&'static str], &'static str),
    /// It stands for something that these nets lack.
    Foreign(&'static str),
}

use Meaning::{Foreign, Nothing, Read, Unless};

/// Names of labels, with spaces between them, and their meaning.
pub(super) type Vocabulary = [(&'static str, Meaning)];

pub(super) const COLOURS: &str = "coloured tokens";
const SUBPROCESS: &str = "a subprocess";
pub(super) const TIMED_ARC: &str = "a time guard on an arc";

const EVERYWHERE: &Vocabulary = &[
    (
        "id name label labels comment description documentation graphics",
        Nothing,
    ),
    (
        "x y position positionX positionY offset dimension bounds orientation angle displayName",
        Nothing,
    ),
    (
        "nameOffsetX nameOffsetY markingOffsetX markingOffsetY arcpath",
        Nothing,
    ),
    (
        "hlinitialMarking hlinscription colorinvariant colorinterval",
        Foreign(COLOURS),
    ),
    ("tagged", Unless(&["false"], "tagged tokens")),
];

/// Declarations count only where they are used, and each use is refused.
pub(super) const DOCUMENT: &Vocabulary = &[
    ("net feature shared-place shared-transition", Read),
    (
        "version query queries k-bound constant declaration",
        Nothing,
    ),
];

pub(super) const FEATURES: &Vocabulary = &[
    ("isTimed isGame isColored", Nothing),
    ("isStochastic", Unless(&["false"], "random delays")),
];

pub(super) const NET: &Vocabulary = &[
    (
        "type active page place transition referencePlace referenceTransition arc inputArc outputArc",
        Read,
    ),
    (
        "token tokenclass definition stategroup declaration finalmarkings queries",
        Nothing,
    ),
    ("inhibitorArc", Foreign("an inhibitor arc")),
    ("resetArc", Foreign("a reset arc")),
    ("transportArc", Foreign("a transport arc")),
    ("priority priorities", Foreign("priorities")),
    ("net", Foreign(SUBPROCESS)),
];

pub(super) const PLACE: &Vocabulary = &[
    ("initialMarking", Read),
    // PIPE writes 0 for no capacity.
    ("capacity", Unless(&["0", "inf"], "a capacity")),
    (
        "invariant",
        Unless(&["<inf"], "an invariant on the age of tokens"),
    ),
    ("type", Foreign(COLOURS)),
];

pub(super) const TRANSITION: &Vocabulary = &[
    ("priority timed rate delay", Read),
    ("infiniteServer player", Nothing),
    // TAPAAL writes these into every net, and uses them only under `isStochastic`.
    ("value weight firingMode", Nothing),
    ("distribution", Unless(&["constant"], "a random delay")),
    ("urgent", Unless(&["false"], "an urgent transition")),
    ("condition conditions guard", Foreign("a guard")),
];

pub(super) const ARC: &Vocabulary = &[("source target type arctype inscription weight", Read)];

pub(super) const REFERENCE: &Vocabulary = &[("ref", Read)];

const INSIDE_A_LABEL: &Vocabulary = &[("text value", Read)];

const ANY_TOOL: &Vocabulary = &[("tool version", Read)];

/// WoPeD saves an XOR as plain transitions, and its token game knows no times and no resources.
const WOPED: &Vocabulary = &[
    ("tool version", Read),
    ("subprocess", Unless(&["false"], SUBPROCESS)),
    (
        "operator trigger transitionResource resources simulations time timeUnit probability",
        Nothing,
    ),
    (
        "partnerLinks variables displayProbabilityOn displayProbabilityPosition scale verticalLayout",
        Nothing,
    ),
    (
        "treeWidth treeWidthRight treeHeightOverview treePanelVisible overviewPanelVisible",
        Nothing,
    ),
];

/// The tools whose additions only describe the net: its units, its activities or its picture.
const DESCRIBING_TOOLS: [&str; 4] = [
    "nupn",
    "ProM",
    "org.pnml.tool",
    "org.pnml.tools.epnk.diagraminfo",
];

/// One statement about an element. Some tools write it as an attribute, and others as a child.
pub(super) struct Label<'a> {
    pub value: &'a str,
    pub origin: &'a Origin,
}

/// Every value that `element` gives to the label `name`. An empty one counts as absent.
pub(super) fn labels<'a>(element: &'a Element, name: &'a str) -> Result<Vec<Label<'a>>> {
    let mut found = Vec::from_iter(element.get(name).map(|value| Label {
        value,
        origin: &element.origin,
    }));
    for child in element.all(name) {
        found.extend(values(child)?.into_iter().map(|value| Label {
            value,
            origin: &child.origin,
        }));
    }
    Ok(found)
}

fn values(label: &Element) -> Result<Vec<&str>> {
    check(label, INSIDE_A_LABEL)?;

    let inner = label.all("text").chain(label.all("value"));
    let texts = inner.chain([label]).map(|element| element.text.trim());
    Ok(texts
        .chain(label.get("value"))
        .chain(label.get("text"))
        .filter(|text| !text.is_empty())
        .collect())
}

/// Refuses each attribute and child of `element` that is foreign, or is not in `vocabulary`.
pub(super) fn check(element: &Element, vocabulary: &Vocabulary) -> Result<()> {
    for (name, value) in &element.attributes {
        if ["xmlns", "xsi:", "xml:"]
            .iter()
            .any(|prefix| name.starts_with(prefix))
        {
            continue;
        }
        let written = || format!("{name}=\"{value}\"");
        match meaning(name, vocabulary) {
            Some(Nothing | Read) => {}
            Some(Unless(harmless, _)) if is_among(value, harmless) => {}
            Some(Unless(_, what) | Foreign(what)) => {
                return Err(foreign(&element.origin, &written(), what));
            }
            None => return Err(unknown(&element.origin, &written(), element)),
        }
    }

    for child in &element.children {
        if child.is("toolspecific") {
            check_tool(child)?;
            continue;
        }
        let written = || format!("<{}>", child.name);
        match meaning(
            child.name.rsplit(':').next().unwrap_or_default(),
            vocabulary,
        ) {
            Some(Nothing | Read) => {}
            Some(Unless(harmless, _))
                if values(child)?.iter().all(|value| is_among(value, harmless)) => {}
            Some(Unless(_, what) | Foreign(what)) => {
                return Err(foreign(&child.origin, &written(), what));
            }
            None => return Err(unknown(&child.origin, &written(), element)),
        }
    }
    Ok(())
}

fn check_tool(addition: &Element) -> Result<()> {
    let tool = addition.get("tool").unwrap_or_default();
    if DESCRIBING_TOOLS
        .iter()
        .any(|known| known.eq_ignore_ascii_case(tool))
    {
        return Ok(());
    }
    if !addition.text.trim().is_empty() {
        return Err(unknown(&addition.origin, "the text", addition));
    }
    check(
        addition,
        if tool.eq_ignore_ascii_case("WoPeD") {
            WOPED
        } else {
            ANY_TOOL
        },
    )
}

fn meaning(name: &str, vocabulary: &Vocabulary) -> Option<Meaning> {
    let lists = |names: &str| {
        names
            .split(' ')
            .any(|known| known.eq_ignore_ascii_case(name))
    };
    vocabulary
        .iter()
        .chain(EVERYWHERE)
        .find(|(names, _)| lists(names))
        .map(|&(_, meaning)| meaning)
}

/// Spaces and letter case do not matter.
pub(super) fn is_among(value: &str, known: &[&str]) -> bool {
    let value = value.replace(char::is_whitespace, "");
    value.is_empty() || known.iter().any(|known| known.eq_ignore_ascii_case(&value))
}

/// The refusal of `written`, which stands for `what`.
pub(super) fn foreign(origin: &Origin, written: &str, what: &str) -> Error {
    let error = origin.error(format!(
        "{written} stands for {what}, and only plain place/transition nets are read"
    ));
    error.with_help("save the net without it, or model it as an NCES module")
}

fn unknown(origin: &Origin, written: &str, parent: &Element) -> Error {
    let tool = parent
        .get("tool")
        .map(|tool| format!(" tool=\"{tool}\""))
        .unwrap_or_default();
    let message = format!(
        "{written} in <{}{tool}> is not understood, and may change what the net does",
        parent.name
    );
    origin
        .error(message)
        .with_help("remove it if it has no bearing on which transitions can fire")
}
