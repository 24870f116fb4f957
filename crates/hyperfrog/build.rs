//! Sets `cfg(optimised)`. The kernels must be inlined to get their back end's instructions, but
//! without optimisation every inlined call keeps its own stack slots, which overflows small stacks.

fn main() {
    println!("cargo::rustc-check-cfg=cfg(optimised)");
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var_os("OPT_LEVEL").is_none_or(|level| level != "0") {
        println!("cargo::rustc-cfg=optimised");
    }
}
