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

/// What comes before the part of a template that need not fit.
const OPTIONAL: &str = "{?}";

/// What a table's owner gathers from the named slots.
pub trait Fill<'a>: Copy {
    fn fill(&mut self, slot: &str, cursor: &mut Cursor<'a>) -> Option<()>;
}

/// A row of a table that fits a text.
pub struct Fit<'a, S> {
    pub row: usize,
    pub slots: S,
    pub end: Cursor<'a>,
}

/// Templates as a tree, so that what several of them start with is matched once.
#[derive(Default)]
pub struct Table {
    /// The rows that ask for no more, each with its optional part.
    rows: Vec<(usize, &'static str)>,
    branches: Vec<(Step, Table)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Byte(u8),
    Spaces,
    Marks,
    LineEnd,
    Word,
    Number,
    Until(&'static str),
    Slot(&'static str),
}

impl Table {
    pub fn new(templates: impl IntoIterator<Item = &'static str>) -> Self {
        let mut root = Self::default();
        for (row, template) in templates.into_iter().enumerate() {
            let (needed, optional) = template.split_once(OPTIONAL).unwrap_or((template, ""));
            steps(needed).fold(&mut root, Self::branch).rows.push((row, optional));
        }
        root
    }

    fn branch(&mut self, step: Step) -> &mut Self {
        let place = self.branches.iter().position(|(known, _)| *known == step).unwrap_or_else(|| {
            self.branches.push((step, Self::default()));
            self.branches.len() - 1
        });
        &mut self.branches[place].1
    }

    /// The rows that fit at the cursor, in their order. Each has filled its own copy of `slots`.
    pub fn fits<'a, S: Fill<'a>>(
        &self,
        cursor: Cursor<'a>,
        slots: &S,
    ) -> impl Iterator<Item = Fit<'a, S>> + use<'a, S> {
        let mut fits = Vec::new();
        self.walk(cursor, slots, &mut fits);
        fits.sort_by_key(|fit| fit.row);
        fits.into_iter()
    }

    fn walk<'a, S: Fill<'a>>(&self, cursor: Cursor<'a>, slots: &S, fits: &mut Vec<Fit<'a, S>>) {
        for &(row, optional) in &self.rows {
            let mut fit = Fit { row, slots: *slots, end: cursor };
            read(optional, &mut fit.end, &mut fit.slots);
            fits.push(fit);
        }
        let may_fit = |step: &Step| !matches!(step, Step::Byte(literal) if *literal != cursor.peek());
        for (step, branch) in self.branches.iter().filter(|(step, _)| may_fit(step)) {
            let (mut cursor, mut slots) = (cursor, *slots);
            if step.take(&mut cursor, &mut slots) {
                branch.walk(cursor, &slots, fits);
            }
        }
    }
}

/// Reads as much of one template as fits, and says whether that was all.
pub fn read<'a>(template: &'static str, cursor: &mut Cursor<'a>, slots: &mut impl Fill<'a>) -> bool {
    steps(template).all(|step| cursor.attempt(|cursor| step.take(cursor, slots).then_some(())).is_some())
}

fn steps(template: &'static str) -> impl Iterator<Item = Step> {
    let mut template = Cursor::new(template);
    std::iter::from_fn(move || {
        Some(match template.next_byte()? {
            b' ' => Step::Spaces,
            b'~' => Step::Marks,
            b'$' => Step::LineEnd,
            b'{' => {
                let name = template.take_while(|byte| byte != b'}');
                template.skip(1);
                match name {
                    "_" => Step::Word,
                    "#" => Step::Number,
                    "*" => Step::Until({ template }.take_while(|byte| !b"{~$".contains(&byte))),
                    _ => Step::Slot(name),
                }
            }
            literal => Step::Byte(literal),
        })
    })
}

impl Step {
    fn take<'a>(self, cursor: &mut Cursor<'a>, slots: &mut impl Fill<'a>) -> bool {
        match self {
            Self::Byte(literal) => cursor.eat(literal),
            Self::Spaces => cursor.spaces() > 0,
            Self::Marks => {
                while cursor.one_of(b" \t-=>|:,()[]\"").is_some() || cursor.eat_str("→") {}
                true
            }
            Self::LineEnd => {
                cursor.spaces();
                cursor.is_done() || cursor.peek() == b'\n'
            }
            Self::Word => !cursor.token().is_empty(),
            Self::Number => !cursor.digits().is_empty(),
            Self::Until(next) => text::split_line(cursor.rest()).0.find(next).map(|at| cursor.skip(at)).is_some(),
            Self::Slot(name) => slots.fill(name, cursor).is_some(),
        }
    }
}
