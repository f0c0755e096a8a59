//! The simplex method in exact fractions, pivot by pivot.
