//! Printing figures and holding them to their bounds.

use std::time::{Duration, Instant};

use rust_decimal::Decimal;

#[derive(Default)]
pub struct Report {
    pub missed: bool,
}

impl Report {
    /// A time against its baseline, with the largest ratio that is acceptable, if there is one.
    pub fn ratio(&mut self, what: &str, took: Duration, (baseline, base): (&str, Duration), most: Option<&str>) {
        let ratio = (Decimal::from(took.as_nanos()) / Decimal::from(base.as_nanos())).round_dp(3);
        let verdict = most.map(|most| self.verdict(ratio <= most.parse().unwrap(), most)).unwrap_or_default();
        println!("  {what:<48} {took:>9.2?} {ratio:>8} × {baseline} ({base:.2?}){verdict}");
    }

    pub fn memory(&mut self, what: &str, mebibytes: u64, most: u64) {
        let verdict = self.verdict(mebibytes <= most, &most.to_string());
        println!("  {what:<48} {mebibytes:>5} MiB{verdict}");
    }

    pub fn figure(&self, what: &str, figure: impl std::fmt::Display) {
        println!("  {what:<48} {figure}");
    }

    fn verdict(&mut self, within: bool, most: &str) -> String {
        self.missed |= !within;
        format!("; at most {most}: {}", if within { "ok" } else { "MISSED" })
    }
}

pub fn per_second(count: u32, took: Duration) -> u128 {
    u128::from(count) * 1_000_000_000 / took.as_nanos()
}

pub fn percentile(mut times: Vec<Duration>, percent: usize) -> Duration {
    times.sort();
    times[(times.len() - 1) * percent / 100]
}

pub fn timed(work: impl FnOnce()) -> Duration {
    let started = Instant::now();
    work();
    started.elapsed()
}

/// The median of each of several measurements. They take turns, so that a slow minute slows them all.
pub fn medians<const N: usize>(rounds: u32, mut round: impl FnMut(u32) -> [Duration; N]) -> [Duration; N] {
    let rounds: Vec<[Duration; N]> = (0..rounds).map(&mut round).collect();
    std::array::from_fn(|index| percentile(rounds.iter().map(|round| round[index]).collect(), 50))
}

pub fn block_on<T>(work: impl Future<Output = T>) -> T {
    tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(work)
}
