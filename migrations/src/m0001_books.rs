//! Catalogs, accounts, subscriptions and everything that billing writes.
//!
//! History is indexed by account first, so that a batch of accounts writes to few pages whatever its ids look like.

pub const SQL: &str = "
CREATE TABLE installation (
    id               BIGINT PRIMARY KEY CHECK (id = 1),
    sandbox_clock    BIGINT,
    attended_since   BIGINT,
    catalog_revision BIGINT NOT NULL
);

CREATE TABLE catalog_version (
    product      {id} NOT NULL,
    number       BIGINT NOT NULL,
    effective_at BIGINT NOT NULL,
    loaded_at    BIGINT NOT NULL,
    actor        TEXT NOT NULL,
    text         TEXT NOT NULL,
    PRIMARY KEY (product, number)
);

CREATE TABLE account (
    id          {id} NOT NULL PRIMARY KEY,
    currency    TEXT NOT NULL,
    parent      {id},
    imported_as TEXT,
    balance     BIGINT NOT NULL,
    due_at      BIGINT NOT NULL,
    state       TEXT NOT NULL
);
CREATE INDEX account_due ON account (due_at, id);
CREATE INDEX account_parent ON account (parent) WHERE parent IS NOT NULL;

-- The columns from product to due_rank repeat parts of the state, for finding and listing.
CREATE TABLE subscription (
    id              {id} NOT NULL PRIMARY KEY,
    account         {id} NOT NULL,
    imported_as     TEXT,
    product         {id} NOT NULL,
    plan            {id} NOT NULL,
    mode            TEXT NOT NULL,
    status          TEXT NOT NULL,
    renewal         TEXT,
    project         {id},
    missing         BIGINT,
    approval_due_at BIGINT,
    expires_at      BIGINT,
    due_at          BIGINT NOT NULL,
    due_rank        BIGINT NOT NULL,
    state           TEXT NOT NULL
);
CREATE INDEX subscription_due ON subscription (account, due_at, due_rank, id);
CREATE INDEX subscription_expiry ON subscription (expires_at, account, id) WHERE expires_at IS NOT NULL;
CREATE INDEX subscription_status ON subscription (status, id);
CREATE INDEX subscription_renewal ON subscription (renewal, id) WHERE renewal IS NOT NULL;
CREATE INDEX subscription_failing ON subscription (id) WHERE missing IS NOT NULL;
CREATE INDEX subscription_approval ON subscription (approval_due_at, id) WHERE approval_due_at IS NOT NULL;

CREATE TABLE orders (
    id              {serial},
    account         {id} NOT NULL,
    subscription    {id} NOT NULL,
    number          BIGINT NOT NULL,
    kind            TEXT NOT NULL,
    plan            TEXT NOT NULL,
    catalog_version BIGINT NOT NULL,
    cash            BIGINT NOT NULL,
    voucher         BIGINT NOT NULL,
    lines           TEXT NOT NULL,
    working         TEXT NOT NULL,
    term            TEXT,
    starts_at       BIGINT NOT NULL,
    ends_at         BIGINT NOT NULL,
    reason          TEXT,
    at              BIGINT NOT NULL,
    actor           TEXT NOT NULL
);
CREATE UNIQUE INDEX orders_number ON orders (account, subscription, number);
CREATE INDEX orders_at ON orders (at);

-- The key forbids paying a period twice.
CREATE TABLE period (
    account       {id} NOT NULL,
    subscription  {id} NOT NULL,
    starts_at     BIGINT NOT NULL,
    ends_at       BIGINT NOT NULL,
    order_number  BIGINT,
    is_first      BIGINT NOT NULL,
    imported_paid BIGINT,
    PRIMARY KEY (account, subscription, starts_at)
) {clustered};

-- The key forbids paying an hour twice. The hour comes first, so that settling only appends.
CREATE TABLE bill (
    starts_at    BIGINT NOT NULL,
    account      {id} NOT NULL,
    subscription {id} NOT NULL,
    amount       BIGINT NOT NULL,
    voucher      BIGINT NOT NULL,
    exact        TEXT NOT NULL,
    lines        TEXT,
    lines_as_at  BIGINT,
    PRIMARY KEY (starts_at, account, subscription)
) {clustered};

CREATE TABLE posting (
    id        {serial},
    account   {id} NOT NULL,
    kind      TEXT NOT NULL,
    debit     TEXT NOT NULL,
    credit    TEXT NOT NULL,
    amount    BIGINT NOT NULL CHECK (amount > 0),
    voucher   BIGINT,
    reference {id},
    reason    TEXT,
    at        BIGINT NOT NULL,
    actor     TEXT NOT NULL
);
CREATE INDEX posting_account ON posting (account, at);
CREATE UNIQUE INDEX posting_topup ON posting (reference) WHERE kind = 'topup';

CREATE TABLE event (
    id           {serial},
    account      {id} NOT NULL,
    subscription {id},
    kind         TEXT NOT NULL,
    at           BIGINT NOT NULL,
    utc_offset   BIGINT NOT NULL,
    data         TEXT NOT NULL,
    actor        TEXT NOT NULL
);
CREATE INDEX event_subject ON event (account, subscription);
CREATE INDEX event_at ON event (at);

CREATE TABLE voucher (
    account    {id} NOT NULL,
    number     BIGINT NOT NULL,
    amount     BIGINT NOT NULL,
    granted_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL,
    product    TEXT,
    PRIMARY KEY (account, number)
) {clustered};

CREATE TABLE usage_record (
    subscription {id} NOT NULL,
    id           {id} NOT NULL,
    meter        TEXT NOT NULL,
    kind         TEXT NOT NULL,
    quantity     TEXT NOT NULL,
    at           BIGINT NOT NULL,
    number       BIGINT NOT NULL,
    actor        TEXT NOT NULL,
    PRIMARY KEY (subscription, id)
) {clustered};
CREATE INDEX usage_record_at ON usage_record (subscription, meter, at, number);

CREATE TABLE idempotency_key (
    key         {id} NOT NULL PRIMARY KEY,
    fingerprint TEXT NOT NULL,
    at          BIGINT NOT NULL,
    answer      TEXT NOT NULL
);

CREATE TABLE set_aside (
    account {id} NOT NULL PRIMARY KEY,
    reason  TEXT NOT NULL,
    at      BIGINT NOT NULL
);
";
