//! Plain XML.

use super::*;

#[test]
fn elements_attributes_text_containment_and_references_become_triples() {
    let text = "<library xmlns:e='http://e/' xml:lang='en'>
        <person id='ann'><e:name>Ann &amp; <![CDATA[<co>]]></e:name></person>
        <book by='ann' pages='7'><title> On <i>RDF</i> graphs </title></book>
    </library>";
    load("a.xml", text)
        .gives(&[
            "~/library/0 rdf:type ~xml#Library",
            "~/library/0 ~xml#hasPerson ~/person/1",
            "~/library/0 ~xml#hasBook ~/book/3",
            "~/person/1 rdf:type ~xml#Person",
            "~/person/1 ~xml#id \"ann\"",
            "~/person/1 :name \"Ann & <co>\"@en",
            "~/book/3 rdf:type ~xml#Book",
            "~/book/3 ~xml#by ~/person/1",
            "~/book/3 ~xml#pages \"7\"",
            "~/book/3 ~xml#hasTitle ~/title/4",
            "~/title/4 rdf:type ~xml#Title",
            "~/title/4 rdf:value \"On RDF graphs\"@en",
            "~/title/4 ~xml#i \"RDF\"@en",
        ])
        .silently();
}

#[track_caller]
fn values(loaded: &Loaded, property: &str) -> Vec<String> {
    loaded
        .triples
        .iter()
        .filter_map(|triple| Some(triple.split_once(&format!("#{property} "))?.1.to_owned()))
        .collect()
}

#[test]
fn a_dtd_says_what_refers_and_numbers_need_a_telling_name() {
    let text = "<!DOCTYPE r [<!ATTLIST a key ID #REQUIRED to IDREFS #IMPLIED>]>\n<r><a key='x'/><a key='y' to='x y z'/></r>";
    let loaded = load("a.xml", text).warns("line 2: no single element has the ID \"z\"");
    assert_eq!(values(&loaded, "to"), ["\"z\"", "~/a/1", "~/a/2"]);
    let loaded = load("a.xml", "<r><a id='1'/><b a_id='1' count='1'/></r>");
    assert_eq!([values(&loaded, "a_id"), values(&loaded, "count")], [["~/a/1"], ["\"1\""]]);
}

#[test]
fn external_entities_are_never_read() {
    let folder = tempfile::tempdir().unwrap();
    let secret = folder.path().join("secret");
    std::fs::write(&secret, "hidden").unwrap();
    let text = format!(
        "<!DOCTYPE r SYSTEM 'r.dtd' [<!ENTITY x SYSTEM 'file://{}'>]><r><a>&x; M&uuml;ller&yuml;</a></r>",
        secret.display()
    );
    assert_eq!(values(&load("a.xml", text).warns("&x; is an external entity"), "a"), ["\"&x; Müllerÿ\""]);
}
