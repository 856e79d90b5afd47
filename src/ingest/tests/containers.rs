//! Compression, archives, folders, and files that are not what their names say.

use super::*;
use std::io::{Cursor, Read};
use std::sync::Arc;

fn packed(mut encoder: impl Read) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoder.read_to_end(&mut bytes).unwrap();
    bytes
}

type Compressor = fn(&[u8]) -> Vec<u8>;

const COMPRESSORS: [Compressor; 4] = [
    |bytes| gzip(bytes),
    |bytes| packed(bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast())),
    |bytes| packed(liblzma::read::XzEncoder::new(bytes, 0)),
    |bytes| zstd::encode_all(bytes, 1).unwrap(),
];

pub(super) fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

pub(super) fn tar(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (name, bytes) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        builder.append_data(&mut header, name, *bytes).unwrap();
    }
    builder.into_inner().unwrap()
}

fn folder(files: &[(&str, &[u8])]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

#[test]
fn compression_is_found_by_content_with_all_its_members() {
    let (first, second) = CLEAN.as_bytes().split_at(30);
    for compress in COMPRESSORS {
        load("data", [compress(first), compress(second)].concat()).gives(&TRIPLES).silently();
    }
}

#[test]
fn folders_and_archives_give_their_data_and_name_their_strays() {
    let files: [(&str, &[u8]); 6] = [
        ("README.md", b"@prefix x: <http://x/> .\nx:an x:example x:only ."),
        ("LICENSE", b"Free for caf\xE9s."),
        ("catalog-v001.xml", b"<catalog><uri name='x'/></catalog>"),
        ("logo.png", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR"),
        ("__MACOSX/._a.ttl", b"\0\x05\x16\x07"),
        ("mes données/a b.TTL.GZ", &gzip(CLEAN)),
    ];
    let on_disk = folder(&[("a.zip", &zip(&files)), ("b.tgz", &gzip(tar(&files)))]);
    let plain = folder(&files);
    for path in [on_disk.path().join("a.zip"), on_disk.path().join("b.tgz"), plain.path().into()] {
        let loaded = load_paths(&[path], &strict())
            .unwrap()
            .gives(&TRIPLES)
            .warns("files skipped that are not data: 4");
        assert_eq!(loaded.report.warnings.len(), 1);
    }
    load("a.zip.gz", gzip(zip(&files))).gives(&TRIPLES).warns("a.zip.gz/LICENSE: this is not RDF");
}

#[test]
fn a_label_means_another_node_in_each_file_and_a_file_is_read_once() {
    let text: &[u8] = b"_:x <http://e/p> _:x .";
    let folder =
        folder(&[("a.nt", text), ("b.ttl", text), ("c.tar", &tar(&[("a.nt", text), ("b.nt", text)]))]);
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path(), folder.path().join("loop")).unwrap();
    load_paths(&[folder.path().into(), folder.path().join("a.nt")], &strict()).unwrap().gives(&[
        "_:f0_x :p _:f0_x",
        "_:f1_x :p _:f1_x",
        "_:f2m0_x :p _:f2m0_x",
        "_:f2m1_x :p _:f2m1_x",
    ]);
}

#[test]
fn impostors_are_named_for_what_they_are() {
    for (text, cause) in [
        ("<!DOCTYPE html>\n<html lang=en><p>Not found", "an HTML page"),
        ("<html>\r\n<head><title>404</title></head>", "an HTML page"),
        ("version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 9\n", "a Git LFS pointer"),
        ("", "the file is empty"),
        ("<?xml version='1.0'?><Ontology xmlns='http://www.w3.org/2002/07/owl#'/>", "OWL/XML"),
        ("Prefix(:=<http://e/>)\nOntology()", "functional"),
        ("{\"message\": \"Not Found\"}", "JSON, but not JSON-LD"),
        ("<Error><Code>AccessDenied</Code></Error>", "XML, but not RDF/XML"),
        ("404: Not Found", "line 1: "),
    ] {
        refuses("a.ttl", text, &Options::default(), cause);
        let folder = folder(&[("a.ttl", text.as_bytes()), ("b.ttl", CLEAN.as_bytes())]);
        load_paths(&[folder.path().into()], &Options::default())
            .unwrap()
            .gives(&TRIPLES)
            .warns("a.ttl: ")
            .warns(cause);
        assert!(load_paths(&[folder.path().into()], &strict()).unwrap_err().contains(cause));
    }
}

#[test]
fn nothing_to_read_is_an_error() {
    let folder = folder(&[("README", b"Hello")]);
    let error = |path: PathBuf| load_paths(&[path], &Options::default()).unwrap_err();
    assert!(error(folder.path().into()).contains("no triples found; skipped"));
    assert!(error(folder.path().join("absent.ttl")).contains("absent.ttl: "));
    assert!(error("mysql://ann:secret@db/shop".into()).starts_with("mysql://…: data must be"));
    refuses("a.ttl", "# Nothing yet", &Options::default(), "no triples found");
}

#[test]
fn a_truncated_archive_gives_the_whole_lines_before_the_cut() {
    let mut random = fastrand::Rng::with_seed(2);
    let lines: Vec<_> =
        (0..6000).map(|_| format!("<http://e/a> <http://e/b> \"{}\" .\n", random.u128(..))).collect();
    let text = lines.concat().into_bytes();
    let all = load("a.nt", &text).triples;
    let archives = [tar(&[("a.nt", &text)]), gzip(tar(&[("a.nt", &text)]))];
    for bytes in COMPRESSORS.map(|compress| compress(&text)).into_iter().chain(archives) {
        let cut = &bytes[..bytes.len() * 3 / 4];
        let loaded = load("a", cut).warns("files read only in part").warns("truncated or damaged");
        assert!(
            loaded.triples.len() > 1000
                && loaded.triples.iter().all(|triple| all.binary_search(triple).is_ok())
        );
        refuses("a", cut, &strict(), "");
    }
    refuses("a.zip", &zip(&[("a.nt", &text)])[..5000], &Options::default(), "truncated or damaged");
    refuses("a.gz", &gzip(&text)[..12], &Options::default(), "truncated or damaged");
}

#[test]
fn progress_reaches_the_size_of_the_files() {
    let folder = folder(&[("a.ttl", CLEAN.as_bytes()), ("b.nt", LINES.as_bytes())]);
    let calls = Arc::new(Mutex::new(Vec::new()));
    let seen = calls.clone();
    let progress = Arc::new(move |done, total| seen.lock().unwrap().push((done, total)));
    load_paths(&[folder.path().into()], &Options { progress: Some(progress), ..strict() }).unwrap();
    let (calls, total) = (calls.lock().unwrap(), (CLEAN.len() + LINES.len()) as u64);
    assert!(calls.iter().any(|call| call.0 < total) && calls.last() == Some(&(total, total)));
}
