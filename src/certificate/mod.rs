//! Proofs of answers.
