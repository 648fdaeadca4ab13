//! The decoder cores.

use super::Core;
use crate::CircuitError;
use ricemill_golden::Spec;

impl Core {
    /// The core that reads what [`Core::encoder`] writes, where the codec has one.
    pub fn decoder(_spec: &Spec) -> Result<Option<Self>, CircuitError> {
        Ok(None)
    }
}
