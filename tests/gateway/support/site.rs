//! A TYPO3 database in the layout of one version, with a folder for its files.

use std::{
    path::PathBuf,
    process::Command,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use tempfile::TempDir;

use super::{Gateway, Server, TOKEN, Value, t3gate};

const NUMBERS: &str = "pid sorting tstamp crdate SYS_LASTCHANGED deleted hidden nav_hide starttime endtime extendToSubpages \
    is_siteroot shortcut shortcut_mode mount_pid mount_pid_ol l18n_cfg t3ver_oid t3ver_wsid t3ver_state perms_userid \
    perms_groupid perms_user perms_group perms_everybody";
const TEXTS: &str = "title nav_title subtitle author_email";

#[derive(Clone, Debug)]
pub struct Row(Vec<(&'static str, Value)>);

pub fn page(uid: i64, pid: i64) -> Row {
    let slug = if pid == 0 { "/".into() } else { format!("/p{uid}") };
    let row = Row(Vec::new()).with("uid", uid).with("pid", pid).with("sorting", uid * 256);
    row.with("title", format!("Page {uid}")).with("slug", slug).with("is_siteroot", i64::from(pid == 0))
}

/// Page 1 with `widths[0]` children, each with `widths[1]` children, and so on.
pub fn even_tree(widths: &[i64]) -> Vec<Row> {
    let (mut rows, mut level) = (vec![page(1, 0)], 1..2);
    for width in widths {
        let next = level.end..level.end + (level.end - level.start) * width;
        rows.extend(next.clone().map(|uid| page(uid, level.start + (uid - next.start) / width)));
        level = next;
    }
    rows
}

impl Row {
    pub fn with(mut self, column: &'static str, value: impl Into<Value>) -> Self {
        self.0.retain(|(name, _)| *name != column);
        self.0.push((column, value.into()));
        self
    }

    pub fn titled(self, title: &str) -> Self {
        self.with("title", title)
    }

    pub fn translating(self, original: i64, language: i64) -> Self {
        self.with("l10n_parent", original).with("sys_language_uid", language)
    }

    pub fn shortcut(self, mode: i64, target: i64) -> Self {
        self.with("doktype", 4).with("shortcut_mode", mode).with("shortcut", target)
    }

    pub fn mounting(self, source: i64, replaces: bool) -> Self {
        self.with("doktype", 7).with("mount_pid", source).with("mount_pid_ol", i64::from(replaces))
    }

    fn get(&self, column: &str) -> Option<Value> {
        self.0.iter().find(|(name, _)| *name == column).map(|(_, value)| value.clone())
    }

    /// The table, and the row as that version stores it.
    fn stored(&self, version: u8) -> (&'static str, Row) {
        let mut row = self.clone();
        let original = self.get("l10n_parent").filter(|_| version < 9);
        row.0.retain(|(name, _)| version >= 9 || !["slug", "l10n_parent"].contains(name));
        let Some(original) = original else { return ("pages", row) };
        row.0.retain(|(name, _)| !["sorting", "is_siteroot"].contains(name));
        ("pages_language_overlay", row.with("pid", original))
    }
}

fn table(name: &str, numbers: &str, texts: &str, more: &str) -> String {
    let numbers = numbers.split_whitespace().map(|column| format!(", {column} INT NOT NULL DEFAULT 0"));
    let texts = texts.split_whitespace().map(|column| format!(", {column} VARCHAR(255) NOT NULL DEFAULT ''"));
    let index = if name == "pages" { "parent" } else { "overlay_parent" };
    let columns: String = numbers.chain(texts).collect();
    format!(
        "CREATE TABLE {name} (uid INTEGER PRIMARY KEY /*!40101 AUTO_INCREMENT */ {columns} {more}); CREATE INDEX {index} ON {name} (pid);"
    )
}

fn tables(version: u8) -> String {
    let (numbers, texts) = match version {
        4 => ("urltype t3ver_swapmode", "url alias"),
        8 => ("urltype", "url alias cache_tags"),
        11 => ("sys_language_uid l10n_parent no_index fe_login_mode", "url slug canonical_link"),
        13 => (
            "sys_language_uid l10n_parent no_index no_search lastUpdated",
            "url slug canonical_link sitemap_changefreq keywords target",
        ),
        _ => ("sys_language_uid l10n_parent no_index", "link slug canonical_link"),
    };
    let more = ", doktype INT NOT NULL DEFAULT 1, fe_group VARCHAR(255) DEFAULT '0', description TEXT, TSconfig TEXT, l10n_state TEXT";
    let pages = table("pages", &format!("{NUMBERS} {numbers}"), &format!("{TEXTS} {texts}"), more);
    let state =
        "pid tstamp deleted hidden starttime endtime sys_language_uid t3ver_oid t3ver_wsid t3ver_state";
    match version {
        ..9 => pages + &table("pages_language_overlay", state, TEXTS, ""),
        _ => pages + "CREATE INDEX translations ON pages (l10n_parent, sys_language_uid);",
    }
}

pub struct Site {
    /// `None` on SQLite.
    server: Option<Arc<Server>>,
    pub name: String,
    version: u8,
    folder: Arc<TempDir>,
}

impl Site {
    pub fn new(rows: &[Row]) -> Self {
        Self::of_version(13, rows)
    }

    pub fn of_version(version: u8, rows: &[Row]) -> Self {
        Self::on(Some(Server::shared()), version, rows)
    }

    pub fn on(server: Option<Arc<Server>>, version: u8, rows: &[Row]) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("site{}", COUNT.fetch_add(1, Ordering::Relaxed));
        server.iter().for_each(|server| {
            drop(server.sql("", &format!("CREATE DATABASE {name} CHARACTER SET utf8mb4")))
        });
        let site = Self { server, name, version, folder: TempDir::new().unwrap().into() };
        site.sql(&tables(version));
        site.insert(rows);
        site
    }

    pub fn server(&self) -> &Server {
        self.server.as_ref().unwrap()
    }

    pub fn insert(&self, rows: &[Row]) {
        let mut script = "BEGIN;".to_owned();
        for (table, Row(cells)) in rows.iter().map(|row| row.stored(self.version)) {
            let (names, values): (Vec<_>, Vec<_>) =
                cells.iter().map(|(name, value)| (*name, self.literal(value))).unzip();
            script += &format!("INSERT INTO {table} ({}) VALUES ({});", names.join(","), values.join(","));
        }
        self.sql(&(script + "COMMIT;"));
    }

    /// Many pages at once. `pid` is SQL, and may use `n`, the page's uid.
    pub fn insert_many(&self, uids: std::ops::RangeInclusive<i64>, pid: &str) {
        let digits: Vec<_> = (0..10).map(|digit| format!("SELECT {digit} AS d")).collect();
        let places = 0..=(uids.end() - uids.start()).max(1).ilog10();
        let tables: Vec<_> =
            places.clone().map(|place| format!("({}) t{place}", digits.join(" UNION "))).collect();
        let sum: String = places.map(|place| format!(" + t{place}.d * {}", 10_i64.pow(place))).collect();
        self.sql(&format!(
            "INSERT INTO pages (uid, pid, title, slug) SELECT n, {pid}, CONCAT('Leaf ', n), CONCAT('/p', n) \
             FROM (SELECT {}{sum} AS n FROM {}) numbers WHERE n <= {} ORDER BY n",
            uids.start(),
            tables.join(", "),
            uids.end()
        ));
    }

    pub fn literal(&self, value: &Value) -> String {
        let Value::String(text) = value else { return value.to_string() };
        let hex: String = text.bytes().map(|byte| format!("{byte:02x}")).collect();
        if self.server.is_some() { format!("_utf8mb4 x'{hex}'") } else { format!("CAST(x'{hex}' AS TEXT)") }
    }

    /// On SQLite it gives no rows.
    #[track_caller]
    pub fn sql(&self, script: &str) -> String {
        let Some(server) = &self.server else {
            rusqlite::Connection::open(self.path("typo3.db")).unwrap().execute_batch(script).unwrap();
            return String::new();
        };
        server.sql(&self.name, script)
    }

    pub fn url(&self, user: &str) -> String {
        let file = || format!("sqlite://{}", self.path("typo3.db").display());
        self.server.as_ref().map_or_else(file, |server| server.url(user, &self.name))
    }

    /// The URL of a new account that may read only these tables.
    pub fn url_with_grants(&self, tables: &[&str]) -> String {
        let user = format!("few_{}", self.name);
        self.server().add_user(&user, "USAGE", "");
        for table in tables {
            self.sql(&format!("GRANT SELECT ON {table} TO {user}@'127.0.0.1', {user}@localhost"));
        }
        self.url(&user)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Replaces the file at once, so that no reader sees half of it.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path("incoming"), content).unwrap();
        std::fs::rename(self.path("incoming"), self.path(name)).unwrap();
    }

    pub fn configured(self, identifier: &str, yaml: &str) -> Self {
        self.write(&format!("sites/{identifier}/config.yaml"), yaml);
        self
    }

    /// A command that runs in this site's folder and knows its database, its sites and the token.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = t3gate();
        let user = if arguments.contains(&"--allow-page-writes") { "writer" } else { "reader" };
        command.args(arguments).current_dir(self.folder.path()).env("T3GATE_DATABASE_URL", self.url(user));
        command
            .env("T3GATE_ADMIN_TOKEN", TOKEN)
            .envs(self.path("sites").is_dir().then_some(("T3GATE_SITE_CONFIG", "sites")));
        command
    }

    /// The SQLite store of the gateways that [`Site::serve`] starts.
    pub fn store(&self) -> rusqlite::Connection {
        rusqlite::Connection::open(self.path("t3gate.db")).unwrap()
    }

    pub fn serve(&self, flags: &[&str]) -> Gateway {
        let gateway = Gateway::start(self.command(&[&["serve"], flags].concat()));
        gateway.keeping((self.folder.clone(), self.server.clone()))
    }
}
