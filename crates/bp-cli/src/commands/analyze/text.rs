//! An analysis as text, which a live stream gets cycle by cycle.

use anyhow::Result;

use super::document::MeasurementView;
use crate::analysis::{Analysis, Gap};
use crate::output;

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
            let warnings: Vec<_> = one.pulse.warnings().map(str::to_owned).collect();
            output::print(
                &(between.to_owned() + &MeasurementView::from(one).text(self.cycles, &warnings)),
            )?;
        }
        Ok(())
    }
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
