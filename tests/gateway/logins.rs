//! Ways to reach a database: TLS, sockets, login methods and files of secrets.

use std::{os::unix::fs::PermissionsExt, process::Command};

use crate::support::*;

#[track_caller]
fn assert_render_says(site: &Site, url: &str, expected: &str) {
    let finished = finish(&mut site.command(&["render", "--profile", "default", "--database-url", url]));
    assert_has(&(finished.stdout + &finished.stderr), expected);
}

const MENU: &str = "<page uid=\"2\"";

#[test]
fn mysql_is_reached_by_tls_or_a_socket_with_the_password_from_a_file() {
    let keys = tempfile::tempdir().unwrap();
    let issue = |name: &str, more: &str| {
        let arguments = format!(
            "req -x509 -newkey rsa:2048 -nodes -subj /CN={name} -keyout {name}.key -out {name}.pem {more}"
        );
        succeed(Command::new(program("openssl")).args(arguments.split_whitespace()).current_dir(&keys));
    };
    issue("ca", "");
    issue("other", "");
    issue(
        "server",
        "-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    );
    let path = keys.path().display();
    let options = [
        &*format!("--ssl-cert={path}/server.pem"),
        &format!("--ssl-key={path}/server.key"),
        "--require-secure-transport",
    ];
    let site = Site::on(Some(Server::own(&options)), 13, &even_tree(&[1]));
    site.write("password", format!("{PASSWORD}\n"));
    let (url, socket) = (site.url("reader"), site.server().folder.join("socket"));
    let by_name = url.replace("127.0.0.1", "localhost");
    for (url, expected) in [
        (format!("{url}?ssl-ca={path}/ca.pem"), MENU),
        (format!("{url}?ssl-mode=required"), MENU),
        (
            format!(
                "mysql://reader@localhost/{}?socket={}&password-file=password",
                site.name,
                socket.display()
            ),
            MENU,
        ),
        (format!("{url}?ssl-ca={path}/other.pem"), "TLS failed"),
        (format!("{by_name}?ssl-ca={path}/ca.pem"), "another host name"),
        (format!("{by_name}?ssl-ca={path}/ca.pem&ssl-mode=verify_ca"), MENU),
        (format!("{by_name}?ssl-ca={path}/other.pem&ssl-mode=verify_ca"), "TLS failed"),
        (url.clone(), "error: "),
    ] {
        assert_render_says(&site, &url, expected);
    }
}

#[test]
fn the_certificate_that_mysql_makes_for_itself_is_verified_by_its_issuer() {
    let site = Site::on(Some(Server::of(Product::MySql, &[])), 13, &even_tree(&[1]));
    let url = format!("{}?ssl-ca={}/data/ca.pem", site.url("reader"), site.server().folder.display());
    assert_render_says(&site, &format!("{url}&ssl-mode=VERIFY_CA"), MENU);
    assert_render_says(&site, &url, "ssl-mode=verify_ca");
}

#[test]
fn mysql_refuses_an_unknown_user_with_any_login_method() {
    let site = Site::on(Some(Server::of(Product::MySql, &[])), 13, &even_tree(&[1]));
    // The server picks one of its three methods for each name.
    for number in 0..30 {
        assert_render_says(&site, &site.url(&format!("nobody{number}")), "the login was refused");
    }
    site.sql("UPDATE mysql.user SET plugin = 'not_loaded' WHERE user = 'reader'; FLUSH PRIVILEGES");
    assert_render_says(&site, &site.url("reader"), "a login method that is off: Plugin 'not_loaded'");
}

#[test]
fn a_mariadb_ed25519_account_logs_in() {
    let site = Site::on(Some(Server::of(Product::MariaDb, &[])), 13, &even_tree(&[1]));
    site.sql(&format!(
        "INSTALL SONAME 'auth_ed25519'; ALTER USER reader@'127.0.0.1' IDENTIFIED VIA ed25519 USING PASSWORD('{PASSWORD}')"
    ));
    assert_render_says(&site, &site.url("reader"), MENU);
    assert_render_says(&site, &site.url("reader").replace("s3cr", "wrong"), "login was refused");
}

#[test]
fn files_of_secrets_are_read_as_editors_save_them() {
    let site = Site::new(&even_tree(&[1]));
    let url = format!(
        "pdo-mysql://reader@127.0.0.1:{}/{}/?charset=utf8&password-file=secret",
        site.server().port,
        site.name
    );
    let ways: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}\r\n").into(),
        |text| format!("\n{text}\n \n\n").into(),
        |text| format!("\u{feff}{text}\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for save in ways {
        site.write("secret", save(PASSWORD));
        site.write("tokens", save("a-token-from-a-file"));
        let gateway = site.serve(&["--database-url", &url, "--admin-token-file", "tokens"]);
        let answer =
            gateway.post(&json!({ "query": "{ page(uid: 1) { hidden } }" }), Some("a-token-from-a-file"));
        assert_eq!(answer.json(), json!({ "data": { "page": { "hidden": false } } }));
    }
}

#[test]
fn a_new_sqlite_store_is_its_owners_alone() {
    let site = Site::new(&even_tree(&[1]));
    let _gateway = site.serve(&[]);
    for file in ["t3gate.db", "t3gate.db-wal", "t3gate.db-shm"] {
        assert_eq!(site.path(file).metadata().unwrap().permissions().mode() & 0o777, 0o600, "{file}");
    }
}
