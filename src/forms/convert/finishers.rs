//! Converts finishers to outputs.

use serde_json::{Value as Json, json};

use super::{
    converter::{Converter, Keys, set},
    source::Source,
};
use crate::text::{Diagnostic, excerpt};

#[derive(Default)]
pub struct Finishers {
    pub outputs: Vec<Keys>,
    pub output_pages: Vec<Json>,
    /// The elements of the page that thanks the visitor.
    pub thanks: Vec<Keys>,
}

impl Converter {
    /// The ids of its output pages start with `prefix`.
    pub(super) fn finishers(&mut self, list: &Source<'_>, prefix: &str) -> Finishers {
        let mut all = Finishers::default();
        for finisher in self.limited(list) {
            let options = finisher.at("options");
            let identifier = finisher.text("identifier").unwrap_or_default();
            let what = format!("the finisher `{}`", excerpt(identifier));
            match identifier {
                "EmailToReceiver" | "EmailToSender" => {
                    let id = format!("{prefix}-{}", all.output_pages.len() + 1);
                    match self.email(&options, &id) {
                        Some((email, page)) => {
                            set(all.outputs.push_mut(Keys::new()), "email", Some(email));
                            all.output_pages.push(page.into());
                        }
                        None => self.leave_out(&finisher, &what, "it has no recipient"),
                    }
                }
                "Redirect" => match options
                    .text("pageUid")
                    .and_then(|it| it.trim_start_matches("pages_").parse::<u32>().ok())
                {
                    Some(uid) => set(all.outputs.push_mut(Keys::new()), "redirect", Some(uid)),
                    None => self.leave_out(&finisher, &what, "it names no page"),
                },
                "Confirmation" | "FlashMessage" => {
                    let text = self.template(&options.at(if identifier == "Confirmation" {
                        "message"
                    } else {
                        "messageBody"
                    }));
                    all.thanks.extend(text.map(|text| Keys::from_iter([("text".into(), text.into())])));
                }
                "SaveToDatabase" => self.tables(&options),
                "DeleteUploads" => {
                    self.leave_out(&finisher, &what, "uploads stay with the submission; set `retentionDays`")
                }
                _ => self.leave_out(&finisher, &what, "it has no equivalent"),
            }
        }
        all
    }

    /// The mail, and the output page with its text.
    fn email(&mut self, options: &Source<'_>, id: &str) -> Option<(Keys, Keys)> {
        let mut email = Keys::new();
        for (key, list, single) in [
            ("to", "recipients", "recipientAddress"),
            ("cc", "carbonCopyRecipients", "carbonCopyAddress"),
            ("bcc", "blindCarbonCopyRecipients", "blindCarbonCopyAddress"),
            ("replyTo", "replyToRecipients", "replyToAddress"),
        ] {
            let name = if key == "to" { options.at("recipientName") } else { options.at("none") };
            let older = options.text(single).map(|address| (address.to_owned(), name));
            let all: Vec<_> = options
                .at(list)
                .entries()
                .into_iter()
                .chain(older)
                .filter_map(|(address, name)| self.mailbox(&address, &name))
                .collect();
            set(&mut email, key, (!all.is_empty()).then_some(all));
        }
        email.get("to")?;
        let sender = options.at("senderAddress");
        if let Some(address) = self.template(&sender) {
            self.note(
                &sender,
                "mail is sent from the gateway's --mail-from, so this address only gets the replies",
            );
            email.entry("replyTo").or_insert(address.into());
        }
        set(&mut email, "fromName", self.template(&options.at("senderName")));
        set(&mut email, "subject", Some(self.template(&options.at("subject")).unwrap_or_default()));
        set(&mut email, "body", Some(id));
        let language = options.at("translation/language");
        match language.own_text() {
            Some("default") => set(&mut email, "translate", Some(false)),
            Some(_) => self.leave_out(
                &language,
                "the mail's language",
                "it is the visitor's, or with `translate: false` the form's",
            ),
            None => {}
        }
        let mut files: Vec<_> = self.fields.values().filter(|field| field.kind == "file").collect();
        files.sort_by_key(|field| field.position);
        let attaches = options.flag("attachUploads") != Some(false) && !files.is_empty();
        set(
            &mut email,
            "attach",
            attaches.then(|| files.iter().map(|field| field.name.as_str()).collect::<Vec<_>>()),
        );
        options.at("useFluidEmail").skip();
        let is_plain = (options.flag("addHtmlPart"), options.text("format"));
        let mut page = Keys::from_iter([("id".into(), id.into())]);
        set(
            &mut page,
            "type",
            matches!(is_plain, (Some(false), _) | (None, Some("plaintext"))).then_some("text"),
        );
        set(&mut page, "title", self.template(&options.at("title")));
        set(&mut page, "summary", Some(true));
        Some((email, page))
    }

    /// In a list, the address stands in the place of the name.
    fn mailbox(&mut self, address: &str, name: &Source<'_>) -> Option<String> {
        if address.parse::<usize>().is_ok() {
            return self.template(name);
        }
        let address = self.template_of(address, name);
        let name = self.template(name).map(|name| name.replace(['"', '\\'], ""));
        Some(name.map(|name| format!("\"{name}\" <{address}>")).unwrap_or(address))
            .filter(|it| !it.is_empty())
    }

    /// A form that names a connection which the gateway lacks cannot be stored, so the output is only suggested.
    fn tables(&mut self, options: &Source<'_>) {
        for table in if options.at("table").exists() { vec![options.clone()] } else { options.items() } {
            let mut columns = Keys::new();
            for (identifier, element) in table.at("elements").entries() {
                if let (Some(column), Some(field)) =
                    (element.text("mapOnDatabaseColumn"), self.fields.get(&identifier))
                {
                    set(&mut columns, column, (field.kind != "file").then_some(field.name.as_str()));
                }
            }
            for (column, mapping) in table.at("databaseColumnMappings").entries() {
                set(
                    &mut columns,
                    &column,
                    mapping.text("value").filter(|it| !it.contains('{')).map(|it| json!(it).to_string()),
                );
            }
            let name = table.text("table").unwrap_or_default();
            let output = json!({ "table": { "connection": "typo3", "name": name, "columns": columns } });
            let note = Diagnostic::warning(
                table.position(),
                format!("nothing is saved to the table `{}` yet", excerpt(name)),
            );
            self.notes.push(match table.text("mode") {
                Some("update") => note.hint("an output can only add rows"),
                _ => note.hint(format!("with --form-connection typo3=URL, this output adds a row with the answers and fixed values, but no files or other {{…}} values: {output}")),
            });
            table.skip();
        }
    }
}
