//! Random formulas, checked against plain iteration over states and elapsed times.

use std::cell::Cell;
use std::fmt;

use nces_engine::{Checker, Formula, Limits, Net, Run};
use proptest::prelude::*;
use proptest::sample::select;

use crate::naive::{Naive, Set, State};
use crate::{flat, random};

/// Beyond every bound of a sample, so all later times are alike.
const HORIZON: u64 = 9;

/// The delay, the step and the target.
type Edge = (u64, Set, usize);

#[derive(Clone, Debug)]
enum Sample {
    Tokens {
        place: usize,
        least: u32,
        negated: bool,
    },
    Next(Paths, Box<Sample>),
    Until(Paths, Box<Sample>, Box<Sample>),
}

/// The quantifier, the transition formula and the interval of a temporal operator.
#[derive(Clone, Copy, Debug)]
struct Paths {
    all: bool,
    /// Whether the first transition must, or must not, be in each step.
    with_first: Option<bool>,
    low: u64,
    high: Option<u64>,
}

impl Paths {
    fn contains(self, time: u64) -> bool {
        time >= self.low && self.high.is_none_or(|high| time <= high)
    }

    fn kept(self, edges: &[Edge]) -> impl Iterator<Item = &Edge> {
        edges.iter().filter(move |(_, step, _)| {
            self.with_first
                .is_none_or(|wanted| wanted == (step & 1 == 1))
        })
    }

    fn head(self) -> String {
        let quantifier = if self.all { "A" } else { "E" };
        let steps = match self.with_first {
            None => "",
            Some(true) => "t1",
            Some(false) => "NOT t1",
        };
        format!("{quantifier} {steps}")
    }

    fn interval(self) -> String {
        let high = self.high.map_or("oo".into(), |high| high.to_string());
        format!("[{},{high}]", self.low)
    }
}

impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tokens {
                place,
                least,
                negated,
            } => {
                let relation = if *negated { "<" } else { ">=" };
                write!(f, "m(p{}){relation}{least}", place + 1)
            }
            Self::Next(paths, goal) => write!(f, "{} X{} ({goal})", paths.head(), paths.interval()),
            Self::Until(paths, first, goal) => {
                write!(f, "{} [{first} U{} {goal}]", paths.head(), paths.interval())
            }
        }
    }
}

fn paths() -> impl Strategy<Value = Paths> {
    let with_first = select(&[None, None, Some(true), Some(false)]);
    let low = select(&[0, 0, 1, 2, 4]);
    let width = select(&[None, None, Some(0), Some(3)]);

    (any::<bool>(), with_first, low, width).prop_map(|(all, with_first, low, width)| Paths {
        all,
        with_first,
        low,
        high: width.map(|width: u64| low + width),
    })
}

fn sample(depth: u8) -> BoxedStrategy<Sample> {
    if depth == 0 {
        return (0..2_usize, 1..=2_u32, any::<bool>())
            .prop_map(|(place, least, negated)| Sample::Tokens {
                place,
                least,
                negated,
            })
            .boxed();
    }

    let inner = || sample(depth - 1).prop_map(Box::new);
    prop_oneof![
        1 => (paths(), inner()).prop_map(|(paths, goal)| Sample::Next(paths, goal)),
        3 => (paths(), inner(), inner())
            .prop_map(|(paths, first, goal)| Sample::Until(paths, first, goal)),
    ]
    .boxed()
}

struct Oracle {
    states: Vec<State>,
    edges: Vec<Vec<Edge>>,
}

impl Oracle {
    /// The sample's value in each state.
    fn values(&self, sample: &Sample) -> Vec<bool> {
        match sample {
            Sample::Tokens {
                place,
                least,
                negated,
            } => {
                let holds = |state: &State| (state[*place].0 >= *least) != *negated;
                self.states.iter().map(holds).collect()
            }
            Sample::Next(paths, goal) => self.next(*paths, &self.values(goal)),
            Sample::Until(paths, first, goal) => {
                self.until(*paths, &self.values(first), &self.values(goal))
            }
        }
    }

    fn next(&self, paths: Paths, goal: &[bool]) -> Vec<bool> {
        let good = |&(delay, _, target): &Edge| paths.contains(delay) && goal[target];
        let holds = |edges: &Vec<Edge>| {
            if paths.all {
                paths.kept(edges).all(good)
            } else {
                paths.kept(edges).any(good)
            }
        };
        self.edges.iter().map(holds).collect()
    }

    fn until(&self, paths: Paths, first: &[bool], goal: &[bool]) -> Vec<bool> {
        // By elapsed time, and then by state.
        let mut reached: Vec<Vec<bool>> = (0..=HORIZON)
            .map(|time| {
                goal.iter()
                    .map(|&goal| goal && paths.contains(time))
                    .collect()
            })
            .collect();

        loop {
            let before = reached.clone();
            for (time, layer) in (0..).zip(&mut reached) {
                let good =
                    |&(delay, _, target): &Edge| before[HORIZON.min(time + delay) as usize][target];
                for (state, value) in layer.iter_mut().enumerate() {
                    let kept = || paths.kept(&self.edges[state]);
                    *value |= first[state] && kept().any(good) && (!paths.all || kept().all(good));
                }
            }
            if reached == before {
                return reached.swap_remove(0);
            }
        }
    }
}

fn assert_is_a_run(net: &Net, run: &Run, text: &str) {
    let mut states = vec![&run.start];
    states.extend(run.steps.iter().map(|step| &step.state));

    for (step, from) in run.steps.iter().zip(&states) {
        assert!(net.steps_from(from, usize::MAX).contains(step), "{text}");
    }
    if let Some(first) = run.loop_start {
        assert!(
            states[first] == run.end() && first < run.steps.len(),
            "{text}"
        );
    }
}

#[test]
fn the_checker_agrees_with_plain_iteration_and_its_witnesses_are_runs() {
    let true_ones = Cell::new(0);
    let cases = (random::module(), [1, 1, 1, 2, 2].map(sample));

    random::check(400, cases, |(module, samples)| {
        let net = flat(module);
        let (states, edges) = Naive::new(&net).graph();
        let oracle = Oracle { states, edges };
        let mut checker = Checker::new(&net, &Limits::default());

        for sample in samples {
            let text = sample.to_string();
            let formula = Formula::parse(&text, &net).unwrap();
            let holds = oracle.values(&sample)[0];
            assert_eq!(checker.check(&formula), Ok(holds), "{text}");
            true_ones.set(true_ones.get() + usize::from(holds));

            let run = checker.witness(&formula).unwrap();
            assert_eq!(run.is_some(), text.starts_with('E') == holds, "{text}");
            if let Some(run) = run {
                assert_is_a_run(&net, &run, &text);
            }
        }
    });

    // Both verdicts are common, or the comparison would say little.
    assert!((300..1_700).contains(&true_ones.get()));
}
