//! The Direct Mapping, on SQLite. `tests/postgres.sh` does the same on PostgreSQL.

use super::*;

fn database(sql: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.db");
    rusqlite::Connection::open(&path)
        .unwrap()
        .execute_batch(&format!("PRAGMA foreign_keys = OFF; {sql}"))
        .unwrap();
    std::fs::read(path).unwrap()
}

#[test]
fn rows_keys_and_nulls_follow_the_direct_mapping() {
    let sql = "CREATE TABLE town (id INTEGER PRIMARY KEY, code TEXT UNIQUE);
        CREATE TABLE person (id INT PRIMARY KEY, home REFERENCES TOWN, born TEXT REFERENCES town (code));
        INSERT INTO town VALUES (18, 'KA'); INSERT INTO person VALUES (7, 18, 'KA'), (8, NULL, NULL);";
    let expected = [
        "~town/id=18 rdf:type ~town",
        "~town/id=18 ~town#id \"18\"^^xsd:integer",
        "~town/id=18 ~town#code \"KA\"",
        "~person/id=7 rdf:type ~person",
        "~person/id=7 ~person#id \"7\"^^xsd:integer",
        "~person/id=7 ~person#home \"18\"^^xsd:integer",
        "~person/id=7 ~person#ref-home ~town/id=18",
        "~person/id=7 ~person#born \"KA\"",
        "~person/id=7 ~person#ref-born ~town/id=18",
        "~person/id=8 rdf:type ~person",
        "~person/id=8 ~person#id \"8\"^^xsd:integer",
    ];
    load("a.db.gz", gzip(database(sql))).gives(&expected).silently();
    let (folder, bytes) = (tempfile::tempdir().unwrap(), database(sql));
    std::fs::write(folder.path().join("my data?.bin"), &bytes).unwrap();
    load_paths(&[folder.path().into()], &strict()).unwrap().gives(&expected);
    assert_eq!(std::fs::read(folder.path().join("my data?.bin")).unwrap(), bytes);
}

#[track_caller]
fn has(loaded: &Loaded, triples: &[&str]) {
    for triple in triples {
        assert!(
            loaded.triples.iter().any(|found| found == triple),
            "{triple} is not in {:#?}",
            loaded.triples
        );
    }
}

#[test]
fn composite_keys_missing_keys_link_tables_and_odd_names() {
    let sql = r#"CREATE TABLE "a ""b""" (x, "é/y", PRIMARY KEY ("é/y", x)) WITHOUT ROWID;
        CREATE TABLE loose (rowid UNIQUE, n);
        CREATE TABLE link (p, q, r REFERENCES loose (rowid), FOREIGN KEY (p, q) REFERENCES "a ""b""");
        CREATE TABLE nullable (k TEXT PRIMARY KEY);
        INSERT INTO "a ""b""" VALUES ('1;2', 'u=v'); INSERT INTO loose VALUES ('k', 1), (NULL, 2), (NULL, 2);
        INSERT INTO link VALUES ('u=v', '1;2', 'k'); INSERT INTO nullable VALUES (NULL);"#;
    let loaded = load("a.db", database(sql));
    has(
        &loaded,
        &[
            "~a%20%22b%22/é%2Fy=u%3Dv;x=1%3B2 ~a%20%22b%22#é%2Fy \"u=v\"",
            "_:_t1_1 ~link#ref-p;q ~a%20%22b%22/é%2Fy=u%3Dv;x=1%3B2",
            "_:_t1_1 ~link#ref-r _:_t2_1",
            "_:_t2_2 rdf:type ~loose",
            "_:_t2_3 rdf:type ~loose",
            "_:_t3_1 rdf:type ~nullable",
        ],
    );
    loaded.silently();
}

#[test]
fn values_get_their_natural_types() {
    for (declared, value, literal) in [
        ("REAL", "80.25", "\"8.025E1\"^^xsd:double"),
        ("DOUBLE", "100", "\"1.0E2\"^^xsd:double"),
        ("REAL", "-9e999", "\"-INF\"^^xsd:double"),
        ("DECIMAL(5,2)", "2.50", "\"2.5\"^^xsd:decimal"),
        ("BOOLEAN", "1", "\"true\"^^xsd:boolean"),
        ("DATE", "'2020-02-29'", "\"2020-02-29\"^^xsd:date"),
        ("DATE", "'soon'", "\"soon\""),
        ("DATETIME", "'2020-02-29 10:00:00+02'", "\"2020-02-29T10:00:00+02:00\"^^xsd:dateTime"),
        ("BLOB", "x'00ff'", "\"00FF\"^^xsd:hexBinary"),
        ("INTEGER", "'n/a'", "\"n/a\""),
        ("TEXT", "CAST(x'636166e9' AS TEXT)", "\"café\""),
    ] {
        let sql = format!("CREATE TABLE t (v {declared}); INSERT INTO t VALUES ({value});");
        has(&load("a.db", database(&sql)), &[&format!("_:_t0_1 ~t#v {literal}")]);
    }
}

#[test]
fn what_is_left_out_is_reported() {
    let sql = "CREATE TABLE t (id INTEGER PRIMARY KEY, up REFERENCES t, gone REFERENCES absent (id));
        CREATE VIEW v AS SELECT * FROM t; INSERT INTO t VALUES (1, 2, NULL);";
    let bytes = database(sql);
    load("a.db", &bytes)
        .warns("t/id=1> refers to no row of")
        .warns("absent has no such key")
        .warns("v: a view");
    refuses("a.db", &bytes, &strict(), "absent");
    refuses("a.db", &bytes[..200], &Options::default(), "malformed");
}

#[test]
fn a_database_in_wal_mode_is_read_with_what_its_writer_has_committed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.db");
    let writer = rusqlite::Connection::open(&path).unwrap();
    let sql = "PRAGMA journal_mode = WAL; CREATE TABLE t (v); INSERT INTO t VALUES ('old');
        BEGIN; INSERT INTO t VALUES ('new');";
    writer.execute_batch(sql).unwrap();
    load_paths(&[path], &strict()).unwrap().gives(&["_:f0_t0_1 rdf:type ~t", "_:f0_t0_1 ~t#v \"old\""]);
}

#[test]
fn keys_hold_under_a_collation_that_only_the_application_has() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.db");
    let writer = rusqlite::Connection::open(&path).unwrap();
    writer.create_collation("backwards", |a, b| b.to_lowercase().cmp(&a.to_lowercase())).unwrap();
    let sql = "CREATE TABLE town (code TEXT COLLATE backwards PRIMARY KEY) WITHOUT ROWID;
        CREATE TABLE person (id INTEGER PRIMARY KEY, home TEXT COLLATE backwards REFERENCES town);
        CREATE INDEX homes ON person (home);
        INSERT INTO town VALUES ('a'), ('m'), ('ö'), ('z'); INSERT INTO person VALUES (1, 'a'), (2, 'Ö'), (3, 'z');";
    writer.execute_batch(sql).unwrap();
    let loaded = load_paths(&[path], &strict()).unwrap();
    for (person, town) in [(1, "a"), (2, "ö"), (3, "z")] {
        has(&loaded, &[&format!("~person/id={person} ~person#ref-home ~town/code={town}")]);
    }
}
