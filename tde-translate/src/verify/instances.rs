//! A claim over the values of a diagram's parameters.

use nces_engine::Result;

use super::report::{Report, Verdict};
use crate::diagram::Diagram;

/// The claim must hold for each choice of values. The report is that of the worst.
pub(super) fn over_instances(
    diagram: &Diagram,
    mut run: impl FnMut(&Diagram) -> Result<Report>,
) -> Result<Report> {
    let mut reports = Vec::new();
    for instance in diagram.instances()? {
        let instance = instance?;
        let mut report = run(&instance)?;
        let Some(choice) = diagram.choice_in(&instance) else {
            return Ok(report);
        };

        if report.verdict != Verdict::Holds {
            report.explanation = format!("With {choice}: {}", report.explanation)
                .trim_end_matches([':', ' '])
                .into();
        }
        let is_decided = report.verdict == Verdict::Violated;
        // Only the worst so far keeps its run, as there may be thousands.
        if reports
            .iter()
            .any(|known: &Report| badness(known.verdict) >= badness(report.verdict))
        {
            report.evidence = None;
        }
        reports.push(report);
        if is_decided {
            break;
        }
    }
    Ok(join(diagram, reports))
}

fn badness(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::Holds => 0,
        Verdict::Vacuous => 1,
        Verdict::Unknown => 2,
        Verdict::Violated => 3,
    }
}

fn join(diagram: &Diagram, mut reports: Vec<Report>) -> Report {
    reports.sort_by_key(|report| std::cmp::Reverse(badness(report.verdict)));
    let mut worst = reports.remove(0);

    for report in reports {
        worst.states += report.states;
        for warning in report.warnings {
            if !worst.warnings.contains(&warning) {
                worst.warnings.push(warning);
            }
        }
    }

    // Each instance has assumed its own value.
    for parameter in &diagram.parameters {
        let Some(values) = &parameter.values else {
            continue;
        };
        let quoted = format!("`{}`", parameter.name.to_lowercase());
        worst
            .assumptions
            .retain(|assumption| !assumption.to_lowercase().contains(&quoted));
        worst.assumptions.push(format!(
            "The parameter `{}` takes only {values}",
            parameter.name
        ));
    }
    worst
}
