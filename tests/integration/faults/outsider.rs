//! A connection of the test's own, to look at the database and to get in renewd's way.

use sqlx::{AssertSqlSafe, Connection, PgConnection, Row, SqliteConnection};

use crate::site::Site;

pub enum Outsider {
    Sqlite(SqliteConnection),
    Postgres(PgConnection),
}

/// The first column of a query's rows, on either kind of connection.
macro_rules! column {
    ($outsider:expr, $sql:expr) => {{
        let query = sqlx::raw_sql(AssertSqlSafe($sql));
        match $outsider {
            Outsider::Sqlite(link) => query.fetch_all(link).await.unwrap().iter().map(|row| row.get(0)).collect(),
            Outsider::Postgres(link) => query.fetch_all(link).await.unwrap().iter().map(|row| row.get(0)).collect(),
        }
    }};
}

impl Outsider {
    pub async fn at(site: &Site) -> Self {
        if site.is_postgres() {
            Self::Postgres(PgConnection::connect(&site.url).await.unwrap())
        } else {
            Self::Sqlite(SqliteConnection::connect(&site.url).await.unwrap())
        }
    }

    pub async fn execute(&mut self, sql: &str) -> sqlx::Result<()> {
        let query = sqlx::raw_sql(AssertSqlSafe(sql));
        match self {
            Self::Sqlite(link) => query.execute(link).await.map(drop),
            Self::Postgres(link) => query.execute(link).await.map(drop),
        }
    }

    pub async fn number(&mut self, sql: &str) -> i64 {
        let numbers: Vec<i64> = column!(self, sql);
        numbers[0]
    }

    pub async fn texts(&mut self, sql: &str) -> Vec<String> {
        column!(self, sql)
    }

    /// How many accounts a worker has something to do for.
    pub async fn backlog(&mut self) -> i64 {
        let sql = "SELECT COUNT(*) FROM account WHERE due_at <= (SELECT sandbox_clock FROM installation) \
                   AND id NOT IN (SELECT account FROM set_aside)";
        self.number(sql).await
    }

    /// Whether someone is in the middle of a transaction that changes accounts.
    pub async fn sees_a_writer(&mut self) -> bool {
        if matches!(self, Self::Postgres(_)) {
            let sql = "SELECT COUNT(*) FROM pg_locks WHERE relation = 'account'::regclass AND mode <> 'AccessShareLock' \
                       AND database = (SELECT oid FROM pg_database WHERE datname = current_database()) \
                       AND pid IN (SELECT pid FROM pg_stat_activity WHERE application_name = 'renewd')";
            return self.number(sql).await > 0;
        }
        let refused = self.execute("PRAGMA busy_timeout = 0; BEGIN IMMEDIATE; ROLLBACK").await.is_err();
        self.execute("PRAGMA busy_timeout = 60000").await.unwrap();
        refused
    }

    /// How many of renewd's connections wait for a lock on PostgreSQL.
    pub async fn waiters(&mut self) -> i64 {
        let sql = "SELECT COUNT(*) FROM pg_stat_activity WHERE datname = current_database() \
                   AND application_name = 'renewd' AND wait_event_type = 'Lock'";
        self.execute("SELECT pg_stat_clear_snapshot()").await.unwrap();
        self.number(sql).await
    }

    /// Keeps every writer out, until `ROLLBACK`.
    pub async fn lock_the_books(&mut self) {
        let sql = match self {
            Self::Sqlite(_) => "PRAGMA busy_timeout = 60000; BEGIN IMMEDIATE",
            Self::Postgres(_) => "BEGIN; LOCK TABLE account IN EXCLUSIVE MODE",
        };
        self.execute(sql).await.unwrap();
    }

    /// All stored state and the number of each kind of record, to show that something changed nothing.
    pub async fn everything(&mut self) -> Vec<String> {
        let records = ["orders", "period", "bill", "posting", "event", "voucher", "usage_record", "idempotency_key"];
        let counts = records.map(|table| format!("UNION ALL SELECT '{table} ' || COUNT(*) FROM {table}")).join(" ");
        let state = "SELECT id || ' ' || balance || ' ' || due_at || state FROM account \
                     UNION ALL SELECT id || ' ' || due_at || state FROM subscription";
        self.texts(&format!("{state} {counts} ORDER BY 1")).await
    }
}
