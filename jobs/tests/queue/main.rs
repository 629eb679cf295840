//! These run on SQLite, or on PostgreSQL when `RENEWD_TEST_POSTGRES` holds a server's URL without a database.

mod chores;
mod database;
mod drain;
mod serve;
