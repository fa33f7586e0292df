//! The translated net against a direct interpreter.

mod blocks;
mod interpreter;
mod program;

use std::sync::Arc;

use fastrand::Rng;

use crate::diagram::Value;
use crate::diff::behaviour::{Behaviour, Sight, ports_of};
use crate::{Options, Rig, Subject, seeds};
use blocks::Block;
use interpreter::Interpreter;
use program::Integer;

#[test]
fn the_net_of_a_random_block_gives_the_outputs_of_the_interpreter() {
    let mut emissions_by_depth = [0; 3];
    for seed in seeds(150) {
        let (mut rng, depth) = (Rng::with_seed(seed), (seed % 3) as usize);
        let integer = Integer::random(&mut rng);
        let (block, folder, mut files) =
            (Block::random(&mut rng, integer, depth as u32), tempfile::tempdir().unwrap(), Vec::new());
        block.write("Top", integer, &mut files);
        files.iter().for_each(|(name, xml)| std::fs::write(folder.path().join(name), xml).unwrap());
        let mut domain = [(); 3].map(|()| Value(integer.any(&mut rng).into())).to_vec();
        domain.sort();
        domain.dedup();
        let options =
            Options { domains: vec![("N".into(), domain.clone())], queue_length: Some(40), ..Options::default() };
        let subject = Subject::load(&folder.path().join("Top.fbt"), &options)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}\n{files:?}"));
        let rig = Rig::new(&Arc::new(subject), false).unwrap();
        let port = |name| ports_of(rig.subject()).find(|port| port.name == name).unwrap();
        let mut net =
            Behaviour::new(&rig, ["I0", "I1", "A", "N", "O0", "O1", "Q", "V"].map(port).into(), &options.limits);
        let mut next = |belief: &[_]| net.next(belief).unwrap_or_else(|_| panic!("seed {seed}: a limit or a fault"));
        let (mut belief, mut interpreter) =
            (next(&Behaviour::before_start()).into_values().next().unwrap(), Interpreter::new(&block, integer));
        for step in 0..12 {
            let (event, inputs) = (rng.usize(..2), [rng.i64(0..2), domain[rng.usize(..domain.len())].0 as i64]);
            let wanted =
                [(event == 0).into(), (event == 1).into(), inputs[0], inputs[1]].map(|value| Value(value.into()));
            belief = next(&belief)
                .into_iter()
                .find(|(sight, _)| matches!(sight, Sight::Input(values) if values[..4] == wanted))
                .unwrap()
                .1;
            let mut emitted = Vec::new();
            while let Some((Sight::Output(values), after)) = next(&belief).into_iter().next() {
                assert_eq!(next(&belief).len(), 1, "seed {seed}: a running block has one next step");
                assert_eq!(values[4].0 + values[5].0, 1, "seed {seed}: outputs move with just one event");
                emitted.push((values[5].0 as usize, [values[6].0 as i64, values[7].0 as i64]));
                belief = after;
            }
            assert_eq!(emitted, interpreter.raise(event, inputs), "seed {seed}, step {step}\n{files:?}");
            emissions_by_depth[depth] += emitted.len();
        }
    }
    assert!(
        emissions_by_depth.iter().all(|&count| count > 100),
        "too few outputs were compared: {emissions_by_depth:?}"
    );
}
