//! Compiles fields and their instances.

use super::{
    compiler::{Compiler, DeclaredField, MAX_NAME_BYTES},
    options::option_source,
};
use crate::{
    forms::{
        definition::{
            model::{CustomType, Field, FieldKind},
            repository::ItemBody,
            source::{ElementDefinition, ElementKind, ItemKind, Preload, ScriptEvent, YamlString},
        },
        template::{
            FieldMarker,
            markers::{self, Segment},
        },
    },
    text::{Diagnostic, Position, excerpt, yaml::Located},
};

/// Keywords and built-in names of expressions.
const RESERVED: [&str; 18] = [
    "and", "or", "not", "in", "is", "if", "else", "true", "false", "none", "True", "False", "None", "loop",
    "self", "super", "caller", "range",
];

pub fn is_reserved(name: &str) -> bool {
    RESERVED.contains(&name)
}

impl Compiler<'_> {
    pub(super) fn field(&mut self, name: &YamlString, source: &Located<ElementDefinition>) -> Vec<Field> {
        let base = ElementDefinition { condition: None, instances: None, ..source.value.clone() };
        let mut instances = Vec::new();
        for written in source.instances.iter().flatten() {
            self.check_element_keys(ElementKind::Field, written);
            if written.field.is_some() || written.instances.is_some() || written.shortcut.is_some() {
                self.error(written.position, "an instance has no `field`, `instances` or `shortcut`");
            }
            if self.count_node(written.position).is_some() {
                let field = self.instance(name, &written.value.clone().or(&base), written.position);
                instances.push(Field { instance: instances.len(), ..field });
            }
        }
        if instances.is_empty() {
            instances.push(self.instance(name, &base, source.position));
        }
        self.declare(name, &mut instances, None);
        instances
    }

    /// On an output page a field is only shown, and so is not declared again.
    pub(super) fn declare(
        &mut self,
        name: &YamlString,
        instances: &mut [Field],
        rows: Option<(usize, String)>,
    ) {
        let Some(full_name) = instances.first().map(|field| field.name.clone()) else { return };
        let source = (self.repository_use.as_ref().map(|(item, _)| item.clone()), name.position);
        match self.fields.get(&full_name) {
            Some(known) if self.is_output_page => {
                for field in instances.iter_mut() {
                    field.label = field.label.take().or(known.label.clone());
                }
            }
            Some(known) if known.source != source => self.report(
                Diagnostic::error(name.position, format!("there already is a field `{}`", name.value)).hint(
                    "use `instances` for another appearance, or a `shortcut` to its group to show it again",
                ),
            ),
            Some(_) => {}
            None if self.is_output_page && instances.iter().all(|field| field.input.is_none()) => {
                self.refer_to_field(name, name.position);
            }
            None => {
                self.check_field_name(name);
                let label = instances.iter().find_map(|field| field.label.clone());
                let kinds =
                    instances.iter().filter(|field| !field.counts_rows).map(|field| field.kind).collect();
                let is_choice = |field: &Field| !field.options.is_empty() && field.is_editable();
                let values =
                    instances.iter().flat_map(|field| &field.options).map(|(value, _)| value.clone());
                let options = if instances.iter().all(is_choice) { values.collect() } else { Vec::new() };
                let is_text = instances.iter().all(Field::is_text);
                let is_list = instances.iter().all(Field::is_list);
                self.fields.insert(
                    full_name,
                    DeclaredField { kinds, is_text, is_list, label, options, source, rows },
                );
            }
        }
    }

    fn check_field_name(&mut self, name: &YamlString) {
        let is_valid = name.len() <= MAX_NAME_BYTES
            && name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_valid {
            let rule = "a-z, A-Z, 0-9 and `_`, and starts with a letter";
            self.error(name.position, format!("a field's name has up to {MAX_NAME_BYTES} of {rule}"));
        } else if is_reserved(name) {
            self.error(
                name.position,
                format!("`{}` is a word of expressions, so no field can have this name", name.value),
            );
        }
    }

    fn instance(&mut self, name: &YamlString, source: &ElementDefinition, at: Position) -> Field {
        let (kind, custom) = self.field_type(source);
        let options = self.options(kind, source, at);
        let is_prose =
            options.is_empty() && matches!(kind, FieldKind::Text | FieldKind::Textarea | FieldKind::Static);
        let mut field = Field {
            name: self.full_name(name, source),
            row_label: self.row.as_ref().map(|row| row.label.clone()),
            counts_rows: false,
            is_multiple: source.multiple == Some(true),
            is_left_out_of_summaries: source.summary == Some(false),
            condition: source.condition.as_ref().map(|condition| self.expression(condition)),
            label: source.label.as_ref().map(|label| self.template(label)),
            help: source.help.as_ref().map(|help| self.template(help)),
            placeholder: source.placeholder.as_ref().map(|text| self.translator.text(text)),
            autocomplete: source.autocomplete.clone(),
            has_option_source: source.options_from.is_some(),
            option_source: source.options_from.as_ref().and_then(option_source),
            default: source
                .default
                .as_ref()
                .map(|it| if is_prose { self.translator.text(it) } else { it.clone() }),
            options,
            input: source.input.as_ref().map(|input| self.expression(input)),
            preload: source.preload.as_ref().map(|preload| self.preload(preload)),
            rules: self.rules(kind, source),
            scripts: Vec::new(),
            instance: 0,
            kind,
            custom,
        };
        field.scripts = self.scripts(
            source.scripts.as_deref().unwrap_or_default(),
            ScriptEvent::Change,
            Some(&mut field),
        );
        self.check_type_keys(&field, source, at);
        field
    }

    /// In a row of an output page, a name may also mean a field outside the row.
    fn full_name(&self, name: &str, source: &ElementDefinition) -> String {
        let is_own =
            |full: &String| !self.is_output_page || source.input.is_some() || self.fields.contains_key(full);
        self.row_prefix()
            .map(|prefix| format!("{prefix}{name}"))
            .filter(is_own)
            .unwrap_or_else(|| name.into())
    }

    /// Reports keys that do not match the field's type.
    fn check_type_keys(&mut self, field: &Field, source: &ElementDefinition, at: Position) {
        use FieldKind::*;
        let kind = field.kind;
        let has_options = field.has_options();
        let invalid_keys = [
            (
                "`options`",
                has_options && !matches!(kind, Select | Radio | Checkbox | Static | Hidden | Country),
            ),
            ("`multiple`", field.is_multiple && !matches!(kind, Select | Country | File | Static)),
            ("`optionsFrom`", field.has_option_source && matches!(kind, Static | Hidden)),
            ("`step`", source.step.is_some() && !matches!(kind, Number | Static)),
            (
                "`accept` or `maxKib`",
                (source.accept.is_some() || source.max_kib.is_some()) && !matches!(kind, File | Static),
            ),
            (
                "initial value",
                kind == File && (field.input.is_some() || field.preload.is_some() || field.default.is_some()),
            ),
        ];
        for (keys, _) in invalid_keys.into_iter().filter(|(_, is_invalid)| *is_invalid) {
            self.error(at, format!("a field of the type {} has no {keys}", kind.name()));
        }
        if matches!(kind, Select | Radio) && !has_options {
            self.error(at, format!("a field of the type {} needs `options`", kind.name()));
        }
        if has_options
            && !field.has_option_source
            && field
                .default
                .as_ref()
                .is_some_and(|first| field.options.iter().all(|(value, _)| value != first))
        {
            self.error(at, "`default` is not among the `options`");
        }
        if field.rules.extensions.iter().any(|ending| ending.contains('/')) {
            self.error(at, "`accept` takes extensions such as .pdf, not media types");
        }
        if [&source.default, &source.placeholder, &source.message]
            .into_iter()
            .flatten()
            .any(|it| it.contains("{{"))
        {
            self.warn_of_template(at);
        }
        if field.options.iter().any(|(value, _)| value.is_empty()) {
            self.error(at, "an option needs a value that is not empty");
        }
        if field.label.is_none() && !matches!(kind, Hidden | Static) && !self.is_output_page {
            self.report(Diagnostic::warning(at, "a field without a `label` shows its name instead"));
        }
    }

    fn field_type(&mut self, source: &ElementDefinition) -> (FieldKind, Option<CustomType>) {
        let Some(name) = &source.kind else { return Default::default() };
        if let Some(kind) =
            FieldKind::named(name).filter(|_| self.repository.get(ItemKind::FieldType, name).is_none())
        {
            return (kind, None);
        }
        // A static field causes no follow-up errors.
        let Some(ItemBody::FieldType { template, base }) = self.item(ItemKind::FieldType, name) else {
            return (FieldKind::Static, None);
        };
        let mut settings = source.settings.clone().unwrap_or_default();
        let mut repeat = source.repeat.clone().unwrap_or_default();
        let all = settings.iter_mut().chain(repeat.values_mut().flatten().flatten());
        for (_, text) in all.filter(|(key, _)| *key != "value") {
            *text = self.translator.text(text);
        }
        self.has_own_styles = true;
        let known: Vec<_> = markers::names(template)
            .into_iter()
            .filter_map(|name| FieldMarker::parse(name)?.setting())
            .collect();
        let in_rows = repeat
            .values()
            .flatten()
            .flat_map(|row| row.keys())
            .filter(|key| !["value", "label"].contains(&key.as_str()));
        for key in settings.keys().chain(in_rows).filter(|key| !known.contains(&key.as_str())) {
            let message = format!("the field type `{}` has no marker ###USR:{}###", name.value, excerpt(key));
            self.report(Diagnostic::error(name.position, message).suggest(key, known.iter().copied()));
        }
        for key in repeat.keys().filter(|key| {
            !template.iter().any(|segment| matches!(segment, Segment::Subpart(part, _) if part == *key))
        }) {
            self.error(
                name.position,
                format!("the field type `{}` has no subpart `{}`", name.value, excerpt(key)),
            );
        }
        (
            *base,
            Some(CustomType {
                template: template.clone(),
                has_text_box: has_text_box(template),
                settings,
                repeat,
            }),
        )
    }

    fn preload(&mut self, preload: &Located<Preload>) -> Preload {
        match (&preload.query, preload.page, &preload.column) {
            (Some(query), ..) if query.starts_with('_') => {
                self.error(preload.position, "parameters that start with `_` are reserved");
            }
            (None, None, _) | (_, Some(_), None) => {
                self.error(
                    preload.position,
                    "`preload` needs a `query`, or a `column` with `query` or `page`",
                );
            }
            (.., Some(column)) => self.check_column(column),
            _ => {}
        }
        preload.value.clone()
    }
}

/// Whether the control with the field's name is a free-text `<input>`.
fn has_text_box(template: &[Segment]) -> bool {
    let source = |segment: &Segment| match segment {
        Segment::Text(code) => code.source.to_lowercase().replace(['"', '\''], ""),
        Segment::Marker(name) if FieldMarker::parse(name) == Some(FieldMarker::Name) => "\0".into(),
        _ => String::new(),
    };
    let html: String = template.iter().map(source).collect();
    let tags = html.split('<').filter_map(|rest| rest.strip_prefix("input")?.split('>').next());
    tags.filter(|tag| tag.contains('\0')).any(|tag| {
        let kind = tag.split_whitespace().find_map(|attribute| attribute.strip_prefix("type="));
        matches!(kind, None | Some("text" | "tel" | "search"))
    })
}
