//! Eight doubles at a time, with the instructions chosen at run time.
//!
//! A kernel is written once against [`Vector`] inside [`vectorized!`], which
//! compiles it for AVX-512, for AVX2 and for any processor. The x86 vector types
//! must be named nowhere else: the macro's run-time check is what makes them sound.

use std::ops::{Add, Mul, Sub};

/// Doubles in a [`Pack`].
pub const LANES: usize = 8;

/// Eight doubles in memory: one cache line.
#[derive(Debug, Clone, Copy, PartialEq)]
#[repr(C, align(64))]
pub struct Pack(pub [f64; LANES]);

impl Pack {
    /// Eight zeros.
    pub const ZERO: Self = Self([0.0; LANES]);

    /// The sum of the lanes.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        let x = self.0;
        ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]))
    }
}

/// Eight doubles in registers.
pub trait Vector: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    /// Whether the processor has registers for about thirty of these.
    const ROOMY: bool;
    /// Reads from memory.
    fn load(pack: &Pack) -> Self;
    /// The lanes, ready to be written to memory.
    fn pack(self) -> Pack;
    /// `x` in every lane.
    fn splat(x: f64) -> Self;
    /// `self + a * b`.
    fn plus_product(self, a: Self, b: Self) -> Self;
    /// `self - a * b`.
    fn minus_product(self, a: Self, b: Self) -> Self;
    /// The smaller of each pair of lanes; `self` where `other` is NaN.
    fn min(self, other: Self) -> Self;
    /// The larger of each pair of lanes; `self` where `other` is NaN.
    fn max(self, other: Self) -> Self;
    /// Absolute values.
    fn abs(self) -> Self;
    /// `then` where `self` exceeds `other`, and `otherwise` elsewhere.
    fn if_greater(self, other: Self, then: Self, otherwise: Self) -> Self;
}

/// Implements [`Vector`] for an array of registers, given each operation on one register.
macro_rules! vector {
    (
        $name:ident([$register:ty; $count:literal]), roomy: $roomy:literal,
        splat: $splat:expr, add: $add:expr, sub: $sub:expr, mul: $mul:expr,
        fma: $fma:expr, fnma: $fnma:expr, min: $min:expr, max: $max:expr,
        abs: $abs:expr, select: $select:expr $(,)?
    ) => {
        #[derive(Clone, Copy)]
        pub struct $name([$register; $count]);

        vector!(@operator $name, Add, add, $add);
        vector!(@operator $name, Sub, sub, $sub);
        vector!(@operator $name, Mul, mul, $mul);

        // SAFETY: the transmutes are between plain arrays of 64 bytes, and
        // `vectorized!` has checked that the processor has the instructions.
        #[allow(unused_unsafe, clippy::useless_transmute)]
        impl Vector for $name {
            const ROOMY: bool = $roomy;
            #[inline(always)]
            fn load(pack: &Pack) -> Self {
                Self(unsafe { std::mem::transmute::<Pack, [$register; $count]>(*pack) })
            }
            #[inline(always)]
            fn pack(self) -> Pack {
                unsafe { std::mem::transmute::<[$register; $count], Pack>(self.0) }
            }
            #[inline(always)]
            fn splat(x: f64) -> Self {
                Self([unsafe { $splat(x) }; $count])
            }
            #[inline(always)]
            fn plus_product(self, a: Self, b: Self) -> Self {
                vector!(@each self, $fma, a, b, self)
            }
            #[inline(always)]
            fn minus_product(self, a: Self, b: Self) -> Self {
                vector!(@each self, $fnma, a, b, self)
            }
            #[inline(always)]
            fn min(self, other: Self) -> Self {
                vector!(@each self, $min, other, self)
            }
            #[inline(always)]
            fn max(self, other: Self) -> Self {
                vector!(@each self, $max, other, self)
            }
            #[inline(always)]
            fn abs(self) -> Self {
                vector!(@each self, $abs, self)
            }
            #[inline(always)]
            fn if_greater(self, other: Self, then: Self, otherwise: Self) -> Self {
                vector!(@each self, $select, self, other, then, otherwise)
            }
        }
    };
    (@operator $name:ident, $operator:ident, $method:ident, $op:expr) => {
        #[allow(unused_unsafe)]
        impl $operator for $name {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                vector!(@each self, $op, self, other)
            }
        }
    };
    (@each $like:expr, $op:expr, $($argument:expr),+) => {{
        let mut out = $like;
        for i in 0..out.0.len() {
            out.0[i] = unsafe { $op($($argument.0[i]),+) };
        }
        out
    }};
}

vector! {
    Portable([f64; 8]), roomy: false,
    splat: std::convert::identity, add: f64::add, sub: f64::sub, mul: f64::mul,
    fma: |a: f64, b: f64, c: f64| c + a * b,
    fnma: |a: f64, b: f64, c: f64| c - a * b,
    min: |a: f64, b: f64| if a < b { a } else { b },
    max: |a: f64, b: f64| if a > b { a } else { b },
    abs: f64::abs,
    select: |a: f64, b: f64, then: f64, otherwise: f64| if a > b { then } else { otherwise },
}

#[cfg(target_arch = "x86_64")]
pub mod x86 {
    use super::*;
    use std::arch::x86_64::*;

    #[inline(always)]
    unsafe fn abs_256(a: __m256d) -> __m256d {
        unsafe { _mm256_andnot_pd(_mm256_set1_pd(-0.0), a) }
    }

    #[inline(always)]
    unsafe fn select_256(a: __m256d, b: __m256d, then: __m256d, otherwise: __m256d) -> __m256d {
        unsafe { _mm256_blendv_pd(otherwise, then, _mm256_cmp_pd::<_CMP_GT_OQ>(a, b)) }
    }

    #[inline(always)]
    unsafe fn select_512(a: __m512d, b: __m512d, then: __m512d, otherwise: __m512d) -> __m512d {
        unsafe { _mm512_mask_blend_pd(_mm512_cmp_pd_mask::<_CMP_GT_OQ>(a, b), otherwise, then) }
    }

    vector! {
        Avx2([__m256d; 2]), roomy: false,
        splat: _mm256_set1_pd, add: _mm256_add_pd, sub: _mm256_sub_pd, mul: _mm256_mul_pd,
        fma: _mm256_fmadd_pd, fnma: _mm256_fnmadd_pd, min: _mm256_min_pd, max: _mm256_max_pd,
        abs: abs_256, select: select_256,
    }

    vector! {
        Avx512([__m512d; 1]), roomy: true,
        splat: _mm512_set1_pd, add: _mm512_add_pd, sub: _mm512_sub_pd, mul: _mm512_mul_pd,
        fma: _mm512_fmadd_pd, fnma: _mm512_fnmadd_pd, min: _mm512_min_pd, max: _mm512_max_pd,
        abs: _mm512_abs_pd, select: select_512,
    }

    /// An instruction set that kernels are compiled for.
    #[derive(Clone, Copy, PartialEq, PartialOrd)]
    pub enum Level {
        Portable,
        Avx2,
        Avx512,
    }

    /// The best level that the processor has and `BNSPARSITY_SIMD` allows.
    #[inline]
    pub fn level() -> Level {
        static LEVEL: std::sync::LazyLock<Level> = std::sync::LazyLock::new(|| {
            let cap = std::env::var("BNSPARSITY_SIMD").unwrap_or_default();
            let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
            if !avx2 || cap == "portable" {
                Level::Portable
            } else if !is_x86_feature_detected!("avx512f") || cap == "avx2" {
                Level::Avx2
            } else {
                Level::Avx512
            }
        });
        *LEVEL
    }
}

/// Defines a function whose body uses the vector type `V` of the processor it runs on.
/// Helpers that the body calls with `V` must be `#[inline(always)]`.
macro_rules! vectorized {
    (
        $(#[$attribute:meta])*
        $visibility:vis fn $name:ident<$v:ident>($($argument:ident: $type:ty),* $(,)?)
        $(-> $output:ty)? $body:block
    ) => {
        $(#[$attribute])*
        $visibility fn $name($($argument: $type),*) $(-> $output)? {
            use $crate::linalg::simd;
            #[inline(always)]
            fn kernel<$v: simd::Vector>($($argument: $type),*) $(-> $output)? $body

            #[cfg(target_arch = "x86_64")]
            {
                #[target_feature(enable = "avx512f,avx2,fma")]
                fn avx512($($argument: $type),*) $(-> $output)? {
                    kernel::<simd::x86::Avx512>($($argument),*)
                }
                #[target_feature(enable = "avx2,fma")]
                fn avx2($($argument: $type),*) $(-> $output)? {
                    kernel::<simd::x86::Avx2>($($argument),*)
                }
                // SAFETY: `level` has checked that the processor has these features.
                match simd::x86::level() {
                    simd::x86::Level::Avx512 => return unsafe { avx512($($argument),*) },
                    simd::x86::Level::Avx2 => return unsafe { avx2($($argument),*) },
                    simd::x86::Level::Portable => {}
                }
            }
            #[inline(never)]
            fn portable($($argument: $type),*) $(-> $output)? {
                kernel::<simd::Portable>($($argument),*)
            }
            portable($($argument),*)
        }
    };
}
pub(crate) use vectorized;
