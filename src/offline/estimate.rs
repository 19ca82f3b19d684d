//! A mean, and how far to trust it.

/// A measured mean.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean of the samples.
    pub mean: f64,
    /// Half the width of a 95% confidence interval: 0 if nothing was left to chance, and `None`
    /// with under three samples.
    pub margin: Option<f64>,
}

impl Estimate {
    /// A figure that is no sample.
    pub(crate) fn exact(mean: f64) -> Self {
        let margin = Some(0.0);
        Self { mean, margin }
    }

    /// Student's interval for one or more independent samples.
    pub(crate) fn of(samples: &[f64]) -> Self {
        let count = samples.len() as f64;
        let mean = samples.iter().sum::<f64>() / count;
        let squares: f64 = samples.iter().map(|sample| (sample - mean).powi(2)).sum();
        let margin = || student_quantile(count - 1.0) * (squares / (count - 1.0) / count).sqrt();
        Self {
            mean,
            margin: (samples.len() >= 3).then(margin),
        }
    }
}

/// The 97.5% point, by its series in 1/ν. From ν = 2 it is within 1%.
fn student_quantile(freedom: f64) -> f64 {
    let terms = [1.5895, 2.5558, 2.8225, 2.3723, 1.96];
    terms
        .into_iter()
        .fold(0.0, |sum, term| sum / freedom + term)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_is_that_of_the_printed_tables() {
        for (freedom, printed) in [(2.0, 4.303), (9.0, 2.262), (120.0, 1.980)] {
            assert!((student_quantile(freedom) / printed - 1.0).abs() < 0.01);
        }
        let estimate = Estimate::of(&[1.0, 2.0, 3.0, 4.0, 5.0]);
        assert_eq!(estimate.mean, 3.0);
        assert!((estimate.margin.unwrap() - 1.963).abs() < 0.005);
        assert_eq!(Estimate::of(&[1.0, 2.0]).margin, None);
    }
}
