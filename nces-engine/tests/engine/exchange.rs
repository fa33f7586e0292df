//! Exports, read back.

use nces_engine::module::{ArcKind, Mode, ModuleType};
use nces_engine::{Checker, Dialect, Formula, Limits, Model, Net, Result, Rules, Script, StepRule};
use proptest::strategy::Strategy;

use crate::{flat, machine, random};

const FORMULAS: &str = "AG NOT deadlock\nEF m(a0) = 0\nAG (a0 -> AF[0,3] a1)\nE (t1 OR NOT t2) G m(a0) + m(a1) > 0\n\
    A[a0 B NOT a1] <-> EX[1,oo] u(a1) >= 1\nA t2 [a0 U[0,2] a1]";

fn read(name: &str, text: &str) -> Result<Net> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    Model::load(&folder.path().join(name), &[])?.flatten(Rules::default())
}

fn facts(net: &Net, formulas: &[Formula]) -> ([u64; 3], Vec<bool>) {
    let space = net.explore(&Limits::default());
    let mut checker = Checker::new(net, &Limits::default());
    (
        [space.states, space.edges, space.deadlocks],
        formulas
            .iter()
            .map(|formula| checker.check(formula).unwrap())
            .collect(),
    )
}

fn formulas(net: &Net) -> Vec<Formula> {
    FORMULAS
        .lines()
        .map(|text| Formula::parse(text, net).unwrap())
        .collect()
}

#[test]
fn a_sesa_export_and_nces_xml_give_the_same_counts_and_verdicts() {
    let script = tempfile::NamedTempFile::new().unwrap();
    random::check(400, random::module(), |module| {
        let xml = read("n.xml", &module.to_xml()).unwrap();
        let net = flat(module);
        let expected = facts(&net, &formulas(&net));
        assert_eq!(facts(&xml, &formulas(&xml)), expected);

        let sesa = read("n.pnt", &net.to_pnt(Dialect::Sesa).unwrap().0.text).unwrap();
        std::fs::write(script.path(), Script::write(&net, "n.pnt", &formulas(&net))).unwrap();
        let exported: Vec<_> = Script::read(script.path())
            .unwrap()
            .formulas(&sesa)
            .into_iter()
            .map(|(_, formula)| formula.unwrap())
            .collect();
        assert_eq!(facts(&sesa, &exported), expected);
    });
}

fn plain(mut module: ModuleType) -> ModuleType {
    module.arcs.retain(|arc| arc.kind != ArcKind::Event);
    for arc in module.arcs.iter_mut() {
        arc.interval = Default::default();
    }
    for transition in module.transitions.iter_mut() {
        transition.firing = Default::default();
    }
    module.rules = Rules::default();
    module.rules.steps = Some(StepRule::Single);
    module
}

#[test]
fn a_plain_net_comes_back_from_pnml_and_from_ina() {
    let untimed = |net: &Net| facts(net, &formulas(net)[..4]);

    random::check(200, random::module().prop_map(plain), |module| {
        let net = flat(module);
        let exports = [
            ("n.pnml", net.to_pnml().unwrap()),
            ("n.pnt", net.to_pnt(Dialect::Ina).unwrap().0),
        ];
        for (name, exported) in exports {
            let read_back = read(name, &exported.text).unwrap();
            assert_eq!(untimed(&read_back), untimed(&net), "{name}");
            assert_eq!(exported.warnings, Vec::<String>::new(), "{name}");
        }
    });
}

#[test]
fn what_a_format_lacks_is_rewritten_refused_or_warned_of() {
    let mut module = machine(&["a"], &["a -go@3-> b", "c -follow-> d"]);
    assert!(
        flat(module.clone()).to_pnml().unwrap().warnings[0]
            .contains("no time intervals, as at `go`")
    );
    module.transitions[1].firing.conditions = Mode::Or;
    module.arcs.extend(
        ["a", "b"].map(|place| nces_engine::module::Arc::new(ArcKind::Condition, place, "follow")),
    );
    let sesa = flat(module.clone()).to_pnt(Dialect::Sesa).unwrap().0;
    assert!(
        sesa.warnings.is_empty() && !sesa.text.contains("tde-extensions"),
        "{}",
        sesa.text
    );
    module.transitions[0].firing.greedy = true;
    assert!(
        flat(module.clone())
            .to_pnt(Dialect::Sesa)
            .unwrap()
            .0
            .warnings[0]
            .contains("`go` is greedy")
    );
    module.arcs.push(nces_engine::module::Arc::new(
        ArcKind::Event,
        "go",
        "follow",
    ));
    assert!(
        flat(module)
            .to_pnml()
            .unwrap_err()
            .message()
            .contains("no event arcs")
    );
}

#[test]
fn ina_files_are_read_as_tools_write_them_and_a_cut_one_is_refused() {
    let text = "P   M   PRE,POST  NETZ 0\r\n 0 4 1:2, 0: 2\r\n 1 0 0 0, 1: 2\r\n 2 0 ,\r\n@\r\nplace nr. name capacity time\r\n0: same 65535 0\r\n1: same oo 0\r\n@\r\n";
    let net = read("n.pnt", text).unwrap();
    assert_eq!(
        (facts(&net, &[]).0, net.place_named("same_1").is_some()),
        ([3, 4, 0], true)
    );
    assert_eq!(
        read("n.pnt", &text[..50]).unwrap_err().origin().line(),
        Some(3)
    );
}

#[test]
fn long_names_are_made_short_and_unique() {
    let net = flat(machine(
        &[],
        &["Station one of the long line -t-> Station two of the long line"],
    ));
    let names = net.to_pnt(Dialect::Sesa).unwrap().1;
    let short: Vec<&str> = names
        .lines()
        .skip(1)
        .map(|row| row.split('\t').nth(1).unwrap())
        .collect();
    assert!(
        short[0] != short[1] && short.iter().all(|name| name.len() <= 16),
        "{names}"
    );
}

#[test]
fn pnml_that_is_no_place_transition_net_is_refused() {
    let net = |more: &str| {
        format!(
            r#"<pnml><net id="n"><page><place id="p"/><transition id="t"/><arc source="p" target="t">{more}</arc></page></net></pnml>"#
        )
    };
    assert!(read("n.pnml", &net("")).is_ok());
    for more in [
        r#"<type value="inhibitor"/>"#,
        "<hlinscription/>",
        "<inscription><text>x</text></inscription>",
    ] {
        assert!(read("n.pnml", &net(more)).is_err(), "{more}");
    }
}
