/* R calls this on loading the package. Calling into the Rust library from here
   also stops the linker from discarding it. */

void R_init_bnsparsity_extendr(void *dll);
void register_extendr_panic_hook(void);

void R_init_bnsparsity(void *dll) {
    register_extendr_panic_hook();
    R_init_bnsparsity_extendr(dll);
}
