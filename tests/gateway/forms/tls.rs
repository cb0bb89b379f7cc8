//! STARTTLS, smtps and HTTPS, with a private authority.

use std::{process::Command, sync::Arc};

use rustls::{
    RootCertStore, ServerConfig,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
    server::WebPkiClientVerifier,
};

use super::{
    receivers::{Receiver, Tls},
    *,
};

fn issue_certificates(site: &Site) {
    let signed =
        "-CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    for (name, more) in [("ca", ""), ("other", ""), ("server", signed), ("client", signed)] {
        let arguments = format!(
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} -keyout {name}.key -out {name}.pem {more}"
        );
        succeed(
            Command::new(program("openssl")).args(arguments.split_whitespace()).current_dir(site.path("")),
        );
    }
}

fn config(site: &Site, wants_client: bool) -> Arc<ServerConfig> {
    let certificate = |name| CertificateDer::from_pem_file(site.path(name)).unwrap();
    #[allow(deprecated, reason = "it is the provider that the gateway is built with")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let mut roots = RootCertStore::empty();
    roots.add(certificate("ca.pem")).unwrap();
    let clients = WebPkiClientVerifier::builder_with_provider(roots.into(), provider.clone());
    let clients = if wants_client { clients } else { clients.allow_unauthenticated() };
    let key = PrivateKeyDer::from_pem_file(site.path("server.key")).unwrap();
    let builder =
        ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions().unwrap();
    let builder = builder.with_client_cert_verifier(clients.build().unwrap());
    builder.with_single_cert(vec![certificate("server.pem")], key).unwrap().into()
}

#[test]
fn mail_and_posts_take_the_tls_options_of_databases() {
    for (host, options, wants_client, arrives) in [
        ("127.0.0.1", "ssl-ca=ca.pem", false, true),
        ("127.0.0.1", "ssl-mode=required", false, true),
        ("127.0.0.1", "ssl-mode=verify_identity", false, false),
        ("127.0.0.1", "ssl-ca=other.pem", false, false),
        ("localhost", "ssl-ca=ca.pem", false, false),
        ("localhost", "ssl-ca=ca.pem&ssl-mode=verify_ca", false, true),
        ("localhost", "ssl-ca=other.pem&ssl-mode=verify_ca", false, false),
        ("127.0.0.1", "ssl-ca=ca.pem", true, false),
        ("127.0.0.1", "ssl-ca=ca.pem&ssl-cert=client.pem&ssl-key=client.key", true, true),
    ] {
        for scheme in ["smtp", "smtps"] {
            let site = Site::new(&even_tree(&[1]));
            issue_certificates(&site);
            let config = config(&site, wants_client);
            let https = Receiver::http_with(Tls::Wrapper(config.clone()));
            let smtp = Receiver::smtp_with(if scheme == "smtp" {
                Tls::Upgrade(config)
            } else {
                Tls::Wrapper(config)
            });
            let options = ["ca", "cert", "key"].iter().fold(options.to_owned(), |options, key| {
                options.replace(&format!("-{key}="), &format!("-{key}={}", site.path("").display()))
            });
            let gateway = mail_and_post(
                &site,
                &format!("{scheme}://me:s3cret@{host}:{}?{options}", smtp.port),
                &format!("https://{host}:{}/hook?k=1&{options}", https.port),
            );
            [0, 1]
                .into_iter()
                .for_each(|it| drop(gateway.delivery(it, if arrives { "DELIVERED" } else { "WAITING" })));
            let heard = [smtp.received(), https.received()].concat();
            let first_lines: Vec<_> = heard.iter().map(|all| all.lines().next().unwrap()).collect();
            let expected = ["AUTH PLAIN AG1lAHMzY3JldA==", "POST /hook?k=1 HTTP/1.1"];
            assert_eq!(first_lines, if arrives { &expected[..] } else { &[] }, "{scheme} {host} {options}");
            assert!(!gateway.log().contains("without TLS"));
        }
    }
}

#[test]
fn a_password_goes_in_clear_only_where_the_url_allows_it_and_with_a_warning() {
    for (options, state) in [
        ("ssl-mode=required", "WAITING"),
        ("tls=required", "WAITING"),
        ("tls=opportunistic&ssl-mode=required", "WAITING"),
        ("tls=opportunistic", "DELIVERED"),
        ("", "DELIVERED"),
    ] {
        let (site, smtp, http) = (Site::new(&even_tree(&[1])), Receiver::smtp(), Receiver::http());
        let url = format!("smtp://me:s3cret@127.0.0.1:{}?{options}", smtp.port);
        let gateway = mail_and_post(&site, &url, &format!("http://127.0.0.1:{}/", http.port));
        gateway.delivery(0, state);
        assert_eq!(
            [smtp.received().len() == 1, gateway.log().contains("without TLS")],
            [state == "DELIVERED"; 2]
        );
        assert!(!gateway.log().contains("s3cret"));
    }
}

fn mail_and_post(site: &Site, smtp_url: &str, hook: &str) -> Gateway {
    let hook = format!("hook={hook}");
    let gateway =
        site.serve(&["--smtp-url", smtp_url, "--mail-from", "f@example.org", "--form-connection", &hook]);
    let outputs = "      - email: { to: a@example.org, subject: S, body: x }
      - http: { connection: hook }\noutputPages: [{ id: x }]";
    gateway.form("f", &one_page(&[], outputs)).press("Next", &[]);
    gateway
}
