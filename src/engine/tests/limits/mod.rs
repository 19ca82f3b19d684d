//! Named limits, against brute force and on cases whose outcome can be read off.

mod cases;
mod promises;
mod workload;
