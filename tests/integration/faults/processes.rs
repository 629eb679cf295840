//! Running renewd in the background.

use std::{
    fs::File,
    path::PathBuf,
    process::{Child, Command},
};

use serde_json::Value;
use tempfile::TempDir;

use super::wait_until;
use crate::site::Site;

/// A process that is killed when this is dropped, so that a failing test leaves none behind.
pub struct Process {
    child: Child,
    outputs: TempDir,
}

impl Process {
    pub fn start(site: &Site, line: &str) -> Self {
        Self::of(site.command(&format!("--json {line}")))
    }

    pub fn of(mut command: Command) -> Self {
        let outputs = tempfile::tempdir().unwrap();
        let file = |name| File::create(outputs.path().join(name)).unwrap();
        Self { child: command.stdout(file("answer")).stderr(file("log")).spawn().unwrap(), outputs }
    }

    /// A worker that has opened the database, and so catches signals.
    pub async fn worker(site: &Site) -> Self {
        let mut worker = Self::start(site, "worker");
        wait_until("the worker has started", async || {
            assert!(worker.is_running(), "{}", worker.log());
            worker.log().contains("worker started")
        })
        .await;
        worker
    }

    pub fn is_running(&mut self) -> bool {
        self.child.try_wait().unwrap().is_none()
    }

    /// With SIGKILL.
    pub fn kill(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }

    /// Sends SIGTERM, and expects a clean exit.
    pub async fn stop(self) {
        let signal = format!("kill -TERM {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
        assert_eq!(self.succeed().await["stopped"], true);
    }

    /// The exit status and the answer. One that was killed has no status, and may have no answer.
    pub async fn finish(mut self) -> (Option<i32>, Value) {
        wait_until("a process ends", async || !self.is_running()).await;
        let answer = serde_json::from_slice(&std::fs::read(self.outputs.path().join("answer")).unwrap());
        (self.child.wait().unwrap().code(), answer.unwrap_or_else(|_| serde_json::json!({ "log": self.log() })))
    }

    pub async fn succeed(self) -> Value {
        let (status, answer) = self.finish().await;
        assert_eq!(status, Some(0), "{answer}");
        answer
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.log_file()).unwrap()
    }

    pub fn log_file(&self) -> PathBuf {
        self.outputs.path().join("log")
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// Starts all these lines before waiting for any.
pub async fn race(site: &Site, lines: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<(Option<i32>, Value)> {
    let processes: Vec<Process> = lines.into_iter().map(|line| Process::start(site, line.as_ref())).collect();
    futures_util::future::join_all(processes.into_iter().map(Process::finish)).await
}
