//! The named knapsacks, each with one writer.
