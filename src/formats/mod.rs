//! Item files in and out.
