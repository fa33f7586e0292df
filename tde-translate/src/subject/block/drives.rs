//! What the environment may do to a block's machine.

use super::{Block, DataInput};
use crate::subject::Drive;
use crate::synthesis::reaction::{DataDrive, Drives};

impl Block {
    /// `drives` has one entry for each input.
    pub fn drives(&self, drives: &[Drive]) -> Drives {
        let events = self.machine.entries.len();
        let reals = self
            .signals
            .iter()
            .filter(|signal| signal.precision.is_some());
        let reals: Vec<_> = reals.filter_map(|signal| signal.input()).collect();

        // The domain of a data input already says whether it is quiet.
        let data = |input: &DataInput| DataDrive {
            var: input.var,
            number: input.id.0,
            range: self.machine[input.var].width,
            start: match drives[input.id.0] {
                Drive::Free(start) => start,
                Drive::Quiet | Drive::Opposite(_) => None,
            },
            opposite_of: match drives[input.id.0] {
                Drive::Opposite(other) => Some(other.0 - events),
                Drive::Free(_) | Drive::Quiet => None,
            },
            is_real: reals.contains(&input.id),
        };

        Drives {
            events: (0..events)
                .map(|event| (drives[event] != Drive::Quiet).then_some(event))
                .collect(),
            event_numbers: events,
            data: self.data_inputs.iter().map(data).collect(),
        }
    }
}
