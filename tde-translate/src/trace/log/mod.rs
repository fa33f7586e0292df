//! Logs that were recorded from a real controller, or written from a run.
//!
//! `read` tells the format and streams the file through its reader, which fills a `recorder`.
//! The result is a `store::Log`, and an `excerpt` of it gives the steps that a diagram sees.

mod channels;
mod clock_time;
mod codesys;
mod excerpt;
mod lines;
mod names;
mod number;
mod packed;
mod read;
mod recorder;
mod rows;
mod shown;
mod sigrok;
mod store;
mod table;
mod time_columns;
mod twincat;
mod vcd;

pub(crate) use excerpt::{Excerpt, FirstEvents, Scale};
pub(crate) use names::Wanted;
pub(crate) use shown::{Feed, Shown};
pub use store::Log;
pub(crate) use store::{Notation, Signal};
