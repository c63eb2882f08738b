//! Makes one label of the names that a line's envelopes give its sender.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::envelope::Role;
use super::fields;
use crate::text::StableHash;

/// Who wrote a stream, as far as its envelopes say.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Label {
    pub stream: Option<String>,
    pub container: Option<String>,
    pub host: Option<String>,
    pub pid: Option<String>,
    /// A hash of the other names that tell this stream from the rest. They may be secrets, and a
    /// label is written to the state file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub key: Option<u64>,
}

/// A label, and the names that it had no place for.
#[derive(Clone, Default)]
pub struct Sender {
    pub label: Label,
    /// Metadata for each of the stream's records.
    pub fields: Option<Arc<str>>,
    /// The label's container is only a program's name.
    is_process: bool,
}

impl Sender {
    /// The sender that an envelope inside this one's names. Where both fill one role, the outer
    /// name stays in the label and the inner one becomes metadata.
    pub fn inner(&self, names: &[(Role<'_>, Cow<'_, str>)]) -> Self {
        let mut sender = self.clone();
        let (path, others): (Vec<_>, Vec<_>) = names.iter().partition(|(role, _)| *role == Role::Container);
        if !path.is_empty() {
            // A unit that runs compose is less telling than compose's container.
            if std::mem::take(&mut sender.is_process)
                && let Some(process) = sender.label.container.take()
            {
                sender.set_aside(Role::Process, &process);
            }
            sender.add(Role::Container, &path.iter().map(|(_, name)| &**name).collect::<Vec<_>>().join("/"));
        }
        others.into_iter().for_each(|(role, name)| sender.add(*role, name));
        sender
    }

    fn add(&mut self, role: Role<'_>, name: &str) {
        let place = match role {
            Role::Stream => &mut self.label.stream,
            Role::Container | Role::Process => &mut self.label.container,
            Role::Host => &mut self.label.host,
            Role::Pid => &mut self.label.pid,
            Role::Field(_) | Role::Key => return self.set_aside(role, name),
        };
        match place {
            Some(outer) if outer == name => self.set_aside(Role::Key, name),
            Some(_) => self.set_aside(role, name),
            None => {
                *place = Some(name.to_owned());
                self.is_process |= role == Role::Process;
            }
        }
    }

    fn set_aside(&mut self, role: Role<'_>, name: &str) {
        let earlier = self.label.key.unwrap_or_default().to_le_bytes();
        self.label.key = Some(StableHash::new().with(earlier).with(role.name().bytes()).with_text(name).finish());
        if role != Role::Key {
            self.fields = fields::merge(self.fields.take(), Some(fields::object([(role.name(), name)])));
        }
    }
}
