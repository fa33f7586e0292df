//! Small random nets that use every feature.

use fastrand::Rng;
use nces_engine::module::{Arc, ArcKind, Mode, ModuleType, Place, Transition};
use nces_engine::{GreedyRule, Interval, Keyword, Priority, StepRule, Time, TimingRule, Tokens};

pub fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

/// No transition gives more tokens than it takes, so the net is bounded.
pub fn module(rng: &mut Rng) -> ModuleType {
    let mut module = ModuleType::new("Random");
    let (places, transitions, timed) = (rng.usize(2..=5), rng.usize(2..=8), rng.bool());
    module.places = (0..places)
        .map(|at| Place::new(format!("a{at}"), Tokens(pick(rng, &[0, 1, 1, 1, 2]))))
        .collect();
    for at in 0..transitions {
        let name = format!("x{at}");
        let mut transition = Transition::new(&name);
        let firing = &mut transition.firing;
        (firing.events, firing.conditions) = (pick(rng, Mode::ALL), pick(rng, Mode::ALL));
        firing.greedy = rng.u8(..6) == 0;
        firing.priority = Priority(pick(rng, &[0, 0, 0, 0, 0, 0, 0, 0, 1, -1]));
        firing.sync_set = pick(
            rng,
            &[None, None, None, Some("plc"), Some("plc"), Some("io")],
        )
        .map(str::to_owned);
        module.transitions.push(transition);
        let place = |rng: &mut Rng| format!("a{}", rng.usize(..places));
        for _ in 0..pick(rng, &[0, 1, 1, 1, 1, 2]) {
            let (mut take, mut give) = (
                Arc::new(ArcKind::Flow, place(rng), &name),
                Arc::new(ArcKind::Flow, &name, place(rng)),
            );
            take.weight = Tokens(pick(rng, &[1, 1, 1, 1, 2]));
            give.weight = take.weight;
            if timed && rng.bool() {
                let low = rng.u64(..=3);
                take.interval = Interval {
                    low: Time(low),
                    high: rng.bool().then(|| Time(low + rng.u64(..=2))),
                };
            }
            module.arcs.extend([take, give]);
        }
        for _ in 0..pick(rng, &[0, 0, 0, 1, 2]) {
            let mut condition = Arc::new(ArcKind::Condition, place(rng), &name);
            condition.weight = Tokens(pick(rng, &[1, 1, 2]));
            module.arcs.push(condition);
        }
        for _ in 0..if at == 0 { 0 } else { pick(rng, &[0, 0, 1, 2]) } {
            let sources = pick(rng, &[1, at, transitions]);
            module.arcs.push(Arc::new(
                ArcKind::Event,
                format!("x{}", rng.usize(..sources)),
                &name,
            ));
        }
    }
    module.rules.steps = Some(pick(rng, StepRule::ALL));
    module.rules.greedy = Some(pick(rng, GreedyRule::ALL));
    module.rules.timing = Some(pick(rng, TimingRule::ALL));
    module
}
