//! The composites and formulas of a diagram, as files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use nces_engine::{Dialect, Limits, Result, Script, checkpoint};

use super::{MAX_SCENARIOS, claim_of_each_scenario};
use crate::base::Output;
use crate::diagram::{Claim, Diagram};
use crate::subject::Subject;
use crate::supervisor::Composite;

/// Everything that is checked to decide one diagram.
#[derive(Debug)]
pub struct Translation {
    composites: Vec<(PathBuf, Composite)>,
    combination: Option<String>,
}

impl Translation {
    /// Translates a diagram. A claim over scenarios gives one composite for each, and so does a
    /// parameter with several values.
    pub fn new(diagram: &Diagram, subject: &Arc<Subject>) -> Result<Self> {
        let mut composites = Vec::new();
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
            composites.extend(
                own.composites
                    .into_iter()
                    .map(|(inner, composite)| (folder.join(inner), composite)),
            );
        }
        Ok(Self {
            composites,
            combination: Some(combination),
        })
    }

    fn of_instance(diagram: &Diagram, subject: &Subject) -> Result<Self> {
        let Some(claim) = claim_of_each_scenario(diagram.claim) else {
            return Ok(Self {
                composites: vec![(
                    PathBuf::new(),
                    Composite::new(diagram, subject.built_net(), &Limits::default())?,
                )],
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

        let mut composites = Vec::new();
        if claim == Claim::Required {
            composites.push((
                PathBuf::new(),
                Composite::new(&whole, subject.built_net(), &Limits::default())?,
            ));
        }
        for (index, scenario) in scenarios.iter().enumerate() {
            let folder = format!("scenario-{}", index + 1);
            combination += &format!("{folder}: {}\n", scenario.describe(diagram));
            composites.push((
                folder.into(),
                Composite::new(
                    &scenario.apply(&whole),
                    subject.built_net(),
                    &Limits::default(),
                )?,
            ));
        }
        Ok(Self {
            composites,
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
        self.composites
            .iter()
            .map(|(folder, composite)| (folder.as_path(), composite))
    }

    /// For a claim over scenarios: how the results of the composites combine.
    pub fn combination(&self) -> Option<&str> {
        self.combination.as_deref()
    }

    /// The files to write into `folder`.
    pub fn files(&self, folder: &Path) -> Output {
        let mut output = Output::default();
        for (subfolder, composite) in self.composites() {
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
