//! Who sent a request: an administrator, a member of the site, or anyone.

mod caller;
mod tokens;
mod visitor_keys;

pub use caller::{Authenticator, Caller, PublicIdentity};
pub use tokens::{Role, Tokens};
pub use visitor_keys::{Member, VisitorKeys};
