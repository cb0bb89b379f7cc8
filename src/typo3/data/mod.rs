//! Rows in memory, and what describes them.
mod budget;
mod encoding;
mod lookup;
mod projection;
mod row;
mod schema;
mod settings;
mod snapshot;

pub use budget::{BudgetExceeded, BudgetMeter, ReadBudget};
pub use encoding::{repair_text, stored_text};
pub use lookup::Lookup;
pub use projection::{Languages, Projection};
pub use row::{MAX_TREE_DEPTH, RULE_COLUMNS, Row, Uid, doktype};
pub use schema::{Schema, is_public_column};
pub use settings::Settings;
pub use snapshot::{FetchSet, RowSnapshot};
