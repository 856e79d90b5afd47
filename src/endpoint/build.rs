//! Reads an endpoint: its values, types and schema, and tallies in place of its relations.
//!
//! The relations that the semantic model reads are copied too, once the tallies have shown which those are.

use super::client::{Client, Fault, Journal, Projection, Row, Session, number, unrounded};
use super::edges::written;
use super::partition::{Members, Share};
use super::totals::{self, BETWEEN_IRIS, malformed};
use super::{EndpointSettings, EndpointSource};
use crate::error::Error;
use crate::graph::{Builder, Graph, Origin, TermId};
use crate::model::{Hidden, Modeller};
use crate::summary::resolve::spellings;
use crate::summary::{Properties, Summary, describes_terms};
use itertools::Itertools;
use oxrdf::{NamedNode, Term, Triple};
use rustc_hash::FxHashSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

const BLANK_NODES: &str = "SELECT DISTINCT ?b WHERE { { ?b ?p ?o FILTER(isBlank(?b)) } UNION { ?s ?p ?b FILTER(isBlank(?b) && (isIRI(?s) || isBlank(?s))) } }";
/// A subject of any other sort is a quoted triple, which RDF-star allowed and RDF 1.2 does not.
const ABOUT_TRIPLES: &str = "!isIRI(?s) && !isBlank(?s)";

/// An endpoint groups a whole relation again for each page of its counts. Past this many, its edges are quicker to read.
const GROUPED_PAGES: usize = 4;

/// For the triples of one predicate between IRIs, for those with values, and for any.
const EDGES: Projection = Projection("?s ?o", &["s", "o"]);
const VALUES: Projection =
    Projection("?s ?o (IF(isNumeric(?o), STR(?o), \"\") AS ?digits)", &["s", "o", "digits"]);
const TRIPLES: Projection =
    Projection("?s ?o (IF(isNumeric(?o), STR(?o), \"\") AS ?digits) ?p", &["s", "o", "digits", "p"]);

struct Reader<'a> {
    session: Session<'a>,
    source: &'a EndpointSource,
    properties: &'a Properties,
    builder: Builder,
    members: Members,
    done: AtomicU64,
    total: u64,
}

impl EndpointSource {
    /// The graph and its summary. Adds to `warnings` what the choice of graphs, languages and properties missed.
    pub(crate) fn read(
        &self,
        settings: &EndpointSettings,
        modeller: Modeller,
        warnings: &mut Vec<String>,
    ) -> Result<(Graph, Summary), Error> {
        let properties = &modeller.properties.resolved(|name| spellings(name, &Default::default()));
        let hidden = &modeller.properties.hidden;
        if let Some(wrong) =
            self.graphs.iter().chain(&self.properties).find(|iri| NamedNode::new(*iri).is_err())
        {
            return Err(Error::Config(format!("{wrong:?} is not a full IRI")));
        }
        let client = Client::new(&self.url, &self.graphs, settings)?;
        let open = |folder: &PathBuf| {
            Journal::open(folder).map_err(|error| Error::Data(format!("{}: {error}", folder.display())))
        };
        let journal = self.journal.as_ref().map(open).transpose()?;
        let (session, builder) = (Session::new(&client, None), Builder::new(Hidden::anywhere(hidden).0));
        let mut reader = Reader {
            session,
            source: self,
            properties,
            builder,
            members: Members::default(),
            done: 0.into(),
            total: 0,
        };

        warnings.extend(self.empty_graphs(settings)?);
        let origin = Origin { typed_strings: false, languages: self.languages.clone() };
        let spoken = origin.language_test("?o").map(|test| format!(" && (!isLiteral(?o) || {test})"));
        let values = format!("isIRI(?s) && !isIRI(?o) && !isBlank(?o){}", spoken.unwrap_or_default());
        let mut shares = reader.census(&values, true, warnings)?;
        let unused =
            self.properties.iter().filter(|&iri| shares.iter().all(|share| share.predicate != **iri));
        warnings.extend(unused.map(|iri| format!("<{iri}> has no values to index")));
        shares.extend(reader.census(BETWEEN_IRIS, false, warnings)?);
        for (predicate, size) in reader.sizes(ABOUT_TRIPLES)? {
            warnings.push(format!(
                "skipped {size} triples of {:?}, whose subject is a quoted triple",
                predicate.as_str()
            ));
        }
        reader.total = shares.iter().map(|share| share.size as u64).sum();
        reader.session.journal = journal.as_ref();
        reader
            .session
            .each(&shares, |share| if share.copied { reader.copy(share) } else { reader.tally(share) })?;
        reader.copy_blank_nodes()?;

        let mut graph = reader.take_graph();
        if self.copy && !self.live {
            graph = Hidden::of(hidden, &graph).remove(graph);
        }
        loop {
            let lacking = modeller.lacking(&graph)?;
            if lacking.is_empty() {
                break;
            }
            reader.builder = Builder::resuming(&graph, &lacking);
            let is_lacking =
                |share: &&Share| graph.predicate(share.predicate.as_str()).is_some_and(|p| lacking.has(p));
            let wanted: Vec<_> = shares.iter().filter(|share| !share.copied).filter(is_lacking).collect();
            reader.session.each(&wanted, |share| reader.copy(share))?;
            graph = reader.take_graph();
        }
        let session = reader.session;
        graph.origin = Some(Origin { typed_strings: client.typed_strings.load(Ordering::Relaxed), ..origin });
        if graph.len() == 0 {
            self.clear_journal();
            return Err(Error::Endpoint("has no triples of the properties and languages asked for".into()));
        }
        let spoken: FxHashSet<_> = (graph.terms.first_literal().0..graph.terms.len() as u32)
            .map(TermId)
            .filter_map(|id| graph.terms.language(id))
            .collect();
        let unspoken = self.languages.iter().filter(|range| !spoken.iter().any(|tag| is_within(tag, range)));
        warnings.extend(unspoken.map(|range| format!("no text has the language {range:?}")));
        totals::count_shared(&session, &mut graph)?;
        let summary = modeller.summarise(&mut graph, Default::default(), warnings)?;
        totals::count_between(&session, &mut graph, &summary)?;
        Ok((graph, summary))
    }
}

impl Reader<'_> {
    fn take_graph(&mut self) -> Graph {
        std::mem::replace(&mut self.builder, Builder::new([])).finish()
    }

    fn wants_values(&self, predicate: &str) -> bool {
        let chosen = &self.source.properties;
        chosen.is_empty()
            || chosen.iter().any(|iri| iri == predicate)
            || describes_terms(predicate, self.properties)
    }

    /// For each predicate that is not hidden, the number of its triples of one sort.
    fn sizes(&self, filter: &str) -> Result<Vec<(NamedNode, usize)>, Fault> {
        let query = format!("SELECT ?p (COUNT(*) AS ?n) WHERE {{ ?s ?p ?o FILTER({filter}) }} GROUP BY ?p");
        let mut sizes = Vec::new();
        for row in self.session.rows(&query, &["p", "n"])? {
            let (Some(Term::NamedNode(predicate)), Some(size)) = (row[0].clone(), number(&row[1])) else {
                return Err(malformed());
            };
            if !self.builder.withholds(predicate.as_str()) {
                sizes.push((predicate, size));
            }
        }
        Ok(sizes)
    }

    /// The predicates whose triples of one sort are to be read.
    fn census(&self, filter: &str, values: bool, warnings: &mut Vec<String>) -> Result<Vec<Share>, Fault> {
        let mut shares = Vec::new();
        for (predicate, size) in self.sizes(filter)? {
            let iri = predicate.as_str();
            if values && !self.wants_values(iri) {
                continue;
            }
            let Some(name) = written(iri) else {
                warnings.push(format!("skipped {size} triples of {iri:?}, which no query can name"));
                continue;
            };
            let copied = values || self.source.copy || describes_terms(iri, self.properties);
            let pattern = format!("?s {name} ?o FILTER({filter})");
            shares.push(Share { predicate, pattern, size, is_relation: !values, copied });
        }
        shares.sort_by_key(|share| std::cmp::Reverse(share.size));
        Ok(shares)
    }

    fn advance(&self, triples: usize) {
        let done = self.done.fetch_add(triples as u64, Ordering::Relaxed) + triples as u64;
        self.source.progress.iter().for_each(|progress| progress(done.min(self.total), self.total));
    }

    fn copy(&self, share: &Share) -> Result<(), Fault> {
        let (projection, mut outcome) = (if share.is_relation { EDGES } else { VALUES }, Ok(()));
        share.read(&self.session, &self.members, projection, &mut |rows| {
            self.advance(rows.len());
            match triples(rows, Some(&share.predicate)) {
                Some(triples) => self.builder.add(&triples),
                None => outcome = Err(malformed()),
            }
        })?;
        outcome
    }

    /// Records how many edges of a relation each entity has, in each direction.
    fn tally(&self, share: &Share) -> Result<(), Fault> {
        let (pattern, page) = (&share.pattern, self.session.client.settings.page_rows);
        let most = page.saturating_mul(GROUPED_PAGES);
        let ends = |end| {
            self.session.count(&format!("SELECT DISTINCT ?{end} WHERE {{ {pattern} }} LIMIT {}", most + 1))
        };
        if share.size.saturating_mul(2) > most && ends("s")? + ends("o")? > most {
            return self.tally_here(share);
        }
        let mut sums = [0, 0];
        for (inverse, here, there) in [(false, "s", "o"), (true, "o", "s")] {
            let query = format!(
                "SELECT ?{here} (COUNT(DISTINCT ?{there}) AS ?_n) WHERE {{ {pattern} }} GROUP BY ?{here}"
            );
            self.session.without_text().each_page(&query, &[here, "_n"], &mut |rows| {
                let tally = |row: Row| Some((row[0].clone()?, u32::try_from(number(&row[1])?).ok()?));
                let tallies: Vec<_> = rows.into_iter().filter_map(tally).collect();
                self.builder.tally(&share.predicate, inverse, &tallies);
                let sum: usize = tallies.iter().map(|tally| tally.1 as usize).sum();
                sums[usize::from(inverse)] += sum;
                self.advance((sum + usize::from(inverse)) / 2);
            })?;
        }
        // The census counts a triple once for each graph that has it.
        let distinct = || self.session.count(&format!("SELECT DISTINCT ?s ?o WHERE {{ {} }}", share.pattern));
        if sums[0] == sums[1] && (sums[0] == share.size || sums[0] == distinct()?) {
            return Ok(());
        }
        self.session.journal.inspect(|journal| journal.clear());
        let (Share { predicate, size, .. }, [from, to]) = (share, sums);
        Err(Fault::Fatal(format!(
            "counts {size} triples of {predicate}, but {from} by subject and {to} by object: it cuts results \
             short, or its data is changing"
        )))
    }

    /// The same from the edges themselves, which an endpoint pages through without sorting or grouping them.
    fn tally_here(&self, share: &Share) -> Result<(), Fault> {
        share.read(&self.session, &self.members, EDGES, &mut |rows| {
            self.advance(rows.len());
            for inverse in [false, true] {
                let ends = rows.iter().filter_map(|row| row[usize::from(inverse)].as_ref()).counts();
                let tallies =
                    Vec::from_iter(ends.into_iter().map(|(end, count)| (end.clone(), count as u32)));
                self.builder.tally(&share.predicate, inverse, &tallies);
            }
        })
    }

    /// No later query can name a blank node, so every triple with one is copied. A label need only hold within one
    /// reply, so an endpoint that renames them is asked for all at once.
    fn copy_blank_nodes(&self) -> Result<(), Fault> {
        let counted = self.session.count(BLANK_NODES)?;
        if counted == 0 {
            return Ok(());
        }
        let label = |place| {
            self.session.reply(&format!("{BLANK_NODES} LIMIT 1 OFFSET {place}")).map(|table| table.rows)
        };
        let first = label(0)?;
        // As Jena does. Pages then confuse different nodes, which no count need show.
        let numbers_afresh = first == label(1)?;
        let mut session = self.session.clone();
        session.in_one_page = numbers_afresh || first != label(0)?;

        let (mut labels, mut pages) = (FxHashSet::default(), 0);
        let languages = &self.source.languages;
        let is_wanted = |triple: &Triple| {
            let Term::Literal(value) = &triple.object else { return true };
            let spoken = |tag| languages.is_empty() || languages.iter().any(|range| is_within(tag, range));
            self.wants_values(triple.predicate.as_str()) && value.language().is_none_or(spoken)
        };
        let (pattern, mut outcome) = ("?s ?p ?o FILTER(isBlank(?s) || isIRI(?s) && isBlank(?o))", Ok(()));
        let length = session.count(&format!("SELECT ?s WHERE {{ {pattern} }}"))?;
        let read = session.each_solution(TRIPLES, pattern, length, &mut |rows| match triples(rows, None) {
            Some(mut triples) => {
                pages += 1;
                let ends =
                    triples.iter().flat_map(|triple| [triple.subject.clone().into(), triple.object.clone()]);
                labels.extend(ends.filter(Term::is_blank_node));
                triples.retain(is_wanted);
                self.builder.add(&triples);
            }
            None => outcome = Err(malformed()),
        });
        let is_confused = numbers_afresh && pages > 1;
        if !is_confused && read.and(outcome).map(|()| labels.len())? == counted {
            return Ok(());
        }
        self.session.journal.inspect(|journal| journal.clear());
        Err(Fault::Fatal(format!(
            "has {counted} blank nodes and renames them in each reply, but no one reply holds all their triples; \
             raise its cap on rows and its time limit, or index a dump"
        )))
    }
}

/// From rows of a subject, an object, perhaps its digits, and the predicate unless that is given.
fn triples(rows: Vec<Row>, predicate: Option<&NamedNode>) -> Option<Vec<Triple>> {
    let triple = |row: Row| {
        let mut cells = row.into_iter();
        let (subject, object) = (cells.next()??, unrounded(cells.next()??, cells.next().flatten()));
        let predicate: Term = predicate.map(|iri| iri.clone().into()).or_else(|| cells.next()?)?;
        Triple::from_terms(subject, predicate, object).ok()
    };
    rows.into_iter().map(triple).collect()
}

/// As `LANGMATCHES`.
fn is_within(tag: &str, range: &str) -> bool {
    range == "*" || format!("{tag}-").starts_with(&format!("{}-", range.to_lowercase()))
}
