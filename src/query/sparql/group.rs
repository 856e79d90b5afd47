//! Lines of SPARQL, and the blocks that hold them.

/// The lines between a pair of braces.
#[derive(Default)]
pub(super) struct Group {
    pub patterns: Vec<String>,
    /// Filters and `MINUS`, which need the patterns before them.
    pub filters: Vec<String>,
    /// The subqueries that find the best of many values, and the filters that compare with them.
    pub ranks: Vec<String>,
    pub columns: Vec<String>,
    /// A pattern above has bound the variable that these are about.
    pub bound: bool,
}

impl Group {
    pub fn lines(self) -> Vec<String> {
        let lines = [self.patterns, self.filters].concat();
        if self.ranks.is_empty() { lines } else { [apart("*", lines), self.ranks].concat() }
    }
}

pub(super) fn block(before: &str, lines: Vec<String>, after: &str) -> Vec<String> {
    match &lines[..] {
        [line] if before.len() + line.len() + after.len() < 90 => {
            vec![format!("{before}{{ {line} }}{after}")]
        }
        _ => {
            let inner = lines.iter().map(|line| format!("  {line}"));
            [format!("{before}{{")].into_iter().chain(inner).chain([format!("}}{after}")]).collect()
        }
    }
}

pub(super) fn subquery(projection: &str, lines: Vec<String>, modifiers: &str) -> Vec<String> {
    block(&format!("{{ SELECT {projection} WHERE "), lines, &format!("{modifiers} }}"))
}

/// A subquery that must be answered on its own: a limit, here one that no result reaches, keeps joins out.
/// Otherwise Virtuoso loses rows of a repeated path, and finds a greatest value anew for each solution.
pub(super) fn apart(variables: &str, lines: Vec<String>) -> Vec<String> {
    subquery(&format!("DISTINCT {variables}"), lines, &format!(" LIMIT {}", i32::MAX))
}

/// Leaves out the values of a variable that match some lines. Engines disagree on what `EXISTS` does with
/// `VALUES` and subqueries, and it runs once for each solution, which is slow unless a short pattern starts at
/// the variable. `MINUS` has neither fault, but needs a pattern that binds the variable.
pub(super) fn excluding(variable: &str, lines: Vec<String>) -> Vec<String> {
    let opens = |line: &String, words: &[&str]| words.iter().any(|word| line.trim_start().starts_with(word));
    let minus = lines.first().filter(|first| !opens(first, &["FILTER", "MINUS"])).is_some_and(|first| {
        lines.len() > 3
            || first.split(' ').all(|word| word != variable)
            || lines.iter().any(|line| opens(line, &["VALUES", "{ SELECT", "MINUS"]))
    });
    block(if minus { "MINUS " } else { "FILTER NOT EXISTS " }, lines, "")
}
