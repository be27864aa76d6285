//! Eight doubles at a time, on the instruction set that pulp finds at run time.
//!
//! A kernel is written once against [`Vector`], and [`vectorized!`] compiles it for AVX-512,
//! AVX2, NEON and any other processor.

use bytemuck::{Pod, Zeroable, cast};
use pulp::{Arch, Simd};
use std::f64::consts::LOG2_E;
use std::ops::{Add, Div, Mul, Sub};
use std::sync::LazyLock;

/// Doubles in a [`Pack`].
pub const LANES: usize = 8;

/// Eight doubles in memory: one cache line.
#[derive(Debug, Clone, Copy, PartialEq)]
#[repr(C, align(64))]
pub struct Pack(pub [f64; LANES]);

// SAFETY: eight doubles fill the 64 bytes, and any bits are a valid double.
unsafe impl Zeroable for Pack {}
unsafe impl Pod for Pack {}

impl Pack {
    /// Eight zeros.
    pub const ZERO: Self = Self([0.0; LANES]);

    /// Up to eight `values`, then zeros.
    #[inline(always)]
    pub fn padded(values: &[f64]) -> Self {
        Self(std::array::from_fn(|i| values.get(i).copied().unwrap_or(0.0)))
    }

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        let x = self.0;
        ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]))
    }
}

/// An index for each lane of a [`Pack`].
pub type Labels = [u64; LANES];

/// An instruction set that the processor is known to have.
pub trait Instructions: Simd {
    /// The registers that hold eight doubles.
    type Registers: Pod + AsRef<[Self::f64s]> + AsMut<[Self::f64s]>;

    /// Whether there are registers for about thirty vectors.
    const ROOMY: bool = false;

    /// Reads from memory.
    #[inline(always)]
    fn load(self, pack: &Pack) -> Vector<Self> {
        Vector { simd: self, registers: cast(*pack) }
    }

    /// `x` in every lane.
    #[inline(always)]
    fn splat(self, x: f64) -> Vector<Self> {
        self.load(&Pack([x; LANES]))
    }
}

impl Instructions for pulp::Scalar {
    type Registers = [f64; 8];
}

#[cfg(target_arch = "aarch64")]
impl Instructions for pulp::aarch64::Neon {
    type Registers = [pulp::f64x2; 4];
}

#[cfg(target_arch = "x86_64")]
impl Instructions for pulp::x86::V3 {
    type Registers = [pulp::f64x4; 2];
}

#[cfg(all(target_arch = "x86_64", feature = "avx512"))]
impl Instructions for pulp::x86::V4 {
    type Registers = [pulp::f64x8; 1];
    const ROOMY: bool = true;
}

/// Eight doubles in registers.
#[derive(Clone, Copy)]
pub struct Vector<S: Instructions> {
    simd: S,
    registers: S::Registers,
}

/// Applies one of pulp's operations to the matching registers of each argument.
macro_rules! by_register {
    ($like:expr, $operation:ident($($argument:expr),+)) => {{
        let mut out = $like;
        for (i, register) in out.registers.as_mut().iter_mut().enumerate() {
            *register = $like.simd.$operation($($argument.registers.as_ref()[i]),+);
        }
        out
    }};
}

impl<S: Instructions> Vector<S> {
    /// The lanes, ready to be written to memory.
    #[inline(always)]
    pub fn pack(self) -> Pack {
        cast(self.registers)
    }

    /// `self + a * b`, fused where the processor can.
    #[inline(always)]
    pub fn plus_product(self, a: Self, b: Self) -> Self {
        by_register!(self, mul_add_e_f64s(a, b, self))
    }

    /// `self - a * b`, fused where the processor can.
    #[inline(always)]
    pub fn minus_product(self, a: Self, b: Self) -> Self {
        by_register!(self, negate_mul_add_e_f64s(a, b, self))
    }

    /// The smaller of each pair of lanes. Instruction sets disagree about NaN.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        by_register!(self, min_f64s(self, other))
    }

    /// The larger of each pair of lanes. Instruction sets disagree about NaN.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        by_register!(self, max_f64s(self, other))
    }

    /// The larger of each pair of lanes. Where that is `other`'s alone, `labels` becomes `label`.
    #[inline(always)]
    pub fn raise_to(self, other: Self, labels: &mut Labels, label: usize) -> Self {
        // A selection only moves bits, so the labels can pass through the registers for doubles.
        let (mut kept, new): (S::Registers, S::Registers) =
            (cast(*labels), cast([label as u64; LANES]));
        for (i, kept) in kept.as_mut().iter_mut().enumerate() {
            let (offer, held) = (other.registers.as_ref()[i], self.registers.as_ref()[i]);
            let raised = self.simd.greater_than_f64s(offer, held);
            *kept = self.simd.select_f64s(raised, new.as_ref()[i], *kept);
        }
        *labels = cast(kept);
        self.max(other)
    }

    /// Absolute values.
    #[inline(always)]
    pub fn abs(self) -> Self {
        by_register!(self, abs_f64s(self))
    }

    /// exp(x) for x up to 0, to within a few roundings. Anything below -300 counts as -300, so that
    /// no product of two results underflows.
    #[inline(always)]
    pub fn exp_of_negative(self) -> Self {
        // Adding this rounds to a whole number k, and leaves the exponent of 2^k in the last bits.
        const ROUNDER: f64 = (3_u64 << 51) as f64 + 1023.0;
        // log 2 in two parts, of which the first has an exact product with k.
        const LOG_2: [f64; 2] = [0.693_145_751_953_125, 1.428_606_820_309_417_3e-6];
        // 1 / n!, from the last term of Taylor's series that matters within log(2) / 2 of zero.
        const SERIES: [f64; 13] = {
            let (mut terms, mut n) = ([1.0; 13], 1);
            while n < 13 {
                terms[12 - n] = terms[13 - n] / n as f64;
                n += 1;
            }
            terms
        };
        let simd = self.simd;
        let x = self.max(simd.splat(-300.0));
        let rounded = simd.splat(ROUNDER).plus_product(x, simd.splat(LOG2_E));
        let k = rounded - simd.splat(ROUNDER);
        let rest = x.minus_product(k, simd.splat(LOG_2[0])).minus_product(k, simd.splat(LOG_2[1]));
        let mut series = simd.splat(SERIES[0]);
        for term in &SERIES[1..] {
            series = simd.splat(*term).plus_product(series, rest);
        }
        let mut powers = rounded.pack();
        for power in &mut powers.0 {
            *power = f64::from_bits(power.to_bits() << 52);
        }
        series * simd.load(&powers)
    }
}

impl<S: Instructions> Add for Vector<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        by_register!(self, add_f64s(self, other))
    }
}

impl<S: Instructions> Sub for Vector<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        by_register!(self, sub_f64s(self, other))
    }
}

impl<S: Instructions> Mul for Vector<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        by_register!(self, mul_f64s(self, other))
    }
}

impl<S: Instructions> Div for Vector<S> {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        by_register!(self, div_f64s(self, other))
    }
}

/// The best instruction set that the processor has and `BNSPARSITY_SIMD` allows.
pub static ARCH: LazyLock<Arch> =
    LazyLock::new(|| match std::env::var("BNSPARSITY_SIMD").as_deref() {
        Ok("portable") => Arch::Scalar,
        #[cfg(target_arch = "x86_64")]
        Ok("avx2") => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
        _ => Arch::new(),
    });

/// Runs `kernel` with the instructions of `simd`. Asking for `FnOnce` lets it be inlined.
#[inline(always)]
pub fn run<S: Simd, T>(simd: S, kernel: impl FnOnce() -> T) -> T {
    simd.vectorize(kernel)
}

/// Evaluates `body` with `simd` as the processor's [`Instructions`].
/// Only code that is inlined into `body` gets them, so its helpers are `#[inline(always)]`.
macro_rules! vectorized {
    (|$simd:pat_param| $body:expr) => {
        match *$crate::linalg::simd::ARCH {
            #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
            pulp::Arch::V4(found) => vectorized!(found, $simd, $body),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3(found) => vectorized!(found, $simd, $body),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon(found) => vectorized!(found, $simd, $body),
            _ => vectorized!(pulp::Scalar::new(), $simd, $body),
        }
    };
    ($found:expr, $simd:pat, $body:expr) => {
        $crate::linalg::simd::run(
            $found,
            #[inline(always)]
            || {
                let $simd = $found;
                $body
            },
        )
    };
}
pub(super) use vectorized;

/// The name of the instruction set in use.
pub fn instruction_set() -> &'static str {
    match *ARCH {
        #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
        Arch::V4(_) => "AVX-512",
        #[cfg(target_arch = "x86_64")]
        Arch::V3(_) => "AVX2",
        #[cfg(target_arch = "aarch64")]
        Arch::Neon(_) => "NEON",
        _ => "portable",
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_is_the_standard_one_to_rounding() {
        for step in 0..3000 {
            let x = Pack(std::array::from_fn(|lane| -0.0999 * (step as f64 + lane as f64 / 8.0)));
            let found = vectorized!(|simd| simd.load(&x).exp_of_negative().pack());
            x.0.iter().zip(found.0).for_each(|(x, y)| assert!((y / x.exp() - 1.0).abs() < 1e-15));
        }
    }

    #[cfg(target_arch = "aarch64")]
    #[test]
    fn arm_runs_the_neon_kernels_unless_told_not_to() {
        let is_capped = std::env::var("BNSPARSITY_SIMD").is_ok_and(|set| set == "portable");
        assert_eq!(instruction_set() == "NEON", !is_capped);
    }
}
