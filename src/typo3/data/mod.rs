//! Rows in memory, and what describes them.
mod audience;
mod budget;
mod digest;
mod encoding;
mod fetch_set;
mod lookup;
mod projection;
mod record;
mod row;
mod schema;
mod settings;
mod snapshot;

pub use audience::Audience;
pub use budget::{BudgetExceeded, BudgetMeter, ReadBudget, SMALL_ROWS};
pub use digest::Digester;
pub use encoding::{repair_text, stored_text};
pub use fetch_set::FetchSet;
pub use lookup::Lookup;
pub use projection::{Languages, Projection};
pub use record::{Record, RecordQuery};
pub use row::{MAX_TREE_DEPTH, RULE_COLUMNS, Row, Uid, doktype, group};
pub use schema::{Schema, is_public_column};
pub use settings::Settings;
pub use snapshot::RowSnapshot;
