//! The speed and the memory of the search, as ratios within one run. Each case runs in a process of its own.

use std::process::Command;
use std::time::Instant;

use nces_engine::module::{Arc, ArcKind, ModuleType, Place, Transition};
use nces_engine::{Checker, Formula, Interval, Limits, Model, Net, Rules, StepRule, Time, Tokens};

const NESTED: &str = r#"AG (m("free1") = 0 -> EF (m("free1") = 5 AND AF m("free4") > 0))"#;

fn add(module: &mut ModuleType, name: String, takes: &[String], gives: &[String]) {
    module.arcs.extend(
        takes
            .iter()
            .map(|place| Arc::new(ArcKind::Flow, place, &name)),
    );
    module.arcs.extend(
        gives
            .iter()
            .map(|place| Arc::new(ArcKind::Flow, &name, place)),
    );
    module.transitions.push(Transition::new(name));
}

/// Four cells with so many cards each (Ciardo and Tilgner, 1996).
fn kanban(cards: u32) -> ModuleType {
    let mut module = ModuleType::new("Kanban");
    for cell in 1..=4 {
        let [free, work, back, out] =
            ["free", "work", "back", "out"].map(|name| [format!("{name}{cell}")]);
        module.places.extend(
            [&free, &work, &back, &out]
                .map(|name| Place::new(&name[0], Tokens(if name == &free { cards } else { 0 }))),
        );
        for (name, from, to) in [
            ("redo", &work, &back),
            ("again", &back, &work),
            ("ok", &work, &out),
        ] {
            add(&mut module, format!("{name}{cell}"), from, to);
        }
    }

    let names = |list: &str| list.split(' ').map(str::to_owned).collect::<Vec<_>>();
    for (name, takes, gives) in [
        ("in", "free1", "work1"),
        ("split", "out1 free2 free3", "free1 work2 work3"),
        ("join", "out2 out3 free4", "free2 free3 work4"),
        ("leave", "out4", "free4"),
    ] {
        add(&mut module, name.into(), &names(takes), &names(gives));
    }
    module
}

/// Stations of three rings each, joined by event arcs and conditions. Each move takes `delay`.
fn line(stations: u32, delay: u64) -> ModuleType {
    let mut module = ModuleType::new("Line");
    for station in 0..stations {
        for (ring, length) in [("a", 2), ("b", 2), ("c", 3)] {
            for at in 0..length {
                let [here, next] =
                    [at, (at + 1) % length].map(|at| [format!("{ring}{station}_{at}")]);
                module
                    .places
                    .push(Place::new(&here[0], Tokens((at == 0).into())));
                add(&mut module, format!("t{}", here[0]), &here, &next);
                let take = module.arcs.len() - 2;
                module.arcs[take].interval = Interval::at_least(Time(delay));
            }
        }

        let arc = |kind, from: &str, to: &str| {
            Arc::new(
                kind,
                from.replace('#', &station.to_string()),
                to.replace('#', &station.to_string()),
            )
        };
        module.arcs.extend([
            arc(ArcKind::Event, "ta#_0", "tb#_0"),
            arc(ArcKind::Condition, "a#_1", "tc#_1"),
        ]);
    }
    module
}

fn flat(mut module: ModuleType) -> Net {
    module.rules.steps = Some(StepRule::Single);
    Model::new(module, []).flatten(Rules::default()).unwrap()
}

/// Prints the seconds, the states, the edges and the peak megabytes.
fn run_case(words: &[&str]) {
    let size = words[1].parse().unwrap();
    let mut limits = Limits::default();
    limits.threads = words[2].parse().ok();
    let net = flat(match words[0] {
        "line" => line(size, 0),
        "delay" => line(4, size.into()),
        _ => kanban(size),
    });

    let started = Instant::now();
    let (states, edges) = if words[0] == "nested" {
        let mut checker = Checker::new(&net, &limits);
        checker
            .check(&Formula::parse(NESTED, &net).unwrap())
            .unwrap();
        (checker.states(), 0)
    } else {
        let space = net.explore(&limits);
        (space.states, space.edges)
    };

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .split_once("VmHWM:")
        .and_then(|(_, rest)| rest.split_whitespace().next()?.parse::<f64>().ok());
    println!(
        "{} {states} {edges} {}",
        started.elapsed().as_secs_f64(),
        peak.unwrap_or(f64::NAN) / 1024.0
    );
}

/// The quickest of three runs.
fn measure(case: &str) -> [f64; 4] {
    let run = |_| -> [f64; 4] {
        let output = Command::new(std::env::current_exe().unwrap())
            .env("CASE", case)
            .output()
            .unwrap()
            .stdout;
        String::from_utf8(output)
            .unwrap()
            .split_whitespace()
            .map(|number| number.parse().unwrap())
            .collect::<Vec<_>>()
            .try_into()
            .unwrap()
    };

    let best @ [seconds, states, edges, peak] = (0..3)
        .map(run)
        .min_by(|a, b| a[0].total_cmp(&b[0]))
        .unwrap();
    println!("{case:<16} {seconds:>8.4} s {states:>9} states {edges:>10} edges {peak:>5.0} MB");
    best
}

fn main() {
    if let Ok(case) = std::env::var("CASE") {
        return run_case(&case.split(' ').collect::<Vec<_>>());
    }

    println!("net, size, threads");
    let [one, two, nested, small, large, short, long] = [
        "kanban 5 1",
        "kanban 5 2",
        "nested 5 1",
        "line 6 1",
        "line 7 1",
        "delay 10 1",
        "delay 10000 1",
    ]
    .map(measure);
    println!(
        "two threads against one: {:.2} times the speed",
        one[0] / two[0]
    );
    println!(
        "event arcs against none: {:.2} times the edges a second",
        small[2] / small[0] / (one[2] / one[0])
    );
    println!(
        "a nested formula against exploring: {:.2} times the time",
        nested[0] / one[0]
    );
    println!(
        "{:.0} times the states: {:.1} times the time, {:.1} times the memory",
        large[1] / small[1],
        large[0] / small[0],
        large[3] / small[3]
    );
    println!(
        "a delay of 10,000 against 10: {:.2} times the states, {:.2} times the time",
        long[1] / short[1],
        long[0] / short[0]
    );
}
