//! An account with more due at one instant than one transaction takes.

use crate::site::Site;

const COUNT: u32 = 4200;

fn import(balance: &str, row: impl Fn(u32) -> String) -> Site {
    let site = Site::sandbox("2027-01-01T00:00:00+08:00", &["alibaba-opensearch"]);
    site.file("accounts.csv", format!("account,currency,balance\nlarge,CNY,{balance}\n"));
    site.file(
        "subscriptions.csv",
        format!("subscription,account,plan,expires_at,renewal\n{}", (0..COUNT).map(row).collect::<String>()),
    );
    site.play("$ import accounts accounts.csv\n$ import subscriptions subscriptions.csv");
    site
}

#[test]
fn renewals_keep_their_order_across_transactions() {
    // The last hundred ids expire first. There is money for all but 50: 4150 × 308.99.
    let expiry = |id| if id >= COUNT - 100 { "2027-01-05" } else { "2027-01-06" };
    let site =
        import("1282308.50", |id| format!("s{id:04},large,alibaba-opensearch/share.common,{},auto\n", expiry(id)));
    site.play(
        "$ clock advance 2027-01-01T08:00:00+08:00
           renewed = 4150
           failed = 50
         $ list --failing
           items.0.id = s4050
           items.49.id = s4099
         $ audit
           ok = true",
    );
}

#[test]
fn arrears_reach_every_subscription_once_the_hour_is_settled() {
    let site = import("0.05", |id| format!("s{id:04},large,alibaba-opensearch/share.junior,,\n"));
    site.play("$ clock advance 2027-01-01T01:00:00+08:00\n settled = 4200\n$ account show large\n balance = -41.95");
    assert_eq!(site.number("SELECT COUNT(*) FROM subscription WHERE status = 'grace'"), 4200);
    site.ok("account topup large 41.95");
    assert_eq!(site.number("SELECT COUNT(*) FROM subscription WHERE status = 'active'"), 4200);
    assert_eq!(site.number("SELECT COUNT(*) FROM event WHERE kind IN ('account.arrears', 'account.low_balance')"), 2);
}
