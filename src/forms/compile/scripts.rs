//! Presets and repository scripts. What `subform` and `validate` decide, the server decides too.

use super::Compiler;
use crate::{
    forms::{
        definition::{self, Event, ItemKind, Preset, Text},
        model::{Call, Field, Script, Subform},
        repository::Body,
        wording::Message,
    },
    text::{Diagnostic, excerpt, yaml::At},
};

impl Compiler<'_> {
    pub(super) fn scripts(
        &mut self,
        sources: &[At<definition::Script>],
        usual_event: Event,
        mut field: Option<&mut Field>,
    ) -> Vec<Script> {
        let script = |source: &At<definition::Script>| {
            Some(Script {
                event: source.event.unwrap_or(usual_event),
                call: self.call(source, field.as_deref_mut())?,
            })
        };
        sources.iter().filter_map(script).collect()
    }

    fn call(&mut self, source: &At<definition::Script>, field: Option<&mut Field>) -> Option<Call> {
        let missing = match (source.preset, &source.script, field) {
            (None, Some(name), _) => return self.repository_script(name, source),
            (Some(Preset::Alert), None, _) => match source.message.clone() {
                Some(message) => return Some(Call::Alert { message }),
                None => "`alert` needs a `message`",
            },
            (Some(Preset::Modify), None, field) => match &source.target {
                Some(target) if field.is_some() || source.value.value.is_some() => {
                    self.refer_to_field(target, target.position);
                    return Some(Call::Modify {
                        target: target.value.clone(),
                        value: source.value.value.clone(),
                    });
                }
                _ => "`modify` needs a `target`, and a `value` unless it is on a field",
            },
            (Some(Preset::Subform), None, Some(field)) if !source.groups.is_empty() => {
                let groups = source.groups.iter().map(|id| id.value.clone()).collect();
                let position = self.borrowed.as_ref().map_or(source.position, |(_, position)| *position);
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
                        source.message.clone().unwrap_or_else(|| self.wording.say(Message::Invalid).into());
                    field.rules.patterns.extend(self.pattern(pattern, &message));
                    return Some(Call::Validate { pattern: pattern.value.clone(), message });
                }
                None => "`validate` goes on a field, and needs a `pattern`",
            },
            _ => "give either `preset` or `script`",
        };
        self.error(source.position, missing);
        None
    }

    fn repository_script(&mut self, name: &Text, source: &At<definition::Script>) -> Option<Call> {
        let Body::Script { parameters, code } = self.item(ItemKind::Script, name)? else { return None };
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
        Some(Call::Custom { name: name.value.clone(), params: params.collect() })
    }
}
