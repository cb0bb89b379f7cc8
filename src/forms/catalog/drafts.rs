//! Unpublished definitions. A draft may have errors, and may be of a form that does not exist yet.

use std::sync::Arc;

use super::{
    service::{Catalog, Changed},
    stored::StoredForm,
};
use crate::{
    clock,
    db::{Sql, Value},
    error::{Result, UserError, UserErrorCode, UserResult},
    forms::{definition::check_size, values::hash},
    store::{Change, Store, check_name},
    text::yaml::{self, Node},
};

const SELECT: &str = "SELECT form, version, base_revision, updated_at, definition FROM t3gate_drafts";

pub struct Draft {
    pub name: String,
    /// A hash of the text. A counter would start again after each publication.
    pub version: String,
    /// The revision that it was made from, or 0.
    pub base_revision: i64,
    pub updated_at: i64,
    pub text: String,
}

impl Draft {
    pub fn title(&self) -> Option<String> {
        Some(yaml::parse::<Node>(&self.text).ok()?.get("title")?.text()?.to_owned())
    }
}

pub struct Drafts {
    store: Store,
    catalog: Arc<Catalog>,
}

impl Drafts {
    pub fn new(store: Store, catalog: Arc<Catalog>) -> Self {
        Self { store, catalog }
    }

    pub async fn all(&self) -> Result<Vec<Draft>> {
        self.read(&Sql::new(format!("{SELECT} ORDER BY form"))).await
    }

    pub async fn find(&self, name: &str) -> Result<Option<Draft>> {
        if check_name(name, "name").is_err() {
            return Ok(None);
        }
        Ok(self.read(&Sql::new(format!("{SELECT} WHERE form = ?")).bind(name)).await?.pop())
    }

    /// `expected_version` is `None` where there is no draft yet.
    pub async fn save(
        &self,
        name: &str,
        text: String,
        base_revision: i64,
        expected_version: Option<&str>,
    ) -> Result<UserResult<Draft>> {
        if let Err(error) = check_name(name, "name") {
            return Ok(Err(error.into()));
        }
        if let Err(error) = check_size(&text) {
            return Ok(Err(UserError::invalid("definition", error.message).into()));
        }
        if base_revision < 0 {
            return Ok(Err(UserError::invalid("baseRevision", "it must be 0 or more").into()));
        }
        let draft =
            Draft { name: name.into(), version: hash(&text), base_revision, updated_at: clock::now(), text };
        let cells = [
            ("version", draft.version.as_str().into()),
            ("base_revision", base_revision.into()),
            ("updated_at", draft.updated_at.into()),
            ("definition", draft.text.as_str().into()),
        ];
        let sql = match expected_version {
            None => Sql::insert("t3gate_drafts", cells.into_iter().chain([("form", name.into())])),
            Some(version) => at_version(Sql::update("t3gate_drafts", cells), name, version),
        };
        Ok(self.write(&sql).await?.map(|()| draft))
    }

    pub async fn discard(&self, name: &str, expected_version: &str) -> Result<UserResult<()>> {
        if let Err(error) = check_name(name, "name") {
            return Ok(Err(error.into()));
        }
        self.write(&at_version(Sql::new("DELETE FROM t3gate_drafts"), name, expected_version)).await
    }

    /// It is refused if the form has left the draft's base revision.
    pub async fn publish(&self, name: &str, expected_version: &str) -> Changed<StoredForm> {
        let Some(draft) = self.find(name).await?.filter(|draft| draft.version == expected_version) else {
            return Ok(Err(stale()));
        };
        let change = match self.catalog.forms().find(name).await? {
            Some(_) => Change::Update(Some(draft.text)),
            None => Change::Create(draft.text),
        };
        let published = self.catalog.change_form(name, &change, Some(draft.base_revision)).await?;
        if published.is_ok() {
            // A draft that has been saved again meanwhile stays.
            let _ = self.discard(name, expected_version).await?;
        }
        Ok(published)
    }

    async fn write(&self, sql: &Sql) -> Result<UserResult<()>> {
        match self.store.connect().await?.execute(sql).await {
            Ok(written) if written.rows == 1 => Ok(Ok(())),
            Err(error) if !error.is_conflict() => Err(error.into()),
            _ => Ok(Err(stale())),
        }
    }

    async fn read(&self, sql: &Sql) -> Result<Vec<Draft>> {
        let draft = |[name, version, base_revision, updated_at, text]: [Value; 5]| Draft {
            name: name.text().into_owned(),
            version: version.text().into_owned(),
            base_revision: base_revision.int(),
            updated_at: updated_at.int(),
            text: text.text().into_owned(),
        };
        Ok(self.store.connect().await?.tuples(sql).await?.into_iter().map(draft).collect())
    }
}

fn at_version(mut sql: Sql, name: &str, version: &str) -> Sql {
    // MySQL cannot compare its ASCII column with other text.
    let version = if version.is_ascii() { version } else { "" };
    sql.push(" WHERE form = ").value(name).push(" AND version = ").value(version);
    sql
}

fn stale() -> Vec<UserError> {
    let message = "the draft has been saved, published or discarded in the meantime";
    UserError::new(UserErrorCode::Stale, "expectedVersion", message).into()
}
