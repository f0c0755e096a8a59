//! The LU and pricing kernels, on the optimal bases of random LPs: `cargo bench --bench kernels`.

use divan::Bencher;
use oorandom::Rand32;
use secateur::{BasisStatus, Lp, LpStatus, Sense};

/// Rows, columns, and entries in each column: hyper-sparse, with a dense nucleus, and wide.
const SHAPES: [(u32, u32, u32); 3] = [(20_000, 30_000, 2), (600, 1200, 8), (100, 50_000, 8)];

/// A solved covering LP, and its basic columns.
fn solved(&(rows, columns, entries): &(u32, u32, u32)) -> (Lp, Vec<usize>) {
    let (mut lp, mut random) = (Lp::new(Sense::Minimize), Rand32::new(1));
    (0..rows).for_each(|_| _ = lp.add_row(1.., &[]).unwrap());
    for j in 0..columns {
        let mut entry = |k| {
            (if k == 0 { j % rows } else { random.rand_range(0..rows) } as usize, 0.5 + f64::from(random.rand_float()))
        };
        let column: Vec<_> = (0..entries).map(&mut entry).collect();
        lp.add_column(1.0 + f64::from(random.rand_float()), 0.., &column).unwrap();
    }
    assert_eq!(lp.solve(), LpStatus::Optimal);
    let basis = lp.basis();
    (lp, (0..columns as usize).filter(|&j| basis.columns()[j] == BasisStatus::Basic).collect())
}

/// Removing a row that is not tight leaves the basis optimal, and its factors to be computed afresh.
#[divan::bench(args = &SHAPES)]
fn factorize(bencher: Bencher, shape: &(u32, u32, u32)) {
    let (mut lp, _) = solved(shape);
    let spare = lp.add_row(.., &[]).unwrap();
    lp.remove_rows(&[spare]).unwrap();
    bencher.with_inputs(|| lp.clone()).bench_local_refs(Lp::solve);
}

/// One transposed solve, and the product of its result with the matrix.
#[divan::bench(args = &SHAPES)]
fn tableau_row(bencher: Bencher, shape: &(u32, u32, u32)) {
    let (mut lp, basic) = solved(shape);
    let mut columns = basic.iter().cycle();
    bencher.bench_local(|| lp.tableau_row(*columns.next().unwrap()));
}

/// Dual iterations with their pricing, ratio test and updates, and primal ones on the way back.
#[divan::bench(args = &SHAPES)]
fn pivot_out_and_back(bencher: Bencher, shape: &(u32, u32, u32)) {
    let (mut lp, basic) = solved(shape);
    let mut columns = basic.iter().cycle();
    bencher.bench_local(|| {
        let j = *columns.next().unwrap();
        [0.0, f64::INFINITY].map(|upper| lp.set_bounds(j, 0.0..=upper).map(|()| lp.solve()))
    });
}

fn main() {
    divan::main();
}
