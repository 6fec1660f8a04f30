//! Fixed-ratio's checked result at each pair of ratios, for a report's controls.

use bp_core::estimators::{Builtin, Fitted, Value};
use bp_core::{MmHg, Reading, Refusal, Sweep, assess};

use super::method::Method;

/// The controls step through fixed-ratio's whole domain in twentieths.
const RATIO_STEPS: u8 = 20;
/// Enough points for the polynomial to look smooth.
const CURVE_POINTS: usize = 64;

#[derive(Debug)]
pub struct RatioGrid {
    /// The pair that the command was given, which is on the [`axes`](Self::axes).
    pub set: [f32; 2],
    /// A row for each systolic ratio.
    pub results: Vec<Result<Reading, Refusal>>,
    /// The polynomial envelope at fixed-ratio's degree, as cuff pressure and pulse height.
    pub polynomial: Result<[(MmHg, MmHg); CURVE_POINTS], Refusal>,
}

impl RatioGrid {
    /// The systolic and the diastolic ratios, with the pair that is `set` among them.
    pub fn axes(set: [f32; 2]) -> [Vec<f32>; 2] {
        set.map(|set| {
            let steps = (1..RATIO_STEPS).map(|step| f32::from(step) / f32::from(RATIO_STEPS));
            let mut axis: Vec<_> = steps.chain([set]).collect();
            axis.sort_by(f32::total_cmp);
            axis.dedup();
            axis
        })
    }

    pub fn new(sweep: &Sweep<'_>, method: &Method) -> Self {
        let base = method.fixed_ratio();
        let set: [f32; 2] = base.ratios().into();
        let axes = Self::axes(set);
        let mut results = Vec::new();
        for &systolic in &axes[0] {
            for &diastolic in &axes[1] {
                let rule = base.with_ratios(systolic, diastolic);
                let rule = Builtin::FixedRatio(rule.expect("the steps are in the ratios' domain"));
                results.push(assess(&rule, sweep, &method.limits));
            }
        }
        let fitted = match Builtin::FixedRatio(base).get("degree") {
            Some(Value::Number(degree)) => Fitted::new(degree as u8).ok(),
            _ => None,
        };
        let polynomial = fitted.expect("fixed-ratio has a valid degree").curve(sweep);
        Self {
            set,
            results,
            polynomial,
        }
    }
}
