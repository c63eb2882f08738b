//! Fields that trail the message: JSON [`objects`], `key=value` [`pairs`] and `key: value` [`labels`].
//!
//! They leave the message only where the syntax shows that a logger put them there. Where they may be
//! the application's own words, they are copied to the metadata and stay in the message too.

mod labels;
mod objects;
mod pairs;

use crate::event::{Event, Fields};
use crate::join::Record;
use crate::layout::Body;
use crate::text::{self, Cursor, Span};

pub fn read<'a>(record: Record<'a>, event: &mut Event<'a>) {
    let body = text::tail(record.text, event.message.window.len());
    // zap ends its header with a tab too, which spares searching every other logger's traces.
    let may_be_zap = body.ends_with('}') || Cursor::at(record.text, record.head.header.end).previous() == b'\t';
    let (header, fields) = (Span::within(record.text, body).before(record.text), &mut event.metadata);
    let kept = match (record.head.header.body, body.as_bytes()) {
        // Logger ends each pair with a space.
        (Body::Beam, [.., b' ']) => pairs::beam(body, fields),
        (Body::Beam, _) => objects::whole(header, body, fields).or_else(|| labels::row(body, fields)).and(None),
        (Body::Bare, _) => pairs::run(body, record.is_one_line(), fields).and(None),
        (Body::Listed, _) if !record.is_one_line() => labels::list(body, fields),
        (_, [b'"', ..]) if let Some(message) = pairs::klog(body, fields) => return event.message = message,
        (_, [.., b']' | b'}'] | [.., b']' | b'}', b' ']) if let Some(kept) = objects::monolog(body, fields) => {
            Some(kept)
        }
        _ if may_be_zap && let Some(message) = objects::zap(body, fields) => return event.message = message,
        _ if copy(header, body, fields).is_some() => None,
        _ => pairs::run(body, record.is_one_line(), fields),
    };
    if let Some(kept) = kept {
        let start = event.message.window.start();
        event.message.window = Span::new(start, start + kept.len());
    }
}

/// Copies the fields that are not pairs, of the kinds that stay in the message.
fn copy<'a>(header: &str, body: &'a str, fields: &mut Fields<'a>) -> Option<()> {
    objects::whole(header, body, fields).or_else(|| objects::last(body, fields)).or_else(|| labels::row(body, fields))
}
