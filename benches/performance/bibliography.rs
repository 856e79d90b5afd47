//! Seeded bibliographic data with the skew of the real thing, and queries for it.
//!
//! Papers come from communities that share authors, a venue and a subject. Words, names and
//! authorship follow Zipf's law, and citations go to earlier papers by preferential attachment.

use fastrand::Rng;
use std::fmt::Display;
use std::io::{self, Write};

const BASE: &str = "http://example.org/bibliography";
const RDF_TYPE: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
const TRIPLES_PER_PAPER: f64 = 13.8;
const PAPERS_PER_COMMUNITY: usize = 200;
const AUTHORS_PER_COMMUNITY: usize = 100;
const QUERIES: usize = 200;
/// The commonest words of titles. Rarer ones are made up.
const COMMON_WORDS: &str = "data system network model learning analysis design algorithm control information \
    performance distributed optimization search query graph image web dynamic efficient adaptive parallel \
    software language semantic mobile database logic detection evaluation knowledge framework estimation \
    wireless security mining retrieval index stream cluster ranking storage protocol compiler auction sensor";

/// Writes about `triples` triples as N-Triples. Returns their number, and queries that the data can answer.
pub fn write(triples: usize, out: &mut impl Write) -> io::Result<(usize, Vec<String>)> {
    let papers = (triples as f64 / TRIPLES_PER_PAPER) as usize;
    let mut library = Library::new(papers);
    let mut out = Triples { out, count: 0 };
    library.write_people_and_places(&mut out)?;
    let mut queries = Vec::new();
    for number in 0..papers {
        let paper = library.paper(number);
        paper.write(number, &mut out)?;
        if (number + 1) % (papers / QUERIES).max(1) == 0 {
            queries.push(library.query(&paper, queries.len()));
        }
    }
    Rng::with_seed(2).shuffle(&mut queries);
    Ok((out.count, queries))
}

/// A number below `size`, with a chance of about 1 / (number + `flatness`).
fn zipf(rng: &mut Rng, size: usize, flatness: f64) -> usize {
    ((flatness * (1.0 + size as f64 / flatness).powf(rng.f64()) - flatness) as usize).min(size - 1)
}

/// A pronounceable word, another for each number. The ending keeps sorts of word apart.
fn coin(number: usize, ending: &str) -> String {
    let (consonants, vowels) = (b"bdfgklmnprstvz", b"aeiou");
    let (mut word, mut rest, mut mix) = (String::new(), number + 70, 0);
    while rest > 0 {
        mix = (mix * 31 + rest * 17) % 70;
        word.extend([consonants[mix / 5] as char, vowels[mix % 5] as char]);
        rest /= 70;
    }
    word + ending
}

fn capitalised(word: String) -> String {
    word[..1].to_uppercase() + &word[1..]
}

struct Library {
    rng: Rng,
    papers: usize,
    communities: usize,
    venues: usize,
    institutions: usize,
    common_words: Vec<&'static str>,
    /// It grows with the square root of the text, by Heaps's law.
    vocabulary: usize,
    /// For each community, its papers: once, and again for each citation.
    citable: Vec<Vec<u32>>,
}

struct Paper {
    class: &'static str,
    /// Its words, without those that only join them.
    words: Vec<String>,
    title: String,
    year: usize,
    pages: (usize, usize),
    venue: usize,
    authors: Vec<usize>,
    cited: Vec<u32>,
}

impl Library {
    fn new(papers: usize) -> Self {
        let communities = papers.div_ceil(PAPERS_PER_COMMUNITY).max(1);
        Self {
            rng: Rng::with_seed(1),
            papers,
            communities,
            venues: communities.div_ceil(2),
            institutions: communities * 2,
            common_words: COMMON_WORDS.split_whitespace().collect(),
            vocabulary: 100 + 200 * papers.isqrt(),
            citable: vec![Vec::new(); communities],
        }
    }

    /// An author's given name, surname and institution.
    fn author(&self, number: usize) -> (String, String, usize) {
        let mut rng = Rng::with_seed(number as u64);
        let given = capitalised(coin(zipf(&mut rng, 5000, 10.0), "l"));
        let surname = capitalised(coin(zipf(&mut rng, self.communities * AUTHORS_PER_COMMUNITY, 30.0), "rt"));
        let home = 2 * (number / AUTHORS_PER_COMMUNITY) + rng.usize(..2);
        (given, surname, if rng.bool() { home } else { zipf(&mut rng, self.institutions, 10.0) })
    }

    fn write_people_and_places(&self, out: &mut Triples<impl Write>) -> io::Result<()> {
        for number in 0..self.venues {
            let venue =
                out.entity("venue", number, if number % 3 == 0 { "Journal" } else { "Conference" })?;
            out.text(&venue, "name", coin(number, "c").to_uppercase())?;
        }
        for number in 0..self.institutions {
            let institution = out.entity("institution", number, "Institution")?;
            out.text(&institution, "name", format!("University of {}", capitalised(coin(number, "nd"))))?;
        }
        for number in 0..self.communities * AUTHORS_PER_COMMUNITY {
            let (given, surname, institution) = self.author(number);
            let person = out.entity("person", number, "Person")?;
            out.text(&person, "name", format!("{given} {surname}"))?;
            out.link(&person, "affiliation", "institution", institution)?;
        }
        Ok(())
    }

    fn paper(&mut self, number: usize) -> Paper {
        let (rng, communities) = (&mut self.rng, self.communities);
        let home = zipf(rng, communities, 1.0 + communities as f64 / 10.0);
        let near =
            |rng: &mut Rng, chance: f64| if rng.f64() < chance { home } else { zipf(rng, communities, 5.0) };

        let (mut words, mut title) = (Vec::new(), String::new());
        for place in 0..rng.usize(4..10) {
            let rank = match rng.f64() < 0.4 {
                true => {
                    zipf(&mut Rng::with_seed((home * 30 + zipf(rng, 30, 2.0)) as u64), self.vocabulary, 100.0)
                }
                false => zipf(rng, self.vocabulary, 5.0),
            };
            let word = self.common_words.get(rank).map_or_else(|| coin(rank, "n"), |word| word.to_string());
            title += [" for ", " of ", " in ", " and "].get(rng.usize(..14)).unwrap_or(&" ");
            title.truncate(if place == 0 { 0 } else { title.len() });
            title += &word;
            words.push(word);
        }
        let mut authors: Vec<_> = (0..1 + zipf(rng, 8, 1.5))
            .map(|_| near(rng, 0.9) * AUTHORS_PER_COMMUNITY + zipf(rng, AUTHORS_PER_COMMUNITY, 4.0))
            .collect();
        authors.sort_unstable();
        authors.dedup();
        let mut cited = Vec::new();
        for _ in 0..zipf(rng, 18, 1.0) {
            let citable = &mut self.citable[near(rng, 0.75)];
            if let Some(&paper) = rng.choice(&*citable).filter(|paper| !cited.contains(*paper)) {
                citable.push(paper);
                cited.push(paper);
            }
        }
        self.citable[home].push(number as u32);
        let (venue, first_page) = (near(rng, 0.7) / 2, rng.usize(1..900));
        Paper {
            class: if venue % 3 == 0 { "Article" } else { "Paper" },
            words,
            title: capitalised(title),
            // Each year has more papers than the last.
            year: 1970 + (55.0 * (number as f64 / self.papers as f64).powf(0.3)) as usize,
            pages: (first_page, first_page + rng.usize(3..25)),
            venue,
            authors,
            cited,
        }
    }

    /// Words that someone who half remembers a paper might type, in one of ten shapes.
    fn query(&self, paper: &Paper, number: usize) -> String {
        let (given, surname, institution) = self.author(paper.authors[0]);
        let coauthor = self.author(paper.authors[paper.authors.len() - 1]).1;
        let (venue, place) = (coin(paper.venue, "c"), coin(institution, "nd"));
        let Paper { year, words, .. } = paper;
        let query = match number % 10 {
            0 => format!("{given} {surname}"),
            1 => words[0].clone(),
            2 => format!("{} {}", words[0], words[1]),
            3 => format!("{surname} {}", words[1]),
            4 => format!("{given} {surname} {year}"),
            5 if coauthor != surname => format!("{surname} {coauthor}"),
            5 => format!("{surname} affiliation"),
            6 => format!("{venue} {year} {}", words[2]),
            7 => format!("{year} {surname} {place}"),
            8 => format!("author {} {venue}", words[0]),
            _ => format!("{} cites {given} {surname}", paper.class),
        };
        query.to_lowercase()
    }
}

impl Paper {
    fn write(&self, number: usize, out: &mut Triples<impl Write>) -> io::Result<()> {
        let paper = out.entity("paper", number, self.class)?;
        out.text(&paper, "title", &self.title)?;
        out.add(&paper, "year", format_args!("\"{}\"^^<http://www.w3.org/2001/XMLSchema#gYear>", self.year))?;
        out.text(&paper, "pages", format_args!("{}-{}", self.pages.0, self.pages.1))?;
        out.link(&paper, "venue", "venue", self.venue)?;
        self.authors.iter().try_for_each(|&author| out.link(&paper, "author", "person", author))?;
        self.cited.iter().try_for_each(|&cited| out.link(&paper, "cites", "paper", cited as usize))
    }
}

struct Triples<W> {
    out: W,
    count: usize,
}

impl<W: Write> Triples<W> {
    /// Gives a new entity its class, and returns it as a subject.
    fn entity(&mut self, sort: &str, number: usize, class: &str) -> io::Result<String> {
        let subject = format!("<{BASE}/{sort}/{number}>");
        self.count += 1;
        writeln!(self.out, "{subject} <{RDF_TYPE}> <{BASE}#{class}> .")?;
        Ok(subject)
    }

    fn link(&mut self, subject: &str, property: &str, sort: &str, number: usize) -> io::Result<()> {
        self.add(subject, property, format_args!("<{BASE}/{sort}/{number}>"))
    }

    fn text(&mut self, subject: &str, property: &str, text: impl Display) -> io::Result<()> {
        self.add(subject, property, format_args!("\"{text}\""))
    }

    fn add(&mut self, subject: &str, property: &str, object: impl Display) -> io::Result<()> {
        self.count += 1;
        writeln!(self.out, "{subject} <{BASE}#{property}> {object} .")
    }
}
