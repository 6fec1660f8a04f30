//! How much a series changes between values 1, 2, 3… apart, without storing it.

/// The sums hold this many values. A longer series must be cut off.
pub(super) const MOST_VALUES: usize = u16::MAX as usize;

/// The sums of |x[n] − x[n − lag]| for each lag from 1 to `LAGS`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Changes<const LAGS: usize> {
    /// The last values, newest first.
    earlier: [u16; LAGS],
    sums: [u32; LAGS],
    count: usize,
}

impl<const LAGS: usize> Changes<LAGS> {
    pub const NONE: Self = Self {
        earlier: [0; LAGS],
        sums: [0; LAGS],
        count: 0,
    };

    /// Takes the next value. A change of more than `most` counts as `most`.
    pub fn push(&mut self, value: u16, most: u16) {
        let mut newer = value;
        for (lag, (earlier, sum)) in self.earlier.iter_mut().zip(&mut self.sums).enumerate() {
            if lag < self.count {
                *sum += u32::from(value.abs_diff(*earlier).min(most));
            }
            newer = core::mem::replace(earlier, newer);
        }
        self.count += 1;
    }

    /// The mean change at each lag from 1 on, as far as the series reaches.
    pub fn means(&self) -> impl Iterator<Item = u32> + Clone {
        let pairs = (1..self.count as u32).rev();
        (self.sums.iter().zip(pairs)).filter_map(|(sum, pairs)| sum.checked_div(pairs))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_lag_has_its_own_mean_and_large_changes_are_capped() {
        let mut changes = super::Changes::<5>::NONE;
        for value in [10, 40, 10, 100] {
            changes.push(value, 60);
        }
        assert!(changes.means().eq([40, 30, 60]));
    }
}
