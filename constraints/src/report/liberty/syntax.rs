//! The groups and attributes of a liberty file.

/// Far deeper than any library nests its groups.
const MAX_DEPTH: usize = 32;

/// `kind (name) { ... }`.
#[derive(Default)]
pub(super) struct Group<'a> {
    pub kind: &'a str,
    pub name: &'a str,
    /// The offset just after its opening brace.
    pub body: usize,
    attributes: Vec<(&'a str, Vec<&'a str>)>,
    pub children: Vec<Group<'a>>,
}

impl<'a> Group<'a> {
    /// The values of `key : value;` or `key (value, value);`.
    pub fn values(&self, key: &str) -> &[&'a str] {
        self.attributes.iter().find(|(known, _)| *known == key).map_or(&[], |(_, values)| values)
    }

    pub fn value(&self, key: &str) -> Option<&'a str> {
        self.values(key).first().copied()
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        self.value(key)?.parse().ok().filter(|number: &f64| number.is_finite())
    }

    pub fn groups(&self, kind: &'static str) -> impl Iterator<Item = &Group<'a>> {
        self.children.iter().filter(move |group| group.kind == kind)
    }
}

/// Each token, with the offset of its end. Strings keep their quotes.
fn tokens(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let is_gap = |c: char| c.is_whitespace() || matches!(c, '\\' | ',' | ';');
    let is_mark = |c: char| matches!(c, '(' | ')' | '{' | '}' | ':');
    let mut rest = text;
    std::iter::from_fn(move || {
        loop {
            rest = rest.trim_start_matches(is_gap);
            let comment_end = match rest.get(..2) {
                Some("/*") => "*/",
                Some("//") => "\n",
                _ => break,
            };
            rest = rest[2..].split_once(comment_end)?.1;
        }
        let length = match rest.chars().next()? {
            '"' => rest[1..].find('"')? + 2,
            first if is_mark(first) => 1,
            _ => rest.find(|c| is_gap(c) || is_mark(c)).unwrap_or(rest.len()),
        };
        let token;
        (token, rest) = rest.split_at(length);
        Some((token, text.len() - rest.len()))
    })
}

/// The file's `library` group, if it has one that ends.
pub(super) fn library(text: &str) -> Option<Group<'_>> {
    let mut tokens = tokens(text).peekable();
    let mut open: Vec<Group> = Vec::new();
    while let Some((key, _)) = tokens.next() {
        if key == "}" {
            let group = open.pop()?;
            match open.last_mut() {
                Some(parent) => parent.children.push(group),
                None => return (group.kind == "library").then_some(group),
            }
            continue;
        }
        let values: Vec<&str> = match tokens.next_if(|(mark, _)| matches!(*mark, ":" | "(")) {
            Some((":", _)) => vec![tokens.next()?.0],
            Some(_) => tokens.by_ref().map(|token| token.0).take_while(|t| *t != ")").collect(),
            // The rest of a value that is an expression.
            None => continue,
        };
        let values: Vec<&str> = values.iter().map(|value| value.trim_matches('"')).collect();
        match tokens.next_if(|(mark, _)| *mark == "{") {
            Some(_) if open.len() == MAX_DEPTH => return None,
            Some((_, body)) => {
                let name = values.first().copied().unwrap_or_default();
                open.push(Group { kind: key, name, body, ..Group::default() });
            }
            None => open.last_mut()?.attributes.push((key, values)),
        }
    }
    None
}
