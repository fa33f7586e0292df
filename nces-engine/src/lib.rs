//! Reads, flattens, explores and model-checks net condition/event systems (NCES).
//!
//! A [`Model`] is a tree of modules. Flattening it under some [`Rules`] gives a [`Net`], which can be
//! explored, or checked against a [`Formula`] of eCTL.
//!
//! ```
//! use nces_engine::module::ModuleType;
//! use nces_engine::{Checker, Formula, Limits, Model, Rules};
//!
//! let lamp = ModuleType::from_xml(
//!     r#"<FBType Name="Lamp"><SNS>
//!          <place Name="off" Mark="1"/> <place Name="on"/> <trans Name="switch"/>
//!          <arc StartPoint="off" EndPoint="switch" TimeValue="3;-2"/>
//!          <arc StartPoint="switch" EndPoint="on"/>
//!        </SNS></FBType>"#,
//! )?;
//! let net = Model::new(lamp, []).flatten(Rules::default())?;
//!
//! let space = net.explore(&Limits::default());
//! assert_eq!((space.states, space.edges, space.deadlocks), (2, 1, 1));
//!
//! let mut checker = Checker::new(&net, &Limits::default());
//! assert_eq!(checker.check(&Formula::parse("AF[3,3] on", &net)?), Ok(true));
//! assert_eq!(checker.check(&Formula::parse("AG off", &net)?), Ok(false));
//! # Ok::<(), nces_engine::Error>(())
//! ```

mod checkpoint;
#[doc(hidden)]
pub mod circuit;
mod ectl;
mod error;
mod explore;
// Shared with the other crates of this workspace, and not part of the stable interface.
#[doc(hidden)]
pub mod files;
mod format;
mod keyword;
mod limits;
pub mod module;
pub mod net;
mod rules;
mod step;
mod units;
#[doc(hidden)]
pub mod zones;

#[doc(hidden)]
pub use checkpoint::checkpoint;
pub use ectl::{Checker, Formula};
pub use error::{Error, Origin, Result};
pub use explore::Exploration;
#[doc(hidden)]
pub use explore::{GraphEdge, StateGraph, StateNumber, Walker};
#[doc(hidden)]
pub use format::{Dialect, Exported, Script};
pub use keyword::Keyword;
pub use limits::{Limit, Limits, Monitor};
pub use module::Model;
pub use net::{Net, PlaceId, TransitionId};
pub use rules::{
    ConditionWeight, GreedyRule, OpenInputs, ParallelConditions, Rules, StepRule, TimingRule,
};
pub use step::{Run, State, Step};
pub use units::{Interval, Priority, Time, Tokens};
