//! Converts fields, texts, and the containers around them.

use quick_xml::escape::escape;
use serde_json::{Value as Json, json};

use super::{
    converter::{Converter, Keys, KnownField, set},
    source::Source,
    variants::{add_condition, hide_fields_in_summaries},
};
use crate::{forms::template::escape_braces, text::excerpt};

const TYPES: [(&str, &str); 18] = [
    ("Text", "text"),
    ("Textarea", "textarea"),
    ("Email", "email"),
    ("Telephone", "tel"),
    ("Url", "url"),
    ("Number", "number"),
    ("Date", "date"),
    ("DatePicker", "date"),
    ("Checkbox", "checkbox"),
    ("LinkedCheckbox", "checkbox"),
    ("MultiCheckbox", "checkbox"),
    ("RadioButton", "radio"),
    ("SingleSelect", "select"),
    ("MultiSelect", "select"),
    ("CountrySelect", "country"),
    ("FileUpload", "file"),
    ("ImageUpload", "file"),
    ("Hidden", "hidden"),
];

const EXTENSIONS: [(&str, &str); 17] = [
    ("application/pdf", ".pdf"),
    ("application/msword", ".doc"),
    ("application/msexcel", ".xls"),
    ("application/vnd.ms-excel", ".xls"),
    ("application/vnd.openxmlformats-officedocument.wordprocessingml.document", ".docx"),
    ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", ".xlsx"),
    ("application/vnd.oasis.opendocument.text", ".odt"),
    ("application/vnd.oasis.opendocument.spreadsheet", ".ods"),
    ("application/zip", ".zip"),
    ("image/jpeg", ".jpg"),
    ("image/jpeg", ".jpeg"),
    ("image/png", ".png"),
    ("image/gif", ".gif"),
    ("image/bmp", ".bmp"),
    ("image/webp", ".webp"),
    ("text/plain", ".txt"),
    ("text/csv", ".csv"),
];

/// A text field with a validator for addresses or numbers is such a field here.
fn kind_of(source: &Source<'_>) -> Option<&'static str> {
    let kind = TYPES.iter().find(|(theirs, _)| source.text("type") == Some(theirs))?.1;
    let implied = source.at("validators").items().into_iter().find_map(|it| match it.text("identifier")? {
        "EmailAddress" => Some("email"),
        "Number" | "Integer" | "Float" | "NumberRange" => Some("number"),
        _ => None,
    });
    let lacks_options =
        ["select", "radio"].contains(&kind) && source.at("properties/options").entries().is_empty();
    (!lacks_options).then(|| implied.filter(|_| kind == "text").unwrap_or(kind))
}

impl Converter {
    /// Conditions and finishers may name any field, so all get their names first.
    pub(super) fn name_fields(&mut self, parent: &Source<'_>) {
        for source in parent.at("renderables").items() {
            if let (Some(identifier), Some(kind)) = (source.text("identifier"), kind_of(&source))
                && (source.flag("renderingOptions/enabled") != Some(false) || source.at("variants").exists())
            {
                let is_single_checkbox = kind == "checkbox" && source.text("type") != Some("MultiCheckbox");
                let field = KnownField {
                    name: self.new_name(identifier),
                    kind,
                    is_single_checkbox,
                    position: self.fields.len(),
                };
                self.fields.insert(identifier.into(), field);
            }
            self.name_fields(&source);
        }
    }

    pub(super) fn groups(&mut self, parent: &Source<'_>) -> Vec<Json> {
        parent.at("renderables").items().iter().filter_map(|source| self.group(source)).collect()
    }

    fn group(&mut self, source: &Source<'_>) -> Option<Json> {
        let is_row = match source.text("type") {
            Some("GridRow") => true,
            Some("Fieldset" | "GridContainer" | "GridColumn") => false,
            _ => return Some(json!({ "columns": [[self.element(source)?]] })),
        };
        source.at("identifier").skip();
        // The label of a row is only for the editor.
        let has_title = source.text("type") == Some("Fieldset");
        let mut keys = self.with_variants(source, &|_, source| {
            Keys::from_iter(
                source
                    .text("label")
                    .filter(|_| has_title)
                    .map(|label| ("title".into(), escape_braces(label).into())),
            )
        })?;
        let (key, content) = if is_row {
            ("columns", self.columns(source, &mut keys))
        } else {
            ("groups", self.groups(source))
        };
        (!content.is_empty()).then_some(())?;
        keys.insert(key.into(), content.into());
        hide_fields_in_summaries(&mut keys);
        Some(keys.into())
    }

    fn columns(&mut self, row: &Source<'_>, keys: &mut Keys) -> Vec<Json> {
        let (mut columns, mut widths) = (Vec::new(), Vec::new());
        for source in row.at("renderables").items() {
            let sizes = source.at("properties/gridColumnClassAutoConfiguration");
            let width = ["lg", "md", "sm"]
                .iter()
                .find_map(|size| sizes.text(&format!("viewPorts/{size}/numbersOfColumnsToUse")));
            sizes.skip();
            let mut elements = self.column(&source);
            // A column that conditions leave empty would hide the whole row.
            if elements.iter().all(|element| element.get("condition").is_some()) {
                elements.push(json!({ "text": "" }));
            }
            columns.push(elements.into());
            widths.push(width.and_then(|width| width.parse::<u16>().ok()).filter(|width| *width > 0));
        }
        let differ = |widths: &Vec<u16>| widths.iter().any(|width| *width != widths[0]);
        set(keys, "widths", widths.into_iter().collect::<Option<Vec<_>>>().filter(differ));
        columns
    }

    /// A column has no groups, so a container in it gives only its elements.
    fn column(&mut self, source: &Source<'_>) -> Vec<Json> {
        let inner = source.at("renderables");
        if !inner.exists() {
            return self.element(source).into_iter().collect();
        }
        source.at("identifier").skip();
        if source.text("type") == Some("GridColumn") {
            source.at("label").skip();
        }
        let Some(mut keys) = self.with_variants(source, &|_, _| Keys::new()) else { return Vec::new() };
        let mut elements: Vec<_> = inner.items().iter().flat_map(|source| self.column(source)).collect();
        if let Some(code) = keys.get("condition").and_then(Json::as_str) {
            elements
                .iter_mut()
                .filter_map(Json::as_object_mut)
                .for_each(|element| add_condition(element, code));
        }
        set(&mut keys, "elements", Some(elements));
        hide_fields_in_summaries(&mut keys);
        keys.remove("elements").and_then(|all| serde_json::from_value(all).ok()).unwrap_or_default()
    }

    fn element(&mut self, source: &Source<'_>) -> Option<Json> {
        let kind = source.text("type").unwrap_or_default();
        if let Some(field) =
            source.text("identifier").and_then(|it| self.fields.get(it)).filter(|_| kind_of(source).is_some())
        {
            let name = field.name.clone();
            return self.with_variants(source, &|this, source| this.field(source, &name)).map(Json::from);
        }
        let reason = match kind {
            "StaticText" => {
                let mut keys = self.with_variants(source, &|_, source| static_text(source))?;
                hide_fields_in_summaries(&mut keys);
                return Some(keys.into());
            }
            "Honeypot" => "every form has one",
            "Password" | "AdvancedPassword" => "a password would be stored and sent as plain text",
            _ if kind_of(source).is_some() => "it is not enabled, or has no identifier",
            "SingleSelect" | "MultiSelect" | "RadioButton" => "it has no options",
            _ => "it has no equivalent",
        };
        self.leave_out(source, &format!("the element `{}`", excerpt(kind)), reason);
        None
    }

    fn field(&mut self, source: &Source<'_>, name: &str) -> Keys {
        let kind = kind_of(source).unwrap_or("text");
        let attributes = source.at("properties/fluidAdditionalAttributes");
        let mut keys = Keys::new();
        set(&mut keys, "field", Some(name));
        set(&mut keys, "type", (kind != "text").then_some(kind));
        set(&mut keys, "label", source.text("label").map(escape_braces));
        set(&mut keys, "help", source.text("properties/elementDescription").map(escape_braces));
        set(
            &mut keys,
            "placeholder",
            attributes.text("placeholder").or(source.text("properties/placeholder")),
        );
        set(&mut keys, "autocomplete", attributes.text("autocomplete"));
        set(&mut keys, "required", attributes.text("required").map(|_| true));
        set(&mut keys, "multiple", (source.text("type") == Some("MultiSelect")).then_some(true));
        set(&mut keys, "step", attributes.text("step").filter(|step| kind == "number" && *step != "any"));
        match kind {
            "select" | "radio" | "checkbox" => {
                let all = source
                    .at("properties/options")
                    .entries()
                    .into_iter()
                    .filter(|(value, _)| !value.is_empty());
                let options: Keys = all
                    .map(|(value, label)| (value.clone(), label.own_text().unwrap_or(&value).into()))
                    .collect();
                set(&mut keys, "options", (!options.is_empty()).then_some(options));
            }
            "country" => set(&mut keys, "options", texts(&source.at("properties/onlyCountries"))),
            "file" => self.accepted_files(source, &mut keys),
            _ => {}
        }
        let default = source.at("defaultValue");
        set(&mut keys, "default", default.own_text());
        set(&mut keys, "input", texts(&default).map(|values| json!(values).to_string()));
        self.validators(source, name, kind, &mut keys);
        // The browser checks these. Usually they repeat the validators.
        let has_range = ["number", "date"].contains(&kind);
        for (theirs, ours) in [
            ("min", "min"),
            ("max", "max"),
            ("minlength", "minLength"),
            ("maxlength", "maxLength"),
            ("pattern", "pattern"),
        ] {
            let applies = ["min", "max"].contains(&ours) == has_range && !keys.contains_key(ours);
            set(&mut keys, ours, attributes.text(theirs).filter(|_| applies));
        }
        keys
    }

    fn accepted_files(&mut self, source: &Source<'_>, keys: &mut Keys) {
        // Uploads are kept in the gateway's store.
        source.at("properties/saveToFileMount").skip();
        let mut accepted = Vec::new();
        for media_type in source.at("properties/allowedMimeTypes").items() {
            let count = accepted.len();
            accepted.extend(
                EXTENSIONS.iter().filter(|(known, _)| media_type.own_text() == Some(known)).map(|it| it.1),
            );
            if accepted.len() == count {
                self.leave_out(
                    &media_type,
                    "this media type",
                    "add its extension to `accept`, without which any file is accepted",
                );
            }
        }
        set(keys, "accept", (!accepted.is_empty()).then_some(accepted));
    }
}

fn texts<'a>(list: &Source<'a>) -> Option<Vec<&'a str>> {
    Some(list.items().iter().filter_map(Source::own_text).collect::<Vec<_>>()).filter(|all| !all.is_empty())
}

fn static_text(source: &Source<'_>) -> Keys {
    let text = source.text("properties/text").unwrap_or_default();
    let (key, content) = match source.text("label") {
        Some(label) => (
            "html",
            format!("<p><strong>{}</strong><br>{}</p>", escape(label), escape(text).replace('\n', "<br>")),
        ),
        None => ("text", text.to_owned()),
    };
    Keys::from_iter([(key.into(), escape_braces(&content).into())])
}
