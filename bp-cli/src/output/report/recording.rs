//! A cycle as the page's script reads it: `Cycle` in `assets/types.d.ts`.

use bp_core::front_end::Signals;
use bp_core::{FixedMmHg, Reading, Refusal};
use serde_json::{Value, json};

use crate::analysis::{Measurement, RatioGrid, Stages};
use crate::output::number::{Rounded, hundredths, tenths, whole};
use crate::output::reading::{Judgement, ReadingView, summary};

pub fn cycle(one: &Measurement) -> Option<Value> {
    let stages = one.stages.as_ref()?;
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
        json!({"name": name, "mmhg": mmhg(result), "judgement": judgement(result), "band": band})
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
        "sound": sound.collect::<Vec<_>>(),
        "results": results.collect::<Value>(),
        "ratios": ratios(one.ratios.as_ref()?),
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

/// Hundreds of cells share a few judgements, so a cell holds the position of its own.
fn ratios(ratios: &RatioGrid) -> Value {
    let mut judgements = Vec::new();
    let mut cells = Vec::new();
    for result in &ratios.results {
        let own = judgement(result);
        let known = judgements.iter().position(|other| *other == own);
        cells.push((mmhg(result), known.unwrap_or(judgements.len())));
        judgements.extend(known.is_none().then_some(own));
    }
    let labels = |axis: &Vec<f32>| axis.iter().map(f32::to_string).collect::<Vec<_>>();
    json!({
        "axes": ratios.axes.each_ref().map(labels),
        "set": ratios.set.map(|ratio| ratio.to_string()),
        "cells": cells,
        "judgements": judgements,
    })
}
