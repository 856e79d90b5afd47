//! N-Triples and N-Quads. Each line stands alone, so a bad one costs only itself.

use super::document::Document;
use super::notes::Flaw;
use super::output::{Output, TERM_DEPTH, too_deep, too_long};
use super::text::{BLOCK, Text, line_breaks};
use super::turtle::statements::{line_end, repair_tags, skip_blanks};
use oxrdf::Triple;
use oxttl::{NQuadsParser, TurtleSyntaxError};

pub(super) fn read(document: &Document<'_>, text: &mut Text<'_>) {
    let limit = document.load.options.input.literal_bytes;
    let (mut rest, mut line, mut ended) = (Vec::new(), 1, false);
    let next = || {
        while !ended {
            let count = BLOCK.max(rest.len());
            ended = text.append_to(&mut rest, count);
            // A final CR may be half of a CRLF.
            let last_break = memchr::memrchr2(b'\n', b'\r', rest.strip_suffix(b"\r").unwrap_or(&rest));
            if let Some(end) = if ended { Some(rest.len()) } else { last_break.map(|at| at + 1) } {
                let later = rest.split_off(end);
                let block = (std::mem::replace(&mut rest, later), line);
                line += line_breaks(&block.0);
                return Some(block);
            }
            if rest.len() > limit.saturating_add(BLOCK) {
                document.note(Flaw::Fatal, line, too_long(limit));
                break;
            }
        }
        None
    };
    document.parse_blocks(next, |number, (block, line)| {
        parse(&block, &mut Output::new(document, number, &block, line).with_labels_after("_:"));
    });
}

fn parse(block: &[u8], output: &mut Output<'_>) {
    let mut triples = Vec::new();
    let mut start = skip_blanks(block, 0);
    while start < block.len() {
        output.span = start..line_end(block, start);
        let line = &block[output.span.clone()];
        start = skip_blanks(block, output.span.end);
        if memchr::memchr_iter(b'(', line).filter(|&at| line[..at].ends_with(b"<<")).count() > TERM_DEPTH + 1
        {
            return output.note(Flaw::Fatal, "", too_deep("triple terms", TERM_DEPTH));
        }
        if let Err(error) = parse_line(line, &mut triples) {
            let mut repaired = line.to_vec();
            let tags = repair_tags(&mut repaired);
            if tags.is_empty() || parse_line(&repaired, &mut triples).is_err() {
                output.note(Flaw::Statement, "", super::turtle::cause(&error));
                continue;
            }
            tags.iter().for_each(|tag| {
                output.note(Flaw::Language, tag, format_args!("\"{tag}\" is not a language tag"))
            });
        }
        triples.drain(..).for_each(|triple| output.push(triple));
    }
}

fn parse_line(line: &[u8], triples: &mut Vec<Triple>) -> Result<(), TurtleSyntaxError> {
    triples.clear();
    for quad in NQuadsParser::new().lenient().for_slice(line) {
        triples.push(quad?.into());
    }
    Ok(())
}
