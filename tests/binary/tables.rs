//! Tables as people keep them: each gives the values that were meant, or a message that says how it was read.

use crate::harness::Scratch;
use crate::library::{focus, search};
use keysparq::{Engine, OpenOptions};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxigraph::store::Store;

/// What `export` gives.
pub struct Export {
    /// Sorted, and without the base and the brackets of IRIs.
    pub triples: Vec<String>,
    pub warnings: String,
}

impl Export {
    pub fn of(scratch: &Scratch, arguments: &str) -> Self {
        let output = scratch.run(&format!("export --data {arguments}"));
        assert_eq!(output.status, 0, "{}", output.err);
        let short = ["<http://example.org/base/", "<http://www.w3.org/2001/XMLSchema#", ">"]
            .iter()
            .fold(output.out, |text, part| text.replace(part, ""));
        let mut triples = Vec::from_iter(short.lines().map(|line| line.trim_end_matches(" .").to_owned()));
        triples.sort();
        Self { triples, warnings: output.err }
    }

    /// The objects of a property, in the order of their subjects.
    pub fn values(&self, property: &str) -> String {
        let objects =
            self.triples.iter().filter_map(|line| Some(line.split_once(&format!(" {property} "))?.1));
        Vec::from_iter(objects).join(" ").replace('"', "")
    }

    #[track_caller]
    pub fn warns(&self, part: &str) -> &Self {
        assert!(self.warnings.contains(part), "{part} is not in: {}", self.warnings);
        self
    }
}

fn csv(name: &str, text: &str) -> Export {
    let scratch = Scratch::new();
    scratch.write(name, text);
    Export::of(&scratch, name)
}

fn folder<S: AsRef<str>>(files: &[(S, S)]) -> Scratch {
    let scratch = Scratch::new();
    for (name, text) in files {
        std::fs::create_dir_all(scratch.path(name.as_ref()).parent().unwrap()).unwrap();
        scratch.write(name.as_ref(), text.as_ref());
    }
    scratch
}

fn database(sql: &str) -> Scratch {
    let scratch = Scratch::new();
    rusqlite::Connection::open(scratch.path("a.db")).unwrap().execute_batch(sql).unwrap();
    scratch
}

pub fn open(scratch: &Scratch, data: &str, config: &str) -> Engine {
    let mut options = OpenOptions::default();
    options.config = toml::from_str(&format!("{config}\n[limits]\ndeadline_ms = 600000")).unwrap();
    Engine::open(&[scratch.path(data)], &options).unwrap()
}

/// The first suggestion's answers. Its SPARQL must give as many rows on a plain store.
#[track_caller]
pub fn answer(engine: &Engine, words: &str) -> String {
    let (first, store) = (search(engine, words).suggestions.remove(0), Store::new().unwrap());
    store.extend(engine.triples().map(|triple| triple.in_graph(oxrdf::GraphName::DefaultGraph))).unwrap();
    let query = SparqlEvaluator::new().parse_query(&first.sparql).unwrap();
    let (Ok(QueryResults::Solutions(found)), keysparq::Answers::Rows { rows, .. }) =
        (query.on_store(&store).execute(), &first.answers)
    else {
        panic!("{}", first.sparql)
    };
    assert_eq!(found.count(), rows.len(), "{}", first.sparql);
    focus(&first)
}

#[test]
fn blanks_spellings_lists_and_json_are_read_as_they_are_meant() {
    let scratch = database(
        r#"CREATE TABLE kite (id INTEGER PRIMARY KEY, name, maker, fabric, uses, extras);
        INSERT INTO kite VALUES (1, 'Wren', '', 'Nylon', 'Racing; Stunts', '{"span": 1.5, "line": {"colour": "red"}}'),
            (2, 'Hawk', 'Voss', 'NYLON', 'Stunts', '{"span": 3, "tails": ["long", "short"]}'),
            (3, 'Moth', ' ', 'silk', 'Display;Stunts', '{"span": 0.8}'), (4, 'Gull', NULL, 'Nylon', 'Racing', NULL);"#,
    );
    let engine = open(&scratch, "a.db", "");
    assert_eq!(answer(&engine, "how many kites without maker"), "3");
    assert_eq!(answer(&engine, "how many different fabrics"), "2");
    assert_eq!(answer(&engine, "how many kites with use stunts"), "3");
    assert_eq!(answer(&engine, "kites with span over 1"), "id=1 id=2");
    let export = Export::of(&scratch, "a.db --strict");
    export.warns("kite#uses> at each ';'").warns("usual case, unless `tidy = false` under [input]: 1");
    assert_eq!(export.values("kite#fabric"), "Nylon Nylon silk Nylon");
    assert_eq!(
        [export.values("kite#extras/line/colour"), export.values("kite#extras/tails")],
        ["red", "long short"]
    );

    scratch.write("plain.toml", "[input]\ntidy = false");
    let plain = Export::of(&scratch, "a.db --config plain.toml");
    assert_eq!((plain.triples.len(), &*plain.values("kite#fabric")), (26, "Nylon NYLON silk Nylon"));
    let private = open(&scratch, "a.db", "[properties]\nhidden = ['http://example.org/base/kite#extras']");
    assert!(private.triples().all(|triple| !triple.predicate.as_str().contains("extras")));
}

#[test]
fn only_lists_are_split_and_only_words_are_respelled() {
    let export = csv(
        "t.csv",
        "id;who;place;moods;power;stock code\n1;Lee, Ann;Bath, England;calm, warm;mW;ab\n\
        2;Orr, Lee;York, England;warm, dry, calm;MW;AB\n3;Fox, Di;England;dry;MW;AB\n",
    );
    assert_eq!(export.values("t#who"), "Lee, Ann Orr, Lee Fox, Di");
    assert_eq!(export.values("t#place"), "Bath, England York, England England");
    assert_eq!(export.values("t#moods"), "calm warm calm dry warm dry");
    assert_eq!([export.values("t#power"), export.values("t#stock%20code")], ["mW MW MW", "ab AB AB"]);
}

#[test]
fn a_code_with_a_leading_zero_is_not_the_number() {
    let scratch = folder(&[("lockers.csv", "owner,bay\nAda,007\nBen,7\nCy,7\nDi,12\nEd,7\n")]);
    let engine = open(&scratch, "lockers.csv", "");
    assert_eq!(answer(&engine, "how many lockers with bay 007"), "1");
    assert_eq!(answer(&engine, "how many lockers with bay 7"), "3");
}

#[test]
fn a_quotation_mark_swallows_no_rows() {
    let text = "id\tname\tsize\r\n1\t\"Open\t3\r\n2\tA 7\" nail\t4\r\n3\t\"Big\" Jo\t5\r\n4\t\"Two\nlines\"\t6\r\n\
        5\t\"Ajar\t7\r\n6\t9\"\t8\r\n7\t\"Last\t9";
    let export = csv("t.tsv", text);
    let names = Vec::from_iter(export.triples.iter().filter_map(|line| Some(line.split_once("t#name ")?.1)));
    let expected =
        [r#"\"Open"#, r#"A 7\" nail"#, r#"\"Big\" Jo"#, r"Two\nlines", r#"\"Ajar"#, r#"9\""#, r#"\"Last"#];
    assert_eq!(names, expected.map(|name| format!("\"{name}\"")));
    let scratch = folder(&[("t.csv", "id,name\n\n1,\"Open\n2,A 7\" nail\n")]);
    assert!(scratch.error("export --data t.csv").contains("line 3: a quotation mark is never closed"));
}

#[test]
fn the_rows_around_the_data_are_no_data() {
    let clean =
        csv("t.csv", "weir,High tide,High flow,Low tide,Low flow\nAsh,1,2,3,4\nElm,5,6,7,8\n").triples;
    for (head, foot, warning) in [
        ("weir,High,,Low,\n,tide,flow,tide,flow\n", "", ""),
        (",High,,Low,\nweir,tide,flow,tide,flow\n", "", ""),
        ("Weirs\nweir,High,High,Low,Low\n,tide,flow,tide,flow\n,m,l/s,m,l/s\n", "", "a row of units: m l/s"),
        (
            "weir,High tide,High flow,Low tide,Low flow\n,-,-,-,-\n",
            "Total,6,8,10,12\n\nSource: us\n",
            "footnote",
        ),
    ] {
        let export = csv("t.csv", &format!("{head}Ash,1,2,3,4\nElm,5,6,7,8\n{foot}"));
        assert_eq!(export.warns(warning).triples, clean, "{head}");
    }
    let sparse = csv("t.csv", "weir,,flow\nAsh,,closed\nElm,old,6\nOak,new,7\nYew\n");
    assert_eq!(sparse.values("t#weir"), "Ash Elm Oak Yew");
}

#[test]
fn a_date_in_another_spelling_is_read_or_counted() {
    let dates = |odd| format!("id,due\n1,2024-02-03\n2,{odd}\n3,2024-05-06\n4,2024-07-08\n");
    assert!(csv("t.csv", &dates("19/04/2024")).values("t#due").contains("2024-04-19^^date"));
    let scratch = folder(&[("bills.csv", &*dates("09/04/2024"))]);
    let found = search(&open(&scratch, "bills.csv", ""), "bills due after 2024-03-01").suggestions.remove(0);
    assert_eq!(found.notes, ["1 value of due cannot be read as a date, and does not count: “09/04/2024”."]);
}

#[test]
fn numbers_that_can_be_read_in_two_ways_are_reported() {
    let scratch =
        folder(&[("t.csv", "id;pay\n1;2.400\n2;750\n"), ("comma.toml", "[input]\ndecimal_comma = true")]);
    Export::of(&scratch, "t.csv")
        .warns("pay: 2.400 is read as 2.4; if that is wrong, set `decimal_comma = true`");
    let total = search(&open(&scratch, "t.csv", ""), "total pay").suggestions.remove(0);
    assert_eq!(total.notes, ["The values of pay can be read in two ways. “2.400” is taken for 2.4."]);
    let told = Export::of(&scratch, "t.csv --config comma.toml");
    assert_eq!((&*told.values("t#pay"), &*told.warnings), ("2400^^integer 750^^integer", ""));
    csv("t.csv", "id;pay;rate\n1;2.400;0,5\n2;750;3\n").warns("2.400 is read as 2400");
    assert_eq!(csv("t.csv", "id,pay,rate\n1,2.400,0.125\n2,750,3\n").warnings, "");
    assert_eq!(csv("t.csv", "id;rate\n1;0,125\n2;1,500\n").values("t#rate"), "0.125^^decimal 1.5^^decimal");
    csv("t.csv", "id,due\n1,45123\n2,45201\n").warns("serial numbers: 1\n  t.csv: due");
}

#[test]
fn files_with_the_same_columns_are_one_kind() {
    let scratch = folder(&[
        ("d/loans-2019.csv", "id,borrower,amount\n1,Ada,10\n2,Ben,20\n"),
        ("d/loans-2020.csv", "id,borrower,amount\n1,Ada,10\n2,Cy,n/a\n3,Di,45\n"),
        ("d/grants/north.csv", "id,purpose,worth\n1,Roof,5\n"),
        ("d/grants/south.csv", "id,purpose,worth\n1,Well,6\n"),
        ("d/debts.csv", "id,borrower,amount\n1,Ed,1000\n"),
    ]);
    let engine = open(&scratch, "d", "");
    assert_eq!(answer(&engine, "how many loans"), "5");
    assert_eq!(answer(&engine, "total amount of loans"), "85");
    assert_eq!(answer(&engine, "how many loans in 2020"), "3");
    assert_eq!(answer(&engine, "total worth of grants"), "11");
    let (alone, together) = (Export::of(&scratch, "d/loans-2019.csv"), Export::of(&scratch, "d"));
    assert!(alone.triples.iter().all(|triple| together.triples.contains(triple)));
}

#[test]
fn tables_of_one_name_never_merge_rows() {
    let scratch = folder(&[
        ("d/tolls.a.csv", "id,paid\n1,3\n"),
        ("d/tolls.b.csv", "id,paid\n1,4\n"),
        ("d/east/fines.csv", "id,paid\n1,5\n"),
        ("d/west/fines.csv", "id,paid\n1,6\n"),
        ("d/fees.a.csv", "id,paid\n1,7\n"),
        ("d/fees.b.csv", "id,paid\n2,8\n"),
        ("d/shop.staff.csv", "id,name\n1,Ada\n"),
        ("d/shop.stock.csv", "id,weight\n1,9\n"),
    ]);
    let export = Export::of(&scratch, "d");
    for triple in [
        "tolls/id=1;file=tolls.a tolls#paid \"3\"^^integer",
        "tolls/id=1;file=tolls.b tolls#paid \"4\"^^integer",
        "fines/id=1;file=west%20fines fines#paid \"6\"^^integer",
        "fees/id=2 fees#paid \"8\"^^integer",
        "shop.staff/id=1 shop.staff#name \"Ada\"",
    ] {
        assert!(
            export.triples.iter().any(|found| found == triple),
            "{triple} is not in {:#?}",
            export.triples
        );
    }
}

#[test]
fn a_column_that_many_tables_share_is_found_in_each() {
    let nouns = "anvil barge cart drum easel flute gate harp igloo jug kayak ladder mast net oar pump quilt raft sled yacht";
    let file = |(place, noun)| {
        (
            format!("d/{noun}.csv"),
            format!("id,name,price,weight\n1,Old {noun},{place},9\n2,New {noun},500,{place}00\n"),
        )
    };
    let engine = open(&folder(&Vec::from_iter(nouns.split(' ').enumerate().map(file))), "d", "");
    assert_eq!(answer(&engine, "total price of yachts"), "519");
    assert_eq!(answer(&engine, "price of Old sled"), "18");
    assert_eq!(answer(&engine, "heaviest yacht"), "id=2");
}

#[test]
fn a_column_of_keys_joins_whatever_its_name() {
    let scratch = folder(&[
        ("d/clerks.csv", "id,name\n1,Ines Vale\n2,Otto Lund\n3,Una Pike\n"),
        ("d/depots.csv", "code,name\nNW,Fellside\nSE,Saltings\n"),
        ("d/firms.csv", "id,name,founded\n7,Tarn Works,1990\n8,Holt Brothers,1950\n"),
        (
            "d/parcels.csv",
            "id,name,Sender,Addressee,Via,firm_id,stamps,slot\n11,Blue Crate,1,2,SE,8,3,2\n12,Long Tube,2,3,NW,7,1,3\n",
        ),
        (
            "m.toml",
            "[[kind]]\nname = 'parcels'\nfield = [{ name = 'packer', where = '?x parcels:slot ?key . ?value clerks:id ?key' }]",
        ),
    ]);
    let engine = open(&scratch, "d", &format!("model = {:?}", scratch.path("m.toml")));
    assert_eq!(answer(&engine, "parcels with sender Otto Lund"), "id=12");
    assert_eq!(answer(&engine, "parcels with addressee Otto Lund"), "id=11");
    assert_eq!(answer(&engine, "parcels via Saltings"), "id=11");
    assert_eq!(answer(&engine, "which firm carried Blue Crate"), "id=8");
    assert_eq!(answer(&engine, "total stamps"), "4");
    assert_eq!(answer(&engine, "packer of Long Tube"), "id=3");
}
