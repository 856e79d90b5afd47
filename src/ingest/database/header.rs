//! Finds a grid's header, and leaves out the rows around the data: titles, units, headings, totals and footnotes.

use crate::ingest::document::Document;
use crate::ingest::grid::{Grid, Row};
use crate::ingest::notes::Flaw;
use crate::language::{LABEL_WORDS, fold};
use itertools::Itertools;
use std::ops::Range;

/// The rows among which the header is sought, and by which a column is judged.
const TOP: usize = 50;
/// The most rows of a header.
const DEEPEST: usize = 3;
/// What a line is drawn with.
const RULES: &str = "-–—=_`";

fn cell(row: &Row, place: usize) -> &str {
    row.1.get(place).map_or("", String::as_str)
}

fn filled(row: &Row) -> impl Iterator<Item = (usize, &str)> + Clone {
    row.1.iter().map(String::as_str).enumerate().filter(|cell| !cell.1.is_empty())
}

fn quoted(row: &Row) -> String {
    filled(row).map(|cell| cell.1).join(" ")
}

fn is_figure(text: &str) -> bool {
    text.trim_start_matches(|letter: char| !letter.is_alphanumeric()).starts_with(char::is_numeric)
}

fn is_missing(text: &str) -> bool {
    LABEL_WORDS.missing.contains(&fold(text))
}

/// Whether nearly all of a column's first values are numbers or dates.
fn holds_figures(body: &[Row], place: usize) -> bool {
    let values = body.iter().take(TOP).map(|row| cell(row, place)).filter(|text| !is_missing(text));
    values.clone().filter(|text| is_figure(text)).count() * 5 > values.count() * 4
}

/// Whether a row has words, and no figure, where the rows below it have figures.
fn heads_figures(row: &Row, body: &[Row]) -> bool {
    let mut above = filled(row).filter(|&(place, text)| !is_missing(text) && holds_figures(body, place));
    above.clone().next().is_some() && above.all(|(_, text)| !is_figure(text))
}

/// Whether a row says nothing but what the columns of figures are in.
fn gives_units(row: &Row, body: &[Row]) -> bool {
    let is_aside = |(place, text): (usize, &str)| {
        let is_label = LABEL_WORDS.unit_rows.contains(&fold(text.trim_end_matches(':')));
        holds_figures(body, place) || is_missing(text) || text.starts_with(['(', '[']) || is_label
    };
    heads_figures(row, body) && filled(row).all(is_aside)
}

/// Two rows that may be one header, in which a cell of the upper names several of the lower.
struct Pair<'a> {
    upper: &'a Row,
    lower: &'a Row,
    /// Those of the upper row. Without any, a cell reaches up to the next one.
    spans: Vec<&'a Range<usize>>,
}

impl<'a> Pair<'a> {
    fn new(upper: &'a Row, lower: &'a Row, spans: &'a [(u64, Range<usize>)]) -> Self {
        Self { upper, lower, spans: spans.iter().filter(|it| it.0 == upper.0).map(|it| &it.1).collect() }
    }

    /// What the upper row says of a column.
    fn group(&self, place: usize) -> &str {
        let is_own = |&at: &usize| !cell(self.upper, at).is_empty() || cell(self.lower, at).is_empty();
        let start = match self.spans.is_empty() {
            true => (0..=place).rfind(is_own).filter(|&at| at == place || !self.is_stub(at)),
            false => self.spans.iter().find(|span| span.contains(&place)).map(|span| span.start),
        };
        cell(self.upper, start.unwrap_or(place))
    }

    /// Whether only the upper row names a column.
    fn is_stub(&self, place: usize) -> bool {
        !cell(self.upper, place).is_empty()
            && ["", cell(self.upper, place)].contains(&cell(self.lower, place))
    }

    fn has_groups(&self) -> bool {
        let groups = filled(self.lower).map(|(place, _)| self.group(place));
        self.lower.0 == self.upper.0 + 1 && groups.tuple_windows().any(|(a, b)| a == b && !a.is_empty())
    }

    fn starts_with_stub(&self) -> bool {
        filled(self.upper).next().is_some_and(|(place, _)| self.is_stub(place))
    }

    fn repeats(&self) -> bool {
        !filled(self.lower).map(|cell| cell.1).all_unique()
    }

    /// Whether the upper row is no title, given that the lower is a header: that needs it to name its columns.
    fn is_needed(&self) -> bool {
        let is_title = filled(self.upper).count() == 1
            && filled(self.upper).next().map(|cell| cell.0) <= filled(self.lower).next().map(|cell| cell.0);
        self.has_groups() && !is_title && (self.repeats() || self.starts_with_stub())
    }

    /// Whether the lower row is no data, given that the upper is a header.
    fn goes_on(&self, body: &[Row]) -> bool {
        let is_year = |text: &str| text.len() == 4 && text.parse::<u16>().is_ok();
        let are_years = filled(self.lower).all(|(place, text)| self.is_stub(place) || is_year(text));
        let is_marked = self.starts_with_stub() && (!self.spans.is_empty() || self.repeats() || are_years);
        self.has_groups() && (is_marked || heads_figures(self.lower, body))
    }

    fn joined(&self) -> Row {
        let name = |place| [self.group(place), cell(self.lower, place)].into_iter().dedup().join(" ");
        let width = self.upper.1.len().max(self.lower.1.len());
        (self.lower.0, (0..width).map(|place| name(place).trim().to_owned()).collect())
    }
}

/// Gives the names of the columns, and leaves only the data in the grid. Both begin at the first column that has cells.
pub(super) fn split(document: &Document<'_>, Grid { rows, spans, .. }: &mut Grid) -> Option<Vec<String>> {
    for (_, cells) in rows.iter_mut() {
        cells.iter_mut().for_each(|cell| *cell = cell.trim().to_owned());
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    }
    rows.retain(|row| !row.1.is_empty());
    let leave_out = |row: &Row, what: &str| {
        document.note(Flaw::Title, row.0, format_args!("left out as {what}: {}", quoted(row)));
    };
    let margin = rows.iter().filter_map(|row| Some(filled(row).next()?.0)).min()?;
    let widest = rows.iter().take(TOP).map(|row| filled(row).count()).max()?;
    let start = rows.iter().position(|row| filled(row).count() * 2 > widest)?;
    let mut titles = Vec::from_iter(rows.drain(..=start));
    let mut header = titles.pop()?;
    for _ in 1..DEEPEST {
        if let Some(upper) = titles.pop_if(|upper| Pair::new(upper, &header, spans).is_needed()) {
            header = (header.0, Pair::new(&upper, &header, spans).joined().1);
        } else if let Some((lower, body)) = rows.split_first()
            && let pair = Pair::new(&header, lower, spans)
            && pair.goes_on(body)
        {
            header = pair.joined();
            rows.remove(0);
        }
    }
    titles.iter().for_each(|title| leave_out(title, "a title"));
    if rows.split_first().is_some_and(|(first, body)| gives_units(first, body)) {
        leave_out(&rows.remove(0), "a row of units");
    }
    let is_rule =
        |row: &mut Row| widest > 1 && row.1.iter().flat_map(|cell| cell.chars()).all(|it| RULES.contains(it));
    rows.extract_if(.., is_rule).for_each(|rule| leave_out(&rule, "a row without values"));
    let across = spans.iter().filter(|(_, span)| span.start <= margin && span.end >= header.1.len());
    let across = Vec::from_iter(across.map(|span| span.0).sorted());
    let headings =
        rows.extract_if(.., |row| across.binary_search(&row.0).is_ok() && filled(row).count() == 1);
    headings.for_each(|heading| leave_out(&heading, "a heading"));
    rows.drain(footnotes(&header, rows)..).for_each(|note| leave_out(&note, "a footnote"));
    // Its figures would count twice in every sum.
    let is_total = |row: &mut Row| LABEL_WORDS.sums.contains(&fold(cell(row, margin).trim_end_matches(':')));
    if let Some((line, _)) = rows.pop_if(is_total) {
        document.note(Flaw::Title, line, "left out as a row of totals");
    }
    rows.iter_mut().for_each(|row| _ = row.1.drain(..margin));
    Some(header.1.split_off(margin))
}

/// Where the last rows begin that have one cell each, and stand apart from a table whose own rows have more.
fn footnotes(header: &Row, rows: &[Row]) -> usize {
    let is_apart = |above: &Row, below: &Row| {
        below.0 > above.0 + 1 + above.1.iter().map(|cell| cell.matches('\n').count() as u64).sum::<u64>()
    };
    let is_spaced = rows.len() > 2 && is_apart(header, &rows[0]) && is_apart(&rows[0], &rows[1]);
    let last = rows.iter().rposition(|row| filled(row).count() > 1).filter(|_| !is_spaced);
    last.and_then(|last| (last + 1..rows.len()).find(|&row| is_apart(&rows[row - 1], &rows[row])))
        .unwrap_or(rows.len())
}
