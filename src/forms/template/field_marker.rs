//! The markers in the template of a custom field type.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FieldMarker<'a> {
    Name,
    Id,
    Value,
    Label,
    Checked,
    Selected,
    /// `USR:` with the name of a setting.
    Setting(&'a str),
}

impl<'a> FieldMarker<'a> {
    pub const BUILT_IN: [(&'static str, Self); 6] = [
        ("SYS:Name", Self::Name),
        ("SYS:Id", Self::Id),
        ("SYS:Value", Self::Value),
        ("SYS:Label", Self::Label),
        ("SYS:Checked", Self::Checked),
        ("SYS:Selected", Self::Selected),
    ];

    pub fn parse(name: &'a str) -> Option<Self> {
        let built_in = Self::BUILT_IN.into_iter().find(|(known, _)| *known == name).map(|(_, marker)| marker);
        built_in.or_else(|| name.strip_prefix("USR:").map(Self::Setting))
    }

    /// Whether every field type must have it.
    pub fn is_required(self) -> bool {
        matches!(self, Self::Name | Self::Id | Self::Value)
    }

    pub fn setting(self) -> Option<&'a str> {
        if let Self::Setting(name) = self { Some(name) } else { None }
    }
}
