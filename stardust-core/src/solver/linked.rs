//! Z3 as a library.
//!
//! Only `Z3_eval_smtlib2_string` is used. The `z3` crate asks for a newer Z3 than some distributions ship, but this
//! one function is the same in all of them, and it lets the library and the executable share one encoder.

use super::Failure;
use std::ffi::{CStr, CString};
use std::sync::{Mutex, PoisonError};

/// Builds of Z3 from 4.16 on can crash when rustc loads them beside its own C++ libraries.
pub fn is_safe_inside_compiler() -> bool {
    let mut numbers = z3::full_version()
        .trim_start_matches("Z3")
        .split(|c: char| !c.is_ascii_digit())
        .filter_map(|n| n.parse::<u32>().ok());
    numbers.next().zip(numbers.next()).is_some_and(|version| version < (4, 16))
}

/// Contexts are slow to make and to free, so one that is finished with waits here for the next macro call.
static IDLE: Mutex<Vec<Context>> = Mutex::new(Vec::new());

pub struct Context {
    raw: z3_sys::Z3_context,
    /// How many scripts it has run, for any program.
    pub age: usize,
}

// SAFETY: Z3 lets any thread use a context while no other does. `eval` takes `&mut self`, and `Context::take` makes
// the only handle through which the context is ever used.
unsafe impl Send for Context {}

impl Context {
    pub fn take() -> Option<Context> {
        let idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner).pop();
        // The crate hands out one context for each thread. A thread that does nothing else gives us sole use of one.
        idle.or_else(|| std::thread::Builder::new().spawn(Context::adopt).ok()?.join().ok())
    }

    fn adopt() -> Context {
        // Never dropping this reference keeps the crate from freeing the context when its thread ends.
        Context { raw: std::mem::ManuallyDrop::new(z3::Context::thread_local()).get_z3_context(), age: 0 }
    }

    /// Offers a context that has no open scope for reuse.
    pub fn release(self) {
        IDLE.lock().unwrap_or_else(PoisonError::into_inner).push(self);
    }

    pub fn eval(&mut self, script: &str) -> Result<String, Failure> {
        let script = CString::new(script).map_err(|error| Failure::Broken(error.to_string()))?;
        // SAFETY: the context lives until `drop` and only we use it; `script` is a C string that outlives the call.
        let reply = unsafe { z3_sys::Z3_eval_smtlib2_string(self.raw, script.as_ptr()) };
        if reply.is_null() {
            return Err(Failure::Broken("it gave no reply".to_owned()));
        }
        // SAFETY: Z3 returns a C string that stays valid until the context's next call, and it is copied at once.
        Ok(unsafe { CStr::from_ptr(reply) }.to_string_lossy().into_owned())
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: this is the only handle that is ever used or dropped; see `adopt`.
        unsafe { z3_sys::Z3_del_context(self.raw) };
    }
}
