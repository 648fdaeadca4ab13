//! Outside tools, judging a bundle.
