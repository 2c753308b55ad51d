//! Vectors and matrices with one entry for each free coordinate of a fit.
//!
//! The optimiser and the sampler are written once for any [`Dim`], and compiled twice. Up to nine coordinates they use
//! [`SMALL_SIZE`], padded with zeros, whose loops are unrolled and allocate nothing. More coordinates use [`nalgebra::Dyn`].

use nalgebra::allocator::Allocator;
use nalgebra::{Const, DefaultAllocator, Dim, OMatrix, OVector, U1};

pub const SMALL: usize = 9;
pub const SMALL_SIZE: Const<SMALL> = Const;

pub type Vector<D> = OVector<f64, D>;
pub type Matrix<D> = OMatrix<f64, D, D>;

/// The bound `DefaultAllocator: Allocates<D>` is what nalgebra needs to make a [`Vector`] or a [`Matrix`] of size `D`.
pub trait Allocates<D: Dim>: Allocator<D> + Allocator<D, D> + Allocator<U1, D> {}

impl<D: Dim, A: Allocator<D> + Allocator<D, D> + Allocator<U1, D>> Allocates<D> for A {}

#[inline(always)]
pub fn zeros<D: Dim>(size: D) -> Vector<D>
where
    DefaultAllocator: Allocates<D>,
{
    Vector::zeros_generic(size, U1)
}

/// Adds `factor` times `terms` to `sum`. Unlike nalgebra's products, this runs in SIMD lanes.
#[inline(always)]
pub fn add_scaled(sum: &mut [f64], terms: &[f64], factor: f64) {
    for (sum, term) in sum.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}
