//! Times the kernels natively, and prints for each the least seconds a repeat and its result, as JSON.

use std::time::Instant;

fn measure(name: &str, kernel: extern "C" fn(u32) -> f64, repeats: u32) -> String {
    let mut runs = [(); 15].map(|()| {
        let start = Instant::now();
        let value = kernel(repeats);
        (start.elapsed().as_secs_f64() / f64::from(repeats), value)
    });
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    format!("\"{name}\": {{\"seconds\": {:e}, \"value\": {}}}", runs[0].0, runs[0].1)
}

fn main() {
    let results = [
        measure("chi2", bcf_bench::chi2, 100_000),
        measure("bare", bcf_bench::bare, 100_000),
        measure("ripples", bcf_bench::ripples, 100_000),
        measure("search", bcf_bench::search, 500),
    ];
    println!("{{{}}}", results.join(", "));
}
