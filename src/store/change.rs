//! Create, update, delete, copy, rename and restore, for every kind of stored text.

use std::sync::Arc;

use super::{
    journal::{Edit, Revision},
    name::check_name,
    snapshot::StoreSnapshot,
};
use crate::{
    error::{UserError, UserErrorCode, UserResult},
    text::excerpt,
};

/// A kind of text that the store keeps: a profile, a form or a repository item.
pub trait StoredText: Sized {
    /// The value of the column `kind`.
    const KIND: &str;
    /// What messages call it.
    const NOUN: &str;

    fn compile(revision: &Revision, text: &str) -> Self;

    fn text(&self) -> &str;

    /// The default for a name while nothing is stored under it.
    fn built_in(_name: &str) -> Option<Arc<Self>> {
        None
    }

    fn text_of_copy(&self, _others: &StoreSnapshot<Self>) -> String {
        self.text().to_owned()
    }

    fn text_after_rename(&self) -> String {
        self.text().to_owned()
    }

    /// The stored text with this name, or else the built-in one.
    fn find(snapshot: &StoreSnapshot<Self>, name: &str) -> Option<Arc<Self>> {
        snapshot.get(name).cloned().or_else(|| Self::built_in(name))
    }

    fn not_found(name: &str) -> UserError {
        UserError::not_found("name", format!("there is no {} named `{}`", Self::NOUN, excerpt(name)))
    }
}

#[derive(Clone, Debug)]
pub enum Change {
    Create(String),
    /// Without a text, the name only has to exist.
    Update(Option<String>),
    Delete,
    Copy {
        to: String,
    },
    Rename {
        to: String,
    },
    /// Without a number, the last text that the name had.
    Restore {
        revision: Option<i64>,
    },
}

impl Change {
    /// The name under which the result is stored.
    pub(super) fn target<'a>(&'a self, name: &'a str) -> &'a str {
        match self {
            Self::Copy { to } | Self::Rename { to } => to,
            _ => name,
        }
    }

    /// What to append to the journal. `restored` is the number and the text that a `Restore` asks for.
    pub(super) fn edits<T: StoredText>(
        &self,
        name: &str,
        snapshot: &StoreSnapshot<T>,
        restored: Option<&(i64, String)>,
    ) -> UserResult<Vec<Edit>> {
        let current = || T::find(snapshot, name).ok_or_else(|| T::not_found(name));
        let stored = || {
            current()?;
            let message = format!("`{name}` is built in, and cannot be deleted or renamed");
            snapshot.get(name).ok_or_else(|| UserError::new(UserErrorCode::BuiltIn, "name", message))
        };
        Ok(match self {
            Self::Create(text) => {
                snapshot.check_free(name, "name")?;
                vec![Edit::save(name, text, "create")]
            }
            Self::Update(text) => match (current()?, text) {
                (current, Some(text)) if current.text() != text => vec![Edit::save(name, text, "update")],
                _ => Vec::new(),
            },
            Self::Delete => {
                stored()?;
                vec![Edit::delete(name, "delete")]
            }
            Self::Copy { to } => {
                snapshot.check_free(to, "to")?;
                vec![Edit::save(to, &current()?.text_of_copy(snapshot), format!("copy of {name}"))]
            }
            Self::Rename { to } => {
                snapshot.check_free(to, "to")?;
                vec![
                    Edit::save(to, &stored()?.text_after_rename(), format!("renamed from {name}")),
                    Edit::delete(name, format!("renamed to {to}")),
                ]
            }
            Self::Restore { .. } => {
                check_name(name, "name")?;
                let (number, text) = restored.ok_or_else(|| no_such_revision(name))?;
                vec![Edit::save(name, text, format!("restore of {number}"))]
            }
        })
    }
}

pub fn no_such_revision(name: &str) -> UserError {
    UserError::not_found("revision", format!("`{}` has no such revision with a text", excerpt(name)))
}
