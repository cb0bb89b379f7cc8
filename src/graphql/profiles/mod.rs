//! Render profiles.

mod elements;
mod mutation;
mod query;
mod structure;

pub use mutation::ProfileMutation;
pub use query::ProfileQuery;
use structure::Structure;

use crate::{failure::Refusal, profile::Printed};

/// A profile as a caller gives it: as text, or as a structure that is printed to text.
enum Given {
    Text(String),
    Printed(Printed),
}

impl Given {
    fn of(typoscript: Option<String>, structure: Option<Structure>) -> Result<Option<Self>, Refusal> {
        match (typoscript, structure) {
            (Some(_), Some(_)) => {
                Err(Refusal::new("INVALID", "structure", "give `typoscript` or `structure`, not both"))
            }
            (Some(text), None) => Ok(Some(Self::Text(text))),
            (None, structure) => structure.map(|structure| structure.print().map(Self::Printed)).transpose(),
        }
    }

    fn text(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::Printed(printed) => &printed.text,
        }
    }

    /// The part of the structure that a line of the text was printed from.
    fn path_of(&self, line: u32) -> Option<String> {
        let Self::Printed(printed) = self else { return None };
        Some(printed.origin_of(line).to_owned())
    }

    /// Points a refusal of the printed text at the structure, which is all that the caller knows.
    fn blame(&self, refusal: Refusal) -> Refusal {
        match self {
            Self::Printed(_) if refusal.field == "typoscript" => {
                let path =
                    refusal.position.and_then(|at| self.path_of(at.line)).unwrap_or_else(|| "typeNum".into());
                Refusal {
                    field: format!("structure.{path}").trim_end_matches('.').into(),
                    position: None,
                    ..refusal
                }
            }
            _ => refusal,
        }
    }
}
