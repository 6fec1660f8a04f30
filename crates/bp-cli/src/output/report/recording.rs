//! A cycle as the page's script reads it: `Cycle` in `assets/types.d.ts`.

use bp_core::front_end::Signals;
use bp_core::{FixedMmHg, Reading, Refusal};
use serde_json::{Value, json};

use crate::analysis::{Measurement, RatioGrid, Stages, kind_of, verdict};
use crate::output::number::tenths;

pub fn hundredths(value: impl Into<f64>) -> f64 {
    (value.into() * 100.0).round() / 100.0
}

pub fn cycle(one: &Measurement) -> Option<Value> {
    let stages = one.stages.as_ref()?;
    let beats = stages.beats.iter().map(|beat| {
        json!([
            hundredths(beat.time_s()),
            tenths(beat.pressure().0),
            hundredths(beat.height().0),
            kind_of(beat)
        ])
    });
    let envelope = stages.envelope.iter();
    let envelope = envelope.map(|at| [tenths(at.pressure().0), hundredths(at.height().0)]);
    let sound = stages.frames.iter();
    let sound = sound.map(|at| [at.time_s(), 100.0 * at.volume()].map(hundredths));
    let results = one.results.iter().map(|(name, result)| {
        let band = result.ok().and_then(|reading| reading.band).map(|band| {
            let ends = [band.systolic, band.diastolic];
            ends.map(|[low, high]| format!("{:.0}–{:.0}", low.0, high.0))
                .join(" / ")
        });
        json!({"name": name, "mmhg": mmhg(result), "judgement": judgement(result), "band": band})
    });
    let time_s = |at: Option<&(f64, Signals)>| at.map_or(0.0, |at| at.0);
    Some(json!({
        "start": tenths(one.start_s),
        "pulse": one.pulse.bpm.map(tenths),
        "summary": summary(one),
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

fn summary(one: &Measurement) -> String {
    let mut parts = vec![
        format!(
            "{:?} · cycle from {:.1} to {:.1} s",
            one.direction, one.start_s, one.end_s
        ),
        format!("peak {:.0} mmHg", one.peak.0),
        format!("{} beats", one.beats),
    ];
    parts.extend(one.pulse.bpm.map(|bpm| format!("pulse {bpm:.0}/min")));
    parts.extend(one.pulse.warnings().map(str::to_owned));
    parts.join(" · ")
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

fn mmhg(result: &Result<Reading, Refusal>) -> Option<[f64; 3]> {
    let reading = result.as_ref().ok()?;
    Some([reading.systolic, reading.diastolic, reading.mean].map(|one| tenths(one.0)))
}

fn judgement(result: &Result<Reading, Refusal>) -> [String; 2] {
    let (verdict, reasons) = verdict(result);
    let reasons: Vec<_> = reasons.iter().map(|reason| reason.message()).collect();
    [verdict.name().to_owned(), reasons.join("; ")]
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
