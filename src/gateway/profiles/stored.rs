//! A named profile: its text, and the result of compiling it.

use std::sync::{Arc, LazyLock};

use crate::{
    db::Table,
    error::{Error, ErrorCode, Result, UserError, UserErrorCode, UserResult},
    profile::{BUILT_IN, CompiledProfile, Profile},
    store::{Revision, StoreSnapshot, StoredText},
    text::Diagnostics,
};

#[derive(Debug)]
pub struct StoredProfile {
    pub name: String,
    pub text: String,
    /// `None` for a text that is not stored.
    pub revision: Option<Revision>,
    /// A stored text was checked when it was saved, but perhaps by another version.
    pub compiled: std::result::Result<CompiledProfile, Diagnostics>,
}

pub fn built_in_profiles() -> &'static [Arc<StoredProfile>] {
    static ALL: LazyLock<[Arc<StoredProfile>; BUILT_IN.len()]> =
        LazyLock::new(|| BUILT_IN.map(|(name, text)| Arc::new(StoredProfile::new(name, text))));
    &*ALL
}

impl StoredProfile {
    pub fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.to_owned(),
            text: text.to_owned(),
            revision: None,
            compiled: CompiledProfile::new(name, text),
        }
    }

    /// The profile when no condition is true.
    pub fn base(&self) -> Option<&Profile> {
        self.compiled.as_ref().ok().map(|compiled| &*compiled.base)
    }

    pub fn try_compiled(&self) -> Result<&CompiledProfile> {
        self.compiled.as_ref().map_err(|errors| self.broken_error(errors.first_error()))
    }

    pub fn broken_error(&self, error: Option<&crate::text::Diagnostic>) -> Error {
        let message = format!("the profile `{}` has an error", self.name);
        let cause = error.map_or(message.clone(), |error| format!("{message} at {error}"));
        Error::new(ErrorCode::ProfileBroken, message).caused_by(cause)
    }

    /// All errors and warnings, with the columns checked against the table if it is known.
    pub fn diagnostics(&self, pages: Option<&Table>) -> Diagnostics {
        match &self.compiled {
            Ok(compiled) => {
                let mut all = compiled.warnings.clone();
                if let Some(pages) = pages {
                    all.extend(compiled.check_columns(pages));
                }
                all
            }
            Err(errors) => errors.clone(),
        }
    }

    /// Whether it may be stored together with `others`.
    pub fn check<'a>(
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
                Err(UserError::new(UserErrorCode::TypeTaken, "typoscript", message).into())
            }
            None => Ok(()),
        }
    }
}

impl StoredText for StoredProfile {
    const KIND: &str = "profile";
    const NOUN: &str = "profile";

    fn compile(revision: &Revision, text: &str) -> Self {
        Self {
            revision: Some(Revision { text: None, ..revision.clone() }),
            ..Self::new(&revision.name, text)
        }
    }

    fn text(&self) -> &str {
        &self.text
    }

    fn built_in(name: &str) -> Option<Arc<Self>> {
        built_in_profiles().iter().find(|profile| profile.name == name).cloned()
    }

    /// A copy cannot have the same `typeNum` as its original.
    fn text_of_copy(&self, snapshot: &StoreSnapshot<StoredProfile>) -> String {
        let text = self.text_after_rename();
        let Some((object, type_num)) =
            self.compiled.as_ref().ok().and_then(|it| it.object().zip(it.base.type_num))
        else {
            return text;
        };
        let taken: Vec<_> =
            snapshot.all().chain(built_in_profiles()).filter_map(|other| other.base()?.type_num).collect();
        let free = (type_num..).find(|number| !taken.contains(number)).unwrap_or(type_num);
        let reset = if text.contains('[') { "[GLOBAL]\n" } else { "" };
        format!("{}\n\n{reset}{object}.typeNum = {free}\n", text.trim_end())
    }

    /// If the text has several objects, the old name selected one. Appended lines unset the others.
    fn text_after_rename(&self) -> String {
        let mut text = self.text.clone();
        if let Ok(compiled) = &self.compiled {
            for other in compiled.other_objects() {
                text += &format!("\n[GLOBAL]\n{other} =\n");
            }
        }
        text
    }
}
