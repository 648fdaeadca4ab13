//! Calls into a compiled model. The other side of each call is in templates/shim.cpp.

use ricemill_golden::timing::MAX_PORT_BYTES;
use ricemill_hdl::tool::{ToolError, Workshop};
use std::ffi::{CString, c_char, c_void};
use std::path::Path;

/// The shim's `Side`.
#[derive(Default)]
#[repr(C)]
pub(super) struct Side {
    pub data: [u8; MAX_PORT_BYTES],
    pub keep: u32,
    /// Last, valid, ready, flag and user.
    pub flags: [u8; 5],
}

type New = unsafe extern "C" fn(u32, *const c_char) -> *mut c_void;
type Clock = unsafe extern "C" fn(*mut c_void, *const Side, *mut Side);
type Free = unsafe extern "C" fn(*mut c_void);

pub(super) struct LoadedModel {
    model: *mut c_void,
    clock: Clock,
    free: Free,
}

impl LoadedModel {
    /// `library` must have been linked with the shim.
    pub fn new(library: &[u8], seed: u32, vcd: Option<&Path>) -> Result<Self, ToolError> {
        let vcd = CString::new(vcd.map_or(&[][..], |path| path.as_os_str().as_encoded_bytes()))
            .map_err(std::io::Error::other)?;
        // A copy of its own keeps this model's Verilator state apart from any other's.
        let folder = Workshop::new([])?;
        folder.write("model.so", library)?;
        let unusable = |error: libloading::Error| {
            ToolError::failed("loading the Verilated model", &error.to_string())
        };
        // SAFETY: the library is the shim and Verilator's output, whose initialisers are sound,
        // and the three types are those of the shim's functions. It is never unloaded, so the
        // function pointers stay good, and so do the thread-local destructors that it registers.
        unsafe {
            let library = Box::leak(Box::new(
                libloading::Library::new(folder.path().join("model.so")).map_err(unusable)?,
            ));
            let new: New = *library.get(b"model_new").map_err(unusable)?;
            let clock: Clock = *library.get(b"model_clock").map_err(unusable)?;
            let free: Free = *library.get(b"model_free").map_err(unusable)?;
            Ok(Self { model: new(seed, vcd.as_ptr()), clock, free })
        }
    }

    pub fn clock(&mut self, inputs: &Side) -> Side {
        let mut outputs = Side::default();
        // SAFETY: `model` came from `model_new` and is not yet freed; both sides outlive the call.
        unsafe { (self.clock)(self.model, inputs, &mut outputs) };
        outputs
    }
}

impl Drop for LoadedModel {
    fn drop(&mut self) {
        // SAFETY: `model` came from `model_new`, and this is its only release.
        unsafe { (self.free)(self.model) };
    }
}
