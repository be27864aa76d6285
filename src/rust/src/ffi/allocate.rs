//! R vectors of any length. When R cannot allocate one, its error would jump across Rust's
//! frames and leak all that they own. Here it is caught on R's side, and becomes a refusal.

use crate::error::{Error, Result};
use extendr_api::prelude::*;
use std::ffi::{c_uint, c_void};

type Sexp = *mut c_void;

unsafe extern "C" {
    static R_NilValue: Sexp;
    fn Rf_allocVector(kind: c_uint, length: isize) -> Sexp;
    fn R_tryCatchError(
        body: unsafe extern "C" fn(*mut c_void) -> Sexp,
        request: *mut c_void,
        handler: unsafe extern "C" fn(Sexp, *mut c_void) -> Sexp,
        context: *mut c_void,
    ) -> Sexp;
}

/// Catching costs tens of microseconds. R has no way on if it cannot find even this many values.
const SHORT: usize = 1024;

/// R's codes for its types of vector.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Kind {
    Integer = 13,
    Double = 14,
}

struct Request {
    kind: Kind,
    length: usize,
}

/// Owns nothing, so R's error may jump out of it.
unsafe extern "C" fn attempt(request: *mut c_void) -> Sexp {
    // SAFETY: `allocate` passes a live `Request`, on R's thread.
    unsafe {
        let Request { kind, length } = *request.cast::<Request>();
        Rf_allocVector(kind as c_uint, length as isize)
    }
}

unsafe extern "C" fn give_up(_: Sexp, _: *mut c_void) -> Sexp {
    // SAFETY: R sets this constant when it starts.
    unsafe { R_NilValue }
}

/// A vector whose values are not yet set.
pub fn allocate(kind: Kind, length: usize) -> Result<Robj> {
    let mut request = Request { kind, length };
    let request = std::ptr::from_mut(&mut request).cast();
    // SAFETY: this is R's thread, and the vector is protected before R allocates again.
    let vector = unsafe {
        let made = match length <= SHORT {
            true => attempt(request),
            false => R_tryCatchError(attempt, request, give_up, std::ptr::null_mut()),
        };
        Robj::from_sexp(made.cast())
    };
    if vector.is_null() { Err(Error::OutOfMemory) } else { Ok(vector) }
}
