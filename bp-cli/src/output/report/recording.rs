//! A cycle as the page's script reads it: `Cycle` in `assets/types.d.ts`.

use bp_core::front_end::Signals;
use bp_core::{FixedMmHg, MmHg, Reading, Refusal};
use serde::Serialize;
use serde_json::{Value, json};

use super::ratios::{Axes, Shared};
use crate::analysis::{Measurement, RatioGrid, Stages};
use crate::output::number::{Rounded, hundredths, tenths, whole};
use crate::output::reading::{Judgement, ReadingView, summary};

/// A reading that was taken another way, to show beside a recording's.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Reference {
    /// Whose it is, in a word.
    pub name: &'static str,
    /// Systolic and diastolic.
    pub mmhg: [f64; 2],
}

impl Reference {
    /// The reading less the reference, such as `+3/-1`.
    fn difference(self, reading: &Reading) -> String {
        let less = |pressure: MmHg, reference| whole(f64::from(pressure.0) - reference);
        format!(
            "{:+}/{:+}",
            less(reading.systolic, self.mmhg[0]),
            less(reading.diastolic, self.mmhg[1])
        )
    }
}

pub fn cycle(one: &Measurement, reference: Option<Reference>) -> Option<Value> {
    let (stages, grid) = (one.stages.as_ref()?, one.ratios.as_ref()?);
    let polynomial = grid.polynomial.iter().flatten();
    let polynomial = polynomial.map(|(cuff, height)| (tenths(cuff.0), hundredths(height.0)));
    let beats = stages.beats.iter().map(|beat| {
        json!([
            hundredths(beat.time_s()),
            tenths(beat.pressure().0),
            hundredths(beat.height().0),
            beat.kind().name()
        ])
    });
    let envelope = stages.envelope.iter();
    let envelope = envelope.map(|at| (tenths(at.pressure().0), hundredths(at.height().0)));
    let sound = stages.frames.iter();
    let sound = sound.map(|at| [at.time_s(), 100.0 * at.volume()].map(hundredths));
    let results = one.results.iter().map(|(name, result)| {
        let band = ReadingView::new(result).band.map(|band| band.text());
        let difference = reference
            .zip(result.ok())
            .map(|(one, own)| one.difference(&own));
        json!({
            "name": name,
            "mmhg": mmhg(result),
            "judgement": judgement(result),
            "band": band,
            "difference": difference,
        })
    });
    let warnings: String = one.remarks().flat_map(|text| [" · ", text]).collect();
    let time_s = |at: Option<&(f64, Signals)>| at.map_or(0.0, |at| at.0);
    Some(json!({
        "start": tenths(one.start_s),
        "pulse": one.pulse.bpm.map(tenths),
        "summary": summary(one) + &warnings,
        "span": [time_s(stages.signals.first()), time_s(stages.signals.last())],
        "cuff": steps(stages, |at| at.cuff),
        "oscillation": steps(stages, |at| at.oscillation),
        "beats": beats.collect::<Value>(),
        "envelope": envelope.collect::<Vec<_>>(),
        "polynomial": polynomial.collect::<Vec<_>>(),
        "reference": reference,
        "sound": sound.collect::<Vec<_>>(),
        "results": results.collect::<Value>(),
        "ratios": ratios(grid),
    }))
}

/// Differences in hundredths of a mmHg, which take half the room of the values.
fn steps(stages: &Stages, signal: fn(&Signals) -> FixedMmHg) -> Vec<i32> {
    let mut before = 0;
    let step = |(_, at): &(f64, Signals)| {
        let value = (signal(at).to_mmhg().0 * 100.0).round() as i32;
        value - std::mem::replace(&mut before, value)
    };
    stages.signals.iter().map(step).collect()
}

/// As the page prints them, so that its script has nothing to round.
fn mmhg(result: &Result<Reading, Refusal>) -> Option<[Rounded<0>; 3]> {
    let reading = result.as_ref().ok()?;
    Some([reading.systolic, reading.diastolic, reading.mean].map(|one| whole(one.0)))
}

fn judgement(result: &Result<Reading, Refusal>) -> [String; 2] {
    let Judgement {
        verdict, reasons, ..
    } = Judgement::new(result);
    [verdict.to_owned(), reasons.join("; ")]
}

fn ratios(grid: &RatioGrid) -> Value {
    let mut judgements = Shared::default();
    let cell = |result| (mmhg(result), judgements.position(json!(judgement(result))));
    let cells: Vec<_> = grid.results.iter().map(cell).collect();
    let mut ratios = json!(Axes::around(grid.set));
    ratios["cells"] = json!(cells);
    ratios["judgements"] = json!(judgements);
    ratios
}
