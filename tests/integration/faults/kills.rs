//! Workers and commands that are killed or told to stop in the middle of their work.

use std::{collections::BTreeMap, time::Duration};

use fastrand::Rng;
use serde_json::Value;
use sqlx::{Connection, SqliteConnection};

use super::{chosen_seed, crowd::Crowd, is_long, outsider::Outsider, processes::Process, wait_until};

/// Commands go to so few accounts that they meet each other, and the workers.
const CONTESTED_ACCOUNTS: usize = 3;

/// A customer's commands, each with its own key, and what was acknowledged.
#[derive(Default)]
struct Customer {
    issued: usize,
    /// For each order's id, its amount in fen.
    orders: BTreeMap<String, i64>,
    top_ups: Vec<String>,
}

impl Customer {
    /// A command to race, and one that follows it once it has succeeded.
    fn think_of(&mut self, random: &mut Rng) -> (String, Option<String>) {
        self.issued += 1;
        let (number, account) = (self.issued, random.usize(..CONTESTED_ACCOUNTS));
        let (line, sequel) = match random.u8(..6) {
            0 | 1 => (format!("renew p{account} --term 1m"), None),
            2 => (format!("refund p{account} --renewals"), Some(format!("renewal auto p{account}"))),
            3 => (
                format!("buy a{account} t{number} alibaba-opensearch/share.common --term 1m"),
                Some(format!("refund t{number}")),
            ),
            _ => {
                self.top_ups.push(format!("a{account} {number}00"));
                (format!("account topup a{account} {number}"), None)
            }
        };
        (format!("{line} --key key-{number}"), sequel)
    }

    /// Waits for a command. If that was killed, repeats it with its key, as a client does that has had no answer.
    async fn see_through(&mut self, crowd: &Crowd, process: Process, (line, sequel): (String, Option<String>)) {
        let (status, answer) = match process.finish().await {
            (Some(status), answer) => (status, answer),
            (None, _) => crowd.site.call(&line),
        };
        if status != 0 {
            let nothing_to_withdraw = line.contains("--renewals") && answer["error"]["code"] == "invalid_state";
            assert!(nothing_to_withdraw, "{line}: {answer}");
            return;
        }
        self.note(&answer);
        sequel.inspect(|sequel| self.note(&crowd.site.ok(sequel)));
    }

    fn note(&mut self, answer: &Value) {
        for order in [&answer["order"], &answer["items"][0]["order"]].into_iter().filter(|order| order.is_object()) {
            let fen = order["amount"].as_str().unwrap().replace('.', "").parse().unwrap();
            assert_eq!(self.orders.insert(order["id"].as_str().unwrap().into(), fen), None, "acknowledged twice");
        }
    }

    /// The books hold all that was acknowledged, once, and nothing else.
    async fn check(mut self, books: &mut Outsider) {
        let sorted = |mut texts: Vec<String>| {
            texts.sort();
            texts
        };
        let orders = self.orders.iter().map(|(id, fen)| format!("{id} {fen}")).collect();
        let sql = "SELECT subscription || '-' || number || ' ' || cash FROM orders WHERE kind <> 'auto_renewal'";
        assert_eq!(sorted(books.texts(sql).await), sorted(orders));
        self.top_ups.sort();
        let sql = "SELECT account || ' ' || amount FROM posting WHERE kind = 'topup'";
        assert_eq!(sorted(books.texts(sql).await), self.top_ups);
    }
}

/// Makes work fall due unless some is left, and starts these lines. Returns once one is writing, or all is done.
async fn set_to_work(crowd: &mut Crowd, books: &mut Outsider, lines: &[&str]) -> Vec<Process> {
    if books.backlog().await == 0 {
        crowd.jump(96);
    }
    let processes = lines.iter().map(|line| Process::start(&crowd.site, line)).collect();
    wait_until("work has begun", async || books.sees_a_writer().await || books.backlog().await == 0).await;
    processes
}

#[tokio::test]
async fn killed_workers_and_racing_commands_pay_everything_once() {
    let (seed, wanted) = (chosen_seed().unwrap_or(1), if is_long() { 200 } else { 6 });
    println!("RENEWD_TEST_SEED={seed}");
    let (mut crowd, mut random, mut customer) = (Crowd::new(100, 10), Rng::with_seed(seed), Customer::default());
    crowd.touched.extend(0..CONTESTED_ACCOUNTS);
    let mut books = Outsider::at(&crowd.site).await;
    // The longest delay follows how long the work takes here and now, so that kills fall before and after commits.
    let (mut rounds, mut cut_short, mut longest_micros) = (0, 0, 50_000);
    while cut_short < wanted {
        rounds += 1;
        assert!(rounds <= 10 * wanted, "only {cut_short} of {rounds} rounds of kills landed in the middle of work");
        let mut victims = set_to_work(&mut crowd, &mut books, &["worker", "run"]).await;
        let lines = [customer.think_of(&mut random), customer.think_of(&mut random)];
        let mut commands = lines.each_ref().map(|(line, _)| Process::start(&crowd.site, line));
        let mut doomed: Vec<&mut Process> = victims.iter_mut().chain(commands.first_mut()).collect();
        random.shuffle(&mut doomed);
        for process in doomed {
            tokio::time::sleep(Duration::from_micros(random.u64(..longest_micros))).await;
            process.kill();
        }
        let work_is_left = books.backlog().await > CONTESTED_ACCOUNTS as i64;
        cut_short += usize::from(work_is_left);
        longest_micros = if work_is_left { longest_micros * 3 / 2 } else { longest_micros / 3 + 1 };
        for (process, lines) in commands.into_iter().zip(lines) {
            customer.see_through(&crowd, process, lines).await;
        }
    }
    println!("{cut_short} of {rounds} rounds cut work short; billed up to {}", crowd.now);
    crowd.site.ok("run");
    crowd.check().await;
    customer.check(&mut books).await;
}

/// Starts a worker, and returns it once it holds a job that it cannot finish because the books are locked.
async fn worker_stuck_in_a_job(crowd: &Crowd, books: &mut Outsider) -> Process {
    books.lock_the_books().await;
    let worker = Process::worker(&crowd.site).await;
    wait_until("the worker has taken a job", async || is_running_a_billing_job(crowd)).await;
    worker
}

fn is_running_a_billing_job(crowd: &Crowd) -> bool {
    let jobs = crowd.site.ok("jobs");
    jobs["queues"].as_array().unwrap().iter().any(|queue| queue["name"] == "billing" && queue["running"] != 0)
}

#[tokio::test]
async fn a_worker_told_to_stop_finishes_the_job_in_hand() {
    let mut crowd = Crowd::new(30, 5);
    crowd.jump(240);
    let mut books = Outsider::at(&crowd.site).await;
    let worker = worker_stuck_in_a_job(&crowd, &mut books).await;
    let log = worker.log_file();
    tokio::join!(worker.stop(), async {
        wait_until("the signal is heard", async || std::fs::read_to_string(&log).unwrap().contains("stopping")).await;
        books.execute("ROLLBACK").await.unwrap();
    });
    crowd.site.play("$ jobs\n due = 0");
    crowd.check().await;
}

#[tokio::test]
async fn run_after_a_crash_does_not_wait_for_the_orphaned_job() {
    let mut crowd = Crowd::new(30, 5);
    crowd.jump(240);
    let mut books = Outsider::at(&crowd.site).await;
    worker_stuck_in_a_job(&crowd, &mut books).await.kill();
    books.execute("ROLLBACK").await.unwrap();

    // With its heartbeat kept going, waiting for the worker to be declared dead would never end.
    let (mut queue, heartbeat) = if crowd.site.is_postgres() {
        (books, "UPDATE apalis.workers SET last_seen = now()")
    } else {
        let queue = SqliteConnection::connect(&format!("{}-jobs", crowd.site.url)).await.unwrap();
        (Outsider::Sqlite(queue), "UPDATE Workers SET last_seen = unixepoch()")
    };
    queue.execute(heartbeat).await.unwrap();
    let mut run = Process::start(&crowd.site, "run");
    wait_until("the run ends", async || queue.execute(heartbeat).await.is_ok() && !run.is_running()).await;
    assert_eq!(run.succeed().await["settled"], 5 * 240);
    crowd.check().await;
}
