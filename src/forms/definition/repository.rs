//! The field types, groups, scripts and expressions that forms share, each checked by itself.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    model::FieldKind,
    source::{
        GroupDefinition, ItemDefinition, ItemKind, Parameters, ScriptEvent, YamlString, parse_definition,
    },
};
use crate::{
    forms::template::{
        FieldMarker, Snippet,
        markers::{self, Segment, parse_markers},
    },
    store::{Revision, StoreSnapshot, StoredText},
    text::{Diagnostic, yaml::Located},
};

pub struct RepositoryItem {
    pub name: String,
    pub text: String,
    /// `None` for a text that is not stored.
    pub revision: Option<Revision>,
    pub parsed: Result<ParsedItem, Diagnostic>,
}

pub struct ParsedItem {
    pub kind: ItemKind,
    pub description: Option<String>,
    pub folder: Option<String>,
    pub is_locked: bool,
    pub body: ItemBody,
}

pub enum ItemBody {
    FieldType { template: Vec<Segment>, base: FieldKind },
    Group(Box<Located<GroupDefinition>>),
    Script { parameters: Parameters, events: Vec<ScriptEvent>, code: String },
    Expression { parameters: Vec<String>, code: YamlString },
}

/// By name.
#[derive(Clone, Default)]
pub struct Repository(pub BTreeMap<String, Arc<RepositoryItem>>);

impl RepositoryItem {
    pub fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
            revision: None,
            parsed: parse_definition(text).and_then(check),
        }
    }

    /// Distinguishes an item's YAML from a form's, even if it has errors.
    pub fn is_item_text(text: &str) -> bool {
        text.lines().any(|line| line.starts_with("kind:"))
    }

    pub fn is_script(&self) -> bool {
        self.parsed.as_ref().is_ok_and(|parsed| parsed.kind == ItemKind::Script)
    }

    pub fn is_locked(&self) -> bool {
        self.parsed.as_ref().is_ok_and(|parsed| parsed.is_locked)
    }
}

impl StoredText for RepositoryItem {
    const KIND: &str = "item";
    const NOUN: &str = "repository item";

    fn compile(revision: &Revision, text: &str) -> Self {
        Self { revision: Some(revision.clone()), ..Self::new(&revision.name, text) }
    }

    fn text(&self) -> &str {
        &self.text
    }
}

impl Repository {
    pub fn of(snapshot: &StoreSnapshot<RepositoryItem>) -> Self {
        Self(snapshot.all().map(|item| (item.name.clone(), item.clone())).collect())
    }

    pub fn add(&mut self, item: RepositoryItem) {
        self.0.insert(item.name.clone(), item.into());
    }

    pub fn get(&self, kind: ItemKind, name: &str) -> Option<&ItemBody> {
        self.0.get(name)?.parsed.as_ref().ok().filter(|parsed| parsed.kind == kind).map(|parsed| &parsed.body)
    }

    pub fn of_kind(&self, kind: ItemKind) -> impl Iterator<Item = (&str, &ItemBody)> {
        let parsed =
            self.0.iter().filter_map(|(name, item)| Some((name.as_str(), item.parsed.as_ref().ok()?)));
        parsed.filter(move |(_, parsed)| parsed.kind == kind).map(|(name, parsed)| (name, &parsed.body))
    }
}

fn check(item: ItemDefinition) -> Result<ParsedItem, Diagnostic> {
    let kind = *item.kind;
    let has_types = item.parameters.0.iter().any(|(_, declared)| declared.is_some());
    if kind != ItemKind::Script && (has_types || !item.events.is_empty()) {
        return Err(Diagnostic::error(
            item.kind.position,
            "only a script has `events`, or parameters with types",
        ));
    }
    let body = match (kind, item.template, item.group, item.code, item.expression) {
        (ItemKind::FieldType, Some(template), None, None, None) => field_type(template, item.base)?,
        (ItemKind::Group, None, Some(group), None, None) => ItemBody::Group(group.into()),
        (ItemKind::Script, None, None, Some(code), None) => {
            ItemBody::Script { parameters: item.parameters, events: item.events, code: code.value }
        }
        (ItemKind::Expression, None, None, None, Some(code)) => {
            Snippet::new(&code.value, code.position).check_expression()?;
            ItemBody::Expression {
                parameters: item.parameters.0.into_iter().map(|(name, _)| name).collect(),
                code,
            }
        }
        _ => {
            let message = "a field type has a `template`, a group a `group`, a script its `code` and an expression \
                its `expression`, and none has another's";
            return Err(Diagnostic::error(item.kind.position, message));
        }
    };
    let folder = item.folder.map(folder).transpose()?;
    Ok(ParsedItem { kind, description: item.description, folder, is_locked: item.locked, body })
}

fn folder(written: YamlString) -> Result<String, Diagnostic> {
    let names: Vec<_> = written.split('/').map(str::trim).collect();
    if names.contains(&"") {
        return Err(Diagnostic::error(written.position, "write a folder as `Shop`, or as `Shop/Prices`"));
    }
    Ok(names.join("/"))
}

fn field_type(template: YamlString, base: Option<YamlString>) -> Result<ItemBody, Diagnostic> {
    let error = |message: String| Diagnostic::error(template.position, message);
    let segments = parse_markers(&Snippet::new(&template.value, template.position))?;
    let names = markers::names(&segments);

    if let Some(name) = names.iter().find(|name| FieldMarker::parse(name).is_none()) {
        return Err(error(format!("there is no marker ###{name}###"))
            .hint("your own markers start with `USR:`")
            .suggest(name, FieldMarker::BUILT_IN.map(|(name, _)| name)));
    }
    let mut built_in = FieldMarker::BUILT_IN.into_iter();
    if let Some((name, _)) = built_in.find(|(name, marker)| marker.is_required() && !names.contains(name)) {
        return Err(error(format!("a field type needs the marker ###{name}###")));
    }
    let base = base.map(|base| {
        FieldKind::named(&base).ok_or_else(|| {
            Diagnostic::error(base.position, "`base` must be a built-in field type")
                .suggest(&base, FieldKind::ALL.map(|(name, _)| name))
        })
    });
    Ok(ItemBody::FieldType { base: base.transpose()?.unwrap_or_default(), template: segments })
}
