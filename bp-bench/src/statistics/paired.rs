//! Whether one device costs more than another on the same subjects.

use serde::Serialize;

/// The 97.5% point of the normal distribution.
const Z: f64 = 1.959_963_985;
/// The same for Student's t with 1 to 4 degrees of freedom, where the series below is poor.
const FIRST_T: [f64; 4] = [12.706, 4.303, 3.182, 2.776];

/// One device's [`cost`](super::Score::cost) less another's, in mmHg.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The difference between the two costs.
    pub mean: f64,
    /// Its 95% confidence interval. It needs two subjects.
    pub interval: Option<[f64; 2]>,
    /// The subjects cannot tell the two apart: the interval holds zero, or there is none.
    pub tie: bool,
}

/// The sums behind a [`Difference`], of the same size however many subjects are added.
///
/// Subject i has nᵢ attempts, whose differences in cost add up to dᵢ. With k subjects the mean is
/// m = Σdᵢ / Σnᵢ and its standard error is √(k / (k − 1) × Σ(dᵢ − m nᵢ)²) / Σnᵢ, so that one
/// person's attempts do not count as independent. With one attempt each, this is the paired t-test.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Paired {
    subjects: u64,
    n: f64,
    d: f64,
    nn: f64,
    nd: f64,
    dd: f64,
}

impl Paired {
    /// Adds a new subject: for each attempt, one device's [`cost`](super::Pair::cost) less the other's.
    pub fn add_subject(&mut self, differences: impl IntoIterator<Item = f64>) {
        let (n, d) = (differences.into_iter()).fold((0.0, 0.0), |(n, d), one| (n + 1.0, d + one));
        self.subjects += u64::from(n > 0.0);
        self.n += n;
        self.d += d;
        self.nn += n * n;
        self.nd += n * d;
        self.dd += d * d;
    }

    /// The difference over the subjects so far.
    pub fn difference(&self) -> Difference {
        let mean = self.d / self.n.max(1.0);
        let interval = (self.subjects > 1).then(|| {
            let k = self.subjects as f64;
            let squares = (self.dd - 2.0 * mean * self.nd + mean * mean * self.nn).max(0.0);
            let reach = student_t(self.subjects - 1) * (k / (k - 1.0) * squares).sqrt() / self.n;
            [mean - reach, mean + reach]
        });
        Difference {
            mean,
            interval,
            tie: interval.is_none_or(|[low, high]| low <= 0.0 && 0.0 <= high),
        }
    }
}

/// The 97.5% point of Student's t, by the Cornish-Fisher series in 1 / `freedom`, to within 0.002.
fn student_t(freedom: u64) -> f64 {
    if let Some(&t) = FIRST_T.get(freedom as usize - 1) {
        return t;
    }
    let (v, zz) = (freedom as f64, Z * Z);
    let first = (zz + 1.0) / 4.0;
    let second = ((5.0 * zz + 16.0) * zz + 3.0) / 96.0;
    let third = (((3.0 * zz + 19.0) * zz + 17.0) * zz - 15.0) / 384.0;
    let fourth = ((((79.0 * zz + 776.0) * zz + 1482.0) * zz - 1920.0) * zz - 945.0) / 92160.0;
    Z * (1.0 + (first + (second + (third + fourth / v) / v) / v) / v)
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    fn of(subjects: &[&[f64]]) -> Difference {
        let mut paired = Paired::default();
        for subject in subjects {
            paired.add_subject(subject.iter().copied());
        }
        paired.difference()
    }

    #[test]
    fn the_series_agrees_with_the_tables() {
        for (freedom, t) in [(5, 2.571), (9, 2.262), (30, 2.042), (120, 1.980)] {
            assert_abs_diff_eq!(student_t(freedom), t, epsilon = 0.002);
        }
    }

    #[test]
    fn students_sleep_data_give_their_known_interval() {
        let gains = [1.2, 2.4, 1.3, 1.3, 0.0, 1.0, 1.8, 0.8, 4.6, 1.4];
        let found = of(&gains.each_ref().map(std::slice::from_ref));
        let [low, high] = found.interval.unwrap();
        assert_abs_diff_eq!(low, 0.700, epsilon = 0.001);
        assert_abs_diff_eq!(high, 2.460, epsilon = 0.001);
        assert!(!found.tie);
    }

    #[test]
    fn repeating_a_subjects_attempts_does_not_narrow_the_interval() {
        let once = of(&[&[1.0], &[-2.0], &[4.0]]);
        assert_eq!(of(&[&[1.0; 4], &[-2.0; 4], &[4.0; 4]]), once);
        assert!(once.tie);
    }

    #[test]
    fn one_subject_or_equal_costs_are_a_tie() {
        assert!(of(&[&[9.0, 9.0]]).tie && of(&[&[0.0], &[0.0]]).tie && of(&[]).tie);
    }
}
