//! The real drivers, runner and controller on the simulator's virtual parts.
//!
//! ```text
//! Setup (case, hardware, settings, fault) -> Run -> Trial (beside its fault-free twin) -> Campaign
//! ```
//!
//! ```
//! use bp_bench::closed_loop::Setup;
//! use bp_hal::{Event, Fault, Settings};
//! use bp_sim::{Defect, Injection, Scenario};
//!
//! let setup = Setup::new(Scenario::General.case(1, 0), Settings::ADULT);
//! assert!(setup.run()?.reading().is_some());
//!
//! let run = setup.with_fault(Injection::new(Defect::KinkedHose { hose_ml: 3.0 }, 20.0)?).run()?;
//! assert_eq!(run.outcome(), Event::Fault(Fault::Blockage));
//! # Ok::<(), bp_core::ConfigError>(())
//! ```

mod campaign;
mod device;
mod naming;
mod observer;
mod run;
mod running;
mod session;
mod setup;
mod summary;
mod trial;

pub use campaign::Campaign;
pub use device::Device;
pub use run::{Moment, Report, Run};
pub use setup::{Setup, profile};
pub use summary::{Row, Summary, Worst};
pub use trial::{Breach, Effect, Rule, Trial};
