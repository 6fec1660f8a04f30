//! An analysis as text, which a live stream gets cycle by cycle.

use anyhow::Result;
use bp_core::estimators::{Builtin, Robust};

use super::held;
use crate::analysis::{Analysis, Gap, Measurement};
use crate::output::reading::{ReadingView, summary};
use crate::output::{self, Align, or_dash, whole};

/// A logger that rests between cycles leaves a hundred gaps a day. The JSON lists them all.
const MOST_GAPS_TOLD: usize = 10;

/// How much of an analysis has been printed as text.
#[derive(Debug, Default)]
pub struct Shown {
    notes: usize,
    cycles: usize,
}

impl Shown {
    pub fn tell_notes(&mut self, analysis: &Analysis) {
        for note in &analysis.notes[self.notes..] {
            output::tell("note", note);
        }
        self.notes = analysis.notes.len();
    }

    pub fn catch_up(&mut self, analysis: &Analysis) -> Result<()> {
        self.tell_notes(analysis);
        for one in &analysis.measurements[self.cycles..] {
            let between = if self.cycles > 0 { "\n" } else { "" };
            self.cycles += 1;
            output::print(&format!("{between}Cycle {}: {}", self.cycles, cycle(one)))?;
        }
        Ok(())
    }
}

fn cycle(one: &Measurement) -> String {
    let columns = [
        ("estimator", Align::Left),
        ("systolic", Align::Right),
        ("diastolic", Align::Right),
        ("mean", Align::Right),
        ("verdict", Align::Left),
        ("band", Align::Left),
        ("", Align::Left),
    ];
    let cell = |mmhg| or_dash(mmhg, |mmhg| whole(mmhg).to_string());
    let swept = one.results.iter().map(|(name, it)| (name.as_str(), it));
    let held = one.held.iter().map(|held| (held::NAME, &held.result));
    let rows = held.chain(swept).map(|(estimator, result)| {
        let reading = ReadingView::new(result);
        // Only `robust` puts a probability on its band.
        let label = if estimator == Builtin::Robust(Robust::DEFAULT).name() {
            " (95% interval)"
        } else {
            ""
        };
        [
            estimator.to_owned(),
            cell(reading.systolic),
            cell(reading.diastolic),
            cell(reading.mean),
            reading.judgement.verdict.to_owned(),
            reading
                .band
                .map_or_else(String::new, |band| band.text() + label),
            reading.judgement.reasons.join("; "),
        ]
    });
    format!(
        "{}\n{}{}{}",
        summary(one),
        output::table("  ", columns, rows),
        output::paragraphs("  ", one.remarks()),
        held::text(one)
    )
}

pub fn tell_gaps(gaps: &[Gap]) {
    for Gap {
        line,
        start_s,
        end_s,
    } in gaps.iter().take(MOST_GAPS_TOLD)
    {
        let length_s = end_s - start_s;
        output::tell(
            "warning",
            format_args!(
                "line {line}: a gap of {length_s:.2} s in the samples, from {start_s:.2} s"
            ),
        );
    }
    if gaps.len() > MOST_GAPS_TOLD {
        output::tell(
            "warning",
            format_args!("{} gaps in all; --json lists them", gaps.len()),
        );
    }
}
