//! Checks timing diagrams against NCES models.
//!
//! A [`Diagram`] is translated into supervisor modules, which are composed with the model and
//! checked against generated eCTL. The [`Report`] explains the verdict in the diagram's own terms.
//!
//! ```
//! use std::sync::Arc;
//!
//! use nces_engine::module::ModuleType;
//! use nces_engine::{Model, Origin, Rules};
//! use tde_translate::{Diagram, Options, Subject, Verdict, check_against};
//!
//! let lamp = ModuleType::from_xml(
//!     r#"<FBType Name="Lamp"><SNS>
//!          <place Name="On" Mark="1"/> <trans Name="timeout"/>
//!          <arc StartPoint="On" EndPoint="timeout" TimeValue="3;-2"/>
//!        </SNS></FBType>"#,
//! )?;
//! let subject = Arc::new(Subject::from_model(Model::new(lamp, []), Rules::default())?);
//! let diagram = Diagram::from_xml(
//!     r#"<TimingDiagram version="1" start="initial" end="hold">
//!          <Signal name="On" kind="condition" initial="one"/>
//!        </TimingDiagram>"#,
//!     &Origin::default(),
//! )?;
//!
//! let report = check_against(&diagram, &subject, &Options::default())?;
//! assert_eq!(report.verdict, Verdict::Violated);
//! assert_eq!(report.explanation, "On fell at step 1 (time 3), but it must stay 1.");
//! # Ok::<(), nces_engine::Error>(())
//! ```

mod assembly;
mod content;
pub mod diagram;
mod diff;
mod iec61499;
mod log;
mod recording;
// The hidden modules serve the programs of this workspace. They are not part of the stable interface.
#[doc(hidden)]
pub mod convert;
#[doc(hidden)]
pub mod edit;
#[doc(hidden)]
pub mod format;
#[doc(hidden)]
pub mod outline;
mod output;
#[doc(hidden)]
pub mod picture;
#[doc(hidden)]
pub mod render;
#[doc(hidden)]
pub mod simulation;
#[doc(hidden)]
pub mod starter;
mod subject;
pub mod suite;
mod supervisor;
#[doc(hidden)]
pub mod templates;
pub mod trace;
mod verify;

#[doc(hidden)]
pub use content::Content;
pub use diagram::Diagram;
pub use diff::{Comparison, compare};
#[doc(hidden)]
pub use iec61499::{parse_values, system_parts};
pub use log::Log;
pub use output::Output;
pub use subject::{Signal, SignalClass, Subject};
pub use supervisor::Composite;
#[doc(hidden)]
pub use supervisor::Rig;
pub use verify::{
    Engine, Evidence, Options, Report, Translation, Verdict, Warning, WarningKind, check,
    check_against, check_log,
};

/// The seeds of a property test. `TDE_TEST_SEEDS=100000` runs the properties for longer.
#[cfg(test)]
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("TDE_TEST_SEEDS")
        .ok()
        .and_then(|count| count.parse().ok())
        .unwrap_or(usual)
}
