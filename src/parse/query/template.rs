//! Matches the start of a text against a template, as the tables of queries and requests write them:
//!
//! ```text
//! {method} {path}~{status} in {duration}
//! GET /cart -> 200 in 3ms
//! ```
//!
//! | In a template | Matches |
//! |---|---|
//! | a space | one or more spaces or tabs |
//! | `~` | any run of spaces and punctuation, or nothing |
//! | `$` | the end of the line |
//! | `{_}` | a word |
//! | `{#}` | a whole number |
//! | `{*}` | the line's text up to whatever the template spells out next |
//! | `{?}` | nothing, and what follows it is read as far as it fits |
//! | `{name}` | a slot that the table's owner reads |
//!
//! Nothing is tried twice, so a match takes time in proportion to the line.

use crate::text::{self, Cursor};

/// Gives the cursor at the end of the match. `slot` is called with each named slot.
pub fn read<'a>(
    template: &str,
    mut cursor: Cursor<'a>,
    mut slot: impl FnMut(&str, &mut Cursor<'a>) -> Option<()>,
) -> Option<Cursor<'a>> {
    let mut template = Cursor::new(template);
    let mut is_complete = false;
    while !template.is_done() {
        is_complete |= template.eat_str("{?}");
        if cursor.attempt(|cursor| step(&mut template, cursor, &mut slot)).is_none() {
            return is_complete.then_some(cursor);
        }
    }
    Some(cursor)
}

fn step<'a>(
    template: &mut Cursor<'_>,
    cursor: &mut Cursor<'a>,
    slot: &mut impl FnMut(&str, &mut Cursor<'a>) -> Option<()>,
) -> Option<()> {
    let fits = match template.next_byte()? {
        b' ' => cursor.spaces() > 0,
        b'~' => {
            while cursor.one_of(b" \t-=>|:,()[]\"").is_some() || cursor.eat_str("→") {}
            true
        }
        b'$' => {
            cursor.spaces();
            cursor.is_done() || cursor.peek() == b'\n'
        }
        b'{' => {
            let name = template.take_while(|byte| byte != b'}');
            template.skip(1);
            match name {
                "_" => !cursor.token().is_empty(),
                "#" => !cursor.digits().is_empty(),
                "*" => {
                    let next = { *template }.take_while(|byte| !b"{~$".contains(&byte));
                    cursor.skip(text::split_line(cursor.rest()).0.find(next)?);
                    true
                }
                _ => slot(name, cursor).is_some(),
            }
        }
        literal => cursor.eat(literal),
    };
    fits.then_some(())
}
