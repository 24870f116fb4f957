//! Keys as the commands need them: loaded with helpful errors, checked, and mined.

mod check;
mod describe;
mod find;
mod mine;
mod public;
mod stored;

pub use self::check::{Mismatch, check_intact, load_pair, round_trip};
pub use self::describe::{only, print_shared_key, unknown_suite, warn_if_public};
pub use self::find::{SECRET_KEY_TEXT, explain_missing};
pub use self::mine::mine;
pub use self::public::{load_each_public, load_public};
pub use self::stored::StoredKey;
