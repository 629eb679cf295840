//! Tokens, durable batches, and the counts behind the metrics.

pub const SQL: &str = "
-- A name is never used again, so that it tells who acted.
CREATE TABLE token (
    name       {id} NOT NULL PRIMARY KEY,
    digest     {id} NOT NULL,
    role       TEXT NOT NULL,
    account    {id},
    created_at BIGINT NOT NULL,
    created_by TEXT NOT NULL,
    revoked_at BIGINT
);
CREATE UNIQUE INDEX token_digest ON token (digest);

-- Items before next_place are done.
CREATE TABLE batch (
    id          {serial},
    account     {id},
    actor       TEXT NOT NULL,
    term        TEXT NOT NULL,
    align_day   TEXT,
    common_date TEXT,
    is_atomic   BIGINT NOT NULL,
    expected    TEXT,
    retry_of    BIGINT,
    retried_as  BIGINT,
    size        BIGINT NOT NULL,
    next_place  BIGINT NOT NULL,
    renewed     BIGINT NOT NULL,
    failed      BIGINT NOT NULL,
    totals      TEXT NOT NULL,
    created_at  BIGINT NOT NULL,
    finished_at BIGINT
);
CREATE INDEX batch_unfinished ON batch (id) WHERE finished_at IS NULL;
CREATE INDEX batch_account ON batch (account, id) WHERE account IS NOT NULL;

CREATE TABLE batch_item (
    batch        BIGINT NOT NULL,
    place        BIGINT NOT NULL,
    subscription TEXT NOT NULL,
    status       TEXT NOT NULL,
    amount       TEXT,
    currency     TEXT,
    order_id     TEXT,
    expires_at   TEXT,
    error        TEXT,
    PRIMARY KEY (batch, place)
) {clustered};
CREATE INDEX batch_item_failed ON batch_item (batch, place) WHERE status = 'failed';

-- How many events of each kind there are up to the id counted_through, so that a scrape counts only those after it.
CREATE TABLE event_tally (
    id              BIGINT PRIMARY KEY CHECK (id = 1),
    counted_through BIGINT NOT NULL,
    counts          TEXT NOT NULL
);
";
