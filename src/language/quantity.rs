//! Numbers and dates as people type them.

use super::meanings::{Cue, Function, Meaning, TimeWord};
use super::{Typed, Words};

/// A number, or the beginning of an ISO date.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize, utoipa::ToSchema)]
#[serde(untagged, expecting = "a limit must be a number, or a date as text")]
#[schema(as = Limit)]
pub(crate) enum Amount {
    Number(#[serde(serialize_with = "plainly")] f64),
    Date(String),
}

impl Amount {
    /// A year as the beginning of a date.
    pub fn of_year(year: f64) -> Self {
        Self::Date(format!("{}{:04}", if year < 0.0 { "-" } else { "" }, year.abs()))
    }

    /// The negative year, if it is a date that is only that.
    pub fn year_bc(&self) -> Option<f64> {
        if let Self::Date(date) = self { date.parse().ok().filter(|&year| year < 0.0) } else { None }
    }
}

/// JSON has no infinity, and people write 5 for 5.0.
fn plainly<S: serde::Serializer>(number: &f64, out: S) -> Result<S::Ok, S::Error> {
    let is_whole = number.fract() == 0.0 && number.abs() < 1e15;
    if is_whole {
        out.serialize_i64(*number as i64)
    } else {
        out.serialize_f64(number.clamp(f64::MIN, f64::MAX))
    }
}

/// One reading of some words. "3/4/2020" has two.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub words: Words,
    pub amount: Amount,
    pub denotes: Denotes,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Denotes {
    /// Whatever its field holds.
    #[default]
    Anything,
    Percentage,
    /// Minutes after midnight.
    Clock,
    /// Years before now.
    Ago,
    /// The time from its amount to this one, both included.
    Period(Amount),
}

impl Quantity {
    fn plain(words: Words, amount: Amount) -> Self {
        Self { words, amount, denotes: Denotes::Anything }
    }

    /// The end of a period, or else its only amount.
    pub fn last(&self) -> &Amount {
        if let Denotes::Period(last) = &self.denotes { last } else { &self.amount }
    }
}

/// `period` gives the period that begins at a place, and `timed` a number's readings with the words of time beside it.
pub(super) fn find(
    typed: &Typed,
    period: impl Fn(usize) -> Option<Quantity>,
    timed: impl Fn(Quantity) -> Vec<Quantity>,
) -> Vec<Quantity> {
    let mut found = Vec::new();
    let mut place = 0;
    while place < typed.all().end() {
        let readings = period(place)
            .or_else(|| clock(typed, place))
            .map(|one| vec![one])
            .or_else(|| Some(dates(typed, place)).filter(|dates| !dates.is_empty()))
            .unwrap_or_else(|| numbers(typed, place).into_iter().flat_map(&timed).collect());
        place = readings.first().map_or(place + 1, |quantity| quantity.words.end());
        found.extend(readings);
    }
    found
}

fn digits(typed: &Typed, place: usize) -> Option<&str> {
    let word = &typed.words.get(place).filter(|_| typed.all().has(place))?.folded;
    word.bytes().all(|byte| byte.is_ascii_digit()).then_some(word)
}

fn meaning<T>(typed: &Typed, place: usize, pick: impl Fn(&Meaning) -> Option<T>) -> Option<T> {
    typed
        .meanings
        .iter()
        .filter(|(words, _)| *words == Words::one(place))
        .find_map(|(_, meaning)| pick(meaning))
}

/// "17:00", "5 pm"
fn clock(typed: &Typed, start: usize) -> Option<Quantity> {
    let hours: f64 =
        digits(typed, start).filter(|text| text.len() <= 2 && !typed.words[start].glued)?.parse().ok()?;
    let minutes = digits(typed, start + 1).filter(|text| text.len() == 2 && typed.before(start + 1) == ":");
    let place = start + 1 + usize::from(minutes.is_some());
    let halves = [(TimeWord::Morning, 0.0), (TimeWord::Afternoon, 12.0)];
    let half = halves
        .into_iter()
        .find_map(|(word, from)| Some((typed.time_word(place, word)?, hours % 12.0 + from)))
        .filter(|_| hours <= 12.0);
    let (end, hours) = half.or(minutes.map(|_| (place, hours)))?;
    let minutes: f64 = minutes.unwrap_or("0").parse().ok()?;
    let amount = Amount::Number(60.0 * hours + minutes);
    (hours <= 24.0 && minutes < 60.0).then_some(Quantity {
        words: Words::run(start..end),
        amount,
        denotes: Denotes::Clock,
    })
}

fn dates(typed: &Typed, start: usize) -> Vec<Quantity> {
    #[derive(Clone, Copy)]
    enum Field {
        Year(u32),
        Month(u32),
        Small(u32),
    }
    use Field::{Month, Small, Year};
    let field =
        |place| match digits(typed, place) {
            Some(text) if text.len() == 4 => text.parse().ok().map(Year),
            Some(text) if text.len() <= 2 => text.parse().ok().map(Small),
            _ => meaning(typed, place, |found| {
                if let Meaning::Month(n) = found { Some(Month((*n).into())) } else { None }
            }),
        };
    let filler = |&place: &usize| place > start && typed.serves(place, Function::InDate);
    let places: Vec<usize> = (start..typed.all().end()).filter(|place| !filler(place)).take(3).collect();
    let fields: Vec<Field> = places.iter().map_while(|&place| field(place)).collect();
    let joined =
        |count: usize| places[1..count].iter().all(|&place| matches!(typed.before(place), "-" | "/" | "."));
    let (count, readings) = match fields[..] {
        [Year(y), Small(m), Small(d)] if joined(3) => (3, vec![(y, m, Some(d))]),
        [Small(a), Small(b), Year(y)] if joined(3) => (3, vec![(y, b, Some(a)), (y, a, Some(b))]),
        [Small(d), Month(m), Year(y)] | [Month(m), Small(d), Year(y)] => (3, vec![(y, m, Some(d))]),
        [Month(m), Year(y), ..] => (2, vec![(y, m, None)]),
        [Year(y), Small(m), ..] if typed.before(places[1]) == "-" => (2, vec![(y, m, None)]),
        _ => return Vec::new(),
    };
    let words = Words::run(start..places[count - 1] + 1);
    let valid = |&(_, month, day): &(u32, u32, Option<u32>)| {
        (1..=12).contains(&month) && (1..=31).contains(&day.unwrap_or(1))
    };
    let mut dates: Vec<_> = (readings.into_iter().filter(valid))
        .map(|(year, month, day)| {
            format!("{year:04}-{month:02}{}", day.map_or(String::new(), |day| format!("-{day:02}")))
        })
        .map(|date| Quantity::plain(words, Amount::Date(date)))
        .collect();
    dates.dedup();
    dates
}

/// A number in words: "two hundred and five thousand", "quatre-vingt-dix", "zweihunderttausend".
fn spelled(typed: &Typed, start: usize) -> Option<Quantity> {
    let is_quoted = |place| typed.quoted.iter().any(|quoted| quoted.has(place));
    let numbers = |place: usize| {
        typed
            .language
            .numbers(&typed.words.get(place).filter(|_| typed.all().has(place) && !is_quoted(place))?.folded)
    };
    // The thousands and millions so far, and what has come since.
    let add = |(done, open): (f64, f64), next: f64, is_joined: bool| match next {
        1000.0.. if done > 0.0 && done < next => Some(((done + open) * next, 0.0)),
        1000.0.. if open > 0.0 || done == 0.0 => Some((done + open.max(1.0) * next, 0.0)),
        100.0 if open < 20.0 => Some((done, open.max(1.0) * next)),
        20.0 if open % 100.0 == 4.0 && is_joined && typed.language.code == "fr" => Some((done, open + 76.0)),
        ..1000.0 if open == 0.0 || next < 100.0 && open % 100.0 == 0.0 => Some((done, open + next)),
        ..20.0 if open % 10.0 == 0.0 && open >= 20.0 && (next < 10.0 || is_joined) => {
            Some((done, open + next))
        }
        ..100.0 if next % 10.0 == 0.0 && open % 100.0 < 10.0 && is_joined => Some((done, open + next)),
        _ => None,
    };
    let (mut sum, mut end) = ((0.0, 0.0), start);
    loop {
        // In "between one hundred and two hundred", a second number begins.
        let is_bridged = end > start
            && typed.serves(end, Function::InNumber)
            && !typed.cued(&[Cue::Between]).precedes(start);
        let place = end + usize::from(is_bridged);
        let is_apart =
            end > start && typed.words.get(place).is_some_and(|_| typed.before(place).contains([',', ';']));
        let longer = numbers(place).filter(|_| !is_apart).and_then(|parts| {
            parts
                .iter()
                .try_fold(sum, |sum, &next| add(sum, next, parts.len() > 1 || typed.words[place].glued))
        });
        let Some(longer) = longer else { break };
        (sum, end) = (longer, place + 1);
    }
    (end > start).then(|| Quantity::plain(Words::run(start..end), Amount::Number(sum.0 + sum.1)))
}

fn numbers(typed: &Typed, start: usize) -> Vec<Quantity> {
    let named =
        |place| meaning(typed, place, |found| if let Meaning::Number(n) = found { Some(*n) } else { None });
    if let Some(spelled) = spelled(typed, start) {
        return vec![spelled];
    }
    let (mut end, mut values) = (start + 1, Vec::new());
    if let Some(first) = digits(typed, start) {
        let mut groups = vec![("", first)];
        while let Some(next) = digits(typed, end) {
            let mark = typed.before(end);
            let spaced = matches!(mark, "'" | "\u{a0}" | "\u{202f}") || mark == " " && next.starts_with('0');
            if !(matches!(mark, "," | "." | "，" | "．") || spaced && next.len() == 3) {
                break;
            }
            groups.push((mark, next));
            end += 1;
        }
        let whole = |groups: &[(&str, &str)]| {
            let grouped = groups[1..].iter().all(|group| group.1.len() == 3 && group.0 == groups[1].0);
            let leads = groups.len() == 1 || first.len() <= 3 && !first.starts_with('0');
            (grouped && leads).then(|| groups.iter().map(|group| group.1).collect::<String>())
        };
        let decimal =
            groups.split_last().filter(|(last, rest)| !rest.is_empty() && rest[rest.len() - 1].0 != last.0);
        let decimal = decimal.and_then(|(last, rest)| Some(format!("{}.{}", whole(rest)?, last.1)));
        // "1,000" and "1.000" read both ways, and the language decides.
        let mut readings = [whole(&groups), decimal];
        if groups[groups.len() - 1].0 == typed.language.point {
            readings.reverse();
        }
        let negative = typed.before(start).ends_with(['-', '−']) && !typed.words[start].glued;
        let sign = if negative { -1.0 } else { 1.0 };
        values.extend(
            readings.iter().flatten().find_map(|text| text.parse::<f64>().ok()).map(|value| sign * value),
        );
    }
    let thousands = (typed.serves(end, Function::Thousand) && typed.words[end].glued).then_some(1000.0);
    let mut factors = Vec::from_iter(
        (end..end + 2).map_while(|place| named(place).filter(|&factor| factor >= 100.0)).chain(thousands),
    );
    let era = [(Function::BeforeEra, -1.0), (Function::InEra, 1.0)]
        .into_iter()
        .find(|era| factors.is_empty() && typed.serves(end, era.0));
    factors.extend(era.map(|era| era.1));
    // "AD 1000"
    let is_dated = !values.is_empty()
        && start > 0
        && typed.serves(start - 1, Function::InEra)
        && !typed.stop.has(start - 1);
    let percent = typed.serves(end, Function::Percent).then_some(end + 1);
    let words = Words::run(start - usize::from(is_dated)..percent.unwrap_or(end + factors.len()));
    let is_percentage =
        percent.is_some() || typed.text[typed.words[end - 1].range.end..].trim_start().starts_with('%');
    let denotes = |value| match is_dated || era.is_some() {
        true => Denotes::Period(Amount::Number(value)),
        false if is_percentage => Denotes::Percentage,
        false => Denotes::Anything,
    };
    let values = values
        .into_iter()
        .map(|value| value * factors.iter().product::<f64>())
        .filter(|value| value.is_finite());
    values.map(|value| Quantity { words, amount: Amount::Number(value), denotes: denotes(value) }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Vec<String> {
        let show = |quantity: Quantity| match quantity.amount {
            Amount::Number(number) => number.to_string(),
            Amount::Date(date) => date,
        };
        Typed::new(text, &crate::language::ENGLISH, &[], |_| None).quantities.into_iter().map(show).collect()
    }

    #[test]
    fn reads_numbers() {
        assert_eq!(read("1,000"), ["1000"]);
        assert_eq!(read("3,5 or -2.25 or 1,234,567.5"), ["3.5", "-2.25", "1234567.5"]);
        assert_eq!(read("2.5 million, ten, 40k, 10 000, １２"), ["2500000", "10", "40000", "10000", "12"]);
    }

    #[test]
    fn reads_numbers_in_words() {
        let cases = [
            ("over two hundred thousand", "200000"),
            ("one million two hundred and fifty-five thousand and six", "1255006"),
            ("5 hundred thousand", "500000"),
            ("plus de quatre-vingt-dix-sept", "97"),
            ("plus de deux cent mille", "200000"),
            ("mehr als zweihunderteinundzwanzigtausend", "221000"),
            ("más de doscientos treinta y cinco mil", "235000"),
            ("более двухсот тысяч", "200000"),
        ];
        cases.iter().for_each(|(text, number)| assert_eq!(read(text), [*number], "{text}"));
        assert_eq!(read("between one hundred and two hundred"), ["100", "200"]);
        assert_eq!(read("two three, twenty, one"), ["2", "3", "20", "1"]);
    }

    #[test]
    fn reads_times_of_day() {
        assert_eq!(read("17:00, 5:30 pm, 12 am, 25:00"), ["1020", "1050", "0", "25", "0"]);
    }

    #[test]
    fn reads_dates() {
        for date in [
            "2020-03-25",
            "25.3.2020",
            "3/25/2020",
            "25th of March 2020",
            "Mar 25, 2020",
            "le 25 mars 2020 et les",
        ] {
            assert_eq!(read(date), ["2020-03-25"], "{date}");
        }
        assert_eq!(read("3/4/2020 May 2021"), ["2020-04-03", "2020-03-04", "2021-05"]);
    }
}
