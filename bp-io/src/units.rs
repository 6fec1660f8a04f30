//! The units that a flag or a header can name.

use clap::ValueEnum;

/// Pascals in one conventional mmHg (NIST Special Publication 811, appendix B.8).
const PA_PER_MMHG: f64 = 133.3224;
/// Pascals in one psi (the same source).
const PA_PER_PSI: f64 = 6894.757;
/// Pascals in one conventional cmH2O (the same source).
const PA_PER_CMH2O: f64 = 98.0665;

/// A unit of pressure. Its names and aliases serve the flag and headers alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum PressureUnit {
    #[value(name = "mmHg", aliases = ["Hgmm", "torr", "ммрт", "ммртст"])]
    MmHg,
    #[value(name = "kPa", aliases = ["kilopascal", "kilopascals", "кпа"])]
    Kilopascal,
    #[value(name = "hPa", aliases = ["hectopascal", "hectopascals", "mbar", "mbars", "millibar", "millibars"])]
    Hectopascal,
    #[value(name = "Pa")]
    Pascal,
    #[value(name = "psi", alias = "psig")]
    Psi,
    #[value(name = "cmH2O")]
    CmH2O,
}

impl PressureUnit {
    /// One of this unit in mmHg.
    pub fn mmhg(self) -> f64 {
        let pascals = match self {
            Self::MmHg => PA_PER_MMHG,
            Self::Kilopascal => 1000.0,
            Self::Hectopascal => 100.0,
            Self::Pascal => 1.0,
            Self::Psi => PA_PER_PSI,
            Self::CmH2O => PA_PER_CMH2O,
        };
        pascals / PA_PER_MMHG
    }
}

/// A unit of time. Its names and aliases serve the flag and headers alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TimeUnit {
    #[value(name = "min", alias = "minutes")]
    Minute,
    #[value(name = "s", aliases = ["sec", "secs", "second", "seconds", "sek", "sekunden", "secondes", "segundos", "secondi", "с", "сек"])]
    Second,
    #[value(name = "ms", aliases = ["msec", "millisec", "millis", "milliseconds", "millisekunden", "millisecondes", "мс"])]
    Millisecond,
    // The micro sign and the Greek letter look alike and are both in use.
    #[value(name = "us", aliases = ["\u{b5}s", "\u{3bc}s", "usec", "microsec", "micros", "microseconds"])]
    Microsecond,
    #[value(name = "ns", alias = "nanoseconds")]
    Nanosecond,
}

impl TimeUnit {
    /// One of this unit in seconds.
    pub fn seconds(self) -> f64 {
        match self {
            Self::Minute => 60.0,
            Self::Second => 1.0,
            Self::Millisecond => 1e-3,
            Self::Microsecond => 1e-6,
            Self::Nanosecond => 1e-9,
        }
    }
}

/// A unit as its flag spells it.
pub fn symbol(unit: impl ValueEnum) -> String {
    unit.to_possible_value()
        .map_or_else(String::new, |value| value.get_name().to_owned())
}
