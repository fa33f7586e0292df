//! Lets the time limit and cancelling end the work that comes before a search.
//!
//! Reading and translating have many public ways in that take no [`Limits`]. So the limits are put in
//! force for a thread, with [`Limits::bound`], and every long loop on the way calls [`checkpoint`].

use std::cell::RefCell;

use crate::error::{Error, Result};
use crate::limits::{Limit, Limits};

struct Watch {
    limits: Limits,
    reached: Option<Limit>,
}

thread_local! {
    /// The limits that are in force, the outermost first.
    static WATCHES: RefCell<Vec<Watch>> = const { RefCell::new(Vec::new()) };
}

/// Ends the innermost watch when it is dropped, and so also after a panic.
struct InForce;

impl Drop for InForce {
    fn drop(&mut self) {
        WATCHES.with_borrow_mut(Vec::pop);
    }
}

impl Limits {
    /// Runs `work`, in which [`checkpoint`] fails once these limits are cancelled or their time is up.
    ///
    /// After such a failure the result is that limit, whatever `work` made of it: code that goes on
    /// past a broken file must not give an answer that lacks a good one.
    #[doc(hidden)]
    pub fn bound<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        WATCHES.with_borrow_mut(|watches| {
            watches.push(Watch {
                limits: self.clone(),
                reached: None,
            });
        });
        let _in_force = InForce;

        let result = work();
        match WATCHES.with_borrow(|watches| watches.last()?.reached.clone()) {
            Some(limit) => Err(Error::ended_by(limit)),
            None => result,
        }
    }
}

/// Fails if a limit that is in force on this thread has been reached. With none in force it never fails.
#[doc(hidden)]
pub fn checkpoint() -> Result<()> {
    WATCHES.with_borrow_mut(|watches| {
        let Some(limit) = watches.iter().find_map(|watch| watch.limits.poll().err()) else {
            return Ok(());
        };

        for watch in watches {
            watch.reached = Some(limit.clone());
        }
        Err(Error::ended_by(limit))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_hold_only_while_they_are_in_force() {
        let limits = Limits::default();
        assert_eq!(limits.bound(checkpoint), Ok(()));

        limits.monitor.cancel();
        assert_eq!(
            limits.bound(checkpoint).unwrap_err().limit(),
            Some(&Limit::Cancelled)
        );
        assert_eq!(checkpoint(), Ok(()));
    }

    #[test]
    fn a_failure_that_was_passed_over_still_ends_the_work() {
        let outer = Limits::default().within(std::time::Duration::ZERO);
        let careless = || Limits::default().bound(|| Ok(checkpoint().is_ok()));

        assert_eq!(
            outer.bound(careless).unwrap_err().limit(),
            Some(&Limit::Timeout)
        );
    }
}
