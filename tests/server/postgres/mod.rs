//! Several servers on one PostgreSQL. `.ci/postgres` runs these, one at a time, because some
//! restart the cluster.

mod cluster;
mod copy;
mod expiry;
mod failover;
mod failures;
mod keys;
mod locations;
mod measures;
mod neighbours;
mod overload;
mod relay;
mod sharing;
mod storm;
mod upgrade;
