//! Compiles outputs, and checks them against the form's documents and the operator's connections.

use std::collections::BTreeMap;

use super::compiler::{Capabilities, Compiler, literal};
use crate::{
    forms::{
        definition::{
            model::{Confirm, Email, FieldKind, LINK, MailBody, Output, OutputAction},
            source::{
                Addresses, ConfirmDefinition, EmailDefinition, HttpDefinition, OutputDefinition,
                OutputFormat, TableDefinition, YamlString,
            },
        },
        locale::Message,
        template::{Expression, Template},
        values::without_row_number,
    },
    text::{Diagnostic, Position, excerpt, yaml::Located},
};

const DEFAULT_CONFIRM_HOURS: i64 = 48;

impl Compiler<'_> {
    pub(super) fn outputs(&mut self, sources: &[Located<OutputDefinition>]) -> Vec<Output> {
        let mut confirms = sources.iter().filter(|source| source.confirm.is_some());
        if let Some(last) = sources.last().filter(|last| last.confirm.is_some()) {
            let warning =
                Diagnostic::warning(last.position, "no output follows `confirm`, so confirming does nothing");
            self.report(warning.hint("put the outputs that must wait after it"));
        }
        for together in sources.split(|source| source.confirm.is_some()) {
            let redirects = together.iter().any(|it| it.redirect.is_some() && it.condition.is_none());
            if let Some(download) = together.iter().find(|it| redirects && it.download.is_some()) {
                self.report(Diagnostic::warning(
                    download.position,
                    "after a `redirect`, the visitor sees no download",
                ));
            }
        }
        if let Some(second) = confirms.nth(1) {
            self.error(second.position, "a page can have only one `confirm`");
        }
        sources.iter().filter_map(|source| self.output(source)).collect()
    }

    fn output(&mut self, source: &Located<OutputDefinition>) -> Option<Output> {
        let actions = [
            source.store.map(|_| OutputAction::Store),
            source.email.as_ref().map(|email| OutputAction::Email(self.email(email).into())),
            source.download.as_ref().map(|id| OutputAction::Download(self.document(id, &[]))),
            source.table.as_ref().map(|table| self.row(table)),
            source.http.as_ref().map(|http| self.post(http)),
            source.confirm.as_ref().map(|confirm| OutputAction::Confirm(self.confirm(confirm).into())),
            source.redirect.map(|uid| OutputAction::Redirect(uid.0)),
        ];
        let Ok([action]) = <[_; 1]>::try_from(actions.into_iter().flatten().collect::<Vec<_>>()) else {
            let message =
                "an output is one of `store`, `email`, `download`, `table`, `http`, `confirm` and `redirect`";
            self.error(source.position, message);
            return None;
        };
        (source.store != Some(false)).then(|| Output {
            condition: source.condition.as_ref().map(|condition| self.expression(condition)),
            action,
        })
    }

    fn confirm(&mut self, confirm: &ConfirmDefinition) -> Confirm {
        let at = confirm.to.position;
        self.check_mail_server(at);
        if self.capabilities.is_some_and(|capabilities| !capabilities.has_public_url) {
            let error = Diagnostic::error(
                at,
                "`confirm` mails a link, and this gateway does not know its own address",
            );
            self.report(error.hint("the operator sets it with --public-url"));
        }
        let known_references = self.references.len();
        let own_text = confirm.text.as_ref().map(|text| self.template(text));
        let mut text = own_text.unwrap_or_else(|| literal(self.messages.get(Message::ConfirmMail)));
        if self.references.extract_if(known_references.., |it| it.name == LINK).count() == 0 {
            text.0.source = format!("{}\n\n{{{{ {LINK} }}}}\n", text.source.trim_end());
        }
        let to = self.addresses(&Located { value: Addresses(vec![confirm.to.value.clone()]), position: at });
        Confirm {
            email: Email {
                addresses: [to, Vec::new(), Vec::new(), Vec::new()],
                subject: self.template(&confirm.subject),
                from_name: confirm.from_name.as_ref().map(|name| self.template(name)),
                is_translated: true,
                body: MailBody::Text(text),
                attachments: Vec::new(),
            },
            thanks: confirm.thanks.as_ref().map(|text| self.template(text)),
            seconds: 3600 * self.positive(confirm.hours.as_ref()).unwrap_or(DEFAULT_CONFIRM_HOURS),
        }
    }

    fn check_mail_server(&mut self, at: Position) {
        if self.capabilities.is_some_and(|capabilities| !capabilities.can_send_mail) {
            let message = "this gateway has no --smtp-url, so the e-mail will wait in the outbox";
            self.report(Diagnostic::warning(at, message));
        }
    }

    fn mail_body(&mut self, email: &EmailDefinition) -> MailBody {
        let id = match (&email.body, &email.text) {
            (Some(id), None) => id,
            (None, Some(text)) => return MailBody::Text(self.template(text)),
            _ => {
                self.error(email.to.position, "an e-mail has either `text` or `body`");
                return MailBody::Text(literal(""));
            }
        };
        let page = self.source.output_pages.iter().find(|page| page.id.value == id.value);
        let is_invalid =
            matches!(
                page.and_then(|page| page.format.as_deref()),
                Some(OutputFormat::Pdf | OutputFormat::Xml)
            ) || self.files.get(&id.value).is_some_and(|file| !file.media_type().starts_with("text/"));
        if is_invalid {
            self.error(id.position, "the body of an e-mail is text or HTML; `attach` takes other formats");
        }
        MailBody::Document(self.document(id, &[]))
    }

    fn email(&mut self, email: &EmailDefinition) -> Email {
        self.check_mail_server(email.to.position);
        let uploads = self.fields.iter().filter(|(_, field)| field.kinds.contains(&FieldKind::File));
        let uploads: Vec<_> = uploads.map(|(name, _)| without_row_number(name)).collect();
        let lists = [Some(&email.to), email.cc.as_ref(), email.bcc.as_ref(), email.reply_to.as_ref()];
        Email {
            addresses: lists.map(|list| list.map(|list| self.addresses(list)).unwrap_or_default()),
            subject: self.template(&email.subject),
            from_name: email.from_name.as_ref().map(|name| self.template(name)),
            is_translated: email.translate != Some(false),
            body: self.mail_body(email),
            attachments: email.attach.iter().map(|id| self.document(id, &uploads)).collect(),
        }
    }

    fn addresses(&mut self, list: &Located<Addresses>) -> Vec<Template> {
        let address = |text: &String| {
            if !text.contains('{') && text.parse::<lettre::message::Mailbox>().is_err() {
                let message = format!("`{}` is not an e-mail address", excerpt(text));
                self.report(Diagnostic::error(list.position, message).hint("write several as a list"));
            }
            self.check_address_template(text, list.position);
            self.untranslated_template(&Located { value: text.clone(), position: list.position })
        };
        list.0.iter().map(address).collect()
    }

    /// The id of an output page, a file, or one of `uploads`.
    fn document(&mut self, id: &YamlString, uploads: &[String]) -> String {
        let source = self.source;
        let ids =
            source.output_pages.iter().map(|page| &page.id).chain(source.files.iter().map(|file| &file.id));
        let known: Vec<_> = ids.map(|id| id.as_str()).chain(uploads.iter().map(String::as_str)).collect();
        if !known.contains(&id.as_str()) {
            self.unknown("output page or file", id, known);
        }
        id.value.clone()
    }

    fn row(&mut self, table: &TableDefinition) -> OutputAction {
        if table.columns.is_empty() {
            self.error(table.connection.position, "a table output needs `columns`");
        }
        OutputAction::Row {
            connection: self.connection("database connection", &table.connection, |all| &all.databases),
            table: table.name.clone(),
            columns: self.mapping(&table.columns),
        }
    }

    fn post(&mut self, http: &HttpDefinition) -> OutputAction {
        if let Some(body) = http.body.as_ref().filter(|_| !http.fields.is_empty()) {
            self.error(body.position, "give `fields` or `body`, not both");
        }
        OutputAction::Post {
            connection: self.connection("HTTP connection", &http.connection, |all| &all.endpoints),
            fields: self.mapping(&http.fields),
            encoding: http.encoding,
            body: http.body.as_ref().map(|id| self.document(id, &[])),
        }
    }

    fn mapping(&mut self, expressions: &BTreeMap<String, YamlString>) -> Vec<(String, Expression)> {
        expressions.iter().map(|(key, text)| (key.clone(), self.expression(text))).collect()
    }

    fn connection(
        &mut self,
        noun: &str,
        name: &YamlString,
        of_kind: fn(&Capabilities) -> &[String],
    ) -> String {
        if let Some(known) = self.capabilities.map(of_kind).filter(|known| !known.contains(name)) {
            self.report(
                Diagnostic::error(name.position, format!("there is no {noun} `{}`", excerpt(name)))
                    .hint("the operator adds one with --form-connection NAME=URL")
                    .suggest(name, known.iter().map(String::as_str)),
            );
        }
        name.value.clone()
    }
}
