//! Several servers on one PostgreSQL. `.ci/postgres` runs these, one at a time, because some
//! restart the cluster.

mod cluster;
mod copy;
mod expiry;
mod failures;
mod relay;
mod sharing;
