//! Ten minutes of every kind of request at once, with a writer running.

use crate::{
    load::{Load, megabytes},
    support::*,
};

const MINUTES: usize = 10;
/// How much more memory the last three minutes may use than minutes 2 to 4.
const MAX_GROWTH: f64 = 1.2;

pub fn run() {
    let site = Site::new(&even_tree(&[200, 5, 4]));
    let gateway = site.serve(&["--allow-page-writes"]);
    gateway.create("cached", &format!("{}maxAge = 2", linked_profile()));
    let each_page = |path: &str| (2..202).map(|uid| path.replace('#', &uid.to_string())).collect::<Vec<_>>();
    let graphql = "/graphql?query=%7Bpage(uid:#)%7Bchildren%7Btitle+url+children%7Btitle%7D%7D%7D%7D";
    let paths = [
        "/xml/default?id=#",
        "/xml/cached?id=#",
        "/xml/breadcrumb?id=#",
        "/index.php?type=555&id=1",
        graphql,
    ];
    let server = site.server();
    let mut memory = Vec::new();
    for minute in 1..=MINUTES {
        let (rate, writes) = std::thread::scope(|scope| {
            let loads =
                paths.map(|path| Load::new(&gateway.url("/"), 12).cycling(&each_page(path)).gzipped());
            let readers = loads.map(|load| scope.spawn(move || load.run(60, server).per_second));
            let mut writes = 0;
            while !readers.iter().all(|reader| reader.is_finished()) {
                writes += 1;
                site.sql(&format!("UPDATE pages SET title = UUID() WHERE pid = {}", 2 + writes % 200));
                assert_eq!(
                    gateway.mutate(&format!("movePage(input: {{uid: 300, pid: {}}})", 2 + writes % 200)),
                    ""
                );
            }
            (readers.map(|reader| reader.join().unwrap()).iter().sum::<f64>(), writes * 2)
        });
        memory.push(megabytes(&gateway, "VmRSS"));
        println!(
            "minute {minute}: {rate:.0} requests a second, {writes} writes, {:.0} MB",
            memory[minute - 1]
        );
    }
    assert!(!gateway.log().contains("ERROR"), "{}", gateway.log());
    let early: f64 = memory[1..4].iter().sum();
    let late: f64 = memory[MINUTES - 3..].iter().sum();
    assert!(late <= early * MAX_GROWTH, "memory grew");
}
