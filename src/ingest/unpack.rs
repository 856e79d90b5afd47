//! Peels compression and archives off a source, by their first bytes, and hands what is inside to its reader.

use super::document::{Document, Findings, Load};
use super::files::{Role, is_hidden};
use super::notes::Flaw;
use super::sniff::{self, Syntax};
use super::text::{Text, failure};
use super::{database, jsonld, lines, turtle, xml};
use crate::error::Error;
use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, ErrorKind, Read};
use std::path::Path;

/// Compressions and archives inside each other.
const LAYERS: usize = 6;
/// Bytes that a file may unpack to whatever its size.
const ALLOWANCE: u64 = 16 << 20;

pub(super) struct Source {
    pub name: String,
    pub id: String,
    pub role: Role,
}

impl Source {
    pub fn read_with(&self, load: &Load<'_>, read: impl FnOnce(&Document<'_>)) -> Result<Findings, Error> {
        let document = Document::new(load, &self.name, &self.id);
        read(&document);
        document.finish()
    }

    pub fn skip(&self, load: &Load<'_>, cause: &str) -> Result<Findings, Error> {
        self.read_with(load, |document| document.note(self.flaw(), 0, cause))
    }

    /// How bad it is that this holds no data.
    fn flaw(&self) -> Flaw {
        match self.role {
            Role::Named => Flaw::Fatal,
            _ if sniff::is_named_as_rdf(&self.name) => Flaw::File,
            _ => Flaw::Stray,
        }
    }

    fn member(&self, number: usize, name: &str, role: Role) -> Self {
        Self { name: format!("{}/{name}", self.name), id: format!("{}m{number}", self.id), role }
    }
}

/// `path` is where the bytes lie, if they can be read again from there.
pub(super) fn read(
    load: &Load<'_>,
    source: &Source,
    bytes: &mut dyn Read,
    path: Option<&Path>,
    advance: &dyn Fn(u64),
) -> Result<Findings, Error> {
    let unpacker = Unpacker { load, advance, packed: Cell::new(0), unpacked: Cell::new(0) };
    let mut bytes = Metered(bytes, |count| {
        unpacker.count_packed(count);
        Ok(())
    });
    unpacker.read(source, &mut bytes, path, 0)
}

/// Tells its function how much each read gave.
struct Metered<R, F>(R, F);

impl<R: Read, F: Fn(u64) -> io::Result<()>> Read for Metered<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1(count as u64).map(|()| count)
    }
}

/// Gives an error again that was met while peeking.
struct Failing(Option<io::Error>);

impl Read for Failing {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.take().map_or(Ok(0), Err)
    }
}

/// Counts the bytes of one file on disk against all that its layers and members unpack to.
struct Unpacker<'a> {
    load: &'a Load<'a>,
    advance: &'a dyn Fn(u64),
    packed: Cell<u64>,
    unpacked: Cell<u64>,
}

impl Unpacker<'_> {
    fn count_packed(&self, count: u64) {
        self.packed.set(self.packed.get() + count);
        (self.advance)(count);
    }

    fn count_unpacked(&self, count: u64) -> io::Result<()> {
        let ratio = self.load.options.input.decompression_ratio;
        self.unpacked.set(self.unpacked.get() + count);
        if self.unpacked.get() <= self.packed.get().saturating_mul(ratio).saturating_add(ALLOWANCE) {
            return Ok(());
        }
        let cause =
            format!("unpacks to over {ratio} times its size, the limit set by input.decompression_ratio");
        Err(io::Error::new(ErrorKind::FileTooLarge, cause))
    }

    fn read(
        &self,
        source: &Source,
        bytes: &mut dyn Read,
        path: Option<&Path>,
        layer: usize,
    ) -> Result<Findings, Error> {
        if layer > LAYERS {
            return Err(Error::Data(format!("{}: packed more than {LAYERS} times over", source.name)));
        }
        let mut head = Vec::new();
        let failing = Failing(bytes.take(512).read_to_end(&mut head).err());
        let bytes = &mut head.as_slice().chain(failing).chain(bytes);
        let unpacked = |bytes: &mut dyn Read| self.read_unpacked(source, bytes, layer);
        match head[..] {
            [0x1F, 0x8B, ..] => unpacked(&mut flate2::read::MultiGzDecoder::new(bytes)),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => unpacked(&mut bzip2::read::MultiBzDecoder::new(bytes)),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => {
                unpacked(&mut liblzma::read::XzDecoder::new_multi_decoder(bytes))
            }
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
                match zstd::Decoder::new(bytes) {
                    Ok(mut decoder) => unpacked(&mut decoder),
                    Err(error) => self.damaged(source, &error),
                }
            }
            [b'P', b'K', 3, 4, ..] => {
                self.on_disk(source, bytes, path, |copy| self.read_zip(source, copy, path.is_some(), layer))
            }
            _ if matches!(head.get(257..263), Some(b"ustar\0" | b"ustar ")) => {
                self.read_tar(source, bytes, layer)
            }
            _ if head.starts_with(b"SQLite format 3\0") && source.role == Role::AmongRdf => {
                source.skip(self.load, "a database among RDF files is read only if it is named")
            }
            _ if head.starts_with(b"SQLite format 3\0") => self.on_disk(source, bytes, path, |path| {
                source.read_with(self.load, |document| database::read_sqlite(document, path))
            }),
            _ => source.read_with(self.load, |document| read_text(document, source, bytes)),
        }
    }

    fn read_unpacked(&self, source: &Source, bytes: &mut dyn Read, layer: usize) -> Result<Findings, Error> {
        self.read(source, &mut Metered(bytes, |count| self.count_unpacked(count)), None, layer + 1)
    }

    fn damaged(&self, source: &Source, error: &io::Error) -> Result<Findings, Error> {
        let (flaw, cause) = failure(error);
        source.read_with(self.load, |document| document.note(flaw, 0, cause))
    }

    /// Zip and SQLite cannot be read as a stream, so a stream is copied to a temporary file.
    fn on_disk(
        &self,
        source: &Source,
        bytes: &mut dyn Read,
        path: Option<&Path>,
        read: impl FnOnce(&Path) -> Result<Findings, Error>,
    ) -> Result<Findings, Error> {
        if let Some(path) = path {
            return read(path);
        }
        let copy = tempfile::tempdir().and_then(|folder| {
            io::copy(bytes, &mut File::create(folder.path().join("copy"))?)?;
            Ok(folder)
        });
        copy.map_or_else(|error| self.damaged(source, &error), |folder| read(&folder.path().join("copy")))
    }

    fn read_zip(
        &self,
        source: &Source,
        path: &Path,
        is_original: bool,
        layer: usize,
    ) -> Result<Findings, Error> {
        let open = || {
            io::Result::Ok((path.metadata()?.len(), zip::ZipArchive::new(BufReader::new(File::open(path)?))?))
        };
        let (size, mut archive) = match open() {
            Ok(opened) => opened,
            Err(error) => return self.damaged(source, &error),
        };
        let names: Vec<String> =
            archive.file_names_raw().map(|name| String::from_utf8_lossy(name).into()).collect();
        if names.iter().any(|name| name == "xl/workbook.xml") && source.role != Role::AmongRdf {
            let sizes = (0..names.len()).filter_map(|number| Some(archive.by_index_raw(number).ok()?.size()));
            let unpacked = sizes.fold(0, u64::saturating_add);
            return source
                .read_with(self.load, |document| database::read_workbook(document, (path, unpacked)));
        }
        if names.iter().any(|name| name == "[Content_Types].xml" || name == "META-INF/manifest.xml") {
            return source.skip(self.load, "this is an office document, not RDF");
        }
        let (role, mut findings) = (Role::among(names.iter()), Findings::default());
        for (number, name) in names.iter().enumerate().filter(|(_, name)| is_wanted(name)) {
            let member = source.member(number, name, role);
            findings.append(match archive.by_index(number) {
                Ok(mut file) => {
                    if is_original {
                        self.count_packed(file.compressed_size().min(size.saturating_sub(self.packed.get())));
                    }
                    self.read_unpacked(&member, &mut file, layer)?
                }
                Err(error) => member.skip(self.load, &error.to_string())?,
            });
        }
        Ok(findings)
    }

    fn read_tar(&self, source: &Source, bytes: &mut dyn Read, layer: usize) -> Result<Findings, Error> {
        let (mut archive, mut findings) = (tar::Archive::new(bytes), Findings::default());
        let mut read_members = || {
            for (number, entry) in archive.entries()?.enumerate() {
                let mut entry = entry?;
                let name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
                if is_wanted(&name)
                    && !entry.header().entry_type().is_pax_global_extensions()
                    && !entry.header().entry_type().is_dir()
                {
                    // What else a tar holds is not known until its end.
                    match self.read_unpacked(&source.member(number, &name, Role::AmongRdf), &mut entry, layer)
                    {
                        Ok(found) => findings.append(found),
                        Err(error) => return Ok(Err(error)),
                    }
                }
            }
            io::Result::Ok(Ok(()))
        };
        // A checksum follows the tar's end.
        let outcome = read_members().and_then(|read| match read {
            Ok(()) => io::copy(&mut archive.into_inner(), &mut io::sink()).map(|_| Ok(())),
            refused => Ok(refused),
        });
        match outcome {
            Ok(read) => read?,
            Err(error) => findings.append(self.damaged(source, &error)?),
        }
        Ok(findings)
    }
}

fn is_wanted(member: &str) -> bool {
    !member.ends_with('/') && !member.split(['/', '\\']).any(is_hidden)
}

fn read_text(document: &Document<'_>, source: &Source, bytes: &mut dyn Read) {
    let mut text = Text::new(document, bytes);
    let syntax = match sniff::syntax(&source.name, text.head()) {
        _ if source.role != Role::Named && sniff::is_named_as_other(&source.name) => Err("not named as data"),
        Ok(Syntax::Xml) if source.role == Role::AmongRdf => {
            Err("plain XML among RDF files or in a tar is read only if it is named")
        }
        Ok(Syntax::Delimited) if source.role == Role::AmongRdf => {
            Err("a table among RDF files or in a tar is read only if it is named")
        }
        syntax => syntax,
    };
    match syntax {
        Ok(Syntax::Lines) => lines::read(document, &mut text),
        Ok(Syntax::Turtle) => turtle::read(document, &mut text),
        Ok(Syntax::JsonLd) => jsonld::read(document, &mut text),
        Ok(Syntax::RdfXml) => xml::rdf::read(document, text),
        Ok(Syntax::Xml) => xml::plain::read(document, text),
        Ok(Syntax::Delimited) => database::read_delimited(document, &mut text),
        // Damage explains why nothing was recognised.
        Err(_) if document.findings().notes.first(|flaw| flaw <= Flaw::Rest).is_some() => (),
        Err(cause) => {
            // The encoding of what is not data does not matter.
            *document.findings() = Findings::default();
            document.note(source.flaw(), 0, cause);
        }
    }
}
