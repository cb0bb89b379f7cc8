//! What a site's `config.yaml` can say about URLs.

use crate::support::*;

fn site(yaml: &str) -> Site {
    Site::new(&[page(1, 0), page(2, 1), page(3, 1).shortcut(3, 0), german(1, 0), german(2, 1)])
        .configured("a", yaml)
}

fn urls(gateway: &Gateway, query: &str) -> Vec<String> {
    gateway.attributes(&format!("{}?{query}", gateway.route_of(&linked_profile())), "url")
}

fn uid_at(gateway: &Gateway, url: &str) -> Value {
    gateway.public(&format!("{{ pageByUrl(url: \"{url}\") {{ uid }} }}"))["uid"].clone()
}

#[test]
fn only_a_default_suffix_is_printed_and_every_enhancer_applies() {
    let with =
        |enhancers| site(&format!("rootPageId: 1\nbase: /\nrouteEnhancers: {{ {enhancers} }}")).serve(&[]);
    let mapped = with("S: { type: PageType, map: { .html: 0, feed.xml: 9 } }");
    assert_eq!(urls(&mapped, "id=1"), ["/p2", "/"]);
    assert_eq!(["/p2.html", "/index.html"].map(|url| uid_at(&mapped, url)), [2, 1]);
    let two = with(
        "A: { type: PageType, default: .htm, limitToPages: [1] }, B: { type: PageType, default: /, limitToPages: [2] }",
    );
    assert_eq!(urls(&two, "id=1"), ["/p2/", "/index.htm"]);
    assert_eq!(["/p2/", "/index.htm"].map(|url| uid_at(&two, url)), [2, 1]);
}

#[test]
fn site_files_read_the_environment_and_profiles_do_not() {
    let site = site(
        "rootPageId: 1\nbase: https://live.example/\nhosts: { stage: '%hosts.name%.example', name: '%env(STAGE)%', loop: '%hosts.loop%' }\n\
         baseVariants: [{ base: 'https://never.example/%hosts.loop%', condition: 'getenv(\"UNSET_HERE\")' }, \
         { base: 'https://%hosts.stage%/', condition: 'getenv(\"STAGE\") == \"test\"' }]",
    );
    let mut command = site.command(&["serve"]);
    command.env("STAGE", "test");
    let gateway = Gateway::start(command);
    assert_eq!(urls(&gateway, "id=1")[0], "https://test.example/p2");
    let route = gateway.route_of(&profile("[getenv('STAGE') == 'test']\nrootTagName = leaked", &[]));
    assert!(gateway.xml(&route).starts_with("<menu"));
}

#[test]
fn imports_come_from_named_extensions_and_a_site_without_a_root_is_skipped() {
    let site = site("rootPageId: 1\nimports: [{ resource: 'EXT:theme/Configuration/Site.yaml' }]")
        .configured("b", "base: /");
    site.write("packages/theme/Configuration/Site.yaml", "base: https://theme.example/");
    let without = site.serve(&[]);
    assert_has(&without.log(), "--extension theme=DIR");
    assert_has(&without.log(), "b/config.yaml is ignored: it has no `rootPageId`");
    assert_eq!(
        urls(&site.serve(&["--extension", "theme=packages/theme"]), "id=1")[0],
        "https://theme.example/p2"
    );
}

#[test]
fn a_headless_site_has_its_frontends_host() {
    let yaml = "rootPageId: 1\nbase: https://cms.example/api/\nfrontendBase: https://www.example\n\
                baseVariants: [{ base: 'http://cms.test/', frontendBase: 'http://localhost:3000', condition: 'applicationContext == \"Development\"' }]\n\
                languages: [{ languageId: 0, base: / }, { languageId: 1, base: /de/, frontendBase: 'https://www.example.de' }]\n";
    let headless = site(&format!("{yaml}headless: 1"));
    let gateway = headless.serve(&[]);
    assert_eq!(urls(&gateway, "id=1"), ["https://www.example/p2", "https://www.example/"]);
    assert_eq!(urls(&gateway, "id=1&L=1"), ["https://www.example.de/de/p102"]);
    for url in ["https://www.example/p2", "https://www.example.de/de/p102", "https://cms.example/api/p2"] {
        assert_eq!(uid_at(&gateway, url), 2, "{url}");
    }
    assert_eq!(
        urls(&headless.serve(&["--application-context", "Development"]), "id=1")[0],
        "http://localhost:3000/p2"
    );
    assert_eq!(
        urls(&site(&format!("{yaml}headless: 0")).serve(&[]), "id=1")[0],
        "https://cms.example/api/p2"
    );
}
