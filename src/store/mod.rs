//! Where knapsacks are kept. All SQL is here.
