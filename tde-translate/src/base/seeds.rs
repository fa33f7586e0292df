//! The seeds of property tests.

/// The seeds of a property test. `TDE_TEST_SEEDS=100000` runs the properties for longer.
pub(crate) fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("TDE_TEST_SEEDS")
        .ok()
        .and_then(|count| count.parse().ok())
        .unwrap_or(usual)
}
