//! Tail probabilities that stay accurate far out and at huge sample sizes.

use statrs::function::{beta::beta_reg, erf::erfc};
use std::f64::consts::{SQRT_2, TAU};

/// Pr(Z > z) for a standard normal Z.
pub fn normal_tail(z: f64) -> f64 {
    0.5 * erfc(z / SQRT_2)
}

/// The logarithm of [`normal_tail`], finite where that underflows.
pub fn log_normal_tail(z: f64) -> f64 {
    if z < 30.0 {
        return normal_tail(z).ln();
    }
    let v = 1.0 / (z * z);
    -0.5 * z * z - z.ln() - 0.5 * TAU.ln() + (v * (-1.0 + v * (3.0 - 15.0 * v))).ln_1p()
}

/// Pr(T > t) for Student's T on `df` degrees of freedom.
pub fn student_tail(t: f64, df: f64) -> f64 {
    let upper = if df > 1e6 {
        // The incomplete beta function loses digits here, while the error of
        // this normalising transformation falls as 1 / df².
        normal_tail(((df - 0.5) * (t * t / df).ln_1p()).sqrt())
    } else {
        0.5 * beta_reg(df / 2.0, 0.5, df / (df + t * t))
    };
    if t >= 0.0 { upper } else { 1.0 - upper }
}

/// Pr(R > r) for a null (partial) correlation with `df` residual degrees of freedom.
pub fn correlation_tail(r: f64, df: f64) -> f64 {
    if r >= 1.0 { 0.0 } else { student_tail(r * (df / (1.0 - r * r)).sqrt(), df) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn student_tail_matches_closed_forms() {
        for t in [-30.0_f64, -1.0, 0.0, 0.3, 4.0, 1e3] {
            assert_close(student_tail(t, 1.0), 0.5 - t.atan() / std::f64::consts::PI, 1e-12);
            assert_close(student_tail(t, 2.0), 0.5 - t / (2.0 * (2.0 + t * t).sqrt()), 1e-12);
        }
        assert_eq!(student_tail(f64::NEG_INFINITY, 5.0), 1.0);
        assert_eq!(student_tail(f64::INFINITY, 5e9), 0.0);
    }

    #[test]
    fn the_branches_meet() {
        for t in [0.5, 1.7, 2.5, 9.0] {
            assert_close(student_tail(t, 1e6) / student_tail(t, 1e6 + 0.001), 1.0, 1e-7);
        }
        assert_close(log_normal_tail(30.0), normal_tail(30.0).ln(), 1e-10);
    }
}
