//! A profile as input.

use super::structure::Structure;
use crate::{error::UserError, profile::Printed};

/// Text, or a structure that is printed to text.
pub enum ProfileInput {
    Text(String),
    Printed(Printed),
}

impl ProfileInput {
    pub fn of(typoscript: Option<String>, structure: Option<Structure>) -> Result<Option<Self>, UserError> {
        match (typoscript, structure) {
            (Some(_), Some(_)) => {
                Err(UserError::invalid("structure", "give `typoscript` or `structure`, not both"))
            }
            (Some(text), None) => Ok(Some(Self::Text(text))),
            (None, structure) => structure.map(|structure| structure.print().map(Self::Printed)).transpose(),
        }
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::Printed(printed) => &printed.text,
        }
    }

    /// The part of the structure that a line of the text was printed from.
    pub fn path_of(&self, line: u32) -> Option<String> {
        let Self::Printed(printed) = self else { return None };
        Some(printed.origin_of(line).to_owned())
    }

    /// Maps an error in the printed text to the structure, since the caller only knows that.
    pub fn locate_error(&self, error: UserError) -> UserError {
        match self {
            Self::Printed(_) if error.field == "typoscript" => {
                let path =
                    error.position.and_then(|at| self.path_of(at.line)).unwrap_or_else(|| "typeNum".into());
                UserError {
                    field: format!("structure.{path}").trim_end_matches('.').into(),
                    position: None,
                    ..error
                }
            }
            _ => error,
        }
    }
}
