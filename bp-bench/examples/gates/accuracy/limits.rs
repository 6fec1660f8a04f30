//! What `robust` and the other estimators are held to on simulated subjects. docs/accuracy.md defines the figures.

use crate::limit::{Limit, known_miss, limit};

/// Figures are in percent unless a comment says otherwise.
#[rustfmt::skip]
pub const LIMITS: &[Limit] = &[
    //         what                                              lowest highest

    // General subjects, cuff only, under each artery law and their mix.
    limit(     "ISO criteria met",                                 1.0,   1.0), // 1 is yes, 0 is no
    limit(     "refused",                                          0.0,   2.0),
    limit(     "acceptable",                                      75.0, 100.0),
    // The mix alone: how far the RMS error lies under the best published cuff estimator's.
    limit(     "general: RMS gain",                                5.0, 100.0),
    // General subjects with a microphone, in mmHg.
    limit(     "general, microphone: systolic SD",                 0.0,   3.0),
    limit(     "general, microphone: diastolic SD",                0.0,   3.0),
    // Every built-in estimator on those subjects. The first is in mmHg.
    limit(     "RMS on general subjects",                          0.0,   9.0),
    limit(     "refusals of general subjects",                     0.0,   5.0),
    // Every scenario, with and without a microphone.
    limit(     "wrong",                                            0.0,   0.5),
    limit(     "systolic held",                                   90.0, 100.0),
    limit(     "diastolic held",                                  90.0, 100.0),

    // Each allows a subject or so more than was measured, for another platform's rounding.
    known_miss("inflating, cuff: wrong",                           0.0,   0.7, "the forearm's filling is unknown"),
    known_miss("inflating, microphone: wrong",                     0.0,   1.2, "the same, and sound adds nothing then"),
    known_miss("vehicle, microphone: wrong",                       0.0,   0.8, "road noise passes for sounds"),
    known_miss("bigeminy, cuff: wrong",                            0.0,   0.8, "the weak beats are lost"),
    known_miss("bigeminy, cuff: diastolic held",                  87.0, 100.0, "the same"),
    known_miss("bigeminy, microphone: wrong",                      0.0,   0.8, "the same"),
    known_miss("bigeminy, microphone: diastolic held",            73.0, 100.0, "the same"),
];
