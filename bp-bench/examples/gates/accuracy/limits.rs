//! What `robust` and the other estimators are held to on simulated subjects. docs/accuracy.md defines the figures.

use crate::limit::{Limit, known_miss, limit};

/// Figures are in percent unless a comment says otherwise.
#[rustfmt::skip]
pub const LIMITS: &[Limit] = &[
    //         what                                              lowest highest

    // General subjects, cuff only, under each artery law and their mix.
    limit(     "ISO criteria met",                                 1.0,   1.0), // 1 is yes, 0 is no
    limit(     "refused",                                          0.0,   2.0),
    limit(     "acceptable",                                      85.0, 100.0),
    // The mix alone: how far the RMS error lies under the best published cuff estimator's.
    limit(     "general: RMS gain",                               20.0, 100.0),
    // General subjects with a microphone, in mmHg.
    limit(     "general, microphone: systolic SD",                 0.0,   3.0),
    limit(     "general, microphone: diastolic SD",                0.0,   3.0),
    // Every built-in estimator on those subjects. The first is in mmHg.
    limit(     "RMS on general subjects",                          0.0,   9.0),
    limit(     "refusals of general subjects",                     0.0,   5.0),
    // Every scenario, with and without a microphone.
    limit(     "wrong",                                            0.0,   0.5),
    limit(     "systolic held",                                   90.0,  98.0),
    limit(     "diastolic held",                                  90.0,  98.0),

    // Each allows a subject or so more than was measured, for another platform's rounding.
    known_miss("severe-hypertension, cuff: systolic held",        89.7,  98.0, "systolic reads low"),
    known_miss("neonate, cuff: systolic held",                    90.0,  98.3, "wider intervals than needed"),
    known_miss("neonate, cuff: diastolic held",                   90.0,  98.7, "wider intervals than needed"),
    known_miss("stepped, cuff: systolic held",                    90.0,  98.2, "wider intervals than needed"),
    known_miss("stiff-arteries, microphone: systolic held",       88.1,  98.0, "systolic reads high"),
    known_miss("hypotension, microphone: diastolic held",         90.0,  98.4, "wider intervals than needed"),
    known_miss("severe-hypertension, microphone: systolic held",  90.0,  99.0, "wider intervals than needed"),
    known_miss("neonate, microphone: diastolic held",             90.0,  98.8, "wider intervals than needed"),
    known_miss("stepped, microphone: systolic held",              90.0,  99.4, "wider intervals than needed"),
    known_miss("inflating, microphone: wrong",                     0.0,   1.2, "sound gives no reading on inflation"),
];
