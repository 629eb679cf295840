//! Tokens: kept hashed, named in the books, and revoked at once.

use serde_json::json;

use super::START;
use crate::site::Site;

#[tokio::test]
async fn a_token_acts_in_its_name_until_it_is_revoked() {
    let site = Site::sandbox(START, &[]);
    let (secret, mut server) = (site.token("platform --role operator"), site.serve("--no-worker"));
    let client = server.client(Some(&secret));
    client.post("/v1/accounts", json!({ "id": "acme", "currency": "CNY" })).await.ok();
    assert_eq!(client.post("/v1/accounts/acme/topup", json!({ "amount": "12.50" })).await.ok()["balance"], "12.50");
    assert_eq!(site.ok("ledger")["items"][0]["actor"], "platform");

    site.ok("token revoke platform");
    let refused = client.get("/v1/accounts/acme").await;
    refused.refused(401, "unauthenticated");
    assert_eq!(refused.headers["www-authenticate"], "Bearer");
    site.refused("token create platform --role admin", "already_exists");
    site.refused("token revoke nobody", "not_found");
    site.refused("token create portal --role viewer --account nobody", "not_found");

    server.ask_to_stop();
    assert!(server.wait().success());
    let listed = site.ok("token list");
    assert_eq!(listed["items"][0]["revoked_at"], "2027-01-10T01:00:00Z");
    assert!(server.log().contains(r#""token":"platform""#), "{}", server.log());
    assert!(!server.log().contains(&secret) && !listed.to_string().contains(&secret));
    assert_eq!(site.number(&format!("SELECT COUNT(*) FROM token WHERE digest LIKE '%{}%'", &secret[7..])), 0);
}
