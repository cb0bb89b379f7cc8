//! What a page showed, which its post repeats. The visit may have moved on since, by a double
//! click or in another tab. A forged receipt admits no answer that the page would not take anyway.

use xxhash_rust::xxh3::xxh3_64;

use super::{
    answer::Answer,
    model::Field,
    sheet::{Progress, Sheet, first_value},
    visit::Visit,
};

pub const INPUT: &str = "_shown";

/// Words: one for the preloaded values, and `name.instance.` for each input, with the value that its
/// expression proposed.
pub struct Receipt(pub String);

fn digest(value: &impl serde::Serialize) -> String {
    format!("{:08x}", xxh3_64(serde_json::json!(value).to_string().as_bytes()) as u32)
}

fn mark(field: &Field) -> String {
    format!("{}.{}.", field.name, field.instance)
}

impl Receipt {
    pub fn of(visit: &Visit, progress: &Progress<'_>, sheet: &Sheet<'_>) -> Self {
        let word = |field: &Field| {
            let proposed = field.input.as_ref().map(|_| digest(&first_value(field, &progress.scope).0));
            format!(" {}{}", mark(field), proposed.unwrap_or_default())
        };
        Self(digest(&visit.preloaded) + &sheet.inputs().map(|slot| word(slot.field)).collect::<String>())
    }

    pub fn has_preloads_of(&self, visit: &Visit) -> bool {
        self.0.starts_with(&digest(&visit.preloaded))
    }

    pub fn asked_for(&self, field: &Field) -> bool {
        self.0.contains(&format!(" {}", mark(field)))
    }

    pub fn proposed(&self, field: &Field, answer: &Answer) -> bool {
        field.input.is_some() && self.0.contains(&format!(" {}{}", mark(field), digest(answer)))
    }
}
