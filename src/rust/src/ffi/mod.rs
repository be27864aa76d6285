//! R values in, plain Rust out, and back. No statistics are computed here.
//!
//! R has checked the arguments. A refusal goes back as a value, which R turns into an error.

mod convert;
mod equality;
mod handle;
mod network;
mod sample;
mod spectrum;
mod tree;

use extendr_api::prelude::*;

extendr_module! {
    mod ffi;
    use equality;
    use handle;
    use network;
    use sample;
    use spectrum;
    use tree;
}
