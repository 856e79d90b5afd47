//! Cuts a reply to a number of characters, and says in it what was cut and how to get the rest.
//!
//! All lists of a reply are cut to one length, the greatest that fits. None is cut to nothing, so paging always advances.

use serde_json::{Map, Value, json};

/// The characters that are left of a text that is shortened.
const SHORT_TEXT: usize = 300;

/// Some entries of a reply that may be cut.
pub(super) struct List {
    /// What its entries are called.
    pub what: &'static str,
    /// JSON pointers to arrays or objects, which are paged together.
    pub places: Vec<String>,
    /// The argument that passes over entries, and its value in this call.
    pub offset: Option<(&'static str, usize)>,
    /// There are further entries, which were not counted.
    pub is_unfinished: bool,
}

impl List {
    pub fn new(what: &'static str, place: &str, offset: Option<(&'static str, usize)>) -> Self {
        Self { what, places: vec![place.into()], offset, is_unfinished: false }
    }

    /// Keeps the first entries at each place, and gives the most that were dropped at any.
    fn keep(&self, reply: &mut Value, most: usize) -> usize {
        let dropped = |place: &String| reply.pointer_mut(place).map_or(0, |list| window(list, 0, most));
        self.places.iter().map(dropped).max().unwrap_or(0)
    }
}

/// A whole reply.
pub(super) struct Draft {
    pub reply: Value,
    /// One that lies inside another comes after it.
    pub lists: Vec<List>,
    /// Makes the other fields agree with what is left of the lists.
    pub finish: Box<dyn Fn(&mut Value)>,
    /// Long texts are shortened even where they would fit.
    pub shortens: bool,
}

impl Draft {
    pub fn new(reply: Value, lists: Vec<List>) -> Self {
        Self { reply, lists, finish: Box::new(|_| ()), shortens: false }
    }

    /// As much of the reply as fits in `most` characters of JSON, or else the size of the least that it can be cut to.
    pub fn within(&self, most: usize) -> Result<Value, usize> {
        self.longest(most, self.shortens).or_else(|_| self.longest(most, true))
    }

    fn longest(&self, most: usize, shortens: bool) -> Result<Value, usize> {
        let attempt = |entries| {
            let reply = self.cut(entries, shortens);
            let size = reply.to_string().chars().count();
            if size <= most { Ok(reply) } else { Err(size) }
        };
        attempt(usize::MAX).or_else(|whole| {
            let lengths = self.lists.iter().flat_map(|list| &list.places);
            let lengths = lengths.filter_map(|place| self.reply.pointer(place)).map(length);
            let (mut best, mut fitting, mut excess) =
                (attempt(1).map_err(|least| least.min(whole))?, 1, lengths.max().unwrap_or(0));
            while fitting + 1 < excess {
                let entries = fitting.midpoint(excess);
                match attempt(entries) {
                    Ok(reply) => (best, fitting) = (reply, entries),
                    Err(_) => excess = entries,
                }
            }
            Ok(best)
        })
    }

    fn cut(&self, entries: usize, shortens: bool) -> Value {
        let (mut reply, mut notes, mut next) = (self.reply.clone(), Vec::new(), Map::new());
        for list @ List { what, places, offset, is_unfinished } in &self.lists {
            let dropped = list.keep(&mut reply, entries) + usize::from(*is_unfinished);
            if dropped > 0 {
                let kept =
                    places.iter().filter_map(|place| reply.pointer(place)).map(length).max().unwrap_or(0);
                let last = offset.map_or(0, |offset| offset.1).saturating_add(kept);
                let bound = if *is_unfinished { "at least " } else { "" };
                notes
                    .push(format!("The {what} stop after number {last}: {bound}{dropped} more did not fit."));
                next.extend(offset.map(|(argument, _)| (argument.into(), last.into())));
            }
        }
        (self.finish)(&mut reply);
        if !next.is_empty() {
            notes.push("For the next page, repeat the call with the arguments in `next`.".into());
        }
        if !notes.is_empty() {
            notes.push("A larger `max_chars` gives more at once.".into());
        }
        if shortens && shorten(&mut reply, false) {
            let remedy = "`full`, with a `max_chars` that has room for them, gives them whole";
            notes.push(format!("Texts that end in … were shortened to {SHORT_TEXT} characters; {remedy}."));
        }
        if !notes.is_empty() {
            reply["cut"] = json!({"note": notes.join(" ")});
        }
        if !next.is_empty() {
            reply["cut"]["next"] = next.into();
        }
        reply
    }
}

pub(super) fn length(list: &Value) -> usize {
    list.as_array().map(Vec::len).or(list.as_object().map(Map::len)).unwrap_or(0)
}

/// Keeps up to `most` entries of an array or object from `offset` on, and gives the number that came after them.
pub(super) fn window(list: &mut Value, offset: usize, most: usize) -> usize {
    let after = length(list).saturating_sub(offset).saturating_sub(most);
    *list = match list.take() {
        Value::Array(items) => items.into_iter().skip(offset).take(most).collect(),
        Value::Object(fields) => fields.into_iter().skip(offset).take(most).collect(),
        other => other,
    };
    after
}

/// Says whether the text was longer.
pub(super) fn shorten_to(text: &mut String, most: usize) -> bool {
    let end = text.char_indices().nth(most).map(|(end, _)| end);
    end.map(|end| text.replace_range(end.., "…")).is_some()
}

/// Shortens the data's long literals and labels, but no IRI or query. Says whether there were any.
fn shorten(value: &mut Value, is_text: bool) -> bool {
    let mut any = false;
    match value {
        Value::String(text) if is_text => any = shorten_to(text, SHORT_TEXT),
        Value::Array(items) => items.iter_mut().for_each(|item| any |= shorten(item, false)),
        Value::Object(fields) => {
            let is_literal = fields.get("type").is_some_and(|sort| sort == "literal");
            for (name, field) in fields {
                let is_text = match name.as_str() {
                    "value" => is_literal,
                    // A variable may have such a name, too.
                    "label" | "labels" => field.get("type").is_none(),
                    _ => is_text,
                };
                any |= shorten(field, is_text);
            }
        }
        _ => {}
    }
    any
}
