//! Where a line was logged, which each vendor has keys of its own for.

use crate::event::{Event, Value};
use crate::output::json::Joined;

#[derive(Default)]
pub struct Source<'e> {
    pub file: Option<&'e str>,
    pub line: Option<u64>,
    mfa: Option<&'e str>,
    pub logger: Option<&'e str>,
    pub thread: Option<&'e str>,
    pub pid: Option<&'e str>,
}

impl<'e> Source<'e> {
    pub fn of(event: &'e Event<'_>) -> Self {
        let mut source = Self::default();
        for field in event.metadata.iter() {
            let text = field.value.as_scalar();
            match &*field.key {
                "file" => source.file = text,
                "line" => source.line = text.and_then(|line| line.parse::<u32>().ok()).map(u64::from),
                "mfa" => source.mfa = text,
                "logger" => source.logger = text,
                "thread" => source.thread = text,
                "pid" => source.pid = text,
                _ => {}
            }
        }
        source
    }

    /// Whether the field is the file, the line or the function.
    pub fn locates(&self, key: &str) -> bool {
        match key {
            "file" => self.file.is_some(),
            "line" => self.line.is_some(),
            "mfa" => self.mfa.is_some(),
            _ => false,
        }
    }

    /// `Elixir.Mod.fun/2`, or Erlang's `mod.fun/2`.
    pub fn function(&self) -> Option<Joined<'e, 2>> {
        self.mfa.map(module_name)
    }

    /// `Elixir.Mod`, and `fun/2`.
    pub fn module_and_function(&self) -> Option<(Joined<'e, 2>, &'e str)> {
        self.mfa?.rsplit_once('.').map(|(module, function)| (module_name(module), function))
    }

    /// An Erlang pid as `inspect` prints it, or any other as it is.
    pub fn process(&self) -> Option<Joined<'e, 2>> {
        self.pid.map(|pid| Joined([if pid.starts_with('<') { "#PID" } else { "" }, pid]))
    }
}

/// A module's name as an atom's text, which is how LoggerJSON prints it.
pub fn module_name(name: &str) -> Joined<'_, 2> {
    match name.strip_prefix(':') {
        Some(erlang) => Joined(["", erlang]),
        None if name.starts_with(|first: char| first.is_ascii_uppercase()) && !name.starts_with("Elixir.") => {
            Joined(["Elixir.", name])
        }
        None => Joined(["", name]),
    }
}

/// Logger's `domain=otp.sasl` is a list.
pub fn domain<'e>(event: &'e Event<'_>) -> Option<Value<'e>> {
    let domain =
        event.metadata.scalar("domain").filter(|domain| matches!(domain.split('.').next(), Some("elixir" | "otp")))?;
    Some(Value::List(domain.split('.').map(Value::text).collect()))
}
