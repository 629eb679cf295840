//! Bad requests, and what people read.

use super::site_with_boxes;

#[test]
fn bad_requests_name_their_cause() {
    let site = site_with_boxes();
    for (line, cause) in [
        ("costs --from 2027-02-01 --until 2027-02-01", "no day"),
        ("costs --from 2027-01-01 --until 2038-01-01", "3660 days"),
        ("costs --from 0001-01-01", "1970 to 2999"),
        ("costs --until +262142-12-31", "1970 to 2999"),
        ("costs --month 2027-13", "not a month"),
        ("costs --month 2027-01 --from 2027-01-01", "keep one"),
        ("costs --from 1/2/2027", "not a day"),
        ("costs --zone Mars", "not a time zone"),
        ("costs --group-by colour", "tag:NAME"),
        ("costs --group-by plan,plan", "twice"),
        ("costs --tag team", "NAME=VALUE"),
        ("costs --linked", "name that account"),
        ("statement acme --month 0000-01", "1970 to 2999"),
        ("unit set a --rule project", "not a condition"),
        ("unit set a --rule project=x,project=y", "two values"),
        ("budget set acme a 1 --starts-on 9999-01-01", "1970 to 2999"),
        ("budget set acme a 1 --all-accounts --account other", "keep one"),
        ("export focus --unit a", "leave out the unit"),
    ] {
        let error = site.refused(line, "invalid_argument");
        assert!(error["message"].as_str().unwrap().contains(cause), "{line}: {error}");
    }
    for line in ["costs --account nobody", "statement nobody", "budget show acme none", "unit delete none"] {
        site.refused(line, "not_found");
    }
}

#[test]
fn reports_statements_and_budgets_read_as_text() {
    let site = site_with_boxes();
    site.ok("buy acme site boxes/box --term 1m");
    let words = |line| site.text(line).split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(
        words("costs --group-by component,project"),
        "MONTH COMPONENT PROJECT AMOUNT 2027-01 address - 10.00 CNY 2027-01 box - 320.00 CNY \
         Total billed from 2027-01-01 through 2027-01-31: 330.00 CNY."
    );
    assert!(words("statement acme").ends_with("Top-ups 9000.00 0.00 Orders -330.00 0.00 So far 8670.00 0.00"));
    assert!(words("budget set acme all 1000").contains("Actual 330.00 CNY, 33%"));
    assert!(words("unit set web --rule tag:team=web,mode=payg").ends_with("web 0 mode=payg,tag:team=web -"));
}
