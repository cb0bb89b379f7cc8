//! Compiles presets and repository scripts. The server also enforces `subform` and `validate`.

use serde_json::Value as Json;

use super::compiler::Compiler;
use crate::{
    forms::{
        definition::{
            model::{Field, Script, ScriptCall, Subform},
            repository::ItemBody,
            source::{ItemKind, Parameter, ParameterKind, ScriptDefinition, ScriptEvent, YamlString},
        },
        locale::Message,
    },
    text::{Diagnostic, Position, excerpt, yaml::Located},
};

const PRESETS: [&str; 4] = ["alert", "subform", "validate", "modify"];

type Source = Located<ScriptDefinition>;

impl Compiler<'_> {
    pub(super) fn scripts(
        &mut self,
        sources: &[Located<ScriptDefinition>],
        default_event: ScriptEvent,
        mut field: Option<&mut Field>,
    ) -> Vec<Script> {
        let mut scripts = Vec::new();
        for source in sources {
            match (&source.preset, &source.script) {
                (Some(name), None) if PRESETS.contains(&name.as_str()) => {
                    let event = source.event.unwrap_or(default_event);
                    scripts.extend(
                        self.built_in(name, source, field.as_deref_mut()).map(|call| Script { event, call }),
                    );
                }
                (Some(name), None) | (None, Some(name)) => {
                    scripts.extend(self.repository_script(name, source, default_event).unwrap_or_default());
                }
                _ => self.error(source.position, "give either `preset` or `script`"),
            }
        }
        scripts
    }

    fn built_in(&mut self, preset: &str, source: &Source, field: Option<&mut Field>) -> Option<ScriptCall> {
        let message = source.message.as_ref().map(|text| self.translator.text(text));
        let missing = match (preset, field) {
            ("alert", _) => match message {
                Some(message) => return Some(ScriptCall::Alert { message }),
                None => "`alert` needs a `message`",
            },
            ("modify" | "subform", _) if self.row.is_some() => {
                "in a repeating group, use `condition` instead of `subform`, and `input` instead of `modify`"
            }
            ("modify", field) => match &source.target {
                Some(target) if field.is_some() || source.value.value.is_some() => {
                    self.refer_to_field(target, target.position);
                    return Some(ScriptCall::Modify {
                        target: target.value.clone(),
                        value: source.value.value.clone(),
                    });
                }
                _ => "`modify` needs a `target`, and a `value` unless it is on a field",
            },
            ("subform", Some(field)) if !source.groups.is_empty() => {
                let groups = source.groups.iter().map(|id| id.value.clone()).collect();
                let position =
                    self.repository_use.as_ref().map_or(source.position, |(_, position)| *position);
                self.check_subform_values(field, &source.values, source.position);
                self.subforms.push((
                    Subform { field: field.name.clone(), values: source.values.clone(), groups },
                    position,
                ));
                return None;
            }
            ("subform", _) => "`subform` goes on a field, and needs `groups`",
            (_, field) => match field.zip(source.pattern.as_ref()) {
                Some((field, pattern)) => {
                    let message = message.unwrap_or_else(|| self.messages.get(Message::Invalid).into());
                    field.rules.patterns.extend(self.pattern(pattern, &message));
                    return Some(ScriptCall::Validate { pattern: pattern.value.clone(), message });
                }
                None => "`validate` goes on a field, and needs a `pattern`",
            },
        };
        self.error(source.position, missing);
        None
    }

    /// One for each event that it runs on.
    fn repository_script(
        &mut self,
        name: &YamlString,
        source: &Source,
        default: ScriptEvent,
    ) -> Option<Vec<Script>> {
        let has_events =
            |body: &ItemBody| matches!(body, ItemBody::Script { events, .. } if !events.is_empty());
        let repository = self.repository;
        if source.preset.is_some() && !repository.get(ItemKind::Script, name).is_some_and(has_events) {
            let own = repository.of_kind(ItemKind::Script).filter(|(_, body)| has_events(body));
            self.unknown("preset", name, PRESETS.into_iter().chain(own.map(|(name, _)| name)));
            return None;
        }
        let ItemBody::Script { parameters, events, code } = self.item(ItemKind::Script, name)? else {
            return None;
        };
        let names = || parameters.0.iter().map(|(key, _)| key.as_str());
        for key in source.params.keys().filter(|key| names().all(|known| known != *key)) {
            let message = format!("the script `{}` has no parameter `{}`", name.value, excerpt(key));
            self.report(Diagnostic::error(source.position, message).suggest(key, names()));
        }
        self.functions.insert(name.value.clone(), code.clone());
        let params = parameters.0.iter().map(|(key, declared)| {
            let given = source.params.get(key);
            let value = match declared {
                Some(declared) => self.argument(declared, given, source.position).unwrap_or_else(|rule| {
                    let error = Diagnostic::error(
                        source.position,
                        format!("the parameter `{key}` of `{}` {rule}", name.value),
                    );
                    self.report(Diagnostic { hint: declared.description.clone(), ..error });
                    Json::Null
                }),
                None => given.cloned().unwrap_or_default().into(),
            };
            (key.clone(), value)
        });
        let call = ScriptCall::Custom { name: name.value.clone(), params: params.collect() };
        let events = match source.event {
            Some(event) if !events.is_empty() && !events.contains(&event) => {
                let message =
                    format!("the script `{}` runs only on {}", name.value, serde_json::json!(events));
                self.error(source.position, message);
                return None;
            }
            None if !events.is_empty() => events.clone(),
            event => vec![event.unwrap_or(default)],
        };
        Some(events.into_iter().map(|event| Script { event, call: call.clone() }).collect())
    }

    /// An error completes the sentence "the parameter …".
    fn argument(
        &mut self,
        declared: &Parameter,
        given: Option<&String>,
        at: Position,
    ) -> Result<Json, String> {
        let text = given.or(declared.default.as_ref()).ok_or("is missing in `params`")?;
        match declared.kind {
            ParameterKind::Text => return Ok(self.translator.text(text).into()),
            ParameterKind::Number => {
                return text.parse().map(Json::Number).map_err(|_| "must be a number".into());
            }
            ParameterKind::Boolean => {
                return text.parse().map(Json::Bool).map_err(|_| "must be true or false".into());
            }
            ParameterKind::Choice if !declared.options.contains(text) => {
                return Err(format!("must be one of {}", declared.options.join(", ")));
            }
            ParameterKind::Group if !self.has_group(text) => return Err("must be the id of a group".into()),
            ParameterKind::Field if self.row.is_some() => {
                return Err("cannot name a field from inside a repeating group".into());
            }
            ParameterKind::Field => self.refer_to_field(text, at),
            ParameterKind::Choice | ParameterKind::Group => {}
        }
        Ok(text.as_str().into())
    }

    /// A repository group may mean one of its own groups, or one of a form that is not known yet.
    fn has_group(&self, id: &str) -> bool {
        self.is_standalone_group()
            || self.repository_use.is_some()
            || self.group_sources().iter().any(|group| group.id.as_ref().is_some_and(|own| own.value == id))
    }
}
