//! The grids of one load as tables: which of them are one table, and which are parts of one kind.
//!
//! No two rows get the same IRI. A table keeps the IRIs that it has when it is read alone, unless that would break this rule.

use super::joined;
use super::sheet::Sheet;
use crate::error::Error;
use crate::ingest::document::{Document, Findings, Load, extension};
use crate::ingest::grid::Grid;
use crate::ingest::output::Output;
use crate::language::{LABEL_WORDS, Language, Meaning, fold, singular};
use itertools::Itertools;
use oxrdf::vocab::rdfs;
use oxrdf::{NamedNode, Triple};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

/// Maps the grids that the findings hold.
pub(in crate::ingest) fn read(load: &Load<'_>, findings: &mut Findings) -> Result<(), Error> {
    let new = |grid: Grid| {
        let (file, id) = (grid.file.clone(), grid.id.clone());
        let document = Document::new(load, &file, &id);
        Ok((Sheet::new(&document, grid), document.finish()?))
    };
    let mut sheets = Vec::new();
    for found in
        std::mem::take(&mut findings.grids).into_par_iter().map(new).collect::<Vec<Result<_, Error>>>()
    {
        let (sheet, found) = found?;
        sheets.extend(sheet);
        findings.append(found);
    }
    let shapes = shapes(&sheets);
    let namesakes = sheets.iter_mut().zip(&shapes).into_group_map_by(|(sheet, _)| sheet.name.clone());
    namesakes.into_values().for_each(keep_apart);
    let kinds = kinds(&sheets, &shapes);
    let read = |(sheet, kind): (Sheet, Option<String>)| {
        let (file, id) = (sheet.grid.file.clone(), sheet.grid.id.clone());
        let document = Document::new(load, &file, &id);
        let class = |name| NamedNode::new_unchecked(joined(&load.folder(), [name], '/'));
        if let Some(kind) = &kind {
            let triple = Triple::new(class(&sheet.name), rdfs::SUB_CLASS_OF, class(kind));
            Output::new(&document, 0, b"", 0).push(triple);
        }
        sheet.read(&document);
        document.finish()
    };
    for found in sheets.into_par_iter().zip(kinds).map(read).collect::<Vec<_>>() {
        findings.append(found?);
    }
    Ok(())
}

/// For each sheet, a number that it shares with those that have its columns, or a few more or fewer.
fn shapes(sheets: &[Sheet]) -> Vec<usize> {
    let mut known = Vec::<BTreeSet<&str>>::new();
    let mut shapes = Vec::new();
    for sheet in sheets {
        let own = BTreeSet::from_iter(sheet.columns.iter().map(|column| &*column.name));
        let is_within = |a: &BTreeSet<_>, b: &BTreeSet<_>| a.len() * 4 >= b.len() * 3 && a.is_subset(b);
        let found = known.iter().position(|other| is_within(&own, other) || is_within(other, &own));
        shapes.push(found.unwrap_or(known.len()));
        known.extend(found.is_none().then_some(own));
    }
    shapes
}

/// The folders above a file, and its name without the extensions of its format.
fn path(file: &str) -> Vec<&str> {
    let (mut parts, ending) = (Vec::from_iter(file.split(['/', '\\'])), format!(".{}", extension(file)));
    if let Some(name) = parts.last_mut() {
        *name = &name[..name.to_ascii_lowercase().rfind(&ending).unwrap_or(name.len())];
    }
    parts
}

/// Sheets of one name stay one table if they have the same columns, and otherwise get the names of their files.
fn keep_apart(mut namesakes: Vec<(&mut Sheet, &usize)>) {
    let is_one_table = namesakes.iter().map(|(_, shape)| shape).all_equal();
    if namesakes.len() == 1
        || is_one_table && namesakes.iter().flat_map(|(sheet, _)| sheet.keys()).all_unique()
    {
        return;
    }
    // The shortest ends of their paths that tell them apart.
    let paths = Vec::from_iter(namesakes.iter().map(|(sheet, _)| path(&sheet.grid.file)));
    let ends = |length: usize| {
        Vec::from_iter(paths.iter().map(|parts| parts[parts.len().saturating_sub(length)..].join(" ")))
    };
    let longest = paths.iter().map(Vec::len).max().unwrap_or(0);
    let numbered = || ends(1).iter().zip(1..).map(|(name, number)| format!("{name} {number}")).collect();
    let origins = (1..=longest).map(ends).find(|ends| ends.iter().all_unique()).unwrap_or_else(numbered);
    for ((sheet, _), origin) in namesakes.iter_mut().zip(origins) {
        match &sheet.grid.sheet {
            _ if is_one_table => sheet.add_origin(&origin),
            Some(name) => sheet.name = format!("{origin} {name}"),
            None => sheet.name = origin,
        }
    }
}

/// The words of a name, without those that tell a period or only number it.
fn undated(name: &str) -> Vec<&str> {
    let is_month = |word: &str| {
        Language::all().flat_map(|it| it.meanings(word)).any(|meaning| matches!(meaning, Meaning::Month(_)))
    };
    let tells = |word: &&str| {
        word.chars().count() > 1 && !is_month(&fold(word)) && !LABEL_WORDS.untitled.contains(&fold(word))
    };
    name.split(|letter: char| !letter.is_alphabetic()).filter(tells).collect()
}

/// What the kind of a sheet's rows may be called: the first or last words of its name, or else its workbook or folder.
fn nouns(sheet: &Sheet) -> Vec<String> {
    let (words, path) = (undated(&sheet.name), path(&sheet.grid.file));
    let ends = (1..=words.len()).rev().flat_map(|length| [&words[..length], &words[words.len() - length..]]);
    let holder = path.iter().rev().nth(usize::from(sheet.grid.sheet.is_none()));
    let holder = holder.map(|name| undated(name).join("_")).filter(|name| {
        let noun = singular(&fold(name));
        !name.is_empty()
            && (words.is_empty() || noun != fold(name) && !LABEL_WORDS.vague_nouns.contains(&noun))
    });
    ends.map(|words| words.join("_")).chain(holder).unique().collect()
}

/// For each sheet, the kind that it shares with the most other tables of its shape, unless a table has that name.
fn kinds(sheets: &[Sheet], shapes: &[usize]) -> Vec<Option<String>> {
    let noun = |name: &str| singular(&fold(name));
    let taken = FxHashSet::from_iter(sheets.iter().map(|sheet| noun(&sheet.name)));
    let nouns = Vec::from_iter(sheets.iter().map(nouns));
    let mut sharing = BTreeMap::<_, BTreeSet<_>>::new();
    for ((sheet, nouns), shape) in sheets.iter().zip(&nouns).zip(shapes) {
        for name in nouns.iter().filter(|name| !taken.contains(&noun(name))) {
            sharing.entry((name, shape)).or_default().insert(&sheet.name);
        }
    }
    let kind = |(nouns, shape): (&Vec<String>, &usize)| {
        let tables = |name: &&String| sharing.get(&(*name, shape)).map_or(0, BTreeSet::len);
        nouns.iter().rev().filter(|name| tables(name) > 1).max_by_key(tables).cloned()
    };
    let kinds = Vec::from_iter(nouns.iter().zip(shapes).map(kind));
    // Tables with other columns are another kind, whatever their names.
    let claims = kinds.iter().zip(shapes).unique().counts_by(|(kind, _)| kind);
    kinds.iter().map(|kind| kind.clone().filter(|_| claims[kind] == 1)).collect()
}
