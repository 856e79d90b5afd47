//! HTML in a literal, as the text that a reader would see.

/// Tags that part no words: `CO<sub>2</sub>`.
const INLINE: [&str; 11] = ["a", "b", "i", "u", "em", "strong", "span", "sub", "sup", "small", "mark"];
const LONGEST_TAG: usize = 2000;

/// What a tag at the start of a text leaves, and its length.
fn tag(text: &str) -> Option<(&'static str, usize)> {
    let inside = &text[1..text.bytes().take(LONGEST_TAG).position(|byte| byte == b'>')?];
    let name = inside.trim_start_matches('/').split([' ', '/', '\n']).next()?.to_ascii_lowercase();
    let is_tag = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '!');
    is_tag.then(|| (if INLINE.contains(&&*name) { "" } else { " " }, inside.len() + 2))
}

/// None if the text has no markup. `List<String>` has none, since nothing closes it.
pub(crate) fn without_markup(text: &str) -> Option<String> {
    memchr::memchr2(b'<', b'&', text.as_bytes())?;
    let has_tags = ["</", "/>", "<br>", "<p>"].iter().any(|sign| text.contains(sign));
    let (mut plain, mut rest) = (String::new(), text);
    while let Some(start) = rest.find('<').filter(|_| has_tags) {
        let (left, length) = tag(&rest[start..]).unwrap_or(("<", 1));
        plain.extend([&rest[..start], left]);
        rest = &rest[start + length..];
    }
    Some(html_escape::decode_html_entities(&(plain + rest)).into_owned()).filter(|plain| plain != text)
}

#[test]
fn tags_go_and_entities_become_letters() {
    let plain = without_markup("<p class='x'>CO<sub>2</sub> at the caf&eacute;</p>R&D &#x41;&#66; 1 < 2");
    assert_eq!(plain.as_deref(), Some(" CO2 at the café R&D AB 1 < 2"));
    assert_eq!(["List<String>", "a & b; c"].map(without_markup), [None, None]);
}
