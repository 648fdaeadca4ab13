//! The `app` predictor on real motion.
