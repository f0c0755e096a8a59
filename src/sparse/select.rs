//! Listing the places of a dense array that pass a test. Compilers do not vectorise this, so it is
//! written out for AVX-512, whose compress instruction does the listing. Both forms give one result.

/// Writes the places of the entries larger than `threshold` in size to `list`, in order, and returns
/// their count. `list` must be longer than `values`.
pub(crate) fn list_larger(values: &[f64], threshold: f64, list: &mut [u32]) -> usize {
    #[cfg(target_arch = "x86_64")]
    if wide::is_available() {
        // SAFETY: the processor has the features that the function needs.
        let (done, count) = unsafe { wide::list_larger(values, threshold, list) };
        return list_rest(done..values.len(), count, list, |k| values[k].abs() > threshold);
    }
    list_rest(0..values.len(), 0, list, |k| values[k].abs() > threshold)
}

/// The same for the places where `sign · value` is above `threshold` and bit 0 of the flags is set,
/// or is below `-threshold` and bit 1 is set.
pub(crate) fn list_flagged<F: Copy + Into<u8>>(
    values: &[f64],
    flags: &[F],
    sign: f64,
    threshold: f64,
    list: &mut [u32],
) -> usize {
    let passes = |k: usize| {
        let (value, flags): (f64, u8) = (sign * values[k], flags[k].into());
        (value > threshold) & (flags & 1 != 0) | (value < -threshold) & (flags & 2 != 0)
    };
    #[cfg(target_arch = "x86_64")]
    if wide::is_available() {
        // SAFETY: the processor has the features that the function needs.
        let (done, count) = unsafe { wide::list_flagged(values, flags, sign, threshold, list) };
        return list_rest(done..values.len(), count, list, passes);
    }
    list_rest(0..values.len(), 0, list, passes)
}

#[inline(always)]
fn list_rest(
    places: std::ops::Range<usize>,
    mut count: usize,
    list: &mut [u32],
    passes: impl Fn(usize) -> bool,
) -> usize {
    for k in places {
        list[count] = k as u32;
        count += usize::from(passes(k));
    }
    count
}

/// Each function handles whole blocks of 16, and returns how many places it did and how many it listed.
#[cfg(target_arch = "x86_64")]
mod wide {
    use std::arch::x86_64::*;

    #[inline]
    pub fn is_available() -> bool {
        is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("popcnt")
    }

    #[inline]
    #[target_feature(enable = "avx512f,popcnt")]
    fn list_blocks(values: &[f64], list: &mut [u32], test: impl Fn(usize, [__m512d; 2]) -> u16) -> (usize, usize) {
        let (blocks, mut count) = (values.as_chunks::<16>().0, 0);
        let mut places = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
        for (number, block) in blocks.iter().enumerate() {
            // SAFETY: a block is two vectors long.
            let mask = test(number, unsafe { [_mm512_loadu_pd(block.as_ptr()), _mm512_loadu_pd(block[8..].as_ptr())] });
            let room = &mut list[count..count + 16];
            // SAFETY: `room` is one vector long.
            unsafe { _mm512_storeu_epi32(room.as_mut_ptr().cast(), _mm512_mask_compress_epi32(places, mask, places)) };
            count += mask.count_ones() as usize;
            places = _mm512_add_epi32(places, _mm512_set1_epi32(16));
        }
        (16 * blocks.len(), count)
    }

    #[inline]
    #[target_feature(enable = "avx512f,popcnt")]
    fn above([low, high]: [__m512d; 2], threshold: f64) -> u16 {
        let half = |values| u16::from(_mm512_cmp_pd_mask::<_CMP_GT_OQ>(values, _mm512_set1_pd(threshold)));
        _mm512_kunpackb(half(high), half(low))
    }

    #[target_feature(enable = "avx512f,popcnt")]
    pub fn list_larger(values: &[f64], threshold: f64, list: &mut [u32]) -> (usize, usize) {
        list_blocks(values, list, |_, [low, high]| above([_mm512_abs_pd(low), _mm512_abs_pd(high)], threshold))
    }

    #[target_feature(enable = "avx512f,popcnt")]
    pub fn list_flagged<F: Copy + Into<u8>>(
        values: &[f64],
        flags: &[F],
        sign: f64,
        threshold: f64,
        list: &mut [u32],
    ) -> (usize, usize) {
        let flags = flags.as_chunks::<16>().0;
        list_blocks(values, list, |number, [low, high]| {
            let bytes: [u8; 16] = std::array::from_fn(|k| flags[number][k].into());
            // SAFETY: `bytes` is one small vector long.
            let flags = _mm512_cvtepu8_epi32(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) });
            let times =
                |factor: f64| [_mm512_mul_pd(low, _mm512_set1_pd(factor)), _mm512_mul_pd(high, _mm512_set1_pd(factor))];
            let has = |bit: i32| _mm512_test_epi32_mask(flags, _mm512_set1_epi32(bit));
            above(times(sign), threshold) & has(1) | above(times(-sign), threshold) & has(2)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;

    #[test]
    fn the_lists_equal_a_plain_filter_at_every_length() {
        let random = &mut Random::new(0);
        for len in 0..70 {
            let values: Vec<f64> = (0..len).map(|_| random.below(5) as f64 - 2.0).collect();
            let flags: Vec<u8> = (0..len).map(|_| random.below(5) as u8).collect();
            let (mut list, filtered) = (vec![0; len + 1], |test: &dyn Fn(usize) -> bool| {
                (0..len as u32).filter(|&k| test(k as usize)).collect::<Vec<_>>()
            });
            let count = list_larger(&values, 1.0, &mut list);
            assert_eq!(list[..count], filtered(&|k| values[k].abs() == 2.0));
            let count = list_flagged(&values, &flags, -1.0, 1.0, &mut list);
            assert_eq!(list[..count], filtered(&|k| matches!((values[k], flags[k]), (-2.0, 1 | 3) | (2.0, 2 | 3))));
        }
    }
}
