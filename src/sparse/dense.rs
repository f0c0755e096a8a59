//! Loops over dense arrays, compiled for several vector widths and chosen at run time.
//!
//! Sums use a fixed number of lanes and no fused operations, so every processor rounds alike.

/// Compiles a function once for each vector instruction set that is worth having.
macro_rules! vectorised {
    ($function:item) => {
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512bw+avx512dq+bmi1+bmi2+popcnt", "x86_64+avx2+bmi1+bmi2+popcnt"))]
        $function
    };
}
pub(crate) use vectorised;

pub(crate) const LANES: usize = 8;

vectorised! {
    pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
        let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<LANES>(), b[..a.len()].as_chunks::<LANES>());
        let mut lanes = [0.0; LANES];
        for (x, y) in a_blocks.iter().zip(b_blocks) {
            for lane in 0..LANES {
                lanes[lane] += x[lane] * y[lane];
            }
        }
        a_rest.iter().zip(b_rest).map(|(x, y)| x * y).chain(lanes).sum()
    }
}

vectorised! {
    /// `y += multiplier * x`.
    pub(crate) fn add_multiple(y: &mut [f64], multiplier: f64, x: &[f64]) {
        y.iter_mut().zip(x).for_each(|(y, x)| *y += multiplier * x);
    }
}

vectorised! {
    /// Writes the places of the entries larger than `threshold` in size to `list`, in order, and
    /// returns their count. `list` must be longer than `values`.
    pub(crate) fn list_larger(values: &[f64], threshold: f64, list: &mut [u32]) -> usize {
        let (blocks, rest) = values.as_chunks::<64>();
        let mut count = 0;
        for (number, block) in blocks.iter().enumerate() {
            let mut mask = 0u64;
            for (bit, value) in block.iter().enumerate() {
                mask |= u64::from(value.abs() > threshold) << bit;
            }
            count += list_bits(mask, 64 * number, &mut list[count..]);
        }
        for (offset, value) in rest.iter().enumerate() {
            list[count] = (64 * blocks.len() + offset) as u32;
            count += usize::from(value.abs() > threshold);
        }
        count
    }
}

/// The `N` items from `at` on, as an array, whose known length lets a loop be vectorised.
#[inline(always)]
pub(crate) fn block<T, const N: usize>(items: &[T], at: usize) -> &[T; N] {
    items[at..].first_chunk().expect("the block lies within the slice")
}

/// Writes `first` plus the place of each set bit to `list`, and returns their count.
#[inline(always)]
pub(crate) fn list_bits(mut mask: u64, first: usize, list: &mut [u32]) -> usize {
    let count = mask.count_ones() as usize;
    for place in &mut list[..count] {
        *place = first as u32 + mask.trailing_zeros();
        mask &= mask.wrapping_sub(1);
    }
    count
}
