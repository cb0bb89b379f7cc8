//! Levels, tags, attributes, texts and conditions as typed fields.

use async_graphql::{Enum, InputObject, SimpleObject};

use crate::{
    error::UserError,
    profile::{self, Content, Element, Field, Filter, Source},
    text::Position,
};

type Checked<T> = Result<T, UserError>;

/// The element that each page at one depth becomes.
#[derive(SimpleObject, InputObject)]
#[graphql(input_name = "LevelInput")]
pub struct Level {
    /// The element's name.
    tag_name: String,
    /// A page must pass any one of these, or it is dropped with its branch. Empty keeps all.
    #[graphql(default)]
    condition: Vec<ConditionGroup>,
    /// In their order.
    #[graphql(default)]
    attributes: Vec<Attribute>,
    /// The element's text, before its children.
    #[graphql(default)]
    texts: Vec<Text>,
    /// Further elements beside each page's.
    #[graphql(default)]
    tags: Vec<Tag>,
    /// On the last level: it stands for all deeper ones too.
    #[graphql(default)]
    recursive: bool,
}

/// An element beside a page's own.
#[derive(SimpleObject, InputObject)]
#[graphql(input_name = "TagInput")]
struct Tag {
    /// The element's name.
    tag_name: String,
    /// A page must pass any one of these to get the tag. Empty gives it to all.
    #[graphql(default)]
    condition: Vec<ConditionGroup>,
    /// In their order.
    #[graphql(default)]
    attributes: Vec<Attribute>,
    /// The element's text.
    #[graphql(default)]
    texts: Vec<Text>,
    /// Whether it stands before the page's element, or after.
    #[graphql(default)]
    before_siblings: bool,
}

/// An attribute of an element. Its value is one of `value`, `fields` and `link`.
#[derive(SimpleObject, InputObject)]
#[graphql(input_name = "AttributeInput")]
struct Attribute {
    /// The attribute's name.
    name: String,
    #[graphql(flatten)]
    content: Text,
    /// Leave the attribute out where its value is empty.
    #[graphql(default)]
    required: bool,
}

/// A piece of an element's text: one of `value`, `fields` and `link`.
#[derive(SimpleObject, InputObject)]
#[graphql(input_name = "TextInput")]
struct Text {
    /// A fixed text.
    value: Option<String>,
    /// Columns of `pages`, or computed fields such as `@active`. The first that is not empty is used.
    #[graphql(default)]
    fields: Vec<String>,
    /// The page's link.
    #[graphql(default)]
    link: bool,
    /// The page type that the link asks for.
    type_num: Option<i64>,
    /// Leave `&` unescaped, as some old clients need.
    #[graphql(default)]
    ampercent_not_encoded: bool,
}

/// Comparisons that must all hold.
#[derive(SimpleObject, InputObject)]
#[graphql(input_name = "ConditionGroupInput")]
struct ConditionGroup {
    /// At least one.
    all: Vec<Comparison>,
}

/// A test of one field, as case-sensitive text.
#[derive(SimpleObject, InputObject)]
#[graphql(input_name = "ComparisonInput")]
struct Comparison {
    /// A column of `pages`, or a computed field such as `@active`.
    field: String,
    /// How it is compared.
    operator: Operator,
    /// What it is compared with.
    value: String,
}

/// How a field is compared.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
enum Operator {
    /// `==`
    Equals,
    /// `!=`
    NotEquals,
}

pub fn invalid(path: &str, message: impl Into<String>) -> UserError {
    UserError::invalid(&format!("structure.{path}"), message)
}

/// Converts each item of a list, passing its path.
fn each<T, U>(
    items: Vec<T>,
    path: &str,
    list: &str,
    convert: impl Fn(T, &str) -> Checked<U>,
) -> Checked<Vec<U>> {
    items
        .into_iter()
        .enumerate()
        .map(|(index, item)| convert(item, &format!("{path}.{list}.{index}")))
        .collect()
}

fn field(name: String, path: &str) -> Checked<Field> {
    Field::parse(&name, Position::START).map_err(|error| invalid(path, error.with_hint()))
}

impl From<&profile::Level> for Level {
    fn from(level: &profile::Level) -> Self {
        let Tag { tag_name, condition, attributes, texts, .. } = Tag::new(&level.element, false);
        let tags = level.tags.iter().map(|tag| Tag::new(&tag.element, tag.is_before)).collect();
        Self { tag_name, condition, attributes, texts, tags, recursive: level.is_recursive }
    }
}

impl Level {
    pub fn checked(self, path: &str) -> Checked<profile::Level> {
        let Self { tag_name, condition, attributes, texts, tags, recursive } = self;
        let own = Tag { tag_name, condition, attributes, texts, before_siblings: false }.checked(path)?;
        Ok(profile::Level {
            element: own.element,
            tags: each(tags, path, "tags", Tag::checked)?,
            is_recursive: recursive,
        })
    }
}

impl Tag {
    fn new(element: &Element, before_siblings: bool) -> Self {
        let comparison = |test: &profile::Comparison| Comparison {
            field: test.field.to_string(),
            operator: if test.is_equal { Operator::Equals } else { Operator::NotEquals },
            value: test.value.clone(),
        };
        let attribute = |(name, content): &(String, Content)| Attribute {
            name: name.clone(),
            content: content.into(),
            required: content.is_required,
        };
        let groups = element.filter.as_ref().map_or(&[][..], |filter| &filter.0).iter();
        Self {
            tag_name: element.name.clone(),
            condition: groups
                .map(|group| ConditionGroup { all: group.iter().map(comparison).collect() })
                .collect(),
            attributes: element.attributes.iter().map(attribute).collect(),
            texts: element.texts.iter().map(Text::from).collect(),
            before_siblings,
        }
    }

    fn checked(self, path: &str) -> Checked<profile::Tag> {
        let groups = each(self.condition, path, "condition", |group, path| {
            if group.all.is_empty() {
                return Err(invalid(path, "a group needs at least one comparison"));
            }
            each(group.all, path, "all", |Comparison { field: name, operator, value }, path| {
                Ok(profile::Comparison {
                    field: field(name, path)?,
                    is_equal: operator == Operator::Equals,
                    value,
                })
            })
        })?;
        let attributes =
            each(self.attributes, path, "attributes", |Attribute { name, content, required }, path| {
                Ok((name, Content { is_required: required, ..content.checked(path)? }))
            })?;
        let filter = (!groups.is_empty()).then_some(Filter(groups));
        let texts = each(self.texts, path, "texts", Text::checked)?;
        Ok(profile::Tag {
            element: Element { name: self.tag_name, filter, attributes, texts },
            is_before: self.before_siblings,
        })
    }
}

impl From<&Content> for Text {
    fn from(content: &Content) -> Self {
        let ampercent_not_encoded = content.has_plain_ampersand;
        let empty =
            Self { value: None, fields: Vec::new(), link: false, type_num: None, ampercent_not_encoded };
        match &content.source {
            Source::Value(value) => Self { value: Some(value.clone()), ..empty },
            Source::Fields(fields) => {
                Self { fields: fields.iter().map(ToString::to_string).collect(), ..empty }
            }
            Source::Link { type_num } => Self { link: true, type_num: *type_num, ..empty },
        }
    }
}

impl Text {
    fn checked(self, path: &str) -> Checked<Content> {
        let source = match (self.value, self.fields.is_empty(), self.link) {
            (Some(value), true, false) => Source::Value(value),
            (None, false, false) => Source::Fields(each(self.fields, path, "fields", field)?),
            (None, true, true) => Source::Link { type_num: self.type_num },
            _ => return Err(invalid(path, "give exactly one of `value`, `fields` and `link`")),
        };
        Ok(Content { source, has_plain_ampersand: self.ampercent_not_encoded, is_required: false })
    }
}
