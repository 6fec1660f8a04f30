//! From a seed and an index to a [`Case`](crate::Case).

mod families;
pub(crate) mod population;
pub(crate) mod scenario;
