//! The HTTP API, against a real server process.

mod batches;
mod document;
mod limits;
mod metrics;
mod operations;
mod roles;
mod serving;
mod tokens;

use std::fmt::Write;

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use crate::{server::Server, site::Site};

const START: &str = "2027-01-10T09:00:00+08:00";
/// A month of its smallest size costs 229.21 + 20 × 1.37 + 52.38 = 308.99.
const PLAN: &str = "alibaba-opensearch/share.common";

/// A sandbox whose accounts each have a balance and so many subscriptions, `acme-0000` and on, that expire on 1 March.
fn seller(accounts: &[(&str, &str, usize)]) -> Site {
    let site = Site::sandbox(START, &["alibaba-opensearch"]);
    let mut balances = String::from("account,currency,balance\n");
    let mut held = String::from("subscription,account,plan,options,expires_at,renewal,term\n");
    for (account, balance, count) in accounts {
        writeln!(balances, "{account},CNY,{balance}").unwrap();
        for number in 0..*count {
            writeln!(held, "{account}-{number:04},{account},{PLAN},,2027-03-01T00:00:00+08:00,manual,1m").unwrap();
        }
    }
    site.file("accounts.csv", balances);
    site.file("subscriptions.csv", held);
    site.ok("import accounts accounts.csv");
    site.ok("import subscriptions subscriptions.csv");
    site
}

/// Starts a POST by hand, so that its body can be held back or cut off.
async fn begin_post(server: &Server, token: &str, path: &str, headers: &str) -> TcpStream {
    let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).await.unwrap();
    let head = format!("POST {path} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\n{headers}\r\n\r\n");
    stream.write_all(head.as_bytes()).await.unwrap();
    stream
}

/// The status of the next answer, of which it reads the head.
async fn read_status(stream: &mut TcpStream) -> u16 {
    let mut head = Vec::new();
    while !head.ends_with(b"\r\n\r\n") {
        head.push(stream.read_u8().await.unwrap());
    }
    str::from_utf8(&head[9..12]).unwrap().parse().unwrap()
}
