//! What a program asks for in `#![stardust(…)]`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// `sync`: immutable data is `Send + Sync`.
    pub sync: bool,
    /// `effort = n`: multiplies the budgets of the checker and the solver. At least 1.
    pub effort: u32,
    /// `__audit_proofs`: what is proved is also checked at run time. It is for testing the checker.
    #[doc(hidden)]
    pub audit_proofs: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { sync: false, effort: 1, audit_proofs: false }
    }
}
