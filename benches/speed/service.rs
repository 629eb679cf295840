//! The API and the console over loopback, with a million subscriptions: at rest, and during a pass over them all.

use std::{
    io::{BufRead, BufReader},
    process::{Child, Stdio},
    time::{Duration, Instant},
};

use reqwest::{Client, RequestBuilder, Response, header};

use crate::{
    installation::{ATTEMPT, Installation, Shape},
    report::{Report, block_on, per_second, percentile},
    scale::MILLION,
};

const CLIENTS: u32 = 8;
const LOAD_TIME: Duration = Duration::from_secs(3);

struct Server {
    process: Child,
    url: String,
    token: String,
    client: Client,
}

impl Server {
    fn start(site: &Installation) -> Self {
        let token = site.run("token create benchmark --role admin").answer["token"].as_str().unwrap().to_owned();
        let mut command = site.command("serve --listen 127.0.0.1:0 --no-worker");
        let (mut process, mut line) =
            (command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap(), String::new());
        BufReader::new(process.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let url = serde_json::from_str::<serde_json::Value>(&line).unwrap()["url"].as_str().unwrap().to_owned();
        #[allow(deprecated, reason = "reqwest insists on a provider, though nothing here speaks TLS")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let client = Client::builder().no_proxy().tls_certs_only([]).redirect(reqwest::redirect::Policy::none());
        Self { process, url, token, client: client.build().unwrap() }
    }

    fn read(&self, id: u32) -> RequestBuilder {
        self.client.get(format!("{}/v1/subscriptions/s{id}", self.url)).bearer_auth(&self.token)
    }

    fn renew(&self, id: u32) -> RequestBuilder {
        let request = self.client.post(format!("{}/v1/subscriptions/s{id}/renew", self.url));
        request.bearer_auth(&self.token).json(&serde_json::json!({ "term": "1m" }))
    }

    /// Signs in to the console, and returns the cookies to send.
    async fn sign_in(&self) -> String {
        let cookies = |response: &Response| {
            let set = response.headers().get_all(header::SET_COOKIE).iter();
            set.map(|cookie| format!("{}; ", cookie.to_str().unwrap().split(';').next().unwrap())).collect::<String>()
        };
        let url = format!("{}/sign-in", self.url);
        let form = self.client.get(&url).send().await.unwrap();
        let (before, page) = (cookies(&form), form.text().await.unwrap());
        let csrf = page.split("name=\"csrf\" value=\"").nth(1).unwrap().split('"').next().unwrap();
        let request = self
            .client
            .post(&url)
            .header(header::COOKIE, &before)
            .header(header::CONTENT_TYPE, "application/x-www-form-urlencoded");
        let body = serde_html_form::to_string([("csrf", csrf), ("token", &self.token)]).unwrap();
        before + &cookies(&request.body(body).send().await.unwrap())
    }

    /// The first view of a page, and the median of the next ones.
    async fn page(&self, path: &str) -> (Duration, Duration) {
        let (cookies, mut times) = (self.sign_in().await, Vec::new());
        for _ in 0..16 {
            times.push(time(self.client.get(format!("{}{path}", self.url)).header(header::COOKIE, &cookies)).await);
        }
        (times.remove(0), percentile(times, 50))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

async fn time(request: RequestBuilder) -> Duration {
    let (started, response) = (Instant::now(), request.send().await.unwrap());
    assert_eq!(response.status(), 200, "{}", response.url());
    response.bytes().await.unwrap();
    started.elapsed()
}

/// Each client asks about one random subscription after another. Returns the rate and the 99th percentile.
async fn load(request: impl Fn(u32) -> RequestBuilder) -> (u128, Duration) {
    let (started, request) = (Instant::now(), &request);
    let clients = (0..CLIENTS).map(|client| async move {
        let (mut random, mut times) = (fastrand::Rng::with_seed(client.into()), Vec::new());
        while started.elapsed() < LOAD_TIME {
            times.push(time(request(random.u32(..MILLION))).await);
        }
        times
    });
    let times = futures_util::future::join_all(clients).await.concat();
    (per_second(times.len() as u32, started.elapsed()), percentile(times, 99))
}

pub fn measure(report: &mut Report) {
    let [small, large] = [1000, MILLION].map(|count| Installation::new(Shape::prepaid(count), None));
    let (few, many) = (Server::start(&small), Server::start(&large));
    block_on(async {
        for (name, path) in [("overview", "/"), ("renewals list", "/renewals?tab=auto")] {
            let (base, (first, later)) = (few.page(path).await, many.page(path).await);
            report.ratio(&format!("console {name}, first view"), first, ("among a thousand", base.0), None);
            report.ratio("  later views", later, ("among a thousand", base.1), None);
        }
        let at_rest = [load(|id| many.read(id)).await, load(|id| many.renew(id)).await];
        let large = large.at(ATTEMPT);
        let mut pass = large.start("run");
        let during = [load(|id| many.read(id)).await, load(|id| many.renew(id)).await];
        assert!(pass.is_running(), "the pass ended before the load did");
        pass.finish();
        for ((name, (rate, slow)), (busy_rate, busy_slow)) in ["reads", "renewals"].into_iter().zip(at_rest).zip(during)
        {
            report.figure(
                &format!("API {name} a second, {CLIENTS} clients"),
                format!("{rate} at rest, {busy_rate} during the pass"),
            );
            report.ratio("  p99 during the pass", busy_slow, ("at rest", slow), None);
        }
    });
}
