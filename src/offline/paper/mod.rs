//! The paper's four listings, a file to each, in its names and order.
//!
//! The paper scales the capacity to 1; here it is a parameter. Its random draws come from the
//! seed by way of `transport`'s own draws, so that nearby inputs get the same ones.

pub(super) mod fpras;
pub(super) mod modified_greedy;
pub(super) mod simple;
pub(super) mod stable;
