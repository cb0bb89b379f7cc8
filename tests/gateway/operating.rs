//! Logs, and more than one machine.

use std::{
    process::{Child, Command},
    sync::atomic::{AtomicUsize, Ordering::SeqCst},
};

use crate::support::*;

#[test]
fn logs_are_structured_and_carry_the_request_id() {
    let site = Site::new(&even_tree(&[1]));
    let gateway = site.serve(&["--log-format", "json", "--access-log"]);
    assert_eq!(
        gateway.get_with("/xml/default?secret=1", &[("x-request-id", "from-proxy")]).header("x-request-id"),
        "from-proxy"
    );
    let own =
        gateway.get_with("/nowhere", &[("x-request-id", "not \"safe\"")]).header("x-request-id").to_owned();
    let lines: Vec<Value> = gateway.log().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let after_start = lines.iter().skip(3);
    let answered: Vec<_> =
        after_start.map(|line| json!([line["span"]["id"], line["path"], line["status"]])).collect();
    assert_eq!(answered, [json!(["from-proxy", "/xml/default", 200]), json!([own, "/nowhere", 404])]);
    assert_eq!(gateway.metric("http_requests_total{route=\"other\",status=\"404\"}"), 1);
}

struct Nginx(Child);

impl Drop for Nginx {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

#[test]
fn two_gateways_on_a_replica_behind_nginx_outlive_the_death_of_one() {
    let [primary, replica] = [&["--log-bin", "--server-id=1"][..], &["--server-id=2"]]
        .map(|options| Server::of(Product::MariaDb, options));
    let source = format!(
        "MASTER_HOST = '127.0.0.1', MASTER_PORT = {}, MASTER_USER = 'writer', MASTER_PASSWORD = '{PASSWORD}'",
        primary.port
    );
    replica.sql("", &format!("CHANGE MASTER TO {source}; START SLAVE"));
    let site = Site::on(Some(primary.clone()), 13, &even_tree(&[2]));
    let catch_up = || {
        replica.sql(
            "",
            &format!(
                "START SLAVE; DO MASTER_GTID_WAIT('{}', 60)",
                primary.sql("", "SELECT @@gtid_binlog_pos")
            ),
        )
    };
    catch_up();
    let flags = [
        "--read-database-url",
        &replica.url("reader", &site.name),
        "--store-url",
        &site.url("writer"),
        "--allow-page-writes",
    ];
    let (doomed, survivor) = (site.serve(&flags), site.serve(&flags));
    doomed.create("shared", &profile("", &[]));
    wait_until("the other has the profile", || survivor.get("/xml/shared").status == 200);

    replica.sql("", "STOP SLAVE");
    let created = survivor
        .admin("mutation { createPage(input: {pid: 1, title: \"New\", hidden: false}) { page { uid } } }");
    assert_eq!((&created["page"]["uid"], survivor.outline("/xml/shared")), (&json!(4), "2 3".into()));
    catch_up();

    let port = free_port();
    let temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
        .map(|name| format!("{name}_temp_path tmp;"))
        .concat();
    site.write(
        "nginx.conf",
        format!(
            "daemon off; master_process off; pid nginx.pid; events {{}} http {{ access_log off; {temporary}
             upstream gateways {{ server {}; server {}; }} server {{ listen 127.0.0.1:{port}; location / {{ proxy_pass http://gateways; }} }} }}",
            doomed.address, survivor.address
        ),
    );
    let _nginx = Nginx(
        Command::new(program("nginx"))
            .arg("-p")
            .arg(site.path(""))
            .args(["-c", "nginx.conf", "-e", "nginx.log"])
            .spawn()
            .unwrap(),
    );
    let (fetch, answered) = (
        || Gateway::fetch("GET", &format!("http://127.0.0.1:{port}/xml/shared"), &[], b""),
        AtomicUsize::new(0),
    );
    wait_until("nginx answers", || fetch().is_ok());
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                while answered.fetch_add(1, SeqCst) < 600 {
                    assert_eq!(outline(&fetch().unwrap().text()), "2 3 4");
                }
            });
        }
        wait_until("both are under load", || {
            answered.load(SeqCst) > 100 && doomed.metric("menu_reads_total") > 0
        });
        drop(doomed);
    });
}
