//! A million subscriptions against a hundred thousand, and against a thousand.

use crate::{
    installation::{ATTEMPT, Installation, Shape},
    report::{Report, medians, percentile},
};

pub const MILLION: u32 = 1_000_000;

pub fn measure(report: &mut Report) {
    let [small, middle, large] =
        [1000, MILLION / 10, MILLION].map(|count| Installation::new(Shape::prepaid(count), None));
    let tenth = || middle.duplicate().at(ATTEMPT).time("run", ("renewed", MILLION / 10));
    let (before, pass) = (tenth(), large.duplicate().at(ATTEMPT).run("run"));
    assert_eq!(pass.answer["renewed"], MILLION);
    let (whole, peak, tenth) = (pass.took, pass.peak_mebibytes, percentile(vec![before, tenth(), tenth()], 50));
    report.ratio("1,000,000 auto-renewals", whole, ("ten passes of 100,000", tenth * 10), Some("1.3"));
    report.memory("  peak memory", peak, 200);

    for line in ["run", "show s{}", "renew s{} --term 1m", "list", "list --sort expiry --renewal auto"] {
        let [few, many] =
            medians(31, |round| [&small, &large].map(|site| site.run(&line.replace("{}", &round.to_string())).took));
        report.ratio(
            &format!("`{}` among a million", line.replace("s{}", "ID")),
            many,
            ("among a thousand", few),
            Some("2"),
        );
    }

    let large = large.at(ATTEMPT);
    let (mut pass, mut waits) = (large.start("run"), Vec::new());
    while pass.is_running() {
        waits.push(large.run(&format!("renew s{} --term 1m", MILLION - 1 - 5 * waits.len() as u32)).took);
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    let pass = ("the pass", pass.finish().took);
    report.ratio("one renewal during that pass, median", percentile(waits.clone(), 50), pass, None);
    report.ratio("  the longest", percentile(waits, 100), pass, Some("0.1"));
}
