//! The functions `_page` and `_lookup`. Code does no I/O: a value that has not been read is `none`, and is
//! noted as missing. The caller reads the missing values, and runs the code again.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use minijinja::{Value, value::Rest};
use parking_lot::Mutex;

use super::environment::{display, rounded};

/// For one request.
pub const MAX_DATABASE_VALUES: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ValueKey {
    Page { uid: u32, column: String },
    Lookup { name: String, arguments: Vec<Value> },
}

#[derive(Debug, Default)]
pub struct DatabaseValues {
    pub known: BTreeMap<ValueKey, Value>,
    missing: Mutex<BTreeSet<ValueKey>>,
}

impl DatabaseValues {
    pub fn new(known: BTreeMap<ValueKey, Value>) -> Arc<Self> {
        Arc::new(Self { known, missing: Mutex::default() })
    }

    /// At most one more than the limit.
    pub fn take_missing(&self) -> BTreeSet<ValueKey> {
        std::mem::take(&mut self.missing.lock())
    }

    pub fn functions(self: &Arc<Self>) -> [(&'static str, Value); 2] {
        let (pages, lookups) = (self.clone(), self.clone());
        let page = move |uid: Value, column: &str| match display(&uid).parse() {
            Ok(uid) => pages.get(ValueKey::Page { uid, column: column.to_lowercase() }),
            Err(_) => ().into(),
        };
        let lookup = move |name: &str, arguments: Rest<Value>| {
            lookups.get(ValueKey::Lookup {
                name: name.into(),
                arguments: arguments.0.into_iter().map(rounded).collect(),
            })
        };
        [("_page", Value::from_function(page)), ("_lookup", Value::from_function(lookup))]
    }

    fn get(&self, key: ValueKey) -> Value {
        self.known.get(&key).cloned().unwrap_or_else(|| {
            let mut missing = self.missing.lock();
            if missing.len() <= MAX_DATABASE_VALUES {
                missing.insert(key);
            }
            ().into()
        })
    }
}
