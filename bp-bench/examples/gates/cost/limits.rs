//! The budgets on each chip. docs/cost.md defines the figures.

use crate::limit::{Limit, known_miss, limit};

const KIB: f64 = 1024.0;

/// Unlike the record, a budget has no allowance for another compiler.
#[rustfmt::skip]
pub const LIMITS: &[Limit] = &[
    //         what                                               lowest     highest
    known_miss("cortex-m0plus robust: instructions_per_sample",     0.0,       325.0, "the sensor watch; the budget is 300"),
    limit(     "cortex-m0plus robust: worst_sample_instructions",   0.0,    13_000.0),
    limit(     "cortex-m0plus robust: worst_estimate_instructions", 0.0, 2_500_000.0),
    limit(     "cortex-m0plus robust: state_bytes",                 0.0,   2.0 * KIB),
    known_miss("cortex-m0plus robust: stack_bytes",                 0.0,     1_280.0, "the terms of its model; the budget is 1 KiB"),
    known_miss("cortex-m0plus robust: flash_bytes",                 0.0,  27.0 * KIB, "sensor and rhythm checks; the budget is 24 KiB"),
    known_miss("cortex-m0plus fixed-ratio: flash_bytes",            0.0,  19.0 * KIB, "the same; the budget is 14 KiB"),
    limit(     "cortex-m0plus monitor: stack_bytes",                0.0,   6.0 * KIB),
    known_miss("cortex-m0plus monitor: flash_bytes",                0.0,  53.5 * KIB, "the same; the budget is 47 KiB"),

    known_miss("cortex-m4f robust: instructions_per_sample",        0.0,       175.0, "the sensor watch; the budget is 150"),
    limit(     "cortex-m4f robust: worst_sample_instructions",      0.0,     2_300.0),
    known_miss("cortex-m4f robust: worst_estimate_instructions",    0.0,   195_000.0, "the rate's checks; the budget is 150,000"),
    limit(     "cortex-m4f robust: state_bytes",                    0.0,   2.0 * KIB),
    limit(     "cortex-m4f robust: stack_bytes",                    0.0,   1.0 * KIB),
    limit(     "cortex-m4f robust: flash_bytes",                    0.0,  24.0 * KIB),
    known_miss("cortex-m4f fixed-ratio: flash_bytes",               0.0,  16.0 * KIB, "sensor and rhythm checks; the budget is 10 KiB"),
    limit(     "cortex-m4f monitor: stack_bytes",                   0.0,   6.0 * KIB),
    known_miss("cortex-m4f monitor: flash_bytes",                   0.0,  50.5 * KIB, "the same; the budget is 45 KiB"),
];
