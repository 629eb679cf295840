//! What is previewed is what is charged, once. The amounts are worked out from the rules.

use super::{Shop, Visitor};
use crate::server::{Answer, eventually};

async fn finished(visitor: &mut Visitor, batch: &str) -> Answer {
    eventually("the batch", async || Some(visitor.open(batch).await).filter(|page| !page.text.contains("refresh")))
        .await
}

#[tokio::test]
async fn a_form_sent_many_times_takes_effect_once() {
    let shop = Shop::new();
    let mut admin = shop.admin().await;
    for (address, balance) in [
        ("/subscriptions/app/renew?term=1m&review=1", "8755.28"),
        ("/accounts/acme/top-up?amount=100&review=1", "8855.28"),
        ("/accounts/acme/buy?plan=huawei-css/ess.spec-4u8g&term=1m&id=new&review=1", "8228.54"),
        ("/renewals/renew?id=search&id=app&term=1m", "7292.81"),
    ] {
        let (form, mut twin) = (admin.review(address).await, admin.clone());
        let (first, second) = tokio::join!(admin.send(&form), twin.send(&form));
        assert_eq!(first.redirect(), second.redirect());
        finished(&mut admin, first.redirect()).await;
        assert_eq!(admin.send(&form).await.redirect(), first.redirect());
        assert_eq!(shop.balance("acme"), balance, "{address}");
    }
}

#[tokio::test]
async fn an_amount_that_has_changed_since_its_preview_is_not_charged() {
    let shop = Shop::new();
    let mut admin = shop.admin().await;
    let single = admin.review("/subscriptions/search/renew?term=1m&review=1").await;
    let batch = admin.review("/renewals/renew?scope=all&tab=manual&term=1m").await;
    shop.site.ok("change search nodes=2");
    let before = shop.balance("acme");
    admin.send(&single).await.with_status(409).says("The amount is now 1253.48, not the 626.74");
    admin.send(&batch).await.with_status(409).says("The amount is now 1562.47, not the 935.73");
    admin.send(&single.with("expect", "")).await.with_status(400);
    admin.send(&single.with("expect", "1253.48").with("key", "")).await.with_status(400);
    assert_eq!(shop.balance("acme"), before);
}

#[tokio::test]
async fn a_batch_shows_each_account_against_its_funds_and_retries_what_failed() {
    let shop = Shop::new();
    let (mut admin, address) = (shop.admin().await, "/renewals/renew?scope=all&tab=all&term=1m&align_day=1");
    // 626.74 × (1 + 0.7108), and 308.99 × (1 + 21/30).
    let preview = admin.open(address).await;
    preview.says("2027-02-10 23:59 UTC+8 2027-04-01 23:59 UTC+8 1,072.23 CNY").says("To pay 1,597.51 CNY");
    preview.says("acme 2 1,597.51 CNY 9,064.27 CNY Covered").says("needy 1 525.28 CNY 91.01 CNY Short by 434.27 CNY");
    assert_eq!(shop.balance("acme"), "9064.27");
    assert!(!admin.open(&format!("{address}&atomic=on")).await.text.contains("id=\"confirm\""));

    admin.confirm(address).await;
    finished(&mut admin, "/batches/1").await.says("Renewed 2 Failed 1 Charged 1,597.51 CNY").says("434.27 CNY short");
    admin.open("/batches/1/retry").await.says("434.27 CNY short");
    admin.confirm("/accounts/needy/top-up?amount=434.27&review=1").await.says("The top-up is credited");
    admin.confirm("/batches/1/retry").await;
    finished(&mut admin, "/batches/2").await.says("needy-app Renewed 2027-04-01 00:00 UTC+8 525.28 CNY");
    assert_eq!([shop.balance("acme"), shop.balance("needy")], ["7466.76", "0.00"]);
}

#[tokio::test]
async fn releasing_and_refunding_take_the_name_typed() {
    let shop = Shop::new();
    let mut admin = shop.admin().await;
    for (id, action) in [("hourly", "release"), ("app", "refund")] {
        let form = admin.review(&format!("/subscriptions/{id}/{action}?review=1")).await;
        for typed in ["", "search"] {
            admin.send(&form.with("typed", typed)).await.with_status(400).says("nothing was released");
        }
        assert_eq!(shop.site.ok(&format!("show {id}"))["status"], "active");
        admin.send(&form.with("typed", id)).await.redirect();
        assert_eq!(shop.site.ok(&format!("show {id}"))["status"], "released");
    }
    assert_eq!(shop.balance("acme"), "9373.26");
}

#[tokio::test]
async fn subscriptions_are_changed_approved_converted_and_configured() {
    let shop = Shop::new();
    let mut admin = shop.admin().await;
    // (1229.34 − 614.74) × (21/31 + 10/28).
    let upgraded = admin.confirm("/subscriptions/search/change?plan=huawei-css/ess.spec-8u16g&review=1").await;
    upgraded.says("The change is in effect").says("635.87 CNY");

    let dedicated = "plan=alibaba-opensearch/private.compute&option.lcu=1000&option.storage=10&review=1";
    admin.confirm(&format!("/subscriptions/hourly/change?{dedicated}")).await.says("has a change waiting");
    admin.confirm("/subscriptions/hourly/reject?review=1").await.says("The change is rejected");
    admin.confirm("/subscriptions/hourly/convert?term=1m&auto_renew=on&review=1").await.says("308.99 CNY");
    admin.confirm("/subscriptions/hourly/setting?renewal=auto&times=3&review=1").await.says("Renewals left 3");
    admin.confirm("/accounts/acme/buy?plan=alibaba-opensearch/share.common&term=payg&id=second&review=1").await;
    admin.confirm(&format!("/subscriptions/second/change?{dedicated}")).await;
    admin.confirm("/subscriptions/second/approve").await.says("Plan alibaba-opensearch/private.compute");

    let setting = "/renewals/setting?id=search&id=app&renewal=payg&review=1";
    admin.open(setting).await.says("Can be changed 1 Cannot be changed 1").says("cannot switch from prepaid");
    admin.confirm(setting).await.says("The others are unchanged").says("Switching to pay-as-you-go 1");
    assert_eq!(shop.balance("acme"), "8119.41");
}

#[tokio::test]
async fn an_import_lists_its_mistakes_and_changes_nothing_until_confirmed() {
    let shop = Shop::new();
    let mut admin = shop.admin().await;
    let form = admin.review("/import").await.with("kind", "accounts");
    let wrong = admin.upload(&form, "account,currency,balance\nfine,CNY,5\nbad,<i>,5\nworse,CNY,lots\n").await;
    admin.open(wrong.redirect()).await.says("2 rows are wrong").says("3 currency \"<i>\"").says("4 balance");

    let right = admin.upload(&form, "account,currency,balance\nfine,CNY,5\n").await;
    admin.open(right.redirect()).await.says("Import mine.csv").says("Rows to import 1");
    shop.site.refused("account show fine", "not_found");
    shop.visitor("other --role admin").await.get(right.redirect()).await.with_status(404);
    admin.confirm(right.redirect()).await.says("The file is imported");
    assert_eq!(shop.balance("fine"), "5.00");

    let catalog = admin.upload(&form.with("kind", "catalog"), include_str!("../../../examples/hosting.toml")).await;
    admin.confirm(catalog.redirect()).await.says("The catalog is loaded");
    assert_eq!(shop.site.number("SELECT COUNT(*) FROM catalog_version"), 3);
}

#[tokio::test]
async fn accounts_vouchers_and_budgets_are_made_in_the_console() {
    let shop = Shop::new();
    let mut admin = shop.admin().await;
    admin.confirm("/new-account?id=fresh&currency=CNY&review=1").await.says("The account is created");
    let granted = admin.confirm("/accounts/fresh/voucher?amount=50&through=2027-03-31&review=1").await;
    granted.says("Any product 2027-04-01 00:00 UTC+8 50.00 CNY");

    let fields = [("account", "acme"), ("name", "all"), ("period", "month"), ("view", "billed"), ("actual", "90")];
    let form = fields.iter().fold(admin.review("/budgets/set").await, |form, (name, value)| form.with(name, value));
    admin.send(&form.with("amount", "lots")).await.with_status(400).says("is not a number");
    admin.send(&form.with("amount", "900")).await.redirect();
    admin.open("/budgets").await.says("Over budget").says("Spent 935.73 CNY 104%").says("Actual 90%");
    admin.confirm("/budgets/remove?account=acme&name=all").await.says("There are no budgets yet");
}
