//! `t3gate demo`: `serve`, on a sample site in a temporary folder.

use std::{fs, sync::Arc, time::Duration};

use clap::Args;

use super::{
    console::{Result, print},
    form_options::{DeliveryOptions, FormLimitOptions},
    options::{LimitOptions, ServerOptions, Typo3Options},
    serve::ServeConfig,
};
use crate::{
    auth::{Authenticator, Tokens, VisitorKeys},
    clock,
    db::{Access, Database, DatabaseUrl, Sql},
    forms::{DeliveryFilter, Forms, ScriptAccess},
    gateway::Unstructured,
    store::{Change, Store},
};

const PAGES: &str = include_str!("../../schema/demo/site.sql");
const SITE: &str = include_str!("../../schema/demo/sites/fernhill/config.yaml");
const PROFILES: [(&str, &str); 6] = [
    ("app", include_str!("../../schema/demo/profiles/app.typoscript")),
    ("footer", include_str!("../../schema/demo/profiles/footer.typoscript")),
    ("kiosk", include_str!("../../schema/demo/profiles/kiosk.typoscript")),
    ("languages", include_str!("../../schema/demo/profiles/languages.typoscript")),
    ("members", include_str!("../../schema/demo/profiles/members.typoscript")),
    ("section", include_str!("../../schema/demo/profiles/section.typoscript")),
];
const ADDRESS: &str = include_str!("../../schema/demo/forms/address.yaml");
const FORMS: [(&str, &str); 2] = [
    ("group-visit", include_str!("../../schema/demo/forms/group-visit.yaml")),
    ("workshop", include_str!("../../schema/demo/forms/workshop.yaml")),
];
const OUTBOX_INTERVAL: Duration = Duration::from_millis(500);
/// A uid in `fe_groups`.
const FRIENDS: i64 = 1;
const MEMBER_TOKEN_SECONDS: i64 = 7 * 24 * 3600;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    server: ServerOptions,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    form_limits: FormLimitOptions,
}

pub async fn run(Arguments { server, limits, form_limits }: Arguments) -> Result {
    let folder = tempfile::Builder::new().prefix("t3gate-demo-").tempdir()?;
    let sites = folder.path().join("sites");
    let url = DatabaseUrl::sqlite(folder.path().join("typo3.db"));
    fs::create_dir_all(sites.join("fernhill"))?;
    fs::write(sites.join("fernhill/config.yaml"), SITE)?;
    let seed = Sql::new(format!("PRAGMA journal_mode = WAL; {PAGES}"));
    Database::new(url.clone(), Access::Create, limits.pool()).connect().await?.execute(&seed).await?;

    let token = crate::secret::random_hex()?;
    let forms_token = crate::secret::random_hex()?;
    let visitor_secret = crate::secret::random_hex()?;
    let mut visitor_keys = VisitorKeys::default();
    visitor_keys.add(&visitor_secret)?;
    let member_token =
        VisitorKeys::sample_token(&visitor_secret, &[FRIENDS], clock::now() + MEMBER_TOKEN_SECONDS)?;
    let config = ServeConfig {
        typo3: Typo3Options::new(url.to_string(), Some(sites)),
        replica: None,
        store: Store::new(DatabaseUrl::sqlite(folder.path().join("store.db")), limits.pool()),
        authenticator: Authenticator {
            tokens: Tokens::new(vec![token.clone()], vec![forms_token.clone()])?,
            visitor_keys,
        },
        allows_page_writes: true,
        delivery: DeliveryOptions::for_demo(),
        form_limits,
        server,
        limits,
    };
    let started = config.start().await?;
    for (name, text) in PROFILES {
        let created = started
            .gateway
            .profiles
            .change(name, &Change::Create(text.into()), None, Unstructured::Overwrite)
            .await?;
        created.map_err(|errors| format!("the sample `{name}` was rejected: {errors:?}"))?;
    }
    let catalog = &started.forms.catalog;
    let item = catalog
        .change_item("address", &Change::Create(ADDRESS.into()), None, ScriptAccess::ReadWrite)
        .await?;
    item.map_err(|errors| format!("the sample `address` was rejected: {errors:?}"))?;
    for (name, text) in FORMS {
        // Without the feature `pdf`, each PDF is a web page.
        let text = if cfg!(feature = "pdf") { text.into() } else { text.replace("type: pdf", "type: html") };
        let created = catalog.change_form(name, &Change::Create(text), None).await?;
        created.map_err(|errors| format!("the sample `{name}` was rejected: {errors:?}"))?;
    }
    let base = started.base_url();
    print(format!(
        "The Fernhill Botanic Garden, a sample site. Changes last until you press Ctrl-C.\n\n  \
         Menu in dre_pt2xml's format  {base}/index.php?id=1&type=555\n  \
         With real URLs, in German    {base}/xml/app?id=1&L=1\n  \
         A section menu               {base}/xml/section?id=21\n  \
         A language switcher as JSON  {base}/json/languages?id=21\n  \
         Sitemap                      {base}/sitemap.xml\n  \
         A form                       {base}/forms/group-visit\n  \
         A form with double opt-in    {base}/forms/workshop\n  \
         GraphQL                      {base}/graphql\n  \
         Admin page, signed in        {base}/admin#token={token}\n  \
         The same, for forms alone    {base}/admin#token={forms_token}\n\n  \
         Admin token                  {token}\n\n  \
         The members' menu, for a member:\n  \
         curl {base}/xml/members -H 'Authorization: Bearer {member_token}'\n\n\
         No e-mail is sent. It is printed here, and is in each form's outbox on the admin page.\n\n"
    ))?;
    tokio::spawn(print_mail(started.forms.clone()));
    started.serve().await
}

/// Stands in for a mail server.
async fn print_mail(forms: Arc<Forms>) -> Result<()> {
    let mut last_id = 0;
    loop {
        tokio::time::sleep(OUTBOX_INTERVAL).await;
        for delivery in forms.outbox.list(&DeliveryFilter::default(), 100).await?.into_iter().rev() {
            if delivery.id > last_id {
                last_id = delivery.id;
                let body =
                    forms.outbox.message(&delivery).await?.map(|message| message.body()).unwrap_or_default();
                print(format!(
                    "To: {}\nSubject: {}\n\n{}\n\n",
                    delivery.target,
                    delivery.subject,
                    body.trim_end()
                ))?;
            }
        }
    }
}
