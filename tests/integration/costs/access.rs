//! Costs through the API.

use serde_json::{Value, json};

use super::site_with_boxes;
use crate::server::{Answer, Client};

async fn put(client: &Client, path: &str, body: Value) -> Answer {
    Answer::to(client.request("PUT", path).json(&body)).await
}

#[tokio::test]
async fn a_bound_token_sees_only_its_own_costs() {
    let site = site_with_boxes();
    site.ok("account create branch --currency CNY --parent acme");
    site.ok("account topup branch 9000");
    site.ok("buy acme site boxes/box --term 1m");
    site.ok("buy branch shop boxes/box size=2 --term 1m");
    site.ok("buy other theirs boxes/box size=3 --term 1m");
    site.ok("budget set acme family 100 --linked");
    site.ok("budget set other secret 100");
    site.ok("unit set secret --rule account=other");
    let server = site.serve("--no-worker");
    let customer = server.client(Some(&site.token("customer --role operator --account acme")));

    assert_eq!(customer.get("/v1/costs").await.ok()["totals"], json!({"CNY": "330.00"}));
    assert_eq!(customer.get("/v1/exports/focus").await.text, site.text("export focus --account acme"));
    assert_eq!(customer.get("/v1/budgets").await.ok()["items"], json!([]));
    assert_eq!(customer.get("/v1/cost-units").await.ok()["items"], json!([]));
    for path in [
        "/v1/costs?account=other",
        "/v1/exports/focus?account=other",
        "/v1/costs?account=branch",
        "/v1/costs?subscription=theirs",
        "/v1/costs?unit=secret",
        "/v1/accounts/other/statement",
        "/v1/accounts/other/budgets/secret",
        "/v1/accounts/acme/budgets/family",
        "/v1/cost-units?account=other",
    ] {
        customer.get(path).await.refused(404, "not_found");
    }
    customer.get("/v1/costs?linked=true").await.refused(403, "forbidden");
    for wider in [
        json!({"amount": "1", "all_accounts": true}),
        json!({"amount": "1", "filter": {"linked": true}}),
        json!({"amount": "1", "filter": {"account": "other"}}),
    ] {
        put(&customer, "/v1/accounts/acme/budgets/wider", wider).await.refused(403, "forbidden");
    }
    put(&customer, "/v1/accounts/acme/budgets/family", json!({"amount": "1"})).await.refused(403, "forbidden");
    put(&customer, "/v1/accounts/other/budgets/new", json!({"amount": "1"})).await.refused(404, "not_found");

    let own =
        put(&customer, "/v1/accounts/acme/budgets/own", json!({"amount": "500", "thresholds": ["forecast:80"]})).await;
    assert_eq!(own.ok()["actual"], "330.00");
    let units = put(&customer, "/v1/cost-units/all", json!({"rules": [{}]})).await.ok();
    assert_eq!(units["items"][0]["account"], "acme");
    assert_eq!(customer.get("/v1/costs?unit=all").await.ok()["totals"]["CNY"], "330.00");
}

#[tokio::test]
async fn the_api_answers_as_the_command_line_does() {
    let site = site_with_boxes();
    site.ok("buy acme site boxes/box --term 1m");
    site.ok("label site --tag team=web --tag tier=1");
    site.ok("budget set acme all 100");
    let server = site.serve("--no-worker");
    let viewer = server.client(Some(&site.token("viewer --role viewer")));
    for (path, line) in [
        (
            "/v1/costs?view=amortised&interval=day&group_by=component&group_by=tag:team&tag=team=web&tag=tier=1&month=2027-02",
            "costs --view amortised --interval day --group-by component,tag:team --tag team=web --tag tier=1 --month 2027-02",
        ),
        ("/v1/accounts/acme/statement?month=2027-01", "statement acme"),
        ("/v1/accounts/acme/budgets/all", "budget show acme all"),
    ] {
        assert_eq!(viewer.get(path).await.ok(), site.ok(line));
    }
    viewer.get("/v1/costs?group_by=colour").await.refused(400, "invalid_argument");
    put(&viewer, "/v1/accounts/acme/budgets/all", json!({"amount": "1"})).await.refused(403, "forbidden");
}
