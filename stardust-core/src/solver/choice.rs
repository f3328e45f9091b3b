//! Which Z3 to use.

use std::ffi::OsString;
use std::path::PathBuf;

/// The kind of program that the checker is running in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host {
    /// rustc, or an editor's macro server.
    Compiler,
    Process,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Choice {
    /// The executable that `STARDUST_Z3` names.
    Named(PathBuf),
    #[cfg(feature = "linked-z3")]
    Linked,
    /// `z3` on the `PATH`.
    OnPath,
}

impl Choice {
    pub fn from_env(host: Host) -> Choice {
        Choice::new(std::env::var_os("STARDUST_Z3"), host)
    }

    fn new(named: Option<OsString>, host: Host) -> Choice {
        match named.filter(|path| !path.is_empty()) {
            Some(path) => Choice::Named(path.into()),
            None => Choice::default_for(host),
        }
    }

    #[cfg(feature = "linked-z3")]
    fn default_for(host: Host) -> Choice {
        if host == Host::Process || super::linked::is_safe_inside_compiler() { Choice::Linked } else { Choice::OnPath }
    }

    #[cfg(not(feature = "linked-z3"))]
    fn default_for(_: Host) -> Choice {
        Choice::OnPath
    }
}
