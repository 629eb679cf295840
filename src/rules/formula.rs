//! Arithmetic that a catalog states, such as `(0.1 + indexed) * daily_gb`, evaluated in exact decimals.
