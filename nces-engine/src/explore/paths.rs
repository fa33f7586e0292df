//! Runs through a searched space. No parents are stored: steps are listed again when a run is wanted.

use std::sync::Arc;

use super::Limits;
use super::StateId;
use super::findings::Findings;
use crate::step::{CompiledNet, Halt, Layout, Stepper};
use crate::{Run, State, Step};

/// An edge, as its source and its position among that state's edges.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EdgeRef {
    pub source: StateId,
    pub position: usize,
}

impl Findings {
    /// A shortest run to each of `targets`, found in one sweep back over the levels. There are none if time is up first.
    pub fn runs_to(&self, net: &CompiledNet<'_>, targets: &[StateId], limits: &Limits) -> Vec<Run> {
        let mut stepper = Stepper::new(net);
        let mut paths: Vec<(StateId, Vec<EdgeRef>)> =
            targets.iter().map(|&target| (target, Vec::new())).collect();

        for level in self.levels.windows(2).rev() {
            // The paths whose heads lie in the next level need an edge from this one.
            let mut unreached = paths.iter().filter(|(head, _)| *head >= level[1]).count();
            for source in level[0]..level[1] {
                if unreached == 0 {
                    break;
                }
                if source % 4_096 == 4_095 && limits.poll().is_err() {
                    return Vec::new();
                }

                let mut position = 0;
                let mut extend_paths = |_, _: &[_], next: &[u64]| {
                    for (head, path) in &mut paths {
                        if *head >= level[1] && self.store.get(*head) == next {
                            path.push(EdgeRef { source, position });
                            *head = source;
                            unreached -= 1;
                        }
                    }
                    position += 1;
                    if unreached == 0 {
                        Err(Halt::Stopped)
                    } else {
                        Ok(())
                    }
                };
                // An overflow or a stop can only come after the edge by which a target was first found.
                let _ = stepper.edges(net, self.store.get(source), &mut extend_paths);
            }
        }

        paths
            .into_iter()
            .map(|(_, path)| self.run_along(net, path.into_iter().rev(), None))
            .collect()
    }

    pub fn run_along(
        &self,
        net: &CompiledNet<'_>,
        edges: impl Iterator<Item = EdgeRef>,
        loop_start: Option<usize>,
    ) -> Run {
        let layout: Arc<Layout> = Arc::new(net.layout.clone());
        let mut stepper = Stepper::new(net);

        let mut steps = Vec::new();
        for edge in edges {
            let mut position = 0;
            let _ = stepper.edges(
                net,
                self.store.get(edge.source),
                &mut |delay, fired: &[_], next: &[u64]| {
                    if position == edge.position {
                        steps.push(Step::new(delay, fired, &layout, next));
                        return Err(Halt::Stopped);
                    }
                    position += 1;
                    Ok(())
                },
            );
        }

        Run {
            start: State {
                words: self.store.get(0).into(),
                layout,
            },
            steps,
            loop_start,
        }
    }
}
