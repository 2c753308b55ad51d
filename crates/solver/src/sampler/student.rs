//! One component of the [mixture](super::mixture): a multivariate Student distribution in one chart.

use nalgebra::{DefaultAllocator, Dim};

use crate::numerics::size::{Allocates, Matrix, Vector, add_scaled, zeros};

/// The diagonal of a scale matrix is raised by this share, so that rounding leaves it positive definite.
const REGULARISATION: f64 = 1e-10;

#[derive(Clone)]
pub struct Component<D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    pub chart: usize,
    pub share: f64,
    pub mean: Vector<D>,
    /// L, where L Lᵀ is the scale matrix, and its inverse.
    pub root: Matrix<D>,
    pub whitening: Matrix<D>,
    /// −ln det L. In many dimensions the determinant itself would underflow.
    pub log_height: f64,
}

impl<D: Dim> Component<D>
where
    DefaultAllocator: Allocates<D>,
{
    pub fn new(chart: usize, mean: Vector<D>, mut scale: Matrix<D>, dimensions: usize) -> Option<Self> {
        let size = mean.shape_generic().0;
        for axis in 0..size.value() {
            scale[(axis, axis)] =
                if axis < dimensions { scale[(axis, axis)] * (1.0 + REGULARISATION) } else { 1.0 };
        }
        let root = scale.cholesky()?.unpack();
        let whitening = root.solve_lower_triangular(&Matrix::identity_generic(size, size))?;
        let log_height = -root.diagonal().map(libm::log).sum();
        log_height.is_finite().then_some(Self { chart, share: 1.0, mean, root, whitening, log_height })
    }

    /// The square of Mahalanobis' distance.
    #[inline(always)]
    pub fn distance(&self, coordinates: &Vector<D>) -> f64 {
        let (count, mut along) = (self.mean.len(), zeros(self.mean.shape_generic().0));
        for axis in 0..count {
            // From an even row on, which keeps the pairs of SIMD lanes together.
            let (column, first) = (&self.whitening.as_slice()[axis * count..][..count], axis & !1);
            add_scaled(
                &mut along.as_mut_slice()[first..],
                &column[first..],
                coordinates[axis] - self.mean[axis],
            );
        }
        along.as_slice().iter().map(|along| along * along).sum()
    }
}

/// The sums from which a component is fitted in one chart.
#[derive(Clone)]
pub struct Moments<D: Dim>
where
    DefaultAllocator: Allocates<D>,
{
    /// The first point, from which the rest are measured so that a narrow mode keeps its digits.
    origin: Option<Vector<D>>,
    pub weight: f64,
    first: Vector<D>,
    /// Only its lower triangle is kept, which is all that Cholesky's method reads.
    second: Matrix<D>,
    /// Of the logarithm of the chart's enlargement.
    log_stretch: f64,
}

impl<D: Dim> Moments<D>
where
    DefaultAllocator: Allocates<D>,
{
    pub fn new(size: D) -> Self {
        Self {
            origin: None,
            weight: 0.0,
            first: zeros(size),
            second: Matrix::zeros_generic(size, size),
            log_stretch: 0.0,
        }
    }

    pub fn add(&mut self, coordinates: &Vector<D>, log_stretch: f64, weight: f64) {
        let offset = coordinates - &*self.origin.get_or_insert_with(|| coordinates.clone());
        let count = offset.len();
        self.weight += weight;
        add_scaled(self.first.as_mut_slice(), offset.as_slice(), weight);
        for axis in 0..count {
            // From an even row on, which keeps the pairs of SIMD lanes together.
            let (column, first) = (&mut self.second.as_mut_slice()[axis * count..][..count], axis & !1);
            add_scaled(&mut column[first..], &offset.as_slice()[first..], offset[axis] * weight);
        }
        self.log_stretch += log_stretch * weight;
    }

    /// The component, and how dense it is on the cube at a typical point, as a logarithm.
    pub fn component(&self, chart: usize, dimensions: usize) -> Option<(Component<D>, f64)> {
        let shift = &self.first / self.weight;
        // With the covariance as its scale, the component is wider than its points, which guards against heavy weights.
        let scale =
            self.second.map_with_location(|row, column, sum| sum / self.weight - shift[row] * shift[column]);
        let component = Component::new(chart, self.origin.as_ref()? + shift, scale, dimensions)?;
        let score = component.log_height + self.log_stretch / self.weight;
        score.is_finite().then_some((Component { share: self.weight, ..component }, score))
    }
}
