//! The fitted constants. `cargo run --release --example fit_robust -- --write` writes this file.

use super::model::{Errors, Model, Shifts, Weights};

impl Model {
    /// The model of [`Robust`](super::Robust).
    #[rustfmt::skip]
    pub const FITTED: Self = Self {
        envelope: [
            // Systolic
            Weights {
                shifts: Shifts { constant: -4.115, width: 0.071, steepest: 0.354, narrowing: 2.488, plateau: 0.0 },
                errors: Errors { constant: 4.132, stiffness: 0.062, flank: 0.607, scatter: 0.226, correction: 0.191, guessed: 0.748, inflation: 1.335 },
            },
            // Diastolic
            Weights {
                shifts: Shifts { constant: 2.852, width: -0.018, steepest: 1.113, narrowing: 0.0, plateau: 1.302 },
                errors: Errors { constant: 3.592, stiffness: 0.118, flank: 0.14, scatter: 0.263, correction: 0.589, guessed: 2.325, inflation: 0.444 },
            },
        ],
        sounds: [
            // Systolic
            Weights {
                shifts: Shifts { constant: 0.0, width: -0.029, steepest: 0.0, narrowing: 0.0, plateau: 0.0 },
                errors: Errors { constant: 3.668, stiffness: 0.103, flank: 0.484, scatter: 0.766, correction: 0.0, guessed: 0.736, inflation: 0.0 },
            },
            // Diastolic
            Weights {
                shifts: Shifts { constant: 0.0, width: -0.011, steepest: 0.0, narrowing: 0.0, plateau: 0.0 },
                errors: Errors { constant: 2.458, stiffness: 0.041, flank: 0.443, scatter: 1.034, correction: 0.0, guessed: 1.167, inflation: 0.0 },
            },
        ],
        audible_percent: 25,
    };
}
