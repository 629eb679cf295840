//! `/metrics`, with the work done by another process.

use super::seller;
use crate::server::Client;

async fn assert_metrics(client: &Client, lines: &[&str]) {
    let scraped = client.get("/metrics").await.text;
    for line in lines {
        assert!(scraped.lines().any(|found| found == *line), "no {line} in\n{scraped}");
    }
}

#[tokio::test]
async fn metrics_show_what_other_processes_did_and_left() {
    let site = seller(&[("acme", "1000", 2), ("poor", "0", 1)]);
    site.ok("renewal auto acme-0000 poor-0000");
    site.ok("renew acme-0001 --term 1m --background");
    let (token, server) = (site.token("prometheus --role viewer"), site.serve("--no-worker"));
    let client = server.client(Some(&token));
    client.get("/v1/accounts/ghost").await;
    // The first attempt is nine days before 1 March, at 08:00.
    site.ok("clock jump 2027-02-20T08:05:00+08:00");
    let waiting = [
        "renewd_oldest_due_seconds 300",
        "renewd_accounts_due 2",
        "renewd_batch_items_pending 1",
        r#"renewd_renewal_attempts_total{outcome="failed"} 0"#,
        r#"renewd_http_requests_total{method="GET",route="/v1/accounts/{id}",status="404"} 1"#,
    ];
    assert_metrics(&client, &waiting).await;

    site.ok("run");
    let done = [
        "renewd_oldest_due_seconds 0",
        "renewd_batches_unfinished 0",
        r#"renewd_renewal_attempts_total{outcome="succeeded"} 1"#,
        r#"renewd_renewal_attempts_total{outcome="failed"} 1"#,
        r#"renewd_events_total{type="renewal.succeeded"} 2"#,
    ];
    assert_metrics(&client, &done).await;
}

#[tokio::test]
async fn metrics_count_the_events_that_an_endpoint_is_owed() {
    let (site, receiver) = (seller(&[("acme", "0", 1)]), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    site.ok(&format!("webhook add platform http://{}/", receiver.local_addr().unwrap()));
    site.ok("account create first --currency CNY");
    site.ok("account create second --currency CNY");
    let (token, server) = (site.token("prometheus --role viewer"), site.serve("--no-worker"));
    assert_metrics(&server.client(Some(&token)), &[r#"renewd_undelivered_events{state="pending"} 2"#]).await;
}

#[tokio::test]
async fn a_long_history_is_counted_once() {
    let site = seller(&[("acme", "0", 1)]);
    let add_failures = |count| {
        site.sql(&format!(
            "WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {count}) \
             INSERT INTO event (account, kind, at, utc_offset, data, actor) \
             SELECT 'acme', 'renewal.failed', 0, 0, '{{}}', 'system' FROM numbers"
        ));
    };
    let (token, server) = (site.token("prometheus --role viewer"), site.serve("--no-worker"));
    let client = server.client(Some(&token));
    add_failures(12_000);
    assert_metrics(&client, &[r#"renewd_renewal_attempts_total{outcome="failed"} 12000"#]).await;
    // Were they counted again, this would show.
    site.sql("UPDATE event SET actor = 'someone'");
    add_failures(3);
    for _ in 0..2 {
        assert_metrics(&client, &[r#"renewd_renewal_attempts_total{outcome="failed"} 12003"#]).await;
    }
}
