//! What happens when a page is submitted forwards.

use crate::forms::{
    definition::source::Encoding,
    template::{Expression, Template},
};

pub struct Output {
    pub condition: Option<Expression>,
    pub action: OutputAction,
}

pub enum OutputAction {
    Store,
    Download(String),
    Email(Box<Email>),
    Row {
        connection: String,
        table: String,
        columns: Vec<(String, Expression)>,
    },
    Post {
        connection: String,
        fields: Vec<(String, Expression)>,
        encoding: Encoding,
        body: Option<String>,
    },
    Confirm(Box<Confirm>),
    /// To the TYPO3 page with this uid.
    Redirect(u32),
}

pub struct Email {
    /// To, Cc, Bcc and Reply-To.
    pub addresses: [Vec<Template>; 4],
    pub subject: Template,
    pub from_name: Option<Template>,
    pub is_translated: bool,
    pub body: MailBody,
    pub attachments: Vec<String>,
}

pub enum MailBody {
    /// The id of an output page or a file.
    Document(String),
    Text(Template),
}

/// The outputs that follow it wait until the link in its mail is confirmed.
pub struct Confirm {
    /// Its text shows [`LINK`].
    pub email: Email,
    pub thanks: Option<Template>,
    pub seconds: i64,
}

/// The variable that holds the link in the mail of a [`Confirm`].
pub const LINK: &str = "_link";
