//! The two kinds of fit: a linear model of a pressure, and an additive model of its variance.

/// Added to the normal equations' diagonal, so that a term which is always 0 gets the weight 0.
const RIDGE: f64 = 1e-6;
/// The variance's fit has settled to four digits by then.
const ROUNDS: usize = 400;

/// One observation: its terms, what they should explain, and how much it counts.
pub struct Row<const N: usize> {
    pub terms: [f32; N],
    pub target: f32,
    pub weight: f32,
}

/// The a that minimise Σ weight × (target − a·terms)².
pub fn least_squares<const N: usize>(rows: &[Row<N>]) -> [f32; N] {
    let (mut matrix, mut right) = ([[0.0; N]; N], [0.0; N]);
    for row in rows {
        for (at, &term) in row.terms.iter().enumerate() {
            let weighted = f64::from(row.weight) * f64::from(term);
            right[at] += weighted * f64::from(row.target);
            for (entry, &other) in matrix[at].iter_mut().zip(&row.terms) {
                *entry += weighted * f64::from(other);
            }
        }
    }
    (0..N).for_each(|at| matrix[at][at] += RIDGE);
    // Gauss-Jordan elimination. The matrix is positive definite, so it needs no pivoting.
    for at in 0..N {
        let (pivot, pivot_right) = (matrix[at], right[at]);
        for other in (0..N).filter(|&other| other != at) {
            let factor = matrix[other][at] / pivot[at];
            right[other] -= factor * pivot_right;
            for (entry, above) in matrix[other].iter_mut().zip(pivot) {
                *entry -= factor * above;
            }
        }
    }
    std::array::from_fn(|at| (right[at] / matrix[at][at]) as f32)
}

/// The b that make the targets most likely as normal errors with the variance v = Σ (b × term)².
///
/// Each round multiplies b² by √(Σ weight × term² × target² / v² ÷ Σ weight × term² / v), which keeps it
/// positive, never lowers the likelihood, and is 1 at the maximum.
pub fn most_likely_errors<const N: usize>(rows: &[Row<N>]) -> [f32; N] {
    let squares = |row: &Row<N>| row.terms.map(|term| f64::from(term).powi(2));
    let mut b_squared = [0.1; N];
    for _ in 0..ROUNDS {
        let (mut found, mut expected) = ([0.0; N], [RIDGE; N]);
        for row in rows {
            let squares = squares(row);
            let variance: f64 = squares.iter().zip(b_squared).map(|(z, b)| z * b).sum();
            let surprise = f64::from(row.target).powi(2) / variance;
            for at in 0..N {
                let share = f64::from(row.weight) * squares[at] / variance;
                found[at] += share * surprise;
                expected[at] += share;
            }
        }
        (0..N).for_each(|at| b_squared[at] *= (found[at] / expected[at]).sqrt());
    }
    b_squared.map(|square: f64| square.sqrt() as f32)
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    fn rows(target: impl Fn(f32, f32) -> f32) -> Vec<Row<3>> {
        let row = |n: u8| {
            let (x, sign) = (
                f32::from(n / 2),
                if n.is_multiple_of(2) { 1.0 } else { -1.0 },
            );
            Row {
                terms: [1.0, x, 0.0],
                target: target(x, sign),
                weight: 1.0 + x,
            }
        };
        (0..40).map(row).collect()
    }

    #[test]
    fn a_planted_line_is_recovered_and_an_absent_term_gets_no_weight() {
        let found = least_squares(&rows(|x, sign| 3.0 - 0.5 * x + sign));
        assert_abs_diff_eq!(found[..], [3.0, -0.5, 0.0][..], epsilon = 1e-3);
    }

    #[test]
    fn planted_errors_are_recovered() {
        let found = most_likely_errors(&rows(|x, sign| sign * 2.0_f32.hypot(0.3 * x)));
        assert_abs_diff_eq!(found[..], [2.0, 0.3, 0.0][..], epsilon = 1e-2);
    }
}
