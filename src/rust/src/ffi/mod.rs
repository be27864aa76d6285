//! R values in, plain Rust out, and back. No statistics are computed here.
//!
//! R has checked the arguments. A refusal goes back as a value, which R turns into an error.

mod allocate;
mod checks;
mod convert;
mod equality;
mod fields;
mod fitting;
mod found;
mod handle;
mod hidden;
mod implied;
mod inference;
mod logit;
mod model;
mod network;
mod parents;
mod plan;
mod sample;
mod search;
mod shapes;
mod spectrum;
mod tree;

use extendr_api::prelude::*;

extendr_module! {
    mod ffi;
    use checks;
    use equality;
    use fitting;
    use handle;
    use hidden;
    use implied;
    use inference;
    use logit;
    use network;
    use parents;
    use sample;
    use search;
    use shapes;
    use spectrum;
    use tree;
}
