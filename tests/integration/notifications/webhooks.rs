//! Endpoints that work: what they are sent, and how they are managed.

use std::collections::BTreeSet;

use serde_json::json;

use super::{
    PLAN, column, import_accounts,
    receiver::{Post, Receiver},
    sandbox,
};
use crate::server::{Answer, eventually};

fn kinds(posts: &[Post]) -> Vec<&str> {
    posts.iter().map(Post::kind).collect()
}

#[test]
fn a_platform_learns_to_freeze_resume_and_delete() {
    let (site, receiver) = (sandbox(), Receiver::start(|_| 204));
    site.ok("account create acme --currency CNY");
    let secret = site.ok(&format!("webhook add platform {} --type 'subscription.*'", receiver.url))["secret"].take();
    site.ok("account topup acme 617.98");
    site.ok(&format!("buy acme app {PLAN} --term 1m"));
    let before = chrono::Utc::now().timestamp();
    site.ok("clock advance 2027-02-12T00:00:00+08:00");
    site.ok("renew app --term 1m");
    site.ok("clock advance 2027-04-01T00:00:00+08:00");

    let posts = receiver.take();
    let expected = ["created", "expiring", "frozen", "resumed", "expiring", "frozen", "release_notice", "released"];
    assert_eq!(kinds(&posts), expected.map(|kind| format!("subscription.{kind}")));
    assert!(posts.is_sorted_by(|earlier, later| earlier.sequence() < later.sequence()));
    for post in &posts {
        assert!(post.is_signed_with(&secret));
        let signed_at: i64 = post.header("webhook-timestamp").parse().unwrap();
        assert!((before..=chrono::Utc::now().timestamp()).contains(&signed_at), "signed by the wall clock");
    }
    let frozen = &posts[2].event;
    assert_eq!((&frozen["account"], &frozen["subscription"]), (&json!("acme"), &json!("app")));
    assert_eq!((&frozen["timestamp"], &frozen["sandbox"]), (&json!("2027-02-11T00:00:00+08:00"), &json!(true)));
    assert_eq!(frozen["data"]["release_at"], "2027-02-18T00:00:00+08:00");
    assert_eq!(site.ok("run")["sent"]["webhooks"], 0);
    assert_eq!(column(&site.ok("webhook log platform"), "status"), ["delivered"; 8]);
}

#[test]
fn an_endpoint_starts_at_the_present_and_can_be_replayed_to() {
    let (site, receiver) = (sandbox(), Receiver::start(|_| 200));
    site.ok("account create acme --currency CNY");
    site.ok(&format!("webhook add platform {}", receiver.url));
    site.ok("account topup acme 5");
    assert_eq!(site.ok("webhook show platform")["pending"], 1);
    site.ok("run");
    let first = receiver.take();
    assert_eq!(kinds(&first), ["account.credited"]);

    assert_eq!(site.ok(&format!("webhook replay platform --event {}", first[0].sequence()))["queued"], 1);
    site.ok("run");
    let ids = |posts: &[Post]| posts.iter().map(|post| post.header("webhook-id").to_owned()).collect::<Vec<_>>();
    assert_eq!(ids(&receiver.take()), ids(&first));

    assert_eq!(site.ok("webhook replay platform --from 0")["queued"], 2);
    site.ok("run");
    assert_eq!(kinds(&receiver.take()), ["account.created", "account.credited"]);
    site.refused("webhook replay platform --event 99", "not_found");
    site.refused("webhook replay platform --from -9223372036854775808", "invalid_argument");
}

#[test]
fn a_paused_endpoint_misses_nothing_and_an_old_secret_lasts_a_day() {
    let (site, receiver) = (sandbox(), Receiver::start(|_| 200));
    let old = site.ok(&format!("webhook add platform {}", receiver.url))["secret"].take();
    assert_eq!(site.ok("webhook set platform --pause")["status"], "paused");
    site.ok("account create acme --currency CNY");
    assert_eq!(site.ok("run")["sent"]["webhooks"], 0);
    let new = site.ok("webhook rotate platform")["secret"].take();
    site.ok("webhook set platform --resume");
    site.ok("run");
    site.ok("account topup acme 5");
    site.ok("clock advance 2027-01-11T09:00:00+08:00");
    let signed: Vec<_> = receiver.take().iter().map(|post| [&old, &new].map(|key| post.is_signed_with(key))).collect();
    assert_eq!(signed, [[true, true], [false, true]]);
}

#[test]
fn bad_endpoints_are_refused() {
    let (site, receiver) = (sandbox(), Receiver::start(|_| 200));
    let (url, long) = (&receiver.url, "a".repeat(2000));
    let ftp = url.replace("http", "ftp");
    for rest in [ftp, "hook".into(), format!("{url}{long}"), format!("'{url}\r\nX: y'"), format!("{url} --type sub.*")]
    {
        site.refused(&format!("webhook add platform {rest}"), "invalid_argument");
    }
    site.ok(&format!("webhook add platform {url}"));
    site.refused(&format!("webhook add platform {url}"), "already_exists");
    site.refused("webhook set platform --type renewal.faild", "invalid_argument");
    site.ok("webhook remove platform");
    site.refused("webhook log platform", "not_found");
}

#[test]
fn the_log_is_pruned() {
    let (site, receiver) = (sandbox(), Receiver::start(|_| 200));
    site.ok(&format!("webhook add platform {}", receiver.url));
    import_accounts(&site, "old", 3);
    site.ok("run");
    site.sql("UPDATE webhook_delivery SET attempted_at = attempted_at - 31 * 86400 WHERE event < 3");
    import_accounts(&site, "new", 1);
    site.ok("run");
    assert_eq!(column(&site.ok("webhook log platform"), "account"), ["new0", "old2"]);
    assert_eq!(receiver.posts().len(), 4);
}

#[tokio::test]
async fn two_servers_send_each_event_once_and_only_admins_set_endpoints() {
    let (site, receiver) = (sandbox(), Receiver::start(|_| 200));
    let (admin, operator) = (site.token("root --role admin"), site.token("staff --role operator"));
    let servers = [site.serve(""), site.serve("")];
    let (admin, operator) = (servers[0].client(Some(&admin)), servers[0].client(Some(&operator)));
    let new = json!({ "id": "platform", "url": receiver.url.replace("://", "://seller:hunter2@") });
    operator.post("/v1/webhooks", new.clone()).await.refused(403, "forbidden");
    let secret = admin.post("/v1/webhooks", new).await.ok()["secret"].take();

    import_accounts(&site, "customer", 1200);
    let pending = async || admin.get("/v1/webhooks/platform").await.ok()["pending"].take();
    eventually("every event", async || (pending().await == 0).then_some(())).await;
    let posts = receiver.take();
    assert_eq!((posts.len(), posts.iter().map(Post::sequence).collect::<BTreeSet<_>>().len()), (1200, 1200));
    assert_eq!(posts[0].header("authorization"), "Basic c2VsbGVyOmh1bnRlcjI=");

    let log = admin.get("/v1/webhooks/platform/deliveries?status=delivered&limit=1").await.ok();
    assert_eq!(column(&log, "account"), ["customer1199"]);
    admin.post("/v1/webhooks/platform/replay", json!({})).await.refused(400, "invalid_argument");
    admin.post("/v1/webhooks/platform/replay", json!({ "event": log["items"][0]["event"] })).await.ok();
    assert!(eventually("the replay", async || receiver.take().pop()).await.is_signed_with(&secret));

    let shown = [admin.get("/v1/webhooks").await.text, servers[0].log(), servers[1].log()].concat();
    assert!(!shown.contains("hunter2") && !shown.contains("whsec_"), "{shown}");
    Answer::to(admin.request("DELETE", "/v1/webhooks/platform")).await.ok();
    admin.get("/v1/webhooks/platform").await.refused(404, "not_found");
}
