//! Agreement between a device and a reference. An error is device minus reference, in mmHg.
//!
//! The rules are modelled on published accounts of ISO 81060-2, the BHS and ESH protocols and
//! IEEE 1708. Meeting them here shows no compliance with any of those.
//!
//! ```
//! use bp_bench::{Pair, Pressures, Study};
//! use bp_core::MmHg;
//!
//! let at = |systolic, diastolic| Pressures::new(MmHg(systolic), MmHg(diastolic));
//! let study = Study::from_pairs([
//!     ("a", Pair::new(at(120.0, 80.0)?, at(123.0, 79.0)?)),
//!     ("b", Pair::new(at(150.0, 95.0)?, at(151.0, 92.0)?)),
//!     ("a", Pair::refused(at(118.0, 78.0)?)),
//! ]);
//! let agreement = study.agreement();
//! assert_eq!((agreement.systolic.mean, agreement.score.refused), (Some(2.0), 1));
//! // Two subjects are too few to pass or to fail.
//! assert_eq!(agreement.systolic.criterion_1, None);
//! # Ok::<(), bp_core::ConfigError>(())
//! ```

mod bland_altman;
mod design;
mod errors;
pub mod grades;
pub mod iso;
mod moments;
pub mod observers;
mod pair;
mod paired;
mod score;
mod study;
mod systolic;

pub use bland_altman::BlandAltman;
pub use design::{Protocol, Protocols, Rule, Size};
pub use errors::{Errors, EshIp};
pub use grades::Grade;
pub(crate) use moments::Moments;
pub use pair::{Pair, Pressures};
pub use paired::{Difference, Paired};
pub(crate) use score::Scoring;
pub use score::{REFUSAL_COST_MMHG, Score};
pub use study::{Agreement, Study};
pub use systolic::{SystolicAgreement, SystolicPair};
