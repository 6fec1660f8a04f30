//! An attempt's report, after the paper's figure 6.

use bp_bench::grading::{Frame, IDEAL_SPEED};

use super::attempt::Graded;
use super::grades::{Document, Mark, Sound};
use crate::output::figure;
use crate::output::report::{Page, Plot, Reference, Table};

/// The plots show this many seconds before and after the deflation.
const MARGIN_S: f64 = 1.0;

impl Graded {
    /// [`Page::html`] makes it text.
    pub fn page(&self, name: &str) -> Page {
        let document = &self.document;
        let which = (self.cycle).map(|[cycle, cycles]| format!(", cycle {cycle} of {cycles}"));
        let mut page = Page::new(format!("Grades for {name}{}", which.unwrap_or_default()));
        page = page.against(Some(Reference {
            name: "trainee",
            mmhg: [document.systolic.trainee, document.diastolic.trainee],
        }));
        let columns = Document::COLUMNS.map(|column| column.0);
        page.table(Table::new("Grades", columns, document.rows()).with_legend(document.legend()));

        let sounds = &document.observed.sounds[..];
        let frames = (document.observed.deflation.as_ref()).map_or(&[][..], |one| &one.frames);
        let times = || (frames.iter().map(|at| at.time_s)).chain(sounds.iter().map(|at| at.time_s));
        // One axis of time, so that each sound lies under its pressure.
        let span = [
            times().fold(f64::INFINITY, f64::min) - MARGIN_S,
            times().fold(0.0, f64::max) + MARGIN_S,
        ];
        let marks = [
            ("systolic", document.systolic),
            ("diastolic", document.diastolic),
        ];
        if let Some(plot) = deflation(frames, marks) {
            page.plot(plot.against("seconds", span));
        }
        if !sounds.is_empty() {
            page.plot(korotkoff(sounds, marks).against("seconds", span));
        }
        page.recording(&self.analysis);
        page
    }
}

fn deflation(frames: &[Frame], marks: [(&str, Mark); 2]) -> Option<Plot> {
    let first = frames.first()?;
    let ideal = |at: &Frame| {
        [
            at.time_s,
            first.mmhg - IDEAL_SPEED * (at.time_s - first.time_s),
        ]
    };
    let ideal = frames.iter().map(ideal).filter(|at| at[1] >= 0.0);
    let mut plot = Plot::new("Deflation, mmHg")
        .with("cuff", "cuff", frames.iter().map(|at| [at.time_s, at.mmhg]))
        .with(&format!("ideal {IDEAL_SPEED} mmHg/s"), "ideal", ideal);
    for (name, mark) in marks {
        plot = plot.with_level(
            &format!("trainee's {name} {}", mark.trainee),
            "reference",
            mark.trainee,
        );
        if let Some(machine) = mark.machine {
            plot = plot.with_level(
                &format!("machine's {name} {}", figure(mark.machine)),
                "",
                machine,
            );
        }
    }
    Some(plot)
}

fn korotkoff(sounds: &[Sound], marks: [(&str, Mark); 2]) -> Plot {
    let place = |at: &Sound| [at.time_s, at.volume];
    let marked = sounds.iter().filter(|at| at.marked).map(place);
    let mut plot = Plot::new("Korotkoff sounds, % of full scale")
        .with("volume", "sound", sounds.iter().map(place))
        .with(
            "the sound reading's systolic and diastolic",
            "marked dots",
            marked,
        );
    for (name, mark) in marks {
        if let Some(time_s) = time_at(sounds, mark.trainee) {
            plot = plot.with_upright(&format!("trainee's {name}"), "reference", time_s);
        }
    }
    plot
}

/// When the cuff first passed this pressure.
fn time_at(sounds: &[Sound], mmhg: f64) -> Option<f64> {
    sounds.windows(2).find_map(|pair| {
        let [from, to] = [&pair[0], &pair[1]].map(|at| f64::from(at.mmhg));
        let share = (mmhg - from) / (to - from);
        let time_s = pair[0].time_s + share * (pair[1].time_s - pair[0].time_s);
        (0.0..=1.0).contains(&share).then_some(time_s)
    })
}
