//! `t3gate demo`: `serve`, on a sample site in a temporary folder.

use std::fs;

use clap::Args;

use super::{
    Result,
    options::{Limits, Server, Typo3},
    print,
    serve::Setup,
};
use crate::{
    db::{Access, Database, DatabaseUrl, Sql},
    gateway::ProfileChange,
    graphql::Tokens,
    store::Store,
};

const PAGES: &str = include_str!("../../schema/demo/site.sql");
const SITE: &str = include_str!("../../schema/demo/sites/fernhill/config.yaml");
const PROFILES: [(&str, &str); 3] = [
    ("app", include_str!("../../schema/demo/profiles/app.typoscript")),
    ("footer", include_str!("../../schema/demo/profiles/footer.typoscript")),
    ("kiosk", include_str!("../../schema/demo/profiles/kiosk.typoscript")),
];

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    server: Server,
    #[command(flatten)]
    limits: Limits,
}

pub async fn run(Arguments { server, limits }: Arguments) -> Result {
    let folder = tempfile::Builder::new().prefix("t3gate-demo-").tempdir()?;
    let (sites, url) = (folder.path().join("sites"), DatabaseUrl::sqlite(folder.path().join("typo3.db")));
    fs::create_dir_all(sites.join("fernhill"))?;
    fs::write(sites.join("fernhill/config.yaml"), SITE)?;
    let seed = Sql::new(format!("PRAGMA journal_mode = WAL; {PAGES}"));
    Database::new(url.clone(), Access::Own, limits.pool()).connect().await?.execute(&seed).await?;

    let token = crate::secret::random_hex()?;
    let setup = Setup {
        typo3: Typo3::new(url.to_string(), Some(sites)),
        replica: None,
        store: Store::new(DatabaseUrl::sqlite(folder.path().join("store.db")), limits.pool()),
        tokens: Tokens::new(vec![token.clone()])?,
        allows_page_writes: true,
        server,
        limits,
    };
    let started = setup.start().await?;
    for (name, text) in PROFILES {
        let created =
            started.gateway.change_profile(name, &ProfileChange::Create { text: text.into() }, None).await?;
        created.map_err(|refusals| format!("the sample `{name}` was refused: {refusals:?}"))?;
    }
    let base = format!("http://{}", started.address);
    print(format!(
        "The Fernhill Botanic Garden, a sample site. Changes last until you press Ctrl-C.\n\n  \
         Menu, as dre_pt2xml gave it  {base}/index.php?id=1&type=555\n  \
         With real URLs, in German    {base}/xml/app?id=1&L=1\n  \
         Sitemap                      {base}/xml/sitemap\n  \
         GraphQL                      {base}/graphql\n  \
         Admin page, signed in        {base}/admin#token={token}\n\n  \
         Admin token                  {token}\n\n"
    ))?;
    started.serve().await
}
