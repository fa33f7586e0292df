//! Breadth-first search of the state space.
//!
//! States are packed as tightly as the initial one allows. When a place overflows its field, the
//! field is widened, all states are packed anew, and the search goes on where it was.

use super::edges::Labels;
use super::findings::{Ending, Findings};
use super::recorder::{Recorder, Watcher};
use super::schedule::expand_all;
use super::store::StateId;
use crate::step::{CompiledNet, Halt, Layout};
use crate::{Limit, Limits, Net, PlaceId, Time, TransitionId};

/// One thread stores for all, and cannot keep up with more.
const MAX_THREADS: usize = 6;
/// Looking for endless growth costs as much as the search so far, so it is done at once only up to here.
const EARLY_STATES: usize = 1 << 16;
/// After a limit, the run that is looked at for endless growth ends within so many states.
const LATE_STATES: usize = 16 * EARLY_STATES;

/// A search that has ended.
pub(crate) struct Space<'n> {
    pub net: CompiledNet<'n>,
    pub found: Findings,
    pub ending: Ending,
}

/// What a search must keep beyond the states.
#[derive(Default)]
pub(crate) struct Needs {
    /// Keep the edges, labelled with these transitions.
    pub edges: Option<Vec<TransitionId>>,
    /// Let these clocks count at least so far.
    pub clocks: Vec<(PlaceId, Time)>,
}

impl<'n> Space<'n> {
    /// With a watcher, it goes on in a net that is known to be unbounded: an answer may still come.
    pub fn search(
        net: &'n Net,
        needs: &Needs,
        limits: &Limits,
        watcher: Option<&mut Watcher<'_>>,
    ) -> Self {
        let layout = Layout::new(net, &needs.clocks);
        let labels = needs.edges.as_ref().map(|watch| Labels::new(net, watch));
        let found = Findings::new(net, &layout, labels.clone());
        let mut search = Search {
            is_watched: watcher.is_some(),
            recorder: Recorder::new(found, limits, watcher),
            compiled: CompiledNet::new(net, layout),
            limits,
            has_overflowed: false,
            unbounded: None,
            next_look: 0,
        };

        let ending = search.run(labels.as_ref());
        let ending = search.with_cause(ending);

        // Labels are recorded only up to the last edge that has one.
        let mut found = search.recorder.found;
        if let Some((edges, _)) = &mut found.graph
            && !edges.labels.is_empty()
        {
            edges.labels.resize(edges.states.len(), 0);
        }

        Self {
            net: search.compiled,
            found,
            ending,
        }
    }
}

/// A search that is under way.
struct Search<'n, 'a, 'w> {
    compiled: CompiledNet<'n>,
    recorder: Recorder<'a, 'w>,
    limits: &'a Limits,
    is_watched: bool,
    has_overflowed: bool,
    /// A place that has been proved to be unbounded.
    unbounded: Option<PlaceId>,
    /// No such proof is tried again until there are so many states.
    next_look: usize,
}

impl Search<'_, '_, '_> {
    fn run(&mut self, labels: Option<&Labels>) -> Ending {
        let threads = self.limits.thread_count().min(MAX_THREADS);

        // The initial state alone may answer the watcher, or pass a limit.
        if self.recorder.inspect(&self.compiled.layout).is_ok() {
            while let Err(Halt::Overflow(full)) =
                expand_all(&self.compiled, &mut self.recorder, labels, threads)
            {
                self.has_overflowed = true;
                self.recorder.roll_back();
                self.look_for_unbounded_place();
                if let Err(limit) = self.widen(full) {
                    return Ending::Limited(limit);
                }
            }
        }

        // Only the recorder stops the expanding, and it notes why. Else no state was left.
        self.recorder.ending.take().unwrap_or(Ending::Complete)
    }

    /// Tries the run to the state that overflowed. The states must double before the next try.
    fn look_for_unbounded_place(&mut self) {
        let found = &self.recorder.found;
        let states = found.store.len();
        if self.unbounded.is_none() && (self.next_look..EARLY_STATES).contains(&states) {
            self.unbounded = found.growing_place(&self.compiled, self.recorder.next, self.limits);
            self.next_look = 2 * states;
        }
    }

    /// Gives the place `full` more bits, in all states and in the compiled net.
    fn widen(&mut self, full: PlaceId) -> Result<(), Limit> {
        if let Some(place) = self.unbounded
            && !self.is_watched
        {
            return Err(self.unbounded_limit(place));
        }
        let Some(wider) = self.compiled.layout.widened(full) else {
            return Err(self.unbounded_limit(self.unbounded.unwrap_or(full)));
        };

        let states = self.recorder.found.store.len();
        if self
            .recorder
            .lacks_memory(size_of::<u64>() * states * wider.words)
        {
            return Err(Limit::Memory);
        }

        let repacker = wider.repacker(&self.compiled.layout);
        self.recorder.found.store.repack(wider.words, repacker);
        self.compiled = CompiledNet::new(self.compiled.net, wider);
        Ok(())
    }

    /// Names an unbounded place in the stead of a limit, since no higher limit would help then.
    fn with_cause(&self, ending: Ending) -> Ending {
        if !matches!(
            ending,
            Ending::Limited(Limit::States | Limit::Memory | Limit::Timeout)
        ) {
            return ending;
        }

        let mut unbounded = self.unbounded;
        if unbounded.is_none() && self.has_overflowed {
            let found = &self.recorder.found;
            let last = found.store.len().min(LATE_STATES) as StateId - 1;
            unbounded = found.growing_place(&self.compiled, last, self.limits);
        }

        match unbounded {
            Some(place) => Ending::Limited(self.unbounded_limit(place)),
            None => ending,
        }
    }

    fn unbounded_limit(&self, place: PlaceId) -> Limit {
        Limit::Unbounded(self.compiled.net[place].name.clone())
    }
}
