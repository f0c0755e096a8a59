//! Why a model has the answer that it has.
