//! Experiments with cut strategies.
