//! Finds the values with the lowest loss.
//!
//! The loss has steps, where a beat passes a gate or a reading becomes a refusal, and is flat where
//! everything is refused. A local method alone would stay there, so the search begins coarsely:
//!
//! 1. Points are spread evenly over all the ranges at once.
//! 2. Each parameter is scanned in turn. For a whole number or a choice that is every value.
//! 3. Powell's COBYLA refines the numbers together, and they move on in the same direction while
//!    that gains. Steps 2 and 3 then repeat.
//! 4. The numbers are rounded, and a parameter goes back to its starting value if that loses nothing.

use std::cell::RefCell;

use cobyla::{Func, RhoBeg, StopTols};

use super::knob::Knob;

/// Points of the first step, for each parameter.
const SPREAD_POINTS: usize = 24;
/// The most repeats of the second and third step.
const MOST_ROUNDS: usize = 10;
/// A repeat that gains no more than this share of the loss is the last.
const LEAST_GAIN: f64 = 0.002;
/// The best numbers may depend on a whole number or a choice, so they are refined for this many of
/// its best values.
const RIVALS: usize = 3;
/// COBYLA's first and last step, as shares of each range: about a scan's step, and the rounding.
const STEPS: [f64; 2] = [0.08, 0.001];
/// The most points that one run of COBYLA tries, for each number.
const MOST_REFINEMENTS: usize = 40;

/// Values, one for each knob, and their loss.
#[derive(Clone)]
struct Point {
    values: Vec<f32>,
    loss: f64,
}

struct Search<'a> {
    knobs: &'a [Knob],
    loss: &'a dyn Fn(&[f32]) -> f64,
}

/// The best values that were found. They are never worse than the starting ones.
pub(super) fn minimise(knobs: &[Knob], loss: &dyn Fn(&[f32]) -> f64) -> Vec<f32> {
    let search = Search { knobs, loss };
    let start = search.point(knobs.iter().map(|knob| knob.start).collect());
    let mut best = start.clone();
    search.spread(&mut best);
    for _ in 0..MOST_ROUNDS {
        let before = best.clone();
        for at in 0..knobs.len() {
            search.scan(at, &mut best);
        }
        best = search.refined(best);
        search.extend(&before, &mut best);
        if before.loss - best.loss <= LEAST_GAIN * before.loss {
            break;
        }
    }
    let rounded = knobs
        .iter()
        .zip(best.values)
        .map(|(knob, value)| knob.rounded(value));
    best = start;
    best.keep_better(search.point(rounded.collect()));
    for (at, knob) in knobs.iter().enumerate() {
        let restored = search.moved(&best, at, knob.start);
        if restored.loss <= best.loss {
            best = restored;
        }
    }
    best.values
}

impl Point {
    fn keep_better(&mut self, other: Self) {
        if other.loss < self.loss {
            *self = other;
        }
    }
}

impl Search<'_> {
    fn point(&self, values: Vec<f32>) -> Point {
        let loss = (self.loss)(&values);
        Point { values, loss }
    }

    fn moved(&self, from: &Point, at: usize, value: f32) -> Point {
        let mut values = from.values.clone();
        values[at] = value;
        self.point(values)
    }

    /// Point n lies at the fraction of n × √p along each range, with a different prime p for each.
    /// Such a Kronecker sequence covers any number of dimensions evenly, which a grid cannot afford.
    fn spread(&self, best: &mut Point) {
        let primes = (2_u32..).filter(|n| (2..*n).all(|divisor| n % divisor != 0));
        for n in 1..=SPREAD_POINTS * self.knobs.len() {
            let places = (primes.clone()).map(|p| (n as f64 * f64::from(p).sqrt()).fract());
            let values = self.knobs.iter().zip(places);
            best.keep_better(self.point(values.map(|(knob, at)| knob.value_at(at)).collect()));
        }
    }

    fn scan(&self, at: usize, best: &mut Point) {
        let knob = &self.knobs[at];
        let mut points: Vec<_> = knob.scan().map(|to| self.moved(best, at, to)).collect();
        points.sort_by(|one, other| one.loss.total_cmp(&other.loss));
        // Values with the very same loss make no difference to the estimator.
        points.dedup_by_key(|point| point.loss);
        for point in points.into_iter().take(RIVALS) {
            best.keep_better(if knob.is_number() {
                point
            } else {
                self.refined(point)
            });
        }
    }

    /// Doubles the numbers' move since `from` while that gains. COBYLA's linear models are slow
    /// along a narrow valley, where parameters make up for each other.
    fn extend(&self, from: &Point, best: &mut Point) {
        loop {
            let onwards = |(at, knob): (usize, &Knob)| match best.values[at] {
                now if !knob.is_number() || now == from.values[at] => now,
                now => knob.value_at(2.0 * knob.place_of(now) - knob.place_of(from.values[at])),
            };
            let further = self.point(self.knobs.iter().enumerate().map(onwards).collect());
            if further.loss >= best.loss {
                return;
            }
            *best = further;
        }
    }

    fn refined(&self, from: Point) -> Point {
        let numbers = self.knobs.iter().enumerate();
        let numbers: Vec<_> = numbers.filter(|(_, knob)| knob.is_number()).collect();
        if numbers.is_empty() {
            return from;
        }
        let start = numbers.iter();
        let start: Vec<_> = (start.map(|&(at, knob)| knob.place_of(from.values[at]))).collect();
        let best = RefCell::new(from.clone());
        let loss = |places: &[f64], (): &mut ()| {
            let mut values = from.values.clone();
            for (&(at, knob), &place) in numbers.iter().zip(places) {
                values[at] = knob.value_at(place);
            }
            let point = self.point(values);
            let loss = point.loss;
            best.borrow_mut().keep_better(point);
            loss
        };
        // However it ends, the best point that it tried has been kept.
        let _ = cobyla::minimize(
            loss,
            &start,
            &vec![(0.0, 1.0); numbers.len()],
            &[] as &[&dyn Func<()>],
            (),
            MOST_REFINEMENTS * numbers.len(),
            RhoBeg::All(STEPS[0]),
            Some(StopTols {
                xtol_abs: vec![STEPS[1]; numbers.len()],
                ..StopTols::default()
            }),
        );
        best.into_inner()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hollow_in_a_plateau_is_found_and_an_idle_parameter_stays() {
        let knobs = [
            Knob::number("x", 0.0..=1.0, 0.1),
            Knob::number("y", 0.001..=1.0, 0.9),
            Knob::whole("n", 1..=9, 2),
            Knob::number("idle", 0.0..=5.0, 1.234_567),
        ];
        let loss = |v: &[f32]| {
            let off = (v[0] - 0.1 * v[2]).hypot((v[1] / 0.02).ln() / 7.0);
            f64::from((off + 0.03 * (v[2] - 7.0).abs()).min(0.25))
        };
        let found = minimise(&knobs, &loss);
        assert!(loss(&found) < 0.005, "{found:?}");
        assert_eq!(found[2..], [7.0, 1.234_567]);
    }

    #[test]
    fn eight_numbers_that_pull_on_each_other_are_found() {
        let knobs = [Knob::number("x", -1.0..=1.0, 0.9); 8];
        let loss = |v: &[f32]| {
            let steps = v.windows(2).map(|two| (two[1] - two[0] - 0.1).powi(2));
            f64::from(steps.sum::<f32>() + (v[0] + 0.3).powi(2))
        };
        let found = minimise(&knobs, &loss);
        assert!(loss(&found) < 0.002, "{found:?}");
    }
}
