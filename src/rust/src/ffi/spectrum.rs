//! The eigenvalue test and estimators.

use super::convert::{answer, doubles, matrix, to_seed};
use super::handle::Handle;
use crate::error::Result;
use crate::spectrum::{
    BoundTest, Calibration, Divisor, Largest, Model, NullFit, Settings, Shrinkage, Spectrum,
    SpectrumJob,
};
use crate::work::monte_carlo::MonteCarlo;
use crate::work::parallel::Threads;
use extendr_api::prelude::*;

fn settings(model: &str, divisor: &str) -> Settings {
    Settings {
        model: match model {
            "paper" => Model::Printed,
            "empirical" => Model::Empirical,
            _ => Model::Gaussian,
        },
        divisor: if divisor == "n" { Divisor::Rows } else { Divisor::Residual },
    }
}

// The estimate of the largest eigenvalue, with its t test against each of `bounds`.
#[extendr]
fn rs_largest(sample: Handle, model: &str, divisor: &str, bounds: &[f64], threads: usize) -> Robj {
    answer(|| {
        let fit = Largest::new(&sample.sample(), settings(model, divisor), Threads(threads))?;
        let tests: Vec<BoundTest> = bounds.iter().map(|&bound| fit.test(bound)).collect();
        Ok(list!(
            sample = fit.sample,
            shrinkage = fit.shrinkage,
            bias = fit.bias,
            estimate = fit.estimate,
            stderr = fit.standard_error,
            df = fit.df,
            ties = fit.ties as i32,
            statistic = doubles(tests.iter().map(|test| test.statistic))?,
            p_value = doubles(tests.iter().map(|test| test.p_value))?
        ))
    })
}

// A job that fits the null, and yields the job that draws from it.
#[extendr]
fn rs_calibration_job(
    sample: Handle,
    parents: usize,
    eigenvalue: f64,
    draws: usize,
    seed: &[f64],
    threads: usize,
) -> Robj {
    answer(|| {
        let (sample, seed) = (sample.sample(), to_seed(seed));
        let (fit, n) = (NullFit::new(&sample, parents, Threads(threads))?, sample.n);
        Ok(Handle::new_job(fit, move |root| {
            let null = MonteCarlo::new(Calibration::new(root?, n, eigenvalue)?, draws, seed);
            Ok(Handle::new_job(null, |done| {
                Ok(list!(p_value = done.p_value, draws = done.draws.len() as i32))
            }))
        }))
    })
}

fn spectrum_list(spectrum: Spectrum) -> Result<List> {
    Ok(list!(
        sample = doubles(spectrum.sample)?,
        second_order = doubles(spectrum.second_order)?,
        shrunk = doubles(spectrum.shrunk)?,
        both = doubles(spectrum.both)?,
        close = spectrum.close,
        covariance = matrix(&spectrum.covariance)?,
        shrinkage = spectrum.shrinkage.intensity,
        ties = spectrum.ties as i32
    ))
}

#[extendr]
fn rs_spectrum_job(sample: Handle, model: &str, divisor: &str, threads: usize) -> Robj {
    answer(|| {
        let job = SpectrumJob::new(sample.sample(), settings(model, divisor), Threads(threads))?;
        Ok(Handle::new_job(job, |spectrum| spectrum_list(spectrum?)))
    })
}

#[extendr]
fn rs_precision(sample: Handle, shrink: bool, model: &str, divisor: &str, threads: usize) -> Robj {
    answer(|| {
        let sample = sample.sample();
        let omega = &sample.precision()?.omega;
        if !shrink {
            return Ok(list!(omega = matrix(omega)?, shrinkage = 0.0));
        }
        let shrinkage = Shrinkage::new(&sample, settings(model, divisor), Threads(threads))?;
        Ok(list!(omega = matrix(&shrinkage.matrix(omega))?, shrinkage = shrinkage.intensity))
    })
}

extendr_module! {
    mod spectrum;
    fn rs_largest;
    fn rs_calibration_job;
    fn rs_spectrum_job;
    fn rs_precision;
}
