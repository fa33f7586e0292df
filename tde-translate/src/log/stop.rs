//! Why work on a log ends early.

use nces_engine::{Error, Limit};

#[derive(Debug)]
pub(crate) enum Stop {
    Refused(Error),
    Limit(Limit),
}

pub(super) type Stoppable<T> = Result<T, Stop>;

impl Stop {
    /// For callers that have no verdict to give.
    pub fn into_error(self) -> Error {
        match self {
            Self::Refused(error) => error,
            Self::Limit(limit) => Error::new(format!("the log was not read to its end: {limit}")),
        }
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}
