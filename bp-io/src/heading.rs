//! What a column's name says about its contents and their unit.

use clap::ValueEnum;

use super::units::{PressureUnit, TimeUnit};
use super::words::{
    self, LOUDNESS, OSCILLATION, OSCILLATION_STEMS, OTHER_PRESSURE, OTHER_PRESSURE_STEMS, PRESSURE,
    PULSES, SOUND, TIME, TIME_ALONE,
};

/// Units that need `--scale`. In brackets, any unknown word counts as one.
const UNCONVERTED_UNITS: &[&str] = &[
    "adc", "raw", "count", "counts", "lsb", "v", "mv", "volt", "volts", "voltage", "bar", "atm",
    "mpa", "cmhg", "inhg", "mmh2o", "inh2o",
];

/// The words, beside those for pressure, that a sentence may put before the samples' unit.
const UNIT_BEARERS: &[&str] = &["unit", "units", "values", "readings", "output", "data"];
/// The words of such a sentence that make no difference.
const FILLERS: &[&str] = &["all", "and", "are", "in", "is", "the"];

/// What a name says about its column's unit.
#[derive(Debug, PartialEq)]
pub enum Stated<U> {
    Nothing,
    Known(U),
    /// Something that is not one known unit.
    Unknown,
}

/// A column's name, as lower-case words.
#[derive(Debug)]
pub struct Heading {
    words: Vec<String>,
    has_brackets: bool,
}

impl Heading {
    pub fn new(name: &str) -> Self {
        let mut words = Vec::new();
        // A character lost in decoding stays in its word, so that a mangled "µs" is not "s".
        let is_break = |c: char| !c.is_alphanumeric() && c != char::REPLACEMENT_CHARACTER;
        for mut word in words::folded(name).split(is_break) {
            // Names are often run together, as in "timeMs" or "CuffPressureKPa".
            while let Some(known) = TIME
                .iter()
                .chain(PRESSURE)
                .chain(&["stamp"])
                .find(|known| word.starts_with(**known))
            {
                words.push((*known).to_owned());
                word = &word[known.len()..];
            }
            if !word.is_empty() {
                words.push(word.to_owned());
            }
        }
        Self {
            words,
            has_brackets: name.contains(['(', '[']),
        }
    }

    /// "Time (s)", "timestamp", "t", "millis".
    pub fn is_time(&self) -> bool {
        self.says_time() || self.is_symbol::<TimeUnit>("t")
    }

    /// An instrument's horizontal axis: "X_Value", "x-axis", "X (Second)", "Source (Second)".
    pub fn is_axis(&self) -> bool {
        match &self.words[..] {
            [x, word, ..] if x == "x" && (word == "value" || word == "axis") => true,
            [word, unit] if word == "x" || word == "source" => {
                TimeUnit::from_str(unit, true).is_ok()
            }
            _ => false,
        }
    }

    /// "Cuff Pressure (mm Hg)", "pressure", "p_kPa", "mmHg"; not "Systolic Pressure".
    pub fn is_cuff_pressure(&self) -> bool {
        (self.has_any(PRESSURE) || self.is_symbol::<PressureUnit>("p"))
            && !self.is_other_pressure()
            && !self.says_time()
            && !self.has_any(SOUND)
    }

    /// "sound", "Microphone (V)"; not "Sound level (dB)".
    pub fn is_sound(&self) -> bool {
        self.has_any(SOUND) && !self.has_any(LOUDNESS) && !self.says_time()
    }

    /// "oscillation", "Osc (V)", "pulse wave", "cuff_AC".
    pub fn is_oscillation(&self) -> bool {
        let known = |word: String| {
            OSCILLATION.contains(&word.as_str())
                || OSCILLATION_STEMS.iter().any(|stem| word.starts_with(stem))
        };
        self.spellings().any(known) && !self.says_time()
    }

    /// "pulse", "pulse_adc"; not "Pulse rate" or "pulse (bpm)".
    pub fn is_pulses(&self) -> bool {
        self.has_any(PULSES) && !self.has_any(&["rate", "bpm", "min", "pressure"])
    }

    /// "DC", which is the cuff channel beside an "AC".
    pub fn is_steady_channel(&self) -> bool {
        self.has_any(&["dc"])
    }

    /// "trend_mmhg", beside which an oscillation is only the cuff pressure less the trend.
    pub fn is_trend(&self) -> bool {
        self.has_any(&["trend"])
    }

    /// Whether the name says "time" or "pressure" in some way, and not only through a unit.
    pub fn names_a_quantity(&self) -> bool {
        self.says_time() || self.has_any(PRESSURE) || self.has_any(&["t", "p"])
    }

    /// Whether it is a unit of time or pressure and nothing else, as in a row of units.
    pub fn is_unit(&self) -> bool {
        let text = self.words.concat();
        TimeUnit::from_str(&text, true).is_ok()
            || PressureUnit::from_str(&text, true).is_ok()
            || UNCONVERTED_UNITS.contains(&text.as_str())
    }

    pub fn unit<U: ValueEnum + PartialEq>(&self) -> Stated<U> {
        let mut units = self
            .spellings()
            .filter_map(|text| U::from_str(&text, true).ok());
        match units.next() {
            Some(unit) if units.all(|other| other == unit) => Stated::Known(unit),
            None if !self.has_brackets
                && !self
                    .spellings()
                    .any(|text| UNCONVERTED_UNITS.contains(&text.as_str())) =>
            {
                Stated::Nothing
            }
            _ => Stated::Unknown,
        }
    }

    /// The unit that a sentence gives the pressure: "Output unit: kPa", "pressure is in cm H2O".
    /// One that it only mentions, as "converted from kPa" does, is none.
    pub fn declared_unit(&self) -> Option<PressureUnit> {
        let Stated::Known(unit) = self.unit() else {
            return None;
        };
        let words = self.words.iter().map(String::as_str);
        let words = Vec::from_iter(words.filter(|word| !FILLERS.contains(word)));
        let bears_a_unit = |word| PRESSURE.contains(&word) || UNIT_BEARERS.contains(&word);
        let declares = |at: usize| {
            let is_unit = |next: &[&str]| PressureUnit::from_str(&next.concat(), true).is_ok();
            let next = |count: usize| words.get(at + 1..=at + count);
            // Any other word before it, as in "ambient pressure", may make it another quantity.
            let is_unqualified = words[..at]
                .last()
                .is_none_or(|&before| bears_a_unit(before) || Self::new(before).is_unit());
            bears_a_unit(words[at])
                && is_unqualified
                && [next(1), next(2)].into_iter().flatten().any(is_unit)
        };
        // "Pressure (hPa): 1013" gives the unit of its own number.
        let has_number = |word: &&str| word.starts_with(|c: char| c.is_ascii_digit());
        ((0..words.len()).any(declares) && !words.iter().any(has_number)).then_some(unit)
    }

    /// Each word, and each pair of neighbours joined, as in "mm Hg".
    fn spellings(&self) -> impl Iterator<Item = String> {
        let pairs = self.words.windows(2).map(|pair| pair.concat());
        self.words.iter().cloned().chain(pairs)
    }

    fn says_time(&self) -> bool {
        self.has_any(TIME) || self.has_any(TIME_ALONE)
    }

    fn is_other_pressure(&self) -> bool {
        let starts_a_word = |stem: &&str| self.words.iter().any(|word| word.starts_with(stem));
        self.has_any(OTHER_PRESSURE) || OTHER_PRESSURE_STEMS.iter().any(starts_a_word)
    }

    fn has_any(&self, words: &[&str]) -> bool {
        self.words.iter().any(|word| words.contains(&word.as_str()))
    }

    /// Whether the name is only the quantity's symbol, its unit, or both.
    fn is_symbol<U: ValueEnum>(&self, symbol: &str) -> bool {
        let is_unit = |words: &[String]| U::from_str(&words.concat(), true).is_ok();
        match self.words.split_first() {
            Some((first, rest)) if first == symbol => rest.is_empty() || is_unit(rest),
            _ => is_unit(&self.words),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pressure_units_are_found_however_they_are_attached() {
        for (name, unit) in [
            ("cuff_mmhg", Stated::Known(PressureUnit::MmHg)),
            (
                "Run 1: Cuff Pressure (mm Hg)",
                Stated::Known(PressureUnit::MmHg),
            ),
            ("Pressure [Hgmm]", Stated::Known(PressureUnit::MmHg)),
            ("CuffPressureKPa", Stated::Known(PressureUnit::Kilopascal)),
            ("p / cm H2O", Stated::Known(PressureUnit::CmH2O)),
            ("pressure", Stated::Nothing),
            ("cuff_adc", Stated::Unknown),
            ("pressure in Hg", Stated::Unknown),
            ("pressure (kgf/cm2)", Stated::Unknown),
            ("pressure kPa or psi", Stated::Unknown),
        ] {
            let heading = Heading::new(name);
            assert!(heading.is_cuff_pressure() && !heading.is_time(), "{name}");
            assert_eq!(heading.unit(), unit, "{name}");
        }
    }

    #[test]
    fn time_units_are_found_however_they_are_attached() {
        for (name, unit) in [
            ("time_s", Stated::Known(TimeUnit::Second)),
            ("timestampMs", Stated::Known(TimeUnit::Millisecond)),
            ("millis", Stated::Known(TimeUnit::Millisecond)),
            ("t (µs)", Stated::Known(TimeUnit::Microsecond)),
            ("t", Stated::Nothing),
            ("Time (\u{fffd}s)", Stated::Unknown),
        ] {
            let heading = Heading::new(name);
            assert!(heading.is_time() && !heading.is_cuff_pressure(), "{name}");
            assert_eq!(heading.unit(), unit, "{name}");
        }
    }

    #[test]
    fn other_columns_are_neither() {
        for name in [
            "Systolic Pressure (mm Hg)",
            "Peaks (mm Hg)",
            "T (°C)",
            "sound",
            "Sound pressure (Pa)",
            "",
        ] {
            let heading = Heading::new(name);
            assert!(!heading.is_time() && !heading.is_cuff_pressure(), "{name}");
        }
    }
}
