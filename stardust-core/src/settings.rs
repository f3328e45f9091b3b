//! What a program asks for in `#![stardust(…)]`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// `sync`: immutable data is `Send + Sync`.
    pub sync: bool,
    /// `effort = n`: multiplies the budgets of the checker and the solver. At least 1.
    pub effort: u32,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { sync: false, effort: 1 }
    }
}
