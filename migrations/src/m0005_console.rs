//! Who is signed in to the console.

pub const SQL: &str = "
-- A session, or a link that opens one. Only a digest of its secret is kept. It expires by the wall clock.
CREATE TABLE sign_in (
    digest     {id} NOT NULL PRIMARY KEY,
    kind       TEXT NOT NULL,
    token      {id} NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX sign_in_expiry ON sign_in (expires_at);
";
