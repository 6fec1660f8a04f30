//! The maximum-amplitude method with fixed ratios.

use super::curve::{Curve, DEFAULT_DEGREE};
use super::ordered::ordered;
use super::parameter::{Domain, Listed, Parameter, Value, unknown_parameter, valid};
use super::polynomial::MAX_DEGREE;
use super::preset::Preset;
use super::pulses::Pulses;
use crate::error::ConfigError;
use crate::estimate::{Estimate, Estimator};
use crate::reason::{Reason, Refusal};
use crate::sweep::{Envelope, Sweep};
use crate::units::MmHg;

/// Wider than any published ratio. At 0 or 1 there is no crossing to find.
const RATIOS: Domain = Domain::Number {
    min: 0.05,
    max: 0.95,
};
const PRESET: Parameter = Parameter {
    name: "preset",
    help: "sets both ratios to a published pair",
    domain: Domain::Choice(Preset::NAMES),
};
const SYSTOLIC_RATIO: Parameter = Parameter {
    name: "systolic-ratio",
    help: "the envelope's height at systolic, as a share of its peak",
    domain: RATIOS,
};
const DIASTOLIC_RATIO: Parameter = Parameter {
    name: "diastolic-ratio",
    help: "the envelope's height at diastolic, as a share of its peak",
    domain: RATIOS,
};
const ENVELOPE: Parameter = Parameter {
    name: "envelope",
    help: "how the envelope is drawn through the pulse heights",
    domain: Domain::Choice(&[
        Kind::Smoothed.name(),
        Kind::UpperLower.name(),
        Kind::Fitted.name(),
    ]),
};
const DEGREE: Parameter = Parameter {
    name: "degree",
    help: "the degree of the polynomial envelope; other envelopes ignore it",
    domain: Domain::Whole {
        min: 2,
        max: MAX_DEGREE as u32,
    },
};

/// Mean pressure is at the envelope's peak. Systolic and diastolic are where the envelope first
/// falls to a fixed ratio of the peak, above and below it.
///
/// The rule is that of Dvořák and Havlík, of Goh and Nakatake and of Cardiospy's height-based
/// method; [`Preset`] has their ratios and the citations. The envelope is a type parameter, so that
/// firmware links only the kind it uses: [`Smoothed`], [`UpperLower`] or [`Fitted`].
///
/// # Departures from the papers
///
/// - None of them smooths the heights as the default envelope does.
/// - Crossings are interpolated between beats. Of several, the one nearest the peak counts.
/// - A ratio that is never crossed gives a refusal, not the end of the sweep.
/// - The ratios were published for deflation, and are applied unchanged to an inflation.
///
/// # Example
///
/// ```
/// use bp_core::estimators::{FixedRatio, Preset, UpperLower};
/// use bp_core::{Beat, Direction, Estimator, MmHg, Sweep};
///
/// // A triangle that peaks at 100 mmHg and reaches zero 50 mmHg to either side.
/// let beats = (0..=50_u8).map(f32::from).map(|second| {
///     let cuff = 150.0 - 2.0 * second;
///     Beat::new(second, MmHg(cuff), MmHg(4.0 - 0.08 * (cuff - 100.0).abs()))
/// });
/// let beats = beats.collect::<Result<Vec<_>, _>>()?;
///
/// let dvorak = FixedRatio::DEFAULT.with_preset(Preset::Dvorak).with_envelope(UpperLower);
/// let estimate = dvorak.estimate(&Sweep::new(Direction::Deflation, &beats)?)?;
/// assert!((estimate.systolic.0 - 122.5).abs() < 0.1);
/// assert!((estimate.diastolic.0 - 92.5).abs() < 0.1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct FixedRatio<E = Smoothed> {
    systolic: f32,
    diastolic: f32,
    envelope: E,
}

/// The envelope [`Envelope::smoothed`]. Its peak is placed between beats, by a parabola through the
/// tallest and its neighbours.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Smoothed;

/// Dvořák and Havlík's envelope: that of the maxima less that of the minima. A beat's height is
/// already its peak above the line through the feet, so this is [`Envelope::raw`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct UpperLower;

/// Cardiospy's envelope: a least-squares polynomial, here in cuff pressure. It needs three beats
/// more than its degree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Fitted {
    degree: u8,
}

impl Fitted {
    /// Degree 6. The paper gives none.
    pub const DEFAULT: Self = Self {
        degree: DEFAULT_DEGREE,
    };

    /// A polynomial of degree 2 to 8.
    pub const fn new(degree: u8) -> Result<Self, ConfigError> {
        let degree = valid!(DEGREE.whole(degree));
        Ok(Self { degree })
    }

    /// The curve that [`FixedRatio`] reads, for drawing: cuff pressure and pulse height at `N` even
    /// steps, from the lowest beat's pressure to the highest.
    ///
    /// ```
    /// use bp_core::estimators::Fitted;
    /// use bp_core::{Beat, Direction, MmHg, Sweep};
    ///
    /// let parabola = |cuff: f32| 4.0 - ((cuff - 100.0) / 30.0).powi(2);
    /// let beats = (0..=50_u8).map(f32::from).map(|second| {
    ///     let cuff = 150.0 - 2.0 * second;
    ///     Beat::new(second, MmHg(cuff), MmHg(parabola(cuff)))
    /// });
    /// let beats = beats.collect::<Result<Vec<_>, _>>()?;
    ///
    /// let curve: [_; 5] = Fitted::DEFAULT.curve(&Sweep::new(Direction::Deflation, &beats)?)?;
    /// assert_eq!(curve.map(|(cuff, _)| cuff.0), [50.0, 75.0, 100.0, 125.0, 150.0]);
    /// assert!(curve.iter().all(|(cuff, height)| (height.0 - parabola(cuff.0)).abs() < 0.01));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn curve<const N: usize>(self, sweep: &Sweep<'_>) -> Result<[(MmHg, MmHg); N], Refusal> {
        let Curve { height, span, .. } = Curve::fit(Pulses::of(sweep), self.degree)?;
        let step = (span.high - span.low) / (N.max(2) - 1) as f32;
        Ok(core::array::from_fn(|at| {
            let cuff = span.low + step * at as f32;
            (MmHg(cuff), MmHg(height.value(cuff)))
        }))
    }
}

impl Default for Fitted {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// An envelope chosen at run time, which links every kind. Convert one of them with `into`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct AnyEnvelope {
    kind: Kind,
    /// Kept for every kind, so that `envelope` and `degree` can be set in either order.
    fitted: Fitted,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
enum Kind {
    Smoothed,
    UpperLower,
    Fitted,
}

impl Kind {
    const ALL: [Self; 3] = [Self::Smoothed, Self::UpperLower, Self::Fitted];

    const fn name(self) -> &'static str {
        match self {
            Self::Smoothed => "smoothed",
            Self::UpperLower => "upper-lower",
            Self::Fitted => "polynomial",
        }
    }

    const fn envelope(self) -> AnyEnvelope {
        AnyEnvelope {
            kind: self,
            fitted: Fitted::DEFAULT,
        }
    }
}

impl From<Smoothed> for AnyEnvelope {
    fn from(_: Smoothed) -> Self {
        Kind::Smoothed.envelope()
    }
}

impl From<UpperLower> for AnyEnvelope {
    fn from(_: UpperLower) -> Self {
        Kind::UpperLower.envelope()
    }
}

impl From<Fitted> for AnyEnvelope {
    fn from(fitted: Fitted) -> Self {
        Self {
            kind: Kind::Fitted,
            fitted,
        }
    }
}

impl FixedRatio {
    /// The ratios of [`Preset::Geddes`] on the [`Smoothed`] envelope.
    pub const DEFAULT: Self = Self {
        systolic: Preset::Geddes.ratios().0,
        diastolic: Preset::Geddes.ratios().1,
        envelope: Smoothed,
    };
}

impl Default for FixedRatio {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl<E: Copy> FixedRatio<E> {
    /// With a published pair of ratios.
    #[must_use]
    pub const fn with_preset(mut self, preset: Preset) -> Self {
        (self.systolic, self.diastolic) = preset.ratios();
        self
    }

    /// With ratios of your own, each from 0.05 to 0.95.
    pub const fn with_ratios(mut self, systolic: f32, diastolic: f32) -> Result<Self, ConfigError> {
        self.systolic = valid!(SYSTOLIC_RATIO.number(systolic));
        self.diastolic = valid!(DIASTOLIC_RATIO.number(diastolic));
        Ok(self)
    }

    /// On another envelope: [`Smoothed`], [`UpperLower`], [`Fitted`] or [`AnyEnvelope`].
    #[must_use]
    pub const fn with_envelope<K: Into<AnyEnvelope>>(self, envelope: K) -> FixedRatio<K> {
        FixedRatio {
            systolic: self.systolic,
            diastolic: self.diastolic,
            envelope,
        }
    }

    /// The systolic and the diastolic ratio.
    pub const fn ratios(&self) -> (f32, f32) {
        (self.systolic, self.diastolic)
    }

    /// The rule on straight lines between beats, with the mean `shift` mmHg above the tallest.
    fn read(&self, envelope: &Envelope, shift: f32) -> Result<Estimate, Refusal> {
        let peak = envelope.peak().filter(|peak| peak.height > 0);
        let peak = peak.ok_or(Reason::NoFit)?;
        let systolic = envelope.crossing_above(self.systolic);
        let diastolic = envelope.crossing_below(self.diastolic);
        ordered(
            systolic.ok_or(Reason::InflateHigher)?.0,
            peak.pressure().0 + shift,
            diastolic.ok_or(Reason::DeflateLower)?.0,
        )
    }
}

/// How far above the tallest point, in mmHg, a parabola through it and its neighbours peaks.
/// Without this the mean would jump by a whole beat when two are nearly equal.
fn vertex_shift(envelope: &Envelope) -> Option<f32> {
    let from = envelope.peak_index().checked_sub(1)?;
    let [above, top, below] = envelope.points().get(from..)?.first_chunk()?;
    let up = above.pressure().0 - top.pressure().0;
    let down = top.pressure().0 - below.pressure().0;
    let pull_up = up * (top.height().0 - below.height().0);
    let pull_down = down * (top.height().0 - above.height().0);
    let pull = pull_up + pull_down;
    (pull > 0.0).then(|| 0.5 * (pull_up * up - pull_down * down) / pull)
}

impl Estimator for FixedRatio<Smoothed> {
    #[inline(never)]
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        let mut envelope = Envelope::empty();
        envelope.fill(sweep);
        envelope.smooth();
        self.read(&envelope, vertex_shift(&envelope).unwrap_or(0.0))
    }
}

impl Estimator for FixedRatio<UpperLower> {
    #[inline(never)]
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        let mut envelope = Envelope::empty();
        envelope.fill(sweep);
        self.read(&envelope, 0.0)
    }
}

impl Estimator for FixedRatio<Fitted> {
    #[inline(never)]
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        let curve = Curve::fit(Pulses::of(sweep), self.envelope.degree)?;
        let top = curve.height.value(curve.peak);
        let crossing = |ratio, end| curve.height.falls_to(ratio * top, curve.peak, end);
        ordered(
            crossing(self.systolic, curve.span.high).ok_or(Reason::InflateHigher)?,
            curve.peak,
            crossing(self.diastolic, curve.span.low).ok_or(Reason::DeflateLower)?,
        )
    }
}

impl Estimator for FixedRatio<AnyEnvelope> {
    fn estimate(&self, sweep: &Sweep<'_>) -> Result<Estimate, Refusal> {
        match self.envelope.kind {
            Kind::Smoothed => self.with_envelope(Smoothed).estimate(sweep),
            Kind::UpperLower => self.with_envelope(UpperLower).estimate(sweep),
            Kind::Fitted => self.with_envelope(self.envelope.fitted).estimate(sweep),
        }
    }
}

impl Listed for FixedRatio<AnyEnvelope> {
    const NAME: &'static str = "fixed-ratio";
    const SUMMARY: &'static str =
        "systolic and diastolic where the envelope has fallen to fixed ratios of its peak";
    const SOURCE: &'static str = "Geddes et al. 1982; Dvořák and Havlík; Goh and Nakatake 2016; Vágner et al. 2014 (Cardiospy)";
    const PARAMETERS: &'static [Parameter] =
        &[PRESET, SYSTOLIC_RATIO, DIASTOLIC_RATIO, ENVELOPE, DEGREE];
    const INITIAL: Self = FixedRatio::DEFAULT.with_envelope(Kind::Smoothed.envelope());

    fn get(&self, name: &str) -> Option<Value<'static>> {
        Some(match name {
            "preset" => {
                let preset = Preset::ALL.iter().find(|one| one.ratios() == self.ratios());
                Value::Choice(preset?.name())
            }
            "systolic-ratio" => Value::Number(self.systolic),
            "diastolic-ratio" => Value::Number(self.diastolic),
            "envelope" => Value::Choice(self.envelope.kind.name()),
            "degree" => Value::Number(self.envelope.fitted.degree.into()),
            _ => return None,
        })
    }

    fn with(mut self, name: &str, value: Value<'_>) -> Result<Self, ConfigError> {
        let chosen = |name| value == Value::Choice(name);
        match name {
            "preset" => {
                let preset = Preset::ALL.iter().find(|one| chosen(one.name()));
                let unknown = PRESET.must_be("geddes, dvorak, goh or cardiospy");
                self = self.with_preset(*preset.ok_or(unknown)?);
            }
            "systolic-ratio" => self.systolic = SYSTOLIC_RATIO.number_from(value)?,
            "diastolic-ratio" => self.diastolic = DIASTOLIC_RATIO.number_from(value)?,
            "envelope" => {
                let kind = Kind::ALL.into_iter().find(|one| chosen(one.name()));
                let unknown = ENVELOPE.must_be("smoothed, upper-lower or polynomial");
                self.envelope.kind = kind.ok_or(unknown)?;
            }
            "degree" => self.envelope.fitted.degree = DEGREE.whole_from(value)?,
            _ => {
                return Err(unknown_parameter(
                    "preset, systolic-ratio, diastolic-ratio, envelope or degree",
                ));
            }
        }
        Ok(self)
    }
}
