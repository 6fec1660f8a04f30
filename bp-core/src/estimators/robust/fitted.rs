//! The fitted constants. `cargo run --release --example fit_robust -- --write` writes this file.

use super::model::{Errors, Model, Shifts, Weights};

impl Model {
    /// The model of [`Robust`](super::Robust).
    #[rustfmt::skip]
    pub const FITTED: Self = Self {
        envelope: [
            // Systolic
            Weights {
                shifts: Shifts { constant: -4.364, width: 0.077, steepest: 0.364, narrowing: 2.523, plateau: 0.0 },
                errors: Errors { constant: 4.189, stiffness: 0.047, flank: 0.618, scatter: 0.244, correction: 0.203, guessed: 0.82, inflation: 1.368 },
            },
            // Diastolic
            Weights {
                shifts: Shifts { constant: 2.513, width: -0.011, steepest: 1.115, narrowing: 0.0, plateau: 1.362 },
                errors: Errors { constant: 3.547, stiffness: 0.128, flank: 0.14, scatter: 0.267, correction: 0.612, guessed: 2.278, inflation: 0.448 },
            },
        ],
        sounds: [
            // Systolic
            Weights {
                shifts: Shifts { constant: 0.0, width: -0.027, steepest: 0.0, narrowing: 0.0, plateau: 0.0 },
                errors: Errors { constant: 2.706, stiffness: 0.069, flank: 0.362, scatter: 0.538, correction: 0.0, guessed: 0.551, inflation: 0.0 },
            },
            // Diastolic
            Weights {
                shifts: Shifts { constant: 0.0, width: -0.01, steepest: 0.0, narrowing: 0.0, plateau: 0.0 },
                errors: Errors { constant: 2.152, stiffness: 0.033, flank: 0.386, scatter: 0.873, correction: 0.0, guessed: 1.017, inflation: 0.0 },
            },
        ],
        audible_percent: 25,
    };
}
