//! One figure to rank by, which refusing cannot improve.

use serde::Serialize;

use super::design::add_counts;
use super::grades::BANDS_MMHG;
use super::pair::Pair;

/// What a refusal costs, and the most that a reading can cost. A reading this far off is of no more
/// use than none.
pub const REFUSAL_COST_MMHG: f64 = 25.0;

/// How a device did over all its attempts, refusals included.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// Readings and refusals.
    pub attempts: u64,
    /// Attempts without a reading.
    pub refused: u64,
    /// Readings with both pressures within 5, 10 and 15 mmHg.
    pub both_within: [u64; 3],
    /// The mean over all attempts of the larger absolute error in mmHg, capped at
    /// [`REFUSAL_COST_MMHG`], which is also what a refusal costs. Lower is better. Without any
    /// attempt it is that cap.
    pub cost: f64,
}

impl Pair {
    /// What this attempt adds to a [`Score::cost`], in mmHg.
    pub fn cost(&self) -> f64 {
        cost(self.worst_error())
    }
}

fn cost(worst_error: Option<f64>) -> f64 {
    worst_error.map_or(REFUSAL_COST_MMHG, |worst| worst.min(REFUSAL_COST_MMHG))
}

/// The sums behind a [`Score`].
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Scoring {
    attempts: u64,
    refused: u64,
    both_within: [u64; 3],
    cost: f64,
}

impl Scoring {
    pub fn push(&mut self, pair: &Pair) {
        self.push_error(pair.worst_error());
    }

    /// Adds an attempt by its largest absolute error, which is `None` for a refusal.
    pub fn push_error(&mut self, worst_error: Option<f64>) {
        let worst = worst_error.unwrap_or(f64::INFINITY);
        self.merge(&Self {
            attempts: 1,
            refused: worst_error.is_none().into(),
            both_within: BANDS_MMHG.map(|band| (worst <= band).into()),
            cost: cost(worst_error),
        });
    }

    pub fn merge(&mut self, other: &Self) {
        self.attempts += other.attempts;
        self.refused += other.refused;
        add_counts(&mut self.both_within, &other.both_within);
        self.cost += other.cost;
    }

    pub fn score(&self) -> Score {
        Score {
            attempts: self.attempts,
            refused: self.refused,
            both_within: self.both_within,
            cost: match self.attempts {
                0 => REFUSAL_COST_MMHG,
                attempts => self.cost / attempts as f64,
            },
        }
    }
}
