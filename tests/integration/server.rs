//! A real `renewd serve` on a free loopback port, and a client for it.

use std::{
    fs::File,
    io::{BufRead, BufReader},
    path::PathBuf,
    process::{Child, Command, ExitStatus, Stdio},
    time::Duration,
};

use reqwest::{RequestBuilder, header::HeaderMap};
use serde_json::Value;

use crate::site::Site;

/// The process is killed when this is dropped.
pub struct Server {
    /// Such as `http://127.0.0.1:40123`.
    pub url: String,
    /// What the command printed once it listened.
    pub started: Value,
    process: Child,
    log: PathBuf,
}

impl Site {
    /// Starts a server with these further flags, such as `--no-worker`.
    pub fn serve(&self, flags: &str) -> Server {
        Server::start(self, self.command(&format!("--json serve --listen 127.0.0.1:0 {flags}")))
    }

    /// Creates a token from the words after `token create`, and returns its secret.
    pub fn token(&self, words: &str) -> String {
        self.ok(&format!("token create {words}"))["token"].as_str().unwrap().to_owned()
    }
}

impl Server {
    /// Runs a `serve` command that has `--json`, and returns once it listens.
    pub fn start(site: &Site, mut command: Command) -> Self {
        let log = site.folder().join(format!("server-{}.log", fastrand::u64(..)));
        let process = command.stdout(Stdio::piped()).stderr(File::create(&log).unwrap()).spawn().unwrap();
        let (mut server, mut line) = (Self { url: String::new(), started: Value::Null, process, log }, String::new());
        BufReader::new(server.process.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        let started: Value = serde_json::from_str(&line).unwrap_or_default();
        server.url = started["url"].as_str().unwrap_or_else(|| panic!("no server: {line} {}", server.log())).into();
        server.started = started;
        server
    }

    /// A client that sends this token, or none. It follows no redirect.
    pub fn client(&self, token: Option<&str>) -> Client {
        #[allow(deprecated, reason = "reqwest insists on a provider, though no test here speaks TLS")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        // Without roots to load, a client is made at once.
        let http = reqwest::Client::builder().no_proxy().tls_certs_only([]).redirect(reqwest::redirect::Policy::none());
        Client { http: http.build().unwrap(), url: self.url.clone(), token: token.map(str::to_owned) }
    }

    /// What it has written to standard error.
    pub fn log(&self) -> String {
        std::fs::read_to_string(&self.log).unwrap()
    }

    /// Sends SIGTERM.
    pub fn ask_to_stop(&self) {
        assert!(Command::new("sh").args(["-c", &format!("kill {}", self.process.id())]).status().unwrap().success());
    }

    pub fn wait(&mut self) -> ExitStatus {
        self.process.wait().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[derive(Clone)]
pub struct Client {
    http: reqwest::Client,
    url: String,
    token: Option<String>,
}

impl Client {
    /// A request to add to, and then to give to [`Answer::to`].
    pub fn request(&self, method: &str, path: &str) -> RequestBuilder {
        let request = self.http.request(method.parse().unwrap(), format!("{}{path}", self.url));
        match &self.token {
            Some(token) => request.bearer_auth(token),
            None => request,
        }
    }

    pub async fn get(&self, path: &str) -> Answer {
        Answer::to(self.request("GET", path)).await
    }

    pub async fn post(&self, path: &str, body: Value) -> Answer {
        Answer::to(self.request("POST", path).json(&body)).await
    }
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

impl Answer {
    pub async fn to(request: RequestBuilder) -> Self {
        let response = request.send().await.unwrap();
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        Self { status, headers, text: String::from_utf8_lossy(&response.bytes().await.unwrap()).into_owned() }
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.text).unwrap_or_else(|_| panic!("no JSON in {self:?}"))
    }

    /// Expects 200, and returns the JSON.
    #[track_caller]
    pub fn ok(&self) -> Value {
        assert_eq!(self.status, 200, "{}", self.text);
        self.json()
    }

    /// Expects a refusal with this status and code, and returns its message.
    #[track_caller]
    pub fn refused(&self, status: u16, code: &str) -> String {
        let error = &self.json()["error"];
        assert_eq!((self.status, error["code"].as_str()), (status, Some(code)), "{}", self.text);
        error["message"].as_str().unwrap().to_owned()
    }
}

/// Asks until there is an answer. The deadline only keeps a broken test from hanging.
pub async fn eventually<T>(what: &str, mut ask: impl AsyncFnMut() -> Option<T>) -> T {
    for _ in 0..6000 {
        if let Some(answer) = ask().await {
            return answer;
        }
        tokio::time::sleep(Duration::from_millis(20)).await;
    }
    panic!("waited in vain for {what}");
}
