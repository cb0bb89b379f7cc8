//! A profile as TypoScript.

use quick_xml::escape::escape;

use super::{
    menu_options::RESTRICTED_PAGES,
    model::{Content, Element, LinkStyle, Profile, Source},
};
use crate::{typo3::SortKey, typoscript::Printer};

/// Keys that an attribute cannot be printed under.
const TAKEN_KEYS: [&str; 4] = ["tagName", "condition", "recursive", "beforeSiblings"];

/// A text, and for its lines the part of the structure that they come from, such as `levels.0.tagName`.
pub struct Printed {
    pub text: String,
    origins: Vec<(usize, String)>,
}

impl Printed {
    pub fn origin_of(&self, line: u32) -> &str {
        self.origins.iter().rfind(|(first, _)| *first <= line as usize).map_or("", |(_, origin)| origin)
    }
}

#[derive(Default)]
struct ProfileWriter {
    printer: Printer,
    origins: Vec<(usize, String)>,
    unprintable: Option<String>,
}

/// The error names a part with a value that TypoScript cannot represent.
pub fn print(profile: &Profile) -> Result<Printed, String> {
    let mut writer = ProfileWriter::default();
    if let Some(type_num) = profile.type_num {
        writer.printer.assign("xml", "PAGE");
        writer.printer.open("xml");
        writer.set("typeNum", &type_num.to_string(), "typeNum");
        writer.headers(profile);
        writer.printer.assign("10", "USER");
        writer.printer.open("10.parameters");
        writer.parameters(profile);
        writer.printer.close();
        writer.printer.close();
    } else {
        writer.headers(profile);
        writer.parameters(profile);
    }
    match writer.unprintable {
        Some(origin) => Err(origin),
        None => Ok(Printed { text: writer.printer.finish(), origins: writer.origins }),
    }
}

impl ProfileWriter {
    fn set(&mut self, name: &str, value: &str, origin: &str) {
        if !Printer::can_print(value) {
            self.unprintable.get_or_insert_with(|| origin.to_owned());
        }
        self.origins.push((self.printer.next_line(), origin.to_owned()));
        self.printer.assign(name, value);
    }

    /// A property whose name is the same in the structure, unless it is empty.
    fn optional(&mut self, name: &str, value: impl Into<Option<String>>, parent: &str) {
        if let Some(value) = value.into().filter(|value| !value.is_empty()) {
            self.set(
                name,
                &value,
                &format!("{parent}{}", name.replace("PIDlist", "PidList").replace("PID", "Pid")),
            );
        }
    }

    fn flag(&mut self, name: &str, is_set: bool, parent: &str) {
        self.optional(name, is_set.then(|| "1".into()), parent);
    }

    fn headers(&mut self, profile: &Profile) {
        for (index, header) in profile.headers.iter().enumerate() {
            let key = format!("config.additionalHeaders.{}0", index + 1);
            let origin = format!("headers.{index}");
            self.set(
                &format!("{key}.header"),
                format!("{}: {}", header.name, header.value).trim_end(),
                &origin,
            );
            if profile.headers[..index].iter().any(|earlier| earlier.name.eq_ignore_ascii_case(&header.name))
            {
                self.set(&format!("{key}.replace"), "0", &origin);
            }
        }
        if let Some(status) = profile.status {
            self.set("config.additionalHeaders.1.header", &format!("HTTP/1.1 {status}"), "status");
        }
    }

    fn parameters(&mut self, profile: &Profile) {
        let rules = &profile.rules;
        let list = |numbers: &[i64]| numbers.iter().map(i64::to_string).collect::<Vec<_>>().join(",");
        let changed = |value: usize, default: usize| (value != default).then(|| value.to_string());
        let attributes = profile.root_attributes.iter().map(|(name, value)| {
            format!(
                "{name}=\"{}\"",
                escape(value).replace('\n', "&#10;").replace('\r', "&#13;").replace('\t', "&#9;")
            )
        });
        let special = &profile.special;
        self.optional("special", (!special.is_tree()).then(|| special.kind.name.to_owned()), "");
        for (index, (name, value)) in special.options.iter().enumerate() {
            self.set(&format!("special.{name}"), value, &format!("specialOptions.{index}"));
        }
        self.optional("scopePID", profile.scope.map(|uid| uid.to_string()), "");
        self.optional("startPID", profile.start.map(|uid| uid.to_string()), "");
        self.optional("entryLevel", profile.entry_level.map(|level| level.to_string()), "");
        self.optional("extraHeaders", profile.prolog.clone(), "");
        self.optional("rootTagName", profile.root_name.clone(), "");
        self.optional("rootTagAttributes", attributes.collect::<Vec<_>>().join(" "), "");
        // Always printed, so that even an otherwise empty text is a profile.
        self.set("actLikeMenu", if rules.act_like_menu { "1" } else { "0" }, "actLikeMenu");
        self.flag("includeNotInMenu", rules.include_not_in_menu, "");
        self.optional("excludeUidList", list(&rules.excluded_uids), "");
        self.optional("excludeDoktypes", list(&rules.excluded_doktypes), "");
        self.optional("expandAll", (!rules.expands_all).then(|| "0".into()), "");
        self.optional("alwaysActivePIDlist", list(&rules.always_active), "");
        self.optional("begin", rules.begin.map(|number| number.to_string()), "");
        self.optional("alternativeSortingField", SortKey::print_list(&rules.order), "");
        if let Some(restricted) = &rules.restricted_pages {
            self.optional(RESTRICTED_PAGES, restricted.target(), "");
            self.optional(&format!("{RESTRICTED_PAGES}.addParams"), restricted.parameters.clone(), "");
        }
        self.optional("linkStyle", (profile.link_style == LinkStyle::Site).then(|| "site".into()), "");
        self.optional("linkPrefix", profile.link_prefix.clone(), "");
        self.optional("maxAge", changed(profile.max_age as usize, 0), "");
        self.optional("maxItems", rules.max_items.map(|count| count.to_string()), "");
        self.optional("indent", changed(profile.indent, 0), "");

        let most_tags = profile.levels.iter().map(|level| level.tags.len()).max().unwrap_or(0);
        let step = 10_usize.pow(most_tags.max(1).ilog10() + 1);
        for (index, level) in profile.levels.iter().enumerate() {
            let key = (index + 1) * step;
            let origin = format!("levels.{index}.");
            self.element(key, "LEVEL", &level.element, ("recursive", level.is_recursive), &origin);
            for (index, tag) in level.tags.iter().enumerate() {
                self.element(
                    key + index + 1,
                    "TAG",
                    &tag.element,
                    ("beforeSiblings", tag.is_before),
                    &format!("{origin}tags.{index}."),
                );
            }
        }
    }

    fn element(&mut self, key: usize, kind: &str, element: &Element, flag: (&str, bool), origin: &str) {
        self.printer.line("");
        self.set(&key.to_string(), kind, origin.trim_end_matches('.'));
        self.printer.open(&key.to_string());
        self.optional("tagName", element.name.clone(), origin);
        self.optional("condition", element.filter.as_ref().map(ToString::to_string), origin);
        self.flag(flag.0, flag.1, origin);
        for (index, (name, content)) in element.attributes.iter().enumerate() {
            let is_plain = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            let is_free = !TAKEN_KEYS.contains(&name.as_str())
                && element.attributes[..index].iter().all(|(other, _)| other != name);
            let key = if is_plain && is_free { name.clone() } else { format!("attribute-{}", index + 1) };
            self.content(&key, Some(name), content, &format!("{origin}attributes.{index}"));
        }
        for (index, content) in element.texts.iter().enumerate() {
            self.content(&format!("text-{}", index + 1), None, content, &format!("{origin}texts.{index}"));
        }
        self.printer.close();
    }

    fn content(&mut self, key: &str, name: Option<&str>, content: &Content, origin: &str) {
        self.set(key, if name.is_some() { "ATTRIBUTE" } else { "CDATA" }, origin);
        let mut set = |property: &str, value: &str| {
            self.set(&format!("{key}.{property}"), value, &format!("{origin}.{property}"))
        };
        if let Some(name) = name {
            set("name", name);
        }
        match &content.source {
            Source::Value(value) => set("value", value),
            Source::Fields(fields) => {
                set("field", &fields.iter().map(ToString::to_string).collect::<Vec<_>>().join(" // "))
            }
            Source::Link { type_num } => {
                set("link", "1");
                if let Some(number) = &type_num {
                    set("typeNum", &number.to_string());
                }
            }
        }
        for (property, is_set) in
            [("ampercentNotEncoded", content.has_plain_ampersand), ("required", content.is_required)]
        {
            if is_set {
                set(property, "1");
            }
        }
    }
}
