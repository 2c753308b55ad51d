//! Keeps the relocations in the wasm, which tell the splitter what each of its parts needs.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if cfg!(feature = "split") && std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "wasm32") {
        println!("cargo::rustc-link-arg-cdylib=--emit-relocs");
    }
}
