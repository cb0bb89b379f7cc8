//! The baselines: nginx, which serves a site's folder as files and passes `/index.php` to PHP-FPM.

use std::process::{Child, Command};

use crate::support::*;

pub struct Peers {
    port: u16,
    processes: [Child; 2],
}

impl Peers {
    pub fn start(site: &Site) -> Self {
        let port = free_port();
        let user = succeed(Command::new("id").arg("-un"));
        let folder = site.path("");
        let user = user.trim();
        let folder = folder.display();
        let pool = format!(
            "[global]\nerror_log = {folder}/php.log\n[menus]\nuser = {user}\nlisten = {folder}/php.socket"
        );
        site.write("php.conf", format!("{pool}\npm = static\npm.max_children = 8"));
        let parameters = [
            ("SCRIPT_FILENAME", project("benches/speed/baseline.php").display().to_string()),
            ("REQUEST_METHOD", "GET".into()),
            ("QUERY_STRING", "$args".into()),
            ("DATABASE_URL", site.url("reader")),
        ];
        let parameters = parameters.map(|(name, value)| format!("fastcgi_param {name} {value};")).concat();
        let temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
            .map(|name| format!("{name}_temp_path tmp;"))
            .concat();
        let nginx = format!(
            "daemon off; user {user}; worker_processes auto; pid nginx.pid; events {{}}
             http {{ {temporary} access_log off; sendfile on; tcp_nopush on; open_file_cache max=8; keepalive_requests 10000000;
               server {{ listen 127.0.0.1:{port}; root {folder};
                 location = /index.php {{ fastcgi_pass unix:{folder}/php.socket; fastcgi_buffers 32 16k; {parameters} }} }} }}"
        );
        site.write("nginx.conf", nginx);
        let version = succeed(
            Command::new(program("php")).args(["-r", "echo PHP_MAJOR_VERSION, '.', PHP_MINOR_VERSION;"]),
        );
        let php = Command::new(program(&format!("php-fpm{version}")))
            .args(["-F", "-R", "-y"])
            .arg(site.path("php.conf"))
            .spawn();
        let nginx = Command::new(program("nginx"))
            .arg("-p")
            .arg(site.path(""))
            .args(["-c", "nginx.conf", "-e", "nginx.log"])
            .spawn();
        let peers = Self { port, processes: [php.unwrap(), nginx.unwrap()] };
        let answers = || {
            Gateway::fetch("GET", &peers.url("/index.php?id=1"), &[], b"")
                .is_ok_and(|reply| reply.status == 200)
        };
        wait_until("PHP answers", answers);
        peers
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://127.0.0.1:{}{path}", self.port)
    }
}

impl Drop for Peers {
    fn drop(&mut self) {
        for process in &mut self.processes {
            signal("TERM", process.id());
            process.wait().unwrap();
        }
    }
}
