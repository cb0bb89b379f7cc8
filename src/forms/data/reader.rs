//! Reads the option lists of a form, and the values that its code asks for.

use std::{collections::BTreeSet, sync::Arc};

use indexmap::IndexMap;
use minijinja::Value;

use super::{
    lookups::Lookups,
    pages::{PageContext, Typo3Pages},
};
use crate::{
    db,
    error::{Error, Limit, Result},
    forms::{
        definition::{Form, OptionLists, OptionSource},
        template::{DatabaseValues, MAX_DATABASE_VALUES, ValueKey, display},
        values::clean,
    },
    typo3::Origin,
};

const MAX_OPTIONS: usize = 2000;
/// How often one value may be needed to ask for the next.
const MAX_ROUNDS: usize = 16;

pub struct DataReader {
    pub pages: Typo3Pages,
    pub lookups: Lookups,
}

impl DataReader {
    /// The pages in the form's language.
    pub fn page_context<'a>(&self, form: &Form, origin: &'a Origin) -> PageContext<'a> {
        PageContext { origin, language: self.pages.id_of(form.language(), origin) }
    }

    pub async fn option_lists(&self, form: &Form, context: PageContext<'_>) -> Result<OptionLists> {
        let mut lists = OptionLists::new();
        for source in &form.option_sources {
            let list = match source {
                OptionSource::Pages { uid, column } => self.pages.menu(context, *uid, column).await?,
                OptionSource::Lookup(name) => {
                    let option = |row: Vec<db::Value>| {
                        Some((row.first()?.text().into(), row.get(1).or(row.first())?.text().into()))
                    };
                    self.lookups
                        .rows(name, Vec::new(), MAX_OPTIONS + 1)
                        .await?
                        .into_iter()
                        .filter_map(option)
                        .collect()
                }
            };
            if list.len() > MAX_OPTIONS {
                return Err(exceeded(Limit::Options, "a list from a database has more options", MAX_OPTIONS));
            }
            let mut distinct: IndexMap<_, _> =
                list.into_iter().map(|(value, label)| (clean(&value), label)).collect();
            distinct.shift_remove("");
            lists.insert(source.clone(), distinct.into_iter().collect());
        }
        Ok(lists)
    }

    /// Repeats `work` until it asks for no value that is missing. `values` has been read before.
    pub async fn resolve<T>(
        &self,
        context: PageContext<'_>,
        mut values: Arc<DatabaseValues>,
        work: impl Fn(&Arc<DatabaseValues>) -> T,
    ) -> Result<T> {
        for _ in 0..MAX_ROUNDS {
            let result = work(&values);
            let missing = values.take_missing();
            if missing.is_empty() {
                return Ok(result);
            }
            if values.known.len() + missing.len() > MAX_DATABASE_VALUES {
                return Err(exceeded(
                    Limit::DatabaseValues,
                    "the form reads more values",
                    MAX_DATABASE_VALUES,
                ));
            }
            let read = self.read(context, missing).await?;
            values = DatabaseValues::new(values.known.clone().into_iter().chain(read).collect());
        }
        Err(exceeded(
            Limit::DatabaseValues,
            "the form reads more values that depend on each other",
            MAX_ROUNDS,
        ))
    }

    async fn read(
        &self,
        context: PageContext<'_>,
        keys: BTreeSet<ValueKey>,
    ) -> Result<Vec<(ValueKey, Value)>> {
        let mut found = Vec::new();
        let mut of_pages = Vec::new();
        for key in &keys {
            match key {
                ValueKey::Page { uid, column } => of_pages.push((*uid, column.as_str())),
                ValueKey::Lookup { name, arguments } => {
                    let rows = self.lookups.rows(name, arguments.iter().map(to_cell).collect(), 1).await?;
                    found
                        .push((key.clone(), to_value(rows.into_iter().flatten().next().unwrap_or_default())));
                }
            }
        }
        if !of_pages.is_empty() {
            let values = self.pages.values(context, &of_pages).await?.into_iter().map(to_value);
            found.extend(
                of_pages
                    .iter()
                    .map(|(uid, column)| ValueKey::Page { uid: *uid, column: (*column).into() })
                    .zip(values),
            );
        }
        Ok(found)
    }
}

fn exceeded(limit: Limit, what: &str, max: usize) -> Error {
    Error::busy(limit, what, max).for_operator()
}

fn to_cell(value: &Value) -> db::Value {
    match value.as_i64().filter(|_| value.as_str().is_none()) {
        _ if value.is_none() || value.is_undefined() => db::Value::Null,
        Some(number) => number.into(),
        None => display(value).into(),
    }
}

fn to_value(cell: db::Value) -> Value {
    match cell {
        db::Value::Null => ().into(),
        db::Value::Int(number) => number.into(),
        text => clean(&text.text()).into(),
    }
}
