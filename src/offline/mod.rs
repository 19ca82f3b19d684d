//! The paper's static algorithms, baselines, instances and measurements.
