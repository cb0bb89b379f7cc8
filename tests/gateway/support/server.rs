//! A private MariaDB or MySQL server.

use std::{
    io::Write,
    path::PathBuf,
    process::{Child, Command, Stdio},
    sync::{Arc, LazyLock, Mutex},
};

use super::{free_port, program, project, signal, succeed, wait_until};

pub const PASSWORD: &str = "s3cr@t/word";

/// Removes the server and its files once our end of its input closes, even if the tests are killed.
const JANITOR: &str = r#"read -r _; kill -9 "$(cat "$0/pid")"; sleep 0.2; rm -rf "$0""#;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Product {
    MariaDb,
    MySql,
}

impl Product {
    /// For the tests that hold for both. `tests/run` runs them on each.
    pub fn chosen() -> Self {
        match std::env::var("TEST_SERVER").as_deref() {
            Ok("mysql") => Self::MySql,
            Ok("mariadb") | Err(_) => Self::MariaDb,
            Ok(other) => panic!("TEST_SERVER is `mariadb` or `mysql`, not `{other}`"),
        }
    }

    fn daemon(self) -> Command {
        match (self, std::env::var("TEST_MYSQLD")) {
            (Self::MariaDb, _) => Command::new(program("mariadbd")),
            (Self::MySql, Ok(own)) => Command::new(own),
            (Self::MySql, Err(_)) => {
                let fetched = project("target/mysql/bin/mysqld");
                assert!(fetched.is_file(), "MySQL is not installed; tests/run does that, or set TEST_MYSQLD");
                Command::new(fetched)
            }
        }
    }
}

pub struct Server {
    pub product: Product,
    pub port: u16,
    pub folder: PathBuf,
    options: Vec<String>,
    server: Mutex<Option<Child>>,
    janitor: Child,
}

impl Server {
    /// The one that tests share if they do not disturb it.
    pub fn shared() -> Arc<Self> {
        static SHARED: LazyLock<Arc<Server>> = LazyLock::new(|| Server::own(&[]));
        SHARED.clone()
    }

    pub fn own(more_options: &[&str]) -> Arc<Self> {
        Self::of(Product::chosen(), more_options)
    }

    pub fn of(product: Product, more_options: &[&str]) -> Arc<Self> {
        let folder = tempfile::Builder::new().prefix("t3gate-db-").tempdir().unwrap().keep();
        let mut janitor = Command::new("sh");
        let janitor = janitor
            .args(["-c", JANITOR])
            .arg(&folder)
            .stdin(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let user = succeed(Command::new("id").arg("-un"));
        let (path, port) = (folder.display(), free_port());
        let mut options: Vec<_> =
            ["--no-defaults", "--loose-innodb-log-file-size=8M", "--innodb-flush-method=nosync"]
                .map(String::from)
                .into();
        options.extend([
            format!("--datadir={path}/data"),
            format!("--tmpdir={path}"),
            format!("--user={}", user.trim()),
        ]);
        if product == Product::MariaDb {
            let mut install = Command::new(program("mariadb-install-db"));
            succeed(
                install.args(&options).args(["--auth-root-authentication-method=normal", "--skip-test-db"]),
            );
        } else {
            options.extend(["--secure-file-priv=NULL", "--loose-mysqlx=OFF"].map(String::from));
            succeed(product.daemon().args(&options).arg("--initialize-insecure"));
        }
        options.extend([
            format!("--port={port}"),
            format!("--socket={path}/socket"),
            format!("--pid-file={path}/pid"),
        ]);
        options.extend(
            ["--bind-address=127.0.0.1", "--skip-name-resolve"]
                .iter()
                .chain(more_options)
                .map(|&option| option.into()),
        );
        let server = Self { product, port, folder, options, server: Mutex::default(), janitor };
        server.start();
        server.add_user("reader", "SELECT", "");
        server.add_user("writer", "ALL", "");
        Arc::new(server)
    }

    /// `more` ends the `CREATE USER`.
    pub fn add_user(&self, user: &str, rights: &str, more: &str) {
        for account in ["127.0.0.1", "localhost"].map(|host| format!("{user}@'{host}'")) {
            let create = format!("CREATE USER {account} IDENTIFIED BY '{PASSWORD}' {more}");
            self.sql("", &format!("SET sql_log_bin = 0; {create}; GRANT {rights} ON *.* TO {account}"));
        }
    }

    /// From now on, for new connections.
    pub fn log_statements(&self) {
        self.sql(
            "",
            "SET GLOBAL long_query_time = 0, GLOBAL log_output = 'TABLE', GLOBAL slow_query_log = 1",
        );
    }

    /// The gateway's logged statements that have examined more rows than this.
    pub fn statements_reading_over(&self, rows: u32) -> String {
        let columns = "rows_examined, LEFT(sql_text, 50), RIGHT(sql_text, 200)";
        self.sql(
            "mysql",
            &format!(
                "SELECT {columns} FROM slow_log WHERE user_host NOT LIKE 'root%' AND rows_examined > {rows}"
            ),
        )
    }

    /// Ends all connections of an account.
    pub fn disconnect(&self, user: &str) {
        let ids =
            self.sql("", &format!("SELECT id FROM information_schema.processlist WHERE user = '{user}'"));
        // One may have ended by itself meanwhile.
        ids.lines().for_each(|id| drop(self.try_sql("", &format!("KILL {id}"))));
    }

    pub fn start(&self) {
        let mut command = self.product.daemon();
        *self.server.lock().unwrap() =
            Some(command.args(&self.options).stderr(Stdio::null()).spawn().unwrap());
        wait_until("the database server starts", || self.try_sql("", "SELECT 1").is_ok());
    }

    pub fn kill(&self) {
        if let Some(mut server) = self.server.lock().unwrap().take() {
            server.kill().unwrap();
            server.wait().unwrap();
        }
    }

    pub fn signal(&self, name: &str) {
        signal(name, self.pid());
    }

    pub fn pid(&self) -> u32 {
        self.server.lock().unwrap().as_ref().unwrap().id()
    }

    pub fn url(&self, user: &str, database: &str) -> String {
        let password = PASSWORD.replace('@', "%40").replace('/', "%2F");
        format!("mysql://{user}:{password}@127.0.0.1:{}/{database}", self.port)
    }

    pub fn client(&self, database: &str) -> Command {
        let mut command = Command::new(program("mariadb"));
        command.args(["--no-defaults", "-uroot", "-NBr", "--default-character-set=utf8mb4"]);
        command
            .arg(format!("--socket={}/socket", self.folder.display()))
            .args((!database.is_empty()).then_some(database));
        command
    }

    /// Rows as lines, cells apart by a space.
    #[track_caller]
    pub fn sql(&self, database: &str, script: &str) -> String {
        self.try_sql(database, script).unwrap()
    }

    fn try_sql(&self, database: &str, script: &str) -> Result<String, String> {
        let mut client = self.client(database);
        let mut client =
            client.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let _ = client.stdin.take().unwrap().write_all(script.as_bytes());
        let output = client.wait_with_output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim_end_matches('\n').replace('\t', " ");
        if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        drop(self.janitor.stdin.take());
        let _ = self.janitor.wait();
        self.kill();
    }
}
