//! Reading, checking and changing profiles.

use std::sync::Arc;

use super::{
    Gateway,
    registry::{StoredProfile, built_in, find_profile, unknown},
    request::ProfileSelector,
};
use crate::{
    db::Table,
    error::{Result, UserError, UserResult},
    store::{Edit, StoreSnapshot, check_name},
    text::{Diagnostics, excerpt},
};

/// A text that is to be saved.
#[derive(Clone, Debug)]
pub struct Draft {
    pub text: String,
    /// Printed from a structure, and so without what the text before it had beyond that.
    pub must_be_lossless: bool,
}

#[derive(Clone, Debug)]
pub enum ProfileChange {
    Create {
        text: String,
    },
    /// Without a draft, nothing changes.
    Update {
        draft: Option<Draft>,
    },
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

impl StoredProfile {
    /// All mistakes and warnings, with the columns held against the table if it is known.
    pub fn diagnostics(&self, pages: Option<&Table>) -> Diagnostics {
        match &self.compiled {
            Ok(compiled) => {
                let mut all = compiled.warnings.clone();
                all.extend(pages.into_iter().flat_map(|pages| compiled.check_columns(pages)));
                all
            }
            Err(errors) => errors.clone(),
        }
    }

    /// Whether it may be stored beside `others`.
    pub(super) fn check<'a>(
        &self,
        pages: Option<&Table>,
        mut others: impl Iterator<Item = &'a StoredProfile>,
    ) -> UserResult<()> {
        let errors = UserError::from_diagnostics("typoscript", &self.diagnostics(pages));
        if !errors.is_empty() {
            return Err(errors);
        }
        let claim = |stored_profile: &StoredProfile| {
            stored_profile.base().and_then(|profile| Some((profile.type_num?, profile.scope)))
        };
        match claim(self).zip(others.find(|other| claim(other) == claim(self))) {
            Some(((type_num, _), other)) => {
                let message = format!(
                    "the profile `{}` already has the typeNum {type_num} for the same pages: change `typeNum` or `scopePID`",
                    other.name
                );
                Err(UserError::new("TYPE_TAKEN", "typoscript", message).into())
            }
            None => Ok(()),
        }
    }

    /// The text for another name. Where the old name picked the object, a line now does.
    fn text_under_another_name(&self) -> String {
        let others = self.compiled.iter().flat_map(|compiled| compiled.other_objects());
        others.fold(self.text.clone(), |text, other| format!("{text}\n[GLOBAL]\n{other} =\n"))
    }

    /// The same for a copy, which cannot answer to its original's `typeNum` too.
    fn text_of_copy(&self, snapshot: &StoreSnapshot<StoredProfile>) -> String {
        let text = self.text_under_another_name();
        let Some((object, type_num)) = self.compiled.iter().find_map(|c| c.object().zip(c.base.type_num))
        else {
            return text;
        };
        let taken: Vec<_> =
            snapshot.all().chain(built_in()).filter_map(|other| other.base()?.type_num).collect();
        let free = (type_num..).find(|number| !taken.contains(number)).unwrap_or(type_num);
        let reset = if text.contains('[') { "[GLOBAL]\n" } else { "" };
        format!("{}\n\n{reset}{object}.typeNum = {free}\n", text.trim_end())
    }
}

impl Gateway {
    /// Stored and built-in, with all that other instances have saved.
    pub async fn profiles(&self) -> Result<Vec<Arc<StoredProfile>>> {
        self.store.refresh().await?;
        Ok(self.registry().await?.all().cloned().collect())
    }

    pub async fn profile(&self, name: &str) -> Result<Option<Arc<StoredProfile>>> {
        Ok(find_profile(&*self.store.refresh().await?, name).cloned())
    }

    pub async fn existing_profile(&self, name: &str) -> Result<Arc<StoredProfile>> {
        self.profile(name).await?.ok_or_else(|| unknown(&ProfileSelector::Name(name.to_owned())))
    }

    /// Returns the profile that is then in force under the name that was written.
    pub async fn change_profile(
        &self,
        name: &str,
        change: &ProfileChange,
        expected_revision: Option<i64>,
    ) -> Result<UserResult<Option<Arc<StoredProfile>>>> {
        let restored = match change {
            ProfileChange::Restore { revision } => match self.store.text_of(name, *revision).await? {
                Ok(found) => found,
                Err(error) => return Ok(Err(error.into())),
            },
            _ => Default::default(),
        };
        // A profile can be deleted while the TYPO3 database is away.
        let schema = match change {
            ProfileChange::Delete => None,
            _ => Some(self.repository.current_schema().await?),
        };
        let decide = |snapshot: &StoreSnapshot<StoredProfile>| {
            let edits = edits(snapshot, name, change, &restored)?;
            snapshot.check_revision(name, expected_revision)?;
            for edit in &edits {
                if let Some(text) = &edit.text {
                    let others =
                        snapshot.all().filter(|other| edits.iter().all(|edit| edit.name != other.name));
                    let pages = schema.as_ref().map(|schema| &schema.pages);
                    StoredProfile::new(&edit.name, text).check(pages, others.map(|other| &**other))?;
                }
            }
            Ok(edits)
        };
        let written = match change {
            ProfileChange::Copy { to } | ProfileChange::Rename { to } => to,
            _ => name,
        };
        Ok(self.store.change(decide).await?.map(|snapshot| find_profile(&snapshot, written).cloned()))
    }
}

fn edits(
    snapshot: &StoreSnapshot<StoredProfile>,
    name: &str,
    change: &ProfileChange,
    restored: &(i64, String),
) -> UserResult<Vec<Edit>> {
    let missing =
        || UserError::new("NOT_FOUND", "name", format!("there is no profile named `{}`", excerpt(name)));
    let current = || find_profile(snapshot, name).ok_or_else(missing);
    let stored = || {
        let is_built_in =
            || UserError::new("BUILT_IN", "name", format!("`{name}` is built in, and always stays"));
        current().and_then(|_| snapshot.get(name).ok_or_else(is_built_in))
    };
    Ok(match change {
        ProfileChange::Create { text } => {
            snapshot.check_free(name, "name")?;
            vec![Edit::save(name, text, "create")]
        }
        ProfileChange::Update { draft } => {
            let current = current()?;
            let Some(draft) = draft.as_ref().filter(|draft| draft.text != current.text) else {
                return Ok(Vec::new());
            };
            let lost =
                current.compiled.as_ref().map_or(vec!["mistakes"], |compiled| compiled.unstructured_parts());
            if draft.must_be_lossless && !lost.is_empty() {
                let message = format!(
                    "the text has {} that a structure cannot hold: pass `discardUnstructured` to lose them",
                    lost.join(" and ")
                );
                return Err(UserError::new("WOULD_LOSE", "structure", message).into());
            }
            vec![Edit::save(name, &draft.text, "update")]
        }
        ProfileChange::Delete => vec![Edit::delete(&stored()?.name, "delete")],
        ProfileChange::Copy { to } => {
            snapshot.check_free(to, "to")?;
            vec![Edit::save(to, &current()?.text_of_copy(snapshot), format!("copy of {name}"))]
        }
        ProfileChange::Rename { to } => {
            snapshot.check_free(to, "to")?;
            let text = stored()?.text_under_another_name();
            vec![
                Edit::save(to, &text, format!("renamed from {name}")),
                Edit::delete(name, format!("renamed to {to}")),
            ]
        }
        ProfileChange::Restore { .. } => {
            check_name(name, "name")?;
            vec![Edit::save(name, &restored.1, format!("restore of {}", restored.0))]
        }
    })
}
