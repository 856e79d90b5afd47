//! Bytes in any encoding, as UTF-8. A failure to read is noted and then looks like the end of the text.

use super::document::Document;
use super::notes::Flaw;
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::{self, BufRead, ErrorKind, Read};

/// Bytes of text that one core parses at a time.
pub(super) const BLOCK: usize = 256 << 10;

const CHUNK: u64 = 64 << 10;

/// Counts LF, CRLF and CR.
pub(super) fn line_breaks(text: &[u8]) -> u64 {
    let lone_returns = memchr::memchr_iter(b'\r', text).filter(|at| text.get(at + 1) != Some(&b'\n'));
    (memchr::memchr_iter(b'\n', text).count() + lone_returns.count()) as u64
}

pub(super) struct Text<'a> {
    document: &'a Document<'a>,
    bytes: &'a mut dyn Read,
    /// Bytes not yet decoded: at most the start of one character.
    raw: Vec<u8>,
    decoded: Vec<u8>,
    consumed: usize,
    /// The line on which the next chunk starts.
    line: u64,
    /// Set once the text is known not to be UTF-8.
    decoder: Option<Decoder>,
    /// What the file or the config says that the encoding is.
    declared: Option<&'static Encoding>,
    seen_utf8: bool,
    ended: bool,
}

impl<'a> Text<'a> {
    pub fn new(document: &'a Document<'a>, bytes: &'a mut dyn Read) -> Self {
        let (raw, decoded, decoder, declared) = Default::default();
        let mut text = Self {
            document,
            bytes,
            raw,
            decoded,
            consumed: 0,
            line: 1,
            decoder,
            declared,
            seen_utf8: false,
            ended: false,
        };
        text.read_chunk();
        let (marked, mark) = Encoding::for_bom(&text.raw).unzip();
        text.raw.drain(..mark.unwrap_or(0));
        text.declared = xml_encoding(&text.raw).filter(|_| marked.is_none());
        let certain =
            marked.or(unmarked_utf16(&text.raw)).or(text.declared.filter(|it| !it.is_ascii_compatible()));
        text.decoder = certain.filter(|&it| it != UTF_8).map(Encoding::new_decoder_without_bom_handling);
        text.decode();
        text
    }

    /// The start of the text, until reading begins.
    pub fn head(&self) -> &[u8] {
        &self.decoded
    }

    /// Appends up to `count` bytes, and tells whether the text has ended.
    pub fn append_to(&mut self, buffer: &mut Vec<u8>, count: usize) -> bool {
        buffer.reserve(count.min(1 << 24));
        self.take(count as u64).read_to_end(buffer).map_or(true, |read| read < count)
    }

    fn read_chunk(&mut self) {
        let result = (&mut self.bytes).take(CHUNK).read_to_end(&mut self.raw);
        self.ended = !matches!(result, Ok(read) if read as u64 == CHUNK);
        if let Err(error) = result {
            // What is left of a cut line could still parse, as something else.
            let whole_lines = memchr::memrchr(b'\n', &self.raw).map_or(self.raw.len(), |at| at + 1);
            self.raw.truncate(whole_lines);
            let (flaw, cause) = failure(&error);
            self.document.note(flaw, self.line + line_breaks(&self.raw), cause);
        }
    }

    fn decode(&mut self) {
        self.decoded.clear();
        self.consumed = 0;
        let held = if self.ended { Vec::new() } else { self.raw.split_off(self.whole_characters()) };
        if self.decoder.is_none() {
            self.decode_as_utf8();
        }
        if let Some(decoder) = &mut self.decoder {
            let mut decoded = String::with_capacity(4 * self.raw.len() + 16);
            let mut rest = &self.raw[..];
            while let (DecoderResult::Malformed(..), read) =
                decoder.decode_to_string_without_replacement(rest, &mut decoded, self.ended)
            {
                let cause = format_args!("bytes that are not {}", decoder.encoding().name());
                self.document.note(Flaw::Encoding, self.line, cause);
                decoded.push(char::REPLACEMENT_CHARACTER);
                rest = &rest[read..];
            }
            self.decoded = decoded.into_bytes();
        }
        self.line += line_breaks(&self.decoded);
        self.raw = held;
    }

    /// The length of `raw` without a UTF-8 character or a CRLF that the next chunk may complete.
    fn whole_characters(&self) -> usize {
        let last = self.raw.iter().rev().take(3).position(|&byte| byte >= 0xC0 || byte == b'\r');
        self.raw.len() - last.map_or(0, |back| back + 1)
    }

    /// Decodes `raw`, or picks a decoder for it and all that follows.
    fn decode_as_utf8(&mut self) {
        let valid = Encoding::utf8_valid_up_to(&self.raw);
        if valid == self.raw.len() {
            if !self.seen_utf8 && !self.raw.is_ascii() {
                self.seen_utf8 = true;
                if let Some(declared) = self.declared {
                    self.document.note(
                        Flaw::Encoding,
                        1,
                        format_args!("declares {}, but is UTF-8", declared.name()),
                    );
                }
            }
            return std::mem::swap(&mut self.raw, &mut self.decoded);
        }
        let known = self.declared.or(self.document.load.encoding);
        if known.is_none() {
            let cause = "not UTF-8; taken for Windows-1252 unless input.encoding names another";
            self.document.note(Flaw::Encoding, self.line + line_breaks(&self.raw[..valid]), cause);
        }
        let legacy = known.unwrap_or(WINDOWS_1252);
        let wide =
            |chunk: &std::str::Utf8Chunk<'_>| chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        let (good, bad) = self
            .raw
            .utf8_chunks()
            .fold((0, 0), |(good, bad), chunk| (good + wide(&chunk), bad + chunk.invalid().len()));
        if !self.seen_utf8 && (known.is_some() || good * 4 < bad) {
            self.decoder = Some(legacy.new_decoder_without_bom_handling());
            return;
        }
        // UTF-8 with legacy text pasted in.
        self.seen_utf8 = true;
        for chunk in self.raw.utf8_chunks() {
            self.decoded.extend(chunk.valid().bytes());
            self.decoded.extend(legacy.decode_without_bom_handling(chunk.invalid()).0.bytes());
        }
    }
}

impl BufRead for Text<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.decoded.len() && !self.ended {
            self.read_chunk();
            self.decode();
        }
        Ok(&self.decoded[self.consumed..])
    }

    fn consume(&mut self, amount: usize) {
        self.consumed += amount;
    }
}

impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}

/// Damaged data loses the rest of a file. A limit or a failing disk ends the load.
pub(super) fn failure(error: &io::Error) -> (Flaw, String) {
    if error.kind() == ErrorKind::FileTooLarge || error.raw_os_error().is_some() {
        (Flaw::Fatal, error.to_string())
    } else {
        (Flaw::Rest, format!("truncated or damaged ({error})"))
    }
}

/// Every syntax starts with ASCII, which UTF-16 pads with zeros.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The legacy encoding in an XML declaration. One that can be read as ASCII is not UTF-16, whatever it says.
fn xml_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let label = rest.split(|byte| b"\"'".contains(byte)).nth(1)?;
    Encoding::for_label_no_replacement(label).filter(|it| ![UTF_8, UTF_16LE, UTF_16BE].contains(it))
}
