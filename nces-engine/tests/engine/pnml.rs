//! PNML as other tools write it: read exactly, or refused by name.

use nces_engine::module::ModuleType;
use nces_engine::{Limits, Model, Result, Rules};

/// The states and the edges of a document.
fn size_of(document: &str) -> Result<(u64, u64)> {
    let net = Model::new(ModuleType::from_xml(document)?, []).flatten(Rules::default())?;
    let space = net.explore(&Limits::default());
    Ok((space.states, space.edges))
}

/// A net in which `t` moves one token from `a` to `b`, with `more` on line 2.
fn net_with(more: &str) -> String {
    format!(
        r#"<pnml><net id="n"><place id="a" initialMarking="1"/><place id="b"/><transition id="t"/>
           {more}
           <arc source="a" target="t"/><arc source="t" target="b"/></net></pnml>"#
    )
}

#[test]
fn tapaal_has_markings_and_weights_in_attributes() {
    let of_the_engine = r#"<pnml><net id="n" type="P/T net">
        <place id="parts" name="parts" invariant="&lt; inf" initialMarking="6"/><place id="boxes"/>
        <transition id="pack" urgent="false" player="0"/>
        <inputArc source="parts" target="pack" inscription="[0,inf)"><inscription><value>2</value></inscription></inputArc>
        <outputArc source="pack" target="boxes" inscription="1"/></net></pnml>"#;
    let of_the_editor = r#"<pnml><shared-place name="parts" initialMarking="6" invariant="&lt; inf"/>
        <net active="true" id="n" type="P/T net"><labels border="true">A note</labels>
        <place id="parts" name="parts" initialMarking="6" positionX="1" positionY="2" displayName="true"/>
        <transition id="pack" angle="0" infiniteServer="false" priority="0"/>
        <arc source="parts" target="pack" type="timed" inscription="[0,inf)" weight="3"><arcpath id="0"/></arc></net>
        <net active="false" id="off"/><query name="q"/><k-bound bound="3"/><feature isTimed="false"/></pnml>"#;

    assert_eq!(size_of(of_the_engine), Ok((4, 3)));
    assert_eq!(size_of(of_the_editor), Ok((3, 2)));
}

#[test]
fn the_defaults_of_pipe_change_nothing() {
    let transition = |id: &str| {
        format!(
            r#"<transition id="{id}"><rate><value>0.5</value></rate><timed><value>true</value></timed>
               <priority><value>1</value></priority></transition>
               <arc source="p" target="{id}"><inscription><value>Default,2,Red,0</value></inscription>
               <tagged><value>false</value></tagged><type value="normal"/></arc>"#
        )
    };
    let document = format!(
        r#"<pnml><net id="n" type="P/T net"><token id="Default" enabled="true"/>
           <place id="p"><initialMarking><value>Default,4</value></initialMarking>
           <capacity><value>0</value></capacity></place>{}{}</net></pnml>"#,
        transition("t"),
        transition("u"),
    );

    assert_eq!(size_of(&document), Ok((3, 4)));
}

#[test]
fn a_test_arc_of_tina_needs_tokens_and_leaves_them() {
    let with_weight = |weight: u32| {
        net_with(&format!(
            r#"<transition id="u"><delay><interval closure="closed-open"><cn>0</cn><ci>infty</ci></interval></delay></transition>
               <arc source="b" target="u"><type value="test"/><inscription><text>{weight}</text></inscription></arc>"#
        ))
    };

    assert_eq!(size_of(&with_weight(1)), Ok((2, 2)));
    assert_eq!(size_of(&with_weight(2)), Ok((2, 1)));
}

#[test]
fn layout_and_notes_are_passed_over() {
    for more in [
        r#"<toolspecific tool="WoPeD" version="1.0"><scale>100</scale><resources/></toolspecific>"#,
        r#"<toolspecific tool="nupn" version="1.1"><size places="2"/></toolspecific>"#,
        r#"<toolspecific tool="Other"><graphics><anything/></graphics></toolspecific>"#,
        r#"<page id="g"><name><text>More</text></name><referencePlace id="r" ref="a"/></page>"#,
        r#"<finalmarkings><marking><place idref="b"/></marking></finalmarkings>"#,
    ] {
        assert_eq!(size_of(&net_with(more)), Ok((2, 1)), "{more}");
    }
}

fn assert_is_refused(more: &str, words: &str) {
    let error = size_of(&net_with(more)).expect_err(more);
    assert!(error.message().contains(words), "{more}: {error}");
    assert_eq!(error.origin().line(), Some(2), "{more}: {error}");
}

#[test]
fn an_arc_that_may_change_the_behaviour_is_refused_with_its_name_and_line() {
    let arc = |rest: &str| format!(r#"<arc source="b" target="t" {rest}</arc>"#);

    for (more, words) in [
        (
            r#"<inhibitorArc source="b" target="t"/>"#.into(),
            "an inhibitor arc",
        ),
        (
            r#"<transportArc source="a" transition="t" target="b"/>"#.into(),
            "a transport arc",
        ),
        (arc(r#"type="tapnInhibitor">"#), "`tapnInhibitor`"),
        (
            arc(r#"type="normal"><arctype><text>reset</text></arctype>"#),
            "`reset`",
        ),
        (arc(r#"type="timed" inscription="[2,5]">"#), "a time guard"),
        (
            arc(r#"weight="2"><inscription><text>3</text></inscription>"#),
            "both as 2 and as 3",
        ),
        (
            arc("><inscription><value>#(a)</value></inscription>"),
            "`#(a)`",
        ),
    ] {
        assert_is_refused(&more, words);
    }
}

#[test]
fn a_node_that_may_change_the_behaviour_is_refused_with_its_name_and_line() {
    let place = |inside: &str| format!(r#"<place id="c">{inside}</place>"#);
    let transition = |inside: &str| format!(r#"<transition id="u">{inside}</transition>"#);

    for (more, words) in [
        (place("<capacity><value>1</value></capacity>"), "a capacity"),
        (
            place("<initialMarking><value>Default,1,Red,2</value></initialMarking>"),
            "coloured",
        ),
        (
            place("<initialMarking><token><value>1</value></token></initialMarking>"),
            "<token>",
        ),
        (place("<hlinitialMarking/>"), "coloured"),
        (
            r#"<place id="c" invariant="&lt;= 4"/>"#.into(),
            "an invariant",
        ),
        (r#"<place id="c" tokens="4"/>"#.into(), "tokens=\"4\""),
        (r#"<transition id="u" urgent="true"/>"#.into(), "urgent"),
        (
            transition("<priority><value>2</value></priority>"),
            "priorities",
        ),
        (
            transition("<timed><value>true</value></timed>"),
            "immediate",
        ),
        (transition("<rate><value>0</value></rate>"), "the rate `0`"),
        (transition("<condition/>"), "a guard"),
        (
            transition("<delay><interval><cn>1</cn><cn>2</cn></interval></delay>"),
            "a firing interval",
        ),
        (
            transition(
                r#"<toolspecific tool="WoPeD"><subprocess>true</subprocess></toolspecific>"#,
            ),
            "a subprocess",
        ),
        (
            transition(r#"<toolspecific tool="Other"><fires/></toolspecific>"#),
            "tool=\"Other\"",
        ),
        (r#"<page id="t"><net/></page>"#.into(), "a subprocess"),
        (
            r#"<referencePlace id="r" ref="a" initialMarking="1"/>"#.into(),
            "initialMarking",
        ),
        (
            r#"<referencePlace id="c" ref="a"/><place id="c"/>"#.into(),
            "used twice",
        ),
        (r#"</net><net id="m">"#.into(), "several nets"),
    ] {
        assert_is_refused(&more, words);
    }
}

#[test]
fn another_kind_of_net_is_refused_by_its_name() {
    let symmetric = net_with("").replace(
        r#"id="n""#,
        r#"type="http://www.pnml.org/version-2009/grammar/symmetricnet""#,
    );
    assert!(
        size_of(&symmetric)
            .unwrap_err()
            .message()
            .contains("symmetricnet")
    );
}
