//! Co-simulates decoder cores.
