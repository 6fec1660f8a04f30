//! What `robust` is held to in a family that it was not fitted to.

use crate::limit::{Limit, known_miss, limit};

#[rustfmt::skip]
pub const EVERY_FAMILY: &[Limit] = &[
    //     what              lowest highest
    limit("RMS",               0.0,   6.0), // mmHg
    limit("lead",              0.0,  99.0), // the best calibrated rival's RMS minus its own, in mmHg
    limit("systolic held",    90.0, 100.0), // %
    limit("diastolic held",   90.0, 100.0),
    limit("wrong",             0.0,   1.0),
];

/// Each allows a little more than was measured, for another platform's rounding.
#[rustfmt::skip]
pub const SIMULATED_MISSES: &[Limit] = &[
    known_miss("sigmoid, cuff: lead",               -0.3, 99.0, "diastolic is held to the published ratio"),
    known_miss("bench-tester, cuff: lead",          -2.5, 99.0, "a symmetric envelope is steepest at the truth"),
    known_miss("stiff-arteries, cuff: RMS",          0.0,  6.1, "a stiff arm loses pressure before the artery"),
    known_miss("stiff-arteries, microphone: systolic held",  82.0, 100.0, "the same, which sounds cannot show"),
    known_miss("stiff-arteries, microphone: diastolic held", 85.0, 100.0, "the same"),
    known_miss("varied-in-textbook, cuff: wrong",    0.0,  1.6, "a wide artery passes for a wide pulse pressure"),
];

#[rustfmt::skip]
pub const REPLAYED_MISSES: &[Limit] = &[
    known_miss("recorded-in-textbook, cuff: RMS",    0.0,  6.3, "a wide artery passes for a wide pulse pressure"),
];
