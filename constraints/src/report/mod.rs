//! Area and clock figures, from open synthesis tools.
