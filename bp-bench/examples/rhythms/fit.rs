//! Fits the two constants of the fibrillation flag.
//!
//! For each weight of smoothness, the threshold is the one that finds 95% of the fibrillation. The
//! weight with the fewest false flags wins. They are counted on the file's other windows, and on
//! simulated sinus arrhythmia, which a database of heart patients has little of.

use std::ops::Range;

use bp_bench::Measurement;
use bp_core::sweep::Disorder;
use bp_sim::Scenario;
use rayon::prelude::*;
use serde::Serialize;

use crate::window::{self, Window};

const SEEDS: Range<u64> = 1..6;
const SIMULATED_SUBJECTS: u64 = 1000;
const SENSITIVITY: f32 = 0.95;
/// Weights are tried in tenths, up to this many.
const MOST_TENTHS: u8 = 15;

#[derive(Serialize)]
pub struct Fit {
    smoothness_weight: f32,
    threshold: f32,
    /// The shares flagged of the file's other windows, and of the simulated sinus arrhythmia.
    false_flags: [f32; 2],
    /// The weight and the threshold that `bp-core` has now.
    built_in: [f32; 2],
}

pub fn fit(windows: &[Window]) -> Result<Fit, String> {
    let (mut fibrillation, mut others) = (Vec::new(), Vec::new());
    for (label, disorder) in window::play(windows, SEEDS, |sweep| sweep.disorder())? {
        match label {
            "af" => fibrillation.push(disorder),
            _ => others.push(disorder),
        }
    }
    if fibrillation.is_empty() || others.is_empty() {
        return Err("a fit needs windows labelled af, and others".to_owned());
    }
    let young = sinus_arrhythmia()?;
    let with_weight = |tenths: u8| {
        let weight = f32::from(tenths) / 10.0;
        let found = scores(&fibrillation, weight);
        let threshold = found[((1.0 - SENSITIVITY) * found.len() as f32) as usize];
        let flagged = |group: &[Option<Disorder>]| {
            let passed = scores(group, weight).partition_point(|&score| score <= threshold);
            (group.len() - passed) as f32 / group.len() as f32
        };
        Fit {
            smoothness_weight: weight,
            threshold,
            false_flags: [flagged(&others), flagged(&young)],
            built_in: [Disorder::SMOOTHNESS_WEIGHT, Disorder::THRESHOLD],
        }
    };
    let cost = |fit: &Fit| fit.false_flags.iter().sum::<f32>();
    let fits = (0..=MOST_TENTHS).map(with_weight);
    Ok(fits
        .min_by(|a, b| cost(a).total_cmp(&cost(b)))
        .expect("some weights were tried"))
}

fn sinus_arrhythmia() -> Result<Vec<Option<Disorder>>, String> {
    let subject = |index| {
        let case = Scenario::SinusArrhythmia.case(SEEDS.start, index);
        let mut measurement = Measurement::cuff_only(&case).map_err(|error| error.to_string())?;
        Ok(measurement.sweep().disorder())
    };
    (0..SIMULATED_SUBJECTS)
        .into_par_iter()
        .map(subject)
        .collect()
}

/// In rising order. A sweep whose rhythm is unknown is never flagged, so it comes first.
fn scores(group: &[Option<Disorder>], weight: f32) -> Vec<f32> {
    let score = |one: Disorder| one.least_change - weight * one.smoothness;
    let mut scores: Vec<_> = (group.iter())
        .map(|one| one.map_or(f32::NEG_INFINITY, score))
        .collect();
    scores.sort_by(f32::total_cmp);
    scores
}
