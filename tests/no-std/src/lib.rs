//! Proof that the solver needs no `std`. Built alone, this brings a panic handler, which does not compile if
//! anything that it depends on links the standard library and so brings another.

#![no_std]

pub use bcf_solver::*;

#[cfg(panic = "abort")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
