//! Compiles outputs, and checks them against the form's documents and the operator's connections.

use std::collections::BTreeMap;

use super::compiler::{Capabilities, Compiler};
use crate::{
    forms::{
        definition::{
            model::{Email, FieldKind, Output, OutputAction},
            source::{
                Addresses, EmailDefinition, HttpDefinition, OutputDefinition, OutputFormat, TableDefinition,
                YamlString,
            },
        },
        template::{Expression, Template},
    },
    text::{Diagnostic, excerpt, yaml::Located},
};

impl Compiler<'_> {
    pub(super) fn output(&mut self, source: &Located<OutputDefinition>) -> Option<Output> {
        let action = match (source.store, &source.email, &source.download, &source.table, &source.http) {
            (Some(is_wanted), None, None, None, None) => is_wanted.then_some(OutputAction::Store)?,
            (None, Some(email), None, None, None) => OutputAction::Email(self.email(email).into()),
            (None, None, Some(id), None, None) => OutputAction::Download(self.document(id, &[])),
            (None, None, None, Some(table), None) => self.row(table),
            (None, None, None, None, Some(http)) => self.post(http),
            _ => {
                self.error(
                    source.position,
                    "an output is one of `store`, `email`, `download`, `table` and `http`",
                );
                return None;
            }
        };
        Some(Output {
            condition: source.condition.as_ref().map(|condition| self.expression(condition)),
            action,
        })
    }

    fn email(&mut self, email: &EmailDefinition) -> Email {
        if self.capabilities.is_some_and(|capabilities| !capabilities.can_send_mail) {
            let message = "this gateway has no --smtp-url, so the e-mail will wait in the outbox";
            self.report(Diagnostic::warning(email.to.position, message));
        }
        let page = self.source.output_pages.iter().find(|page| page.id.value == email.body.value);
        let is_invalid = matches!(
            page.and_then(|page| page.format.as_deref()),
            Some(OutputFormat::Pdf | OutputFormat::Xml)
        ) || self
            .files
            .get(&email.body.value)
            .is_some_and(|file| !file.media_type().starts_with("text/"));
        if is_invalid {
            self.error(
                email.body.position,
                "the body of an e-mail is text or HTML; `attach` takes other formats",
            );
        }
        let uploads = self.fields.iter().filter(|(_, field)| field.kinds.contains(&FieldKind::File));
        let uploads: Vec<_> = uploads.map(|(name, _)| name.clone()).collect();
        let lists = [Some(&email.to), email.cc.as_ref(), email.bcc.as_ref(), email.reply_to.as_ref()];
        Email {
            addresses: lists.map(|list| list.map(|list| self.addresses(list)).unwrap_or_default()),
            subject: self.template(&email.subject),
            body: self.document(&email.body, &[]),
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
            self.template(&Located { value: text.clone(), position: list.position })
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
