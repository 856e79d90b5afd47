//! Dates whose order is not that of their text: `2022-03-10T17:40:00+09:00`, `-0279-01-01`.

use crate::graph::{Set, TermId, Terms};
use itertools::Itertools;
use oxsdatatypes::{Date, DateTime, Double};
use std::sync::LazyLock;

/// Without an offset and with one.
static EPOCHS: LazyLock<[DateTime; 2]> = LazyLock::new(|| {
    ["1970-01-01T00:00:00", "1970-01-01T00:00:00Z"].map(|text| text.parse().expect("it is valid"))
});

fn parsed(text: &str) -> Option<DateTime> {
    text.parse().ok().or_else(|| text.parse::<Date>().ok()?.try_into().ok())
}

/// The seconds since 1970. A time without an offset is taken as UTC.
pub(super) fn seconds(text: &str) -> Option<f64> {
    // Jiff reads the commonest form many times as fast.
    if let Ok(time) = text.parse::<jiff::Timestamp>() {
        return Some(time.as_duration().as_secs_f64());
    }
    let time = parsed(text)?;
    let since = time.checked_sub(EPOCHS[usize::from(time.timezone_offset().is_some())])?;
    Some(Double::from(since.as_seconds()).into())
}

/// Whether some values need to be compared as instants, and are enough alike for SPARQL to compare them so.
pub(super) fn are_instants(terms: &Terms, values: &Set) -> bool {
    let sort = |value: TermId| {
        let datatype = terms.xsd_type(value).filter(|name| matches!(*name, "date" | "dateTime"))?;
        Some((datatype, parsed(terms.text(value))?.timezone_offset()))
    };
    let is_bc = values
        .iter()
        .take(1)
        .copied()
        .chain(values.sample(200))
        .any(|value| terms.text(value).starts_with('-'));
    let has_offsets = || {
        !values
            .sample(200)
            .filter_map(sort)
            .filter(|sort| sort.0 == "dateTime")
            .map(|sort| sort.1)
            .all_equal()
    };
    let sorts =
        values.iter().map(|&value| sort(value).map(|(datatype, offset)| (datatype, offset.is_some())));
    (is_bc || has_offsets()) && matches!(sorts.dedup().exactly_one(), Ok(Some(_)))
}
