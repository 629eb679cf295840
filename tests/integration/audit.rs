//! The audit catches each kind of damage.

use crate::site::Site;

/// Each check, and damage that it must report.
const DAMAGE: &[(&str, &str)] = &[
    ("balance", "UPDATE account SET balance = balance + 1"),
    ("balance", "DELETE FROM posting WHERE kind = 'topup'"),
    ("books", "UPDATE posting SET credit = 'cash' WHERE kind = 'order'"),
    ("books", "UPDATE posting SET debit = 'promotion' WHERE kind = 'topup'"),
    ("books", "UPDATE bill SET amount = amount + 1"),
    ("order_lines", "UPDATE orders SET lines = '[[\"node\",1]]' WHERE number = 1"),
    ("voucher", "UPDATE voucher SET amount = amount + 1"),
    ("voucher", "UPDATE posting SET amount = amount - 1 WHERE kind = 'order' AND debit = 'voucher'"),
    ("period_without_order", "DELETE FROM orders WHERE number = 2"),
    ("order_missing", "DELETE FROM orders WHERE number = 2"),
    ("period_gap", "DELETE FROM period WHERE order_number = 2"),
    ("period_gap", "DELETE FROM period WHERE order_number = 1"),
    ("period_overlap", "UPDATE period SET ends_at = ends_at + 1 WHERE order_number = 1"),
    ("expiry", "DELETE FROM period WHERE order_number = 3"),
    ("refund_above_paid", "UPDATE orders SET cash = -999999 WHERE number = 3"),
    ("bill", "DELETE FROM bill WHERE lines IS NULL"),
    ("bill", "UPDATE bill SET lines = NULL"),
    ("schedule", "UPDATE account SET due_at = due_at + 1"),
    ("schedule", "UPDATE subscription SET due_at = due_at + 1 WHERE id = 'cluster'"),
    ("listing", "UPDATE subscription SET status = 'frozen'"),
    ("unreadable", "UPDATE subscription SET state = '{'"),
    ("unreadable", "UPDATE account SET state = '[]'"),
];

const TABLES: [&str; 7] = ["account", "subscription", "orders", "period", "posting", "bill", "voucher"];

#[test]
fn each_kind_of_damage_is_reported() {
    let site = Site::sandbox("2027-01-10T10:00:00+08:00", &["huawei-css"]);
    site.play(
        "$ account create acme --currency CNY
         $ account topup acme 5000
         $ voucher grant acme 100 --expires 2028-01-01T00:00:00Z
         $ buy acme cluster huawei-css/ess.spec-4u8g --term 1m
         $ renew cluster --term 1m
         $ renew cluster --term 1m
         $ buy acme hourly huawei-css/ess.spec-4u8g --payg
         $ clock advance 2027-01-10T13:00:00+08:00",
    );
    let for_tables = |sql: &str| site.sql(&TABLES.map(|table| sql.replace("{}", table)).join(";"));
    for_tables("CREATE TABLE sound_{} AS SELECT * FROM {}");
    for (check, damage) in DAMAGE {
        assert_eq!(site.ok("audit")["ok"], true);
        site.sql(damage);
        let (status, audit) = site.call("audit");
        let reported = audit["problems"]
            .as_array()
            .unwrap()
            .iter()
            .any(|problem| problem["check"] == *check && problem["account"] == "acme");
        assert!(status == 1 && audit["ok"] == false && reported, "{damage}: {audit}");
        for_tables("DELETE FROM {}; INSERT INTO {} SELECT * FROM sound_{}");
    }
}
