//! Webhook endpoints and mail. Both follow the event table with a cursor, so billing writes nothing for them.

pub const SQL: &str = "
-- Who is sending to an endpoint or to the mail server.
CREATE TABLE lease (
    name    {id} NOT NULL PRIMARY KEY,
    holder  TEXT NOT NULL,
    ends_at BIGINT NOT NULL
);

CREATE TABLE webhook (
    id                 {id} NOT NULL PRIMARY KEY,
    url                TEXT NOT NULL,
    types              TEXT NOT NULL,
    paused             BIGINT NOT NULL,
    secret             TEXT NOT NULL,
    old_secret         TEXT,
    old_secret_ends_at BIGINT,
    created_at         BIGINT NOT NULL,
    actor              TEXT NOT NULL,
    after_event        BIGINT NOT NULL,
    next_retry_at      BIGINT,
    failures           BIGINT NOT NULL,
    down_since         BIGINT,
    resting_until      BIGINT,
    last_error         TEXT
);

CREATE TABLE webhook_delivery (
    webhook         {id} NOT NULL,
    event           BIGINT NOT NULL,
    status          TEXT NOT NULL,
    attempts        BIGINT NOT NULL,
    attempted_at    BIGINT,
    next_attempt_at BIGINT,
    response_status BIGINT,
    error           TEXT,
    PRIMARY KEY (webhook, event)
) {clustered};
CREATE INDEX webhook_delivery_status ON webhook_delivery (webhook, status, event, next_attempt_at, attempted_at);

-- Has its row from the time that mail is first switched on.
CREATE TABLE mail_cursor (
    id            BIGINT PRIMARY KEY CHECK (id = 1),
    started_after BIGINT NOT NULL,
    after_event   BIGINT NOT NULL,
    down_since    BIGINT,
    resting_until BIGINT,
    last_error    TEXT
);

-- A digest is owed while next_attempt_at is set. Only a mail that was accepted moves mailed_event.
CREATE TABLE mail_account (
    id              {id} NOT NULL PRIMARY KEY,
    handled_event   BIGINT NOT NULL,
    mailed_event    BIGINT NOT NULL,
    attempts        BIGINT NOT NULL,
    next_attempt_at BIGINT
);
CREATE INDEX mail_account_owed ON mail_account (next_attempt_at, id) WHERE next_attempt_at IS NOT NULL;

CREATE TABLE mail_log (
    id      {serial},
    account {id} NOT NULL,
    address TEXT NOT NULL,
    subject TEXT NOT NULL,
    status  TEXT NOT NULL,
    error   TEXT,
    at      BIGINT NOT NULL
);
CREATE INDEX mail_log_account ON mail_log (account, id);
";
