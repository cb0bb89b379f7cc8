//! Reading, checking and changing profiles.

use std::sync::Arc;

use super::{
    Gateway, Named, Target,
    registry::{built_in, named, unknown},
};
use crate::{
    db::Table,
    failure::{Refusal, Result, Verdict},
    store::{Contents, Edit, check_name},
    text::{Diagnostics, excerpt},
};

/// A text that is to be saved.
#[derive(Clone, Debug)]
pub struct Draft {
    pub text: String,
    /// Printed from a structure, and so without what the text before it had beyond that.
    pub may_not_lose_anything: bool,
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

impl Named {
    /// All mistakes and warnings, with the columns held against the table if it is known.
    pub fn diagnostics(&self, pages: Option<&Table>) -> Diagnostics {
        match &self.compiled {
            Ok(compiled) => {
                let mut all = compiled.warnings.clone();
                all.extend(pages.into_iter().flat_map(|pages| compiled.check_columns(pages)));
                all
            }
            Err(mistakes) => mistakes.clone(),
        }
    }

    /// Whether it may be stored beside `others`.
    pub(super) fn check<'a>(
        &self,
        pages: Option<&Table>,
        mut others: impl Iterator<Item = &'a Named>,
    ) -> Verdict<()> {
        let mistakes = Refusal::of_text("typoscript", &self.diagnostics(pages));
        if !mistakes.is_empty() {
            return Err(mistakes);
        }
        let claim = |named: &Named| named.base().and_then(|profile| Some((profile.type_num?, profile.scope)));
        match claim(self).zip(others.find(|other| claim(other) == claim(self))) {
            Some(((type_num, _), rival)) => {
                let message = format!(
                    "the profile `{}` already has the typeNum {type_num} for the same pages: change `typeNum` or `scopePID`",
                    rival.name
                );
                Err(Refusal::new("TYPE_TAKEN", "typoscript", message).into())
            }
            None => Ok(()),
        }
    }

    /// The text for another name. Where the old name picked the object, a line now does.
    fn text_under_another_name(&self) -> String {
        let rivals = self.compiled.iter().flat_map(|compiled| compiled.other_objects());
        rivals.fold(self.text.clone(), |text, rival| format!("{text}\n[GLOBAL]\n{rival} =\n"))
    }

    /// The same for a copy, which cannot answer to its original's `typeNum` too.
    fn text_of_copy(&self, contents: &Contents<Named>) -> String {
        let text = self.text_under_another_name();
        let Some((object, type_num)) = self.compiled.iter().find_map(|c| c.object().zip(c.base.type_num))
        else {
            return text;
        };
        let taken: Vec<_> =
            contents.all().chain(built_in()).filter_map(|other| other.base()?.type_num).collect();
        let free = (type_num..).find(|number| !taken.contains(number)).unwrap_or(type_num);
        let reset = if text.contains('[') { "[GLOBAL]\n" } else { "" };
        format!("{}\n\n{reset}{object}.typeNum = {free}\n", text.trim_end())
    }
}

impl Gateway {
    /// Stored and built-in, with all that other instances have saved.
    pub async fn profiles(&self) -> Result<Vec<Arc<Named>>> {
        self.shelf.refresh().await?;
        Ok(self.registry().await?.all().cloned().collect())
    }

    pub async fn profile(&self, name: &str) -> Result<Option<Arc<Named>>> {
        Ok(named(&*self.shelf.refresh().await?, name).cloned())
    }

    pub async fn existing_profile(&self, name: &str) -> Result<Arc<Named>> {
        self.profile(name).await?.ok_or_else(|| unknown(&Target::Name(name.to_owned())))
    }

    /// Returns the profile that is then in force under the name that was written.
    pub async fn change_profile(
        &self,
        name: &str,
        change: &ProfileChange,
        expected_revision: Option<i64>,
    ) -> Result<Verdict<Option<Arc<Named>>>> {
        let restored = match change {
            ProfileChange::Restore { revision } => match self.shelf.text_of(name, *revision).await? {
                Ok(found) => found,
                Err(refusal) => return Ok(Err(refusal.into())),
            },
            _ => Default::default(),
        };
        // A profile can be deleted while the TYPO3 database is away.
        let layout = match change {
            ProfileChange::Delete => None,
            _ => Some(self.reader.current_layout().await?),
        };
        let decide = |contents: &Contents<Named>| {
            let edits = edits(contents, name, change, &restored)?;
            contents.check_revision(name, expected_revision)?;
            for edit in &edits {
                if let Some(text) = &edit.text {
                    let others =
                        contents.all().filter(|other| edits.iter().all(|edit| edit.name != other.name));
                    let pages = layout.as_ref().map(|layout| &layout.pages);
                    Named::new(&edit.name, text).check(pages, others.map(|other| &**other))?;
                }
            }
            Ok(edits)
        };
        let written = match change {
            ProfileChange::Copy { to } | ProfileChange::Rename { to } => to,
            _ => name,
        };
        Ok(self.shelf.change(decide).await?.map(|contents| named(&contents, written).cloned()))
    }
}

fn edits(
    contents: &Contents<Named>,
    name: &str,
    change: &ProfileChange,
    restored: &(i64, String),
) -> Verdict<Vec<Edit>> {
    let missing =
        || Refusal::new("NOT_FOUND", "name", format!("there is no profile named `{}`", excerpt(name)));
    let current = || named(contents, name).ok_or_else(missing);
    let stored = || {
        let is_built_in =
            || Refusal::new("BUILT_IN", "name", format!("`{name}` is built in, and always stays"));
        current().and_then(|_| contents.get(name).ok_or_else(is_built_in))
    };
    Ok(match change {
        ProfileChange::Create { text } => {
            contents.check_free(name, "name")?;
            vec![Edit::save(name, text, "create")]
        }
        ProfileChange::Update { draft } => {
            let current = current()?;
            let Some(draft) = draft.as_ref().filter(|draft| draft.text != current.text) else {
                return Ok(Vec::new());
            };
            let lost =
                current.compiled.as_ref().map_or(vec!["mistakes"], |compiled| compiled.beyond_structure());
            if draft.may_not_lose_anything && !lost.is_empty() {
                let message = format!(
                    "the text has {} that a structure cannot hold: pass `discardUnstructured` to lose them",
                    lost.join(" and ")
                );
                return Err(Refusal::new("WOULD_LOSE", "structure", message).into());
            }
            vec![Edit::save(name, &draft.text, "update")]
        }
        ProfileChange::Delete => vec![Edit::delete(&stored()?.name, "delete")],
        ProfileChange::Copy { to } => {
            contents.check_free(to, "to")?;
            vec![Edit::save(to, &current()?.text_of_copy(contents), format!("copy of {name}"))]
        }
        ProfileChange::Rename { to } => {
            contents.check_free(to, "to")?;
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
