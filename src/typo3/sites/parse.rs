//! One site's merged YAML to a [`Site`].

use serde_json::Value;

use super::{
    base::{Base, BaseVariants, Bases},
    files::ConfigFiles,
    language::Language,
    page_type_enhancer::{PageTypeEnhancer, PageTypes},
    site::{Site, SiteLanguage},
};
use crate::{text::Diagnostics, typoscript::condition::Condition};

/// A placeholder's value may contain more placeholders, up to this many in all.
const MAX_PLACEHOLDERS: usize = 100;

pub struct SiteParser<'a> {
    pub config: &'a Value,
    pub files: &'a mut ConfigFiles,
    pub context: &'a str,
}

impl SiteParser<'_> {
    /// `None` for a file without a root page, which TYPO3 skips.
    pub fn site(mut self, identifier: &str) -> Result<Option<Site>, String> {
        let config = self.config;
        if matches!(scalar(&config["rootPageId"]).as_deref(), None | Some("" | "0")) {
            return Ok(None);
        }
        let root_page = self.number(config, "rootPageId")?;
        let mut languages =
            items(&config["languages"]).map(|entry| self.language(entry)).collect::<Result<Vec<_>, _>>()?;
        if languages.is_empty() {
            languages.push(self.language(&serde_json::json!({ "languageId": 0, "title": "Default" }))?);
        }
        let enhancers = items(&config["routeEnhancers"]).filter(|enhancer| enhancer["type"] == "PageType");
        let page_types = PageTypes(enhancers.map(|enhancer| self.page_type_enhancer(enhancer)).collect());
        Ok(Some(Site {
            identifier: identifier.to_owned(),
            root_page,
            languages,
            page_types,
            bases: self.base_variants(config),
        }))
    }

    fn language(&mut self, entry: &Value) -> Result<SiteLanguage, String> {
        let id = self.number(entry, "languageId")?;
        let fallbacks = match self.text(&entry["fallbackType"]).as_deref() {
            None | Some("" | "strict" | "fallback" | "free") => self.numbers(&entry["fallbacks"]),
            Some(_) => vec![0],
        };
        let locale = self.text(&entry["locale"]).unwrap_or_default();
        let from_locale = || locale.split(['.', ',', '@']).next().unwrap_or_default().replace('_', "-");
        let hreflang =
            self.text(&entry["hreflang"]).filter(|code| !code.is_empty()).unwrap_or_else(from_locale);
        Ok(SiteLanguage {
            language: Language { id, fallbacks: fallbacks.into() },
            title: self.text(&entry["title"]).unwrap_or_default(),
            hreflang: hreflang.into(),
            locale,
            is_enabled: !matches!(self.text(&entry["enabled"]).as_deref(), Some("false" | "0" | "")),
            bases: self.base_variants(entry),
        })
    }

    fn base_variants(&mut self, entry: &Value) -> BaseVariants {
        let mut variants = Vec::new();
        for variant in items(&entry["baseVariants"]) {
            let expression = self.text(&variant["condition"]).unwrap_or_default();
            let mut diagnostics = Diagnostics::default();
            let condition = Condition::parse_bare(&expression, &mut diagnostics);
            if let Some(problem) = diagnostics.iter().next() {
                let location = self.files.location_of(&expression);
                self.files
                    .warnings
                    .push(format!("{location}: a base variant is skipped: {}", problem.message));
            }
            variants.push((condition, self.bases(variant)));
        }
        let names = variants.iter().flat_map(|(condition, _)| condition.needs.variables.iter().flatten());
        let variables = names.filter_map(|name| Some((name.clone(), std::env::var(name).ok()?))).collect();
        BaseVariants {
            default: self.bases(entry),
            variants,
            application_context: self.context.to_owned(),
            variables,
        }
    }

    fn bases(&mut self, entry: &Value) -> Bases {
        // Older versions of the extension have no such key, and are switched on elsewhere.
        let is_headless = !matches!(self.text(&self.config["headless"]).as_deref(), Some("false" | "0"));
        let frontend = is_headless.then(|| self.text(&entry["frontendBase"])).flatten();
        Bases {
            typo3: Base::parse(&self.text(&entry["base"]).unwrap_or_default()),
            frontend: frontend.map(|text| Base::parse(&text)).filter(|base| !base.host.is_empty()),
        }
    }

    fn page_type_enhancer(&mut self, enhancer: &Value) -> PageTypeEnhancer {
        let map = enhancer["map"].as_object().into_iter().flatten();
        PageTypeEnhancer {
            default: self.text(&enhancer["default"]).unwrap_or_default(),
            index: self.text(&enhancer["index"]).unwrap_or_else(|| "index".into()),
            by_type: map
                .filter_map(|(suffix, number)| Some((suffix.clone(), *self.numbers(number).first()?)))
                .collect(),
            pages: self.numbers(&enhancer["limitToPages"]),
        }
    }

    fn number(&mut self, entry: &Value, key: &str) -> Result<i64, String> {
        self.text(&entry[key]).and_then(|text| text.trim().parse().ok()).ok_or_else(|| {
            let written = entry[key].as_str().filter(|text| !text.is_empty()).unwrap_or(key);
            format!("{}: `{key}` must be there and be a number", self.files.location_of(written))
        })
    }

    /// A number, a list, or a text with commas.
    fn numbers(&mut self, value: &Value) -> Vec<i64> {
        let texts: Vec<_> = items(value).chain([value]).filter_map(|item| self.text(item)).collect();
        texts
            .iter()
            .flat_map(|text| text.split(','))
            .filter_map(|number| number.trim().parse().ok())
            .collect()
    }

    /// A scalar with its placeholders filled. `None`, with a warning, if one has no value.
    fn text(&mut self, value: &Value) -> Option<String> {
        self.fill(&scalar(value)?, &mut { MAX_PLACEHOLDERS })
    }

    fn fill(&mut self, mut rest: &str, placeholders_left: &mut usize) -> Option<String> {
        let mut filled = String::new();
        while let Some((before, (name, after))) =
            rest.split_once('%').and_then(|(before, rest)| Some((before, rest.split_once('%')?)))
        {
            filled += before;
            rest = after;
            if let Some(variable) = name.strip_prefix("env(").and_then(|name| name.strip_suffix(')')) {
                let variable = variable.trim_matches(['"', '\'']);
                let Ok(value) = std::env::var(variable) else {
                    let location = self.files.location_of(name);
                    self.files.warnings.push(format!(
                        "{location}: the environment variable {variable} is not set, so this value is left out"
                    ));
                    return None;
                };
                filled += &value;
            } else if let Some(value) = scalar(name.split('.').fold(self.config, |parent, key| &parent[key]))
                && *placeholders_left > 0
            {
                *placeholders_left -= 1;
                filled += &self.fill(&value, placeholders_left)?;
            } else {
                filled += &format!("%{name}%");
            }
        }
        Some(filled + rest)
    }
}

fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}

/// PHP writes a list with gaps in its keys as a map.
fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten().chain(value.as_object().into_iter().flat_map(|map| map.values()))
}
