//! A reference that two observers took at once, each listening to the same sounds.
//!
//! ```
//! use bp_bench::statistics::observers;
//! use bp_core::MmHg;
//!
//! assert_eq!(observers::mean(MmHg(120.0), MmHg(126.0)), MmHg(123.0));
//! assert!(observers::agree(MmHg(120.0), MmHg(124.0)));
//! assert!(!observers::agree(MmHg(120.0), MmHg(126.0)));
//! ```

use bp_core::MmHg;

use super::pair::error;

/// The most that two observers may differ by in either pressure, in mmHg. Validation studies commonly
/// use this limit. Unverified against ISO 81060-2.
pub const LIMIT_MMHG: f64 = 4.0;

/// The reference: the mean of the two readings of one pressure.
pub fn mean(first: MmHg, second: MmHg) -> MmHg {
    MmHg(first.0.midpoint(second.0))
}

/// Whether two readings of one pressure differ by at most [`LIMIT_MMHG`].
pub fn agree(first: MmHg, second: MmHg) -> bool {
    error(first, second).abs() <= LIMIT_MMHG
}
