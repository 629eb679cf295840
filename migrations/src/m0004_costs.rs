//! Cost units, budgets and their alerts, and what the search for unusual days remembers.

pub const SQL: &str = "
-- The owner is an account, or empty for the whole installation.
CREATE TABLE cost_unit (
    owner      {id} NOT NULL,
    name       {id} NOT NULL,
    definition TEXT NOT NULL,
    PRIMARY KEY (owner, name)
) {clustered};

CREATE TABLE budget (
    account    {id} NOT NULL,
    name       {id} NOT NULL,
    definition TEXT NOT NULL,
    checked_at BIGINT NOT NULL,
    due_at     BIGINT NOT NULL,
    PRIMARY KEY (account, name)
) {clustered};
CREATE INDEX budget_due ON budget (due_at, account, name);

-- The key forbids a second alert for one threshold and period. A day is counted from 1 January of the year 1.
CREATE TABLE budget_alert (
    account   {id} NOT NULL,
    name      {id} NOT NULL,
    first_day BIGINT NOT NULL,
    basis     {id} NOT NULL,
    percent   BIGINT NOT NULL,
    amount    BIGINT NOT NULL,
    at        BIGINT NOT NULL,
    PRIMARY KEY (account, name, first_day, basis, percent)
) {clustered};

CREATE TABLE anomaly_scan (
    zone          {id} NOT NULL PRIMARY KEY,
    scanned_until BIGINT NOT NULL
);

-- The hourly bills of the last few days, summed. It can be worked out again from the bills.
CREATE TABLE usage_day (
    zone    {id} NOT NULL,
    day     BIGINT NOT NULL,
    account {id} NOT NULL,
    amount  BIGINT NOT NULL,
    PRIMARY KEY (zone, day, account)
) {clustered};
";
