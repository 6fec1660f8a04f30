//! The values of the Bluetooth Blood Pressure Service's characteristics, for any Bluetooth stack.
//!
//! ```
//! use bp_core::MmHg;
//! use bp_core::bluetooth::{Details, Measurement, Unit};
//!
//! let pressures = [230.0, 120.5, 157.0].map(MmHg);
//! let bytes = Measurement::from_pressures(pressures, Unit::MmHg, Details::default()).encode();
//! assert_eq!(Measurement::decode(&bytes)?.pressures(), pressures.map(Ok));
//! # Ok::<(), bp_core::bluetooth::DecodeError>(())
//! ```

mod features;
mod fields;
mod packet;
mod sfloat;

pub use features::Features;
pub use fields::{PulseRange, Status, TimeStamp, Unit};
pub use packet::{Bytes, CuffPressure, DecodeError, Details, LONGEST_PACKET, Measurement};
pub use sfloat::{SFloat, Special};

/// The Blood Pressure Service's number.
pub const SERVICE_UUID: u16 = 0x1810;
