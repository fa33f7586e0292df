//! The composites and formulas of a diagram, as files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use nces_engine::{Dialect, Limits, Result, Script, checkpoint};

use super::{MAX_SCENARIOS, claim_of_each_scenario};
use crate::base::Output;
use crate::diagram::{Claim, Diagram};
use crate::subject::Subject;
use crate::supervisor::Composite;
use crate::supervisor::monitor::Monitored;

/// Everything that is checked to decide one diagram.
#[derive(Debug)]
pub struct Translation {
    parts: Vec<Part>,
    combination: Option<String>,
}

/// What goes into one subfolder.
#[derive(Debug)]
struct Part {
    folder: PathBuf,
    composite: Composite,
    /// For a block, unless its circuit is too large: that circuit in the format AIGER.
    safety: Option<Vec<u8>>,
}

impl Part {
    fn new(folder: &str, diagram: &Diagram, subject: &Subject) -> Result<Self> {
        let composite = Composite::new(diagram, subject.built_net(), &Limits::default())?;
        let monitored = subject
            .block
            .as_ref()
            .map(|block| Monitored::new(diagram, block, &Limits::default()))
            .transpose()?;
        Ok(Self {
            folder: folder.into(),
            composite,
            safety: monitored.flatten().map(Monitored::into_aiger),
        })
    }
}

impl Translation {
    /// Translates a diagram. A claim over scenarios gives one composite for each, and so does a
    /// parameter with several values.
    pub fn new(diagram: &Diagram, subject: &Arc<Subject>) -> Result<Self> {
        let mut parts = Vec::new();
        let mut combination =
            String::from("The diagram holds when it does for each choice of its parameters.\n");

        for (index, instance) in diagram.instances()?.enumerate() {
            let instance = instance?;
            let Some(choice) = diagram.choice_in(&instance) else {
                return Self::of_instance(&instance, subject);
            };
            let own = match &subject.block {
                Some(block) => {
                    Self::of_instance(&instance, &Subject::for_diagram(&instance, &block.options)?)?
                }
                None => Self::of_instance(&instance, subject)?,
            };

            let folder = PathBuf::from(format!("choice-{}", index + 1));
            combination += &format!("{}: {choice}\n", folder.display());
            combination += own.combination.as_deref().unwrap_or_default();
            parts.extend(own.parts.into_iter().map(|part| Part {
                folder: folder.join(&part.folder),
                ..part
            }));
        }
        Ok(Self {
            parts,
            combination: Some(combination),
        })
    }

    fn of_instance(diagram: &Diagram, subject: &Subject) -> Result<Self> {
        let Some(claim) = claim_of_each_scenario(diagram.claim) else {
            return Ok(Self {
                parts: vec![Part::new("", diagram, subject)?],
                combination: None,
            });
        };

        let too_many = || {
            diagram
                .origin
                .error(format!(
                    "the diagram has more than {MAX_SCENARIOS} scenarios"
                ))
                .with_help("order more of its changes")
        };
        let scenarios = diagram.scenarios(MAX_SCENARIOS)?.ok_or_else(too_many)?;
        let whole = Diagram {
            claim,
            ..diagram.clone()
        };

        let mut combination = String::from(match claim {
            Claim::Possible => "The diagram holds when the formulas hold in every subfolder.\n",
            Claim::Required => {
                "The diagram holds when the formulas hold in this folder, and in at least one subfolder.\n"
            }
            _ => "The diagram holds when the formulas hold in at least one subfolder.\n",
        });

        let mut parts = Vec::new();
        if claim == Claim::Required {
            parts.push(Part::new("", &whole, subject)?);
        }
        for (index, scenario) in scenarios.iter().enumerate() {
            let folder = format!("scenario-{}", index + 1);
            combination += &format!("{folder}: {}\n", scenario.describe(diagram));
            parts.push(Part::new(&folder, &scenario.apply(&whole), subject)?);
        }
        Ok(Self {
            parts,
            combination: Some(combination),
        })
    }

    /// The diagram's composite; for a claim over scenarios, that of the diagram as a whole.
    #[doc(hidden)]
    pub fn first_composite(diagram: &Diagram, subject: &Arc<Subject>) -> Result<Composite> {
        let claim = claim_of_each_scenario(diagram.claim).unwrap_or(diagram.claim);
        Composite::new(
            &Diagram {
                claim,
                ..diagram.first_instance()?
            },
            subject.built_net(),
            &Limits::default(),
        )
    }

    /// Each composite with the subfolder that it is written to.
    pub fn composites(&self) -> impl Iterator<Item = (&Path, &Composite)> {
        self.parts
            .iter()
            .map(|part| (part.folder.as_path(), &part.composite))
    }

    /// For a claim over scenarios: how the results of the composites combine.
    pub fn combination(&self) -> Option<&str> {
        self.combination.as_deref()
    }

    /// The files to write into `folder`.
    pub fn files(&self, folder: &Path) -> Output {
        let mut output = Output::default();
        for Part {
            folder: subfolder,
            composite,
            safety,
        } in &self.parts
        {
            // Whoever has put a limit in force gets that limit, and not these files.
            if checkpoint().is_err() {
                break;
            }

            let folder = folder.join(subfolder);
            output.add_model(&composite.model, &folder.join("composite.xml"));
            output.add(folder.join("composite.ctl"), composite.formulas());
            output
                .add_pnt(&composite.net, &folder.join("composite.pnt"), Dialect::Sesa)
                .expect("every net can be written for SESA");

            if let Some(safety) = safety {
                output.add(folder.join("safety.aig"), safety.clone());
            }

            let formulas = composite
                .obligations()
                .into_iter()
                .map(|obligation| obligation.formula)
                .chain(composite.no_fault());
            output.add(
                folder.join("composite.in"),
                Script::write(
                    &composite.net,
                    "composite.pnt",
                    &formulas.collect::<Vec<_>>(),
                ),
            );
        }
        if let Some(combination) = &self.combination {
            output.add(folder.join("scenarios.txt"), combination.clone());
        }
        output
    }
}
