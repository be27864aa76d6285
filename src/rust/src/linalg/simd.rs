//! Eight doubles at a time, on the instruction set that pulp finds at run time.
//!
//! A kernel is written once against [`Vector`], and [`vectorized!`] compiles it for AVX-512,
//! AVX2, NEON and any other processor.

use bytemuck::{Pod, Zeroable, cast};
use pulp::{Arch, Simd};
use std::ops::{Add, Mul, Sub};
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

#[cfg(all(test, target_arch = "aarch64"))]
mod tests {
    #[test]
    fn arm_runs_the_neon_kernels_unless_told_not_to() {
        let is_capped = std::env::var("BNSPARSITY_SIMD").is_ok_and(|set| set == "portable");
        assert_eq!(super::instruction_set() == "NEON", !is_capped);
    }
}
