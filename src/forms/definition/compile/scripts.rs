//! Compiles presets and repository scripts. The server also enforces `subform` and `validate`.

use super::compiler::Compiler;
use crate::{
    forms::{
        definition::{
            model::{Field, Script, ScriptCall, Subform},
            repository::ItemBody,
            source::{ItemKind, Preset, ScriptDefinition, ScriptEvent, YamlString},
        },
        locale::Message,
    },
    text::{Diagnostic, excerpt, yaml::Located},
};

impl Compiler<'_> {
    pub(super) fn scripts(
        &mut self,
        sources: &[Located<ScriptDefinition>],
        default_event: ScriptEvent,
        mut field: Option<&mut Field>,
    ) -> Vec<Script> {
        let script = |source: &Located<ScriptDefinition>| {
            Some(Script {
                event: source.event.unwrap_or(default_event),
                call: self.call(source, field.as_deref_mut())?,
            })
        };
        sources.iter().filter_map(script).collect()
    }

    fn call(&mut self, source: &Located<ScriptDefinition>, field: Option<&mut Field>) -> Option<ScriptCall> {
        let missing = match (source.preset, &source.script, field) {
            (None, Some(name), _) => return self.repository_script(name, source),
            (Some(Preset::Alert), None, _) => match source.message.clone() {
                Some(message) => return Some(ScriptCall::Alert { message }),
                None => "`alert` needs a `message`",
            },
            (Some(Preset::Modify), None, field) => match &source.target {
                Some(target) if field.is_some() || source.value.value.is_some() => {
                    self.refer_to_field(target, target.position);
                    return Some(ScriptCall::Modify {
                        target: target.value.clone(),
                        value: source.value.value.clone(),
                    });
                }
                _ => "`modify` needs a `target`, and a `value` unless it is on a field",
            },
            (Some(Preset::Subform), None, Some(field)) if !source.groups.is_empty() => {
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
            (Some(Preset::Subform), None, _) => "`subform` goes on a field, and needs `groups`",
            (Some(Preset::Validate), None, field) => match field.zip(source.pattern.as_ref()) {
                Some((field, pattern)) => {
                    let message =
                        source.message.clone().unwrap_or_else(|| self.messages.get(Message::Invalid).into());
                    field.rules.patterns.extend(self.pattern(pattern, &message));
                    return Some(ScriptCall::Validate { pattern: pattern.value.clone(), message });
                }
                None => "`validate` goes on a field, and needs a `pattern`",
            },
            _ => "give either `preset` or `script`",
        };
        self.error(source.position, missing);
        None
    }

    fn repository_script(
        &mut self,
        name: &YamlString,
        source: &Located<ScriptDefinition>,
    ) -> Option<ScriptCall> {
        let ItemBody::Script { parameters, code } = self.item(ItemKind::Script, name)? else { return None };
        for key in source.params.keys().filter(|key| !parameters.contains(key)) {
            let message = format!("the script `{}` has no parameter `{}`", name.value, excerpt(key));
            self.report(
                Diagnostic::error(source.position, message)
                    .suggest(key, parameters.iter().map(String::as_str)),
            );
        }
        self.functions.insert(name.value.clone(), code.clone());
        let params =
            parameters.iter().map(|key| (key.clone(), source.params.get(key).cloned().unwrap_or_default()));
        Some(ScriptCall::Custom { name: name.value.clone(), params: params.collect() })
    }
}
