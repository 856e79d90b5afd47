//! Workbooks as people keep them.

use crate::harness::Scratch;
use crate::tables::{Export, answer, open};
use std::io::Write;

/// A sheet's attributes in the workbook, its `<col>` elements, its rows, and its merged ranges.
///
/// A row is its number and its cells, with bars between. A cell is text or a number, `=` and a formula, or `@` or `~` and
/// the days of a time or a duration.
type Sheet<'a> = (&'a str, &'a str, &'a [(u32, &'a str)], &'a [&'a str]);

fn cell(text: &str) -> String {
    match text.split_at_checked(1) {
        None => "<c/>".into(),
        Some(("=", formula)) => format!("<c><f>{formula}</f><v/></c>"),
        Some(("@", days)) => format!("<c s='1'><v>{days}</v></c>"),
        Some(("~", days)) => format!("<c s='2'><v>{days}</v></c>"),
        Some(("<", _)) => text.into(),
        _ if text.parse::<f64>().is_ok() => format!("<c><v>{text}</v></c>"),
        _ => format!("<c t='inlineStr'><is><t>{text}</t></is></c>"),
    }
}

fn workbook(sheets: &[Sheet]) -> Scratch {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let scratch = Scratch::new();
    let mut zip = zip::ZipWriter::new(std::fs::File::create(scratch.path("mills.xlsx")).unwrap());
    let mut add = |name: &str, xml: String| {
        let stored =
            zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        zip.start_file(name, stored).unwrap();
        zip.write_all(xml.replace('\'', "\"").as_bytes()).unwrap();
    };
    let (mut listed, mut related) = (String::new(), String::new());
    for (number, (attributes, columns, rows, merged)) in sheets.iter().enumerate() {
        listed += &format!("<sheet {attributes} r:id='r{number}'/>");
        related +=
            &format!("<Relationship Id='r{number}' Type='{RELATIONS}/worksheet' Target='s{number}.xml'/>");
        let row = |(line, cells): &(u32, &str)| {
            format!("<row r='{line}'>{}</row>", String::from_iter(cells.split('|').map(cell)))
        };
        let rows = String::from_iter(rows.iter().map(row));
        let merged = String::from_iter(merged.iter().map(|range| format!("<mergeCell ref='{range}'/>")));
        let body =
            format!("<cols>{columns}</cols><sheetData>{rows}</sheetData><mergeCells>{merged}</mergeCells>");
        add(&format!("xl/s{number}.xml"), format!("<worksheet>{body}</worksheet>"));
    }
    let main = format!("<Relationship Id='r' Type='{RELATIONS}/officeDocument' Target='xl/workbook.xml'/>");
    add("_rels/.rels", format!("<Relationships>{main}</Relationships>"));
    add("xl/workbook.xml", format!("<workbook xmlns:r='{RELATIONS}'><sheets>{listed}</sheets></workbook>"));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{related}</Relationships>"));
    let formats = "<xf numFmtId='0'/><xf numFmtId='21'/><xf numFmtId='46'/>";
    add("xl/styles.xml", format!("<styleSheet><cellXfs>{formats}</cellXfs></styleSheet>"));
    zip.finish().unwrap();
    scratch
}

#[test]
fn what_a_workbook_hides_is_left_out_unless_the_config_asks() {
    let columns = "<col min='1' max='1' hidden='true'/><col min='3' max='4' width='0'/><col min='5' max='5' width='9'/>";
    let scratch = workbook(&[
        (
            "name='staff'",
            columns,
            &[(1, "id|name|secret a|secret b|town"), (2, "secret 1|Ada|secret 2|secret 3|Bath")],
            &[],
        ),
        ("name='pay' state='hidden'", "", &[(1, "who|wage"), (2, "Ada|secret 4")], &[]),
        ("name='keys' state='veryHidden'", "", &[(1, "door|pin"), (2, "Back|secret 5")], &[]),
    ]);
    let export = Export::of(&scratch, "mills.xlsx --strict");
    export.warns("hidden sheets and columns left out: 5").warns("`hidden_cells = true`");
    assert_eq!((export.triples.len(), &*export.values("staff#town")), (3, "Bath"));
    assert!(!(export.triples.concat() + &export.warnings).contains("secret"));
    scratch.write("all.toml", "[input]\nhidden_cells = true");
    let all = Export::of(&scratch, "mills.xlsx --config all.toml");
    assert_eq!(
        [all.values("staff#secret%20b"), all.values("keys#pin"), all.warnings],
        ["secret 3", "secret 5", ""]
    );
}

#[test]
fn merged_cells_fill_their_rows_and_name_their_columns() {
    let rows = [
        (1, "Mills of the dale"),
        (2, "name|river|Summer||Winter|"),
        (3, "||flour|bran|flour|bran"),
        (4, "Upper dale"),
        (5, "Ash|Swale|1|2|3|4"),
        (6, "Elm||5|6|7|8"),
        (7, "Oak||9|10|11|12"),
    ];
    let merged = ["A1:F1", "A2:A3", "B2:B3", "C2:D2", "E2:F2", "A4:F4", "B5:B6"];
    let scratch = workbook(&[("name='a'", "", &rows, &merged)]);
    let export = Export::of(&scratch, "mills.xlsx");
    export.warns("a title: Mills of the dale").warns("a heading: Upper dale");
    assert_eq!([export.values("mills#name"), export.values("mills#river")], ["Ash Elm Oak", "Swale Swale"]);
    assert_eq!(answer(&open(&scratch, "mills.xlsx", ""), "winter flour of Elm"), "7");
}

#[test]
fn times_durations_formulas_strays_and_notes() {
    let rows = [
        (1, "name|opens|run|toll|rate"),
        (2, "Ash|@0.3125|~1.5|=1+1|1.125"),
        (3, "Elm|@0|~0.03125|<c t='e'><v>#DIV/0!</v></c>|2|<c r='XFD3'><v>1</v></c>"),
        (900_000, "forgotten"),
    ];
    let scratch = workbook(&[
        ("name='mills'", "", &rows, &[]),
        ("name='Read me'", "", &[(1, "Author|Ada"), (2, "Updated|In spring")], &[]),
    ]);
    let export = Export::of(&scratch, "mills.xlsx");
    export.warns("mills!D2: a formula has no saved value").warns("mills!D3: the error #DIV/0!");
    export.warns("column XFD lies far").warns("a footnote: forgotten").warns("Read me: a sheet of notes");
    assert_eq!(export.values("mills#opens"), "07:30:00^^time 00:00:00^^time");
    assert_eq!(export.values("mills#run"), "P1DT12H^^duration PT45M^^duration");
    assert_eq!(export.values("mills#run/hours"), "36^^decimal 0.75^^decimal");
    assert!(export.triples.len() == 12 && !export.warnings.contains("two ways"), "{:#?}", export.triples);
    assert!(scratch.error("export --strict --data mills.xlsx").contains("no saved value"));
}

#[test]
fn a_sheet_for_each_month_is_one_kind() {
    let scratch = workbook(&[
        ("name='March'", "", &[(1, "id|sacks"), (2, "1|4")], &[]),
        ("name='April'", "", &[(1, "id|sacks"), (2, "1|4"), (3, "2|5")], &[]),
    ]);
    assert_eq!(answer(&open(&scratch, "mills.xlsx", ""), "total sacks of mills"), "13");
}
