//! Periods as people type them: "the 1920s", "the late 18th century", "last week".

use super::meanings::{Function, Meaning, TimeWord};
use super::quantity::{Amount, Denotes, Quantity};
use super::{Typed, Words};
use jiff::ToSpan;
use jiff::civil::Date;

const ROMAN: [&str; 21] = [
    "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv", "xv", "xvi",
    "xvii", "xviii", "xix", "xx", "xxi",
];
/// The parts of a decade or century, from and to which tenth of it.
const PARTS: [(TimeWord, [f64; 2]); 5] = [
    (TimeWord::Early, [0.0, 4.0]),
    (TimeWord::Middle, [3.0, 7.0]),
    (TimeWord::Late, [6.0, 10.0]),
    (TimeWord::FirstHalf, [0.0, 5.0]),
    (TimeWord::SecondHalf, [5.0, 10.0]),
];

/// The place after some words, and the first year and the number of years that they mean.
type Years = (usize, f64, f64);

pub(crate) fn today() -> Date {
    jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).date()
}

/// The period that begins at a place.
pub(super) fn at(typed: &Typed, start: usize, today: Date) -> Option<Quantity> {
    let period = |end, first, last| Quantity {
        words: Words::run(start..end),
        amount: first,
        denotes: Denotes::Period(last),
    };
    if let Some((end, [first, last])) = relative(typed, start, today) {
        return Some(period(end, first, last));
    }
    let part = PARTS
        .iter()
        .find_map(|&(word, tenths)| Some((past_filler(typed, typed.time_word(start, word)?), tenths)));
    let (place, [from, to]) = part.unwrap_or((start, [0.0, 10.0]));
    let (end, first, length) = decade(typed, place).or_else(|| century(typed, place))?;
    let year = |tenths: f64| first + length * tenths / 10.0;
    Some(period(end, Amount::Number(year(from)), Amount::Number(year(to) - 1.0)))
}

/// "66 million years ago", "vor 50 Jahren", "252 Ma", "the year 700". Any other number stays as it is.
pub(super) fn timed(typed: &Typed, number: Quantity, today: Date) -> Vec<Quantity> {
    let (Amount::Number(n), Denotes::Anything) = (&number.amount, &number.denotes) else {
        return vec![number];
    };
    let (n, start, end) = (*n, number.words.start(), number.words.end());
    let opening =
        |word| (start.saturating_sub(3)..start).find(|&place| typed.time_word(place, word) == Some(start));
    let ago = |start, end, years| Quantity {
        words: Words::run(start..end),
        amount: Amount::Number(years),
        denotes: Denotes::Ago,
    };
    let year = |words, year| Quantity {
        words,
        amount: Amount::Number(year),
        denotes: Denotes::Period(Amount::Number(year)),
    };
    let years =
        typed.time_word(past_filler(typed, end), TimeWord::Year).or(typed.time_word(end, TimeWord::Year));
    let closed = years.and_then(|end| Some((start, typed.time_word(end, TimeWord::Ago)?)));
    match (typed.time_word(end, TimeWord::Megayears), closed.or(opening(TimeWord::AgoOf).zip(years))) {
        (Some(end), _) => vec![ago(start, typed.time_word(end, TimeWord::Ago).unwrap_or(end), n * 1e6)],
        (_, Some((start, end))) => {
            let then = (n < 1e4).then(|| year(Words::run(start..end), f64::from(today.year()) - n.round()));
            [ago(start, end, n)].into_iter().chain(then).collect()
        }
        _ if (100.0..1000.0).contains(&n)
            && let Some(start) = opening(TimeWord::Year) =>
        {
            vec![year(Words::run(start..end), n)]
        }
        _ => vec![number],
    }
}

fn past_filler(typed: &Typed, place: usize) -> usize {
    (place..typed.all().end()).find(|&place| !typed.stop.has(place)).unwrap_or(place)
}

fn whole_number(typed: &Typed, place: usize) -> Option<u16> {
    typed.words.get(place).filter(|_| typed.all().has(place))?.folded.parse().ok()
}

/// "1920s", "the 60s", "les années 1920". The 1800s are a century, and the 2000s a decade.
fn decade(typed: &Typed, start: usize) -> Option<Years> {
    let opened = typed.time_word(start, TimeWord::DecadeOf).map(|end| past_filler(typed, end));
    let place = opened.unwrap_or(start);
    let number = whole_number(typed, place).filter(|number| number % 10 == 0)?;
    let closed = typed.time_word(place + 1, TimeWord::Decade).filter(|_| typed.words[place + 1].glued);
    let is_introduced =
        opened.is_some() || typed.stop.precedes(place) || typed.before(place).ends_with(['\'', '’']);
    let first = match number {
        _ if opened.or(closed).is_none() => return None,
        20..100 if is_introduced => 1900 + number,
        1000..2200 => number,
        _ => return None,
    };
    let end = closed.map_or(place + 1, |end| typed.time_word(end, TimeWord::DecadeOf).unwrap_or(end));
    Some((end, first.into(), if first % 100 == 0 && first < 2000 && closed.is_some() { 100.0 } else { 10.0 }))
}

/// "18th century", "siglo XVIII", "Ottocento". The 18th is taken as 1700 to 1799, as catalogues take it.
fn century(typed: &Typed, start: usize) -> Option<Years> {
    // "Ottocento" is also the number 800.
    let named = typed
        .words
        .get(start)
        .filter(|_| typed.stop.precedes(start))
        .and_then(|word| typed.language.century(&word.folded).or(typed.usual.century(&word.folded)));
    let first =
        || ordinal(typed, start).and_then(|(end, n)| Some((typed.time_word(end, TimeWord::Century)?, n)));
    let last = || ordinal(typed, typed.time_word(start, TimeWord::Century)?);
    let (end, n) = named.map(|n| (start + 1, n)).or_else(first).or_else(last)?;
    let n = f64::from(n);
    Some(match typed.serves(end, Function::BeforeEra) {
        true => (end + 1, -100.0 * n, 100.0),
        false => (end + usize::from(typed.serves(end, Function::InEra)), 100.0 * (n - 1.0), 100.0),
    })
}

fn ordinal(typed: &Typed, place: usize) -> Option<(usize, u32)> {
    let word = &typed.words.get(place).filter(|_| typed.all().has(place))?.folded;
    let listed = typed.meanings.iter().rev().find_map(|&(words, meaning)| match meaning {
        Meaning::Ordinal(n) if words.start() == place => Some((words.end(), *n)),
        _ => None,
    });
    let has_ending =
        typed.words.get(place + 1).is_some_and(|next| next.glued && next.folded.chars().count() <= 3);
    let digits = whole_number(typed, place).map(|n| (place + 1 + usize::from(has_ending), n.into()));
    let is_numeral = |numeral: &str| {
        word.strip_prefix(numeral)
            .is_some_and(|rest| rest.is_empty() || typed.language.serves(rest, Function::InDate))
    };
    let roman = || ROMAN.iter().zip(1..).find(|found| is_numeral(found.0)).map(|found| (place + 1, found.1));
    listed.or(digits).or_else(roman).filter(|found| (1..=21).contains(&found.1))
}

/// "yesterday", "next week", "l'année dernière", "the last 30 days". Weeks begin on Monday.
fn relative(typed: &Typed, start: usize, today: Date) -> Option<(usize, [Amount; 2])> {
    use TimeWord::{Day, Last, Month, Next, This, Today, Tomorrow, Week, Year, Yesterday};
    let one_of = |place, words: &[TimeWord]| {
        (0..).zip(words).find_map(|(n, &word)| Some((typed.time_word(place, word)?, n)))
    };
    let (shift, unit) =
        (|place| one_of(place, &[Last, This, Next]), |place| one_of(place, &[Day, Week, Month, Year]));
    let span = |unit: i64, n: i64| [n.days(), n.weeks(), n.months(), n.years()][unit as usize];
    let counted = shift(start).filter(|found| found.1 != 1).and_then(|(place, way)| {
        let n = whole_number(typed, place).filter(|&n| n < 1000)?;
        let (end, unit) = unit(place + 1)?;
        let other = today.checked_add(span(unit, (way - 1) * i64::from(n))).ok()?;
        Some((end, [other.min(today), other.max(today)].map(|day| Amount::Date(day.to_string()))))
    });
    if counted.is_some() {
        return counted;
    }
    let day = one_of(start, &[Yesterday, Today, Tomorrow]).map(|(end, way)| (end, way, 0));
    let before = || shift(start).and_then(|(place, way)| unit(place).map(|(end, unit)| (end, way, unit)));
    let after = || unit(start).and_then(|(place, unit)| shift(place).map(|(end, way)| (end, way, unit)));
    let (end, way, unit) = day.or_else(|| {
        before().or_else(|| after().filter(|_| typed.language.code != "en")).filter(|found| found.2 > 0)
    })?;
    let day = today.checked_add(span(unit, way - 1)).ok()?;
    let monday = day.checked_sub(day.weekday().to_monday_zero_offset().days()).ok()?;
    let bounds = match unit {
        0 => [day, day].map(|day| Amount::Date(day.to_string())),
        1 => [monday, monday.checked_add(6.days()).ok()?].map(|day| Amount::Date(day.to_string())),
        2 => [day, day].map(|day| Amount::Date(day.strftime("%Y-%m").to_string())),
        _ => [day, day].map(|day| Amount::Number(day.year().into())),
    };
    Some((end, bounds))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> String {
        let typed = Typed::new(text, &crate::language::ENGLISH, &[], |_| None);
        // A century's ordinal is no longer one once it has been read.
        let dated = typed.all().places().find_map(|place| at(&typed, place, jiff::civil::date(2024, 1, 3)));
        let found = dated.or(typed.quantities.first().cloned());
        let Some(Quantity { amount, denotes: Denotes::Period(last), .. }) = found else {
            return String::new();
        };
        serde_json::json!([amount, last]).to_string().replace(['"', '[', ']'], "")
    }

    #[test]
    fn reads_decades_and_centuries() {
        let cases = [
            (
                "1920,1929",
                &[
                    "the 1920s",
                    "the 1920's",
                    "in the '20s",
                    "aus den 1920er Jahren",
                    "dans les années 1920",
                    "de la década de 1920",
                ][..],
            ),
            (
                "1700,1799",
                &[
                    "18th century",
                    "eighteenth-century",
                    "the 1700s",
                    "aus dem 18. Jahrhundert",
                    "dans le XVIIIe siècle",
                    "las obras del siglo XVIII",
                    "quali sono del Settecento",
                    "uit de 18e eeuw",
                    "в 18 веке",
                ],
            ),
            ("2000,2009", &["2000s"]),
            ("1860,1899", &["late 19th century"]),
            ("1750,1799", &["second half of the 18th century"]),
            ("1963,1966", &["mid-1960s"]),
            ("-500,-401", &["5th century BC"]),
            ("", &["1920", "1925s", "30s", "century", "40th century", "late trains", "the last day"]),
        ];
        for (meant, texts) in cases {
            texts.iter().for_each(|text| assert_eq!(read(text), meant, "{text}"));
        }
    }

    #[test]
    fn reads_periods_from_today() {
        let cases = [
            ("yesterday", "2024-01-02,2024-01-02"),
            ("last year", "2023,2023"),
            ("last month", "2023-12,2023-12"),
            ("next week", "2024-01-08,2024-01-14"),
            ("les livres de la semaine dernière", "2023-12-25,2023-12-31"),
            ("the past 30 days", "2023-12-04,2024-01-03"),
        ];
        cases.iter().for_each(|(text, meant)| assert_eq!(read(text), *meant, "{text}"));
    }
}
