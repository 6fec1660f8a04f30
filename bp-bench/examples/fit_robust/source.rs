//! A model as the Rust source of `bp-core`'s `fitted.rs`.

use std::fmt::Write;

use bp_core::estimators::robust::{Model, Weights};

const HEAD: &str = "\
//! The fitted constants. `cargo run --release --example fit_robust -- --write` writes this file.

use super::model::{Errors, Model, Shifts, Weights};

impl Model {
    /// The model of [`Robust`](super::Robust).
    #[rustfmt::skip]
    pub const FITTED: Self = Self {
";

pub fn of(model: &Model) -> String {
    let mut source = HEAD.to_owned();
    let pair = |name: &str, [systolic, diastolic]: &[Weights; 2]| {
        let one = |pressure: &str, Weights { shifts, errors }: &Weights| {
            format!(
                "            // {pressure}
            Weights {{
                shifts: {shifts:?},
                errors: {errors:?},
            }},\n"
            )
        };
        let both = one("Systolic", systolic) + &one("Diastolic", diastolic);
        format!("        {name}: [\n{both}        ],\n")
    };
    source += &pair("envelope", &model.envelope);
    source += &pair("sounds", &model.sounds);
    let percent = model.audible_percent;
    writeln!(source, "        audible_percent: {percent},\n    }};\n}}")
        .expect("a string has room");
    source
}

/// The largest difference between two models' weights, or infinity if their audible levels differ.
pub fn distance(one: &Model, other: &Model) -> f32 {
    let numbers = |model: &Model| {
        let weights = model.envelope.into_iter().chain(model.sounds);
        weights.flat_map(|weights| {
            let (shifts, errors): ([f32; 5], [f32; 7]) =
                (weights.shifts.into(), weights.errors.into());
            shifts.into_iter().chain(errors)
        })
    };
    let apart = numbers(one).zip(numbers(other)).map(|(a, b)| (a - b).abs());
    let same_level = one.audible_percent == other.audible_percent;
    apart.fold(if same_level { 0.0 } else { f32::INFINITY }, f32::max)
}
