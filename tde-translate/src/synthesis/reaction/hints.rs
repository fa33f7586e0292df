//! Facts on clocks and control that may always hold. A prover on bits finds them late, or never.
//!
//! Most are false, which costs the prover little.

use nces_engine::circuit::{Bit, Gates, Wire, Word, constant_word, resized};

use super::clocks::Clock;
use super::path::Workspace;

const MOST_PAIRED_CLOCKS: usize = 12;

/// A register of so few bits is taken to be control, not data.
const CONTROL_BITS: usize = 3;

/// The most bits of control that are paired with each other, and with whether a clock runs.
const MOST_PAIRED_FLAGS: usize = 32;

/// Of more bits than this, a few would be picked at random. So only an observer's are paired then.
const MOST_FLAGS: usize = 200;
const OBSERVERS_FLAGS: usize = 6;

/// The latches of a clock.
struct Reading {
    running: Bit,
    left: Word,
    longest: i128,
}

/// The simple facts come first, as the prover learns from each for those that follow.
pub(super) fn likely_invariants(workspace: &mut Workspace, clocks: &[Clock]) -> Vec<Bit> {
    let readings = Vec::from_iter(clocks.iter().map(|clock| Reading {
        running: workspace.state(clock.running)[0],
        left: workspace.state(clock.left).to_vec(),
        longest: clock.longest as i128,
    }));
    let paired = &readings[..readings.len().min(MOST_PAIRED_CLOCKS)];
    let flags = flags(workspace, clocks);
    let gates = &mut workspace.circuit.gates;

    let mut facts = implications(gates, paired, &flags);
    for clock in &readings {
        let has_time = gates.any(clock.left.iter().copied());
        let longest = constant_word(clock.longest, clock.left.len());
        facts.push(gates.or(clock.running, !has_time));
        facts.push(!gates.less(&longest, &clock.left, false));
    }

    let mut bounds = Vec::new();
    for (place, first) in paired.iter().enumerate() {
        for second in &paired[..place] {
            let both = gates.and(first.running, second.running);
            let bits = first.left.len().max(second.left.len()) + 2;
            let [a, b] = [first, second].map(|clock| resized(&clock.left, bits, false));
            let lead = gates.difference(&a, &b);

            // One is ahead by a fixed time. Bit by bit, that time need not be known, and the
            // proof of each bit is short once the lower ones are proved.
            for &bit in &lead[..bits - 1] {
                facts.extend([gates.or(!both, bit), gates.or(!both, !bit)]);
            }

            // They end in some order, or were started in some order.
            let together = first.longest - second.longest;
            for least in [0, 1, together, together + 1] {
                let is_less = gates.less(&lead, &constant_word(least, bits), true);
                bounds.extend([gates.or(!both, is_less), gates.or(!both, !is_less)]);
            }
        }
    }
    facts.extend(bounds);
    facts
}

/// The bits of control, but for the clocks. Those of an observer come first.
fn flags(workspace: &Workspace, clocks: &[Clock]) -> Vec<Bit> {
    let is_of_clock = |slot| {
        clocks
            .iter()
            .any(|clock| slot == clock.running || slot == clock.left)
    };
    let slots = workspace.latched.iter().rev().copied();

    let mut flags: Vec<Bit> = slots
        .filter(|&slot| workspace.state(slot).len() <= CONTROL_BITS && !is_of_clock(slot))
        .flat_map(|slot| workspace.state(slot).iter().copied())
        .collect();
    if flags.len() > MOST_FLAGS {
        flags.truncate(OBSERVERS_FLAGS);
    }
    flags
}

/// That a value of one bit implies a value of another. Other facts seldom hold without these.
fn implications(gates: &mut Gates<Wire>, clocks: &[Reading], flags: &[Bit]) -> Vec<Bit> {
    let running = clocks.iter().map(|clock| clock.running);
    let bits = Vec::from_iter(running.chain(flags.iter().copied()));
    let all_paired = clocks.len() + MOST_PAIRED_FLAGS;

    let mut facts = Vec::new();
    for (place, &a) in bits.iter().enumerate() {
        let partners = if place < all_paired {
            place
        } else {
            clocks.len()
        };
        for &b in &bits[..partners] {
            for [a, b] in [[a, b], [a, !b], [!a, b], [!a, !b]] {
                facts.push(gates.or(a, b));
            }
        }
    }
    facts
}
