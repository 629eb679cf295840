//! Starting, configuring and stopping the server.

use serde_json::{Value, json};
use tokio::io::AsyncWriteExt;

use super::{START, begin_post, read_status, seller};
use crate::{
    server::{Server, eventually},
    site::Site,
};

fn log_lines(server: &Server) -> Vec<Value> {
    server.log().lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["fields"].take()).collect()
}

#[tokio::test]
async fn flags_override_the_environment_which_overrides_the_file() {
    let site = Site::on(None);
    site.ok("init");
    std::fs::create_dir(site.folder().join("etc")).unwrap();
    site.file("etc/renewd.toml", "db = \"../renewd.db\"\n[server]\nlisten = \"127.0.0.1:0\"\nworker = false");
    for (flags, no_worker, works) in [("", None, false), ("", Some("0"), true), ("--no-worker", Some("false"), false)] {
        let mut command = site.command(&format!("--json serve {flags}"));
        command
            .env_remove("RENEWD_DB")
            .env("RENEWD_CONFIG", "../etc/renewd.toml")
            .current_dir(site.folder().join("etc"));
        command.envs(no_worker.map(|value| ("RENEWD_NO_WORKER", value)));
        let server = Server::start(&site, command);
        let listening = &log_lines(&server)[0];
        assert_eq!((&listening["url"], &listening["worker"]), (&json!(server.url), &json!(works)));
        assert_eq!(server.client(None).get("/healthz").await.ok(), json!({ "ok": true }));
    }
}

#[test]
fn a_wrong_configuration_is_refused_without_quoting_secrets() {
    let site = Site::sandbox(START, &[]);
    for (text, cause) in [
        ("[server]\nlisen = \"hunter2\"", "line 2: unknown field `lisen`"),
        ("db = \"postgres://renewd:hunter2@", "line 1"),
        ("[limits]\n\nbody_mib = 0", "line 3"),
    ] {
        site.file("renewd.toml", text);
        let message = site.refused("run --config renewd.toml", "invalid_argument")["message"].to_string();
        assert!(message.contains(cause) && !message.contains("hunter2"), "{message}");
    }
    site.refused("run --config missing.toml", "invalid_argument");
    site.refused("serve --listen nonsense", "invalid_argument");
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    site.refused(&format!("serve --listen {}", taken.local_addr().unwrap()), "unavailable");
}

#[tokio::test]
async fn the_server_does_what_falls_due() {
    let site = seller(&[("acme", "1000", 1)]);
    site.ok("renewal auto acme-0000");
    let _server = site.serve("");
    site.ok("clock jump 2027-02-21T00:00:00+08:00");
    eventually("the renewal", async || (site.number("SELECT COUNT(*) FROM orders") == 1).then_some(())).await;
}

#[tokio::test]
async fn stopping_finishes_the_request_in_hand() {
    let site = seller(&[("acme", "0", 1)]);
    let (token, mut server) = (site.token("platform --role operator"), site.serve(""));
    let body = r#"{"amount": "5", "reference": "hunter2"}"#;
    let headers = format!("Expect: 100-continue\r\nIdempotency-Key: hunter2\r\nContent-Length: {}", body.len());
    let mut in_hand = begin_post(&server, &token, "/v1/accounts/acme/topup", &headers).await;
    assert_eq!(read_status(&mut in_hand).await, 100);

    server.ask_to_stop();
    eventually("the stop to begin", async || server.log().contains("stopping").then_some(())).await;
    in_hand.write_all(body.as_bytes()).await.unwrap();
    assert_eq!(read_status(&mut in_hand).await, 200);
    assert!(server.wait().success());
    assert_eq!(site.ok("account show acme")["balance"], "5.00");

    let logged = log_lines(&server).into_iter().find(|line| line["message"] == "request").unwrap();
    assert_eq!((&logged["route"], &logged["status"]), (&json!("/v1/accounts/{id}/topup"), &json!(200)));
    assert!(!server.log().contains("hunter2") && !server.log().contains(&token));
}

#[tokio::test]
async fn stopping_does_not_wait_for_ever() {
    let site = Site::sandbox(START, &[]);
    site.file("renewd.toml", "[server]\nshutdown_seconds = 0");
    let (token, mut server) = (site.token("platform --role operator"), site.serve("--config renewd.toml"));
    let mut stalled = begin_post(&server, &token, "/v1/accounts", "Expect: 100-continue\r\nContent-Length: 9").await;
    assert_eq!(read_status(&mut stalled).await, 100);
    server.ask_to_stop();
    assert!(server.wait().success());
    assert!(server.log().contains("stopped with work in hand"));
}

#[tokio::test]
async fn health_fails_with_the_database_and_tells_a_stranger_nothing() {
    let site = Site::sandbox(START, &[]);
    let server = site.serve("--no-worker");
    site.sql("ALTER TABLE installation RENAME TO elsewhere");
    let message = server.client(None).get("/healthz").await.refused(503, "unavailable");
    assert!(!message.contains("installation") && server.log().contains("installation"));
    site.sql("ALTER TABLE token RENAME TO hidden");
    assert_eq!(server.client(Some("guess")).get("/v1/clock").await.refused(503, "unavailable"), message);
}
