//! Who sent a request: an administrator, a member of the site, or anyone.

mod admin_tokens;
mod caller;
mod visitor_keys;

pub use admin_tokens::AdminTokens;
pub use caller::{Authenticator, Caller, PublicIdentity};
pub use visitor_keys::{Member, VisitorKeys};
