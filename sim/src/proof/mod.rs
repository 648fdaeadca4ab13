//! Formal proofs, with Yosys and z3.
