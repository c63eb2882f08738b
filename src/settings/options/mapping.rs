//! Which events are kept, and with which metadata.

use clap::Args;

use crate::settings::values::{self, keys};
use crate::severity::Severity;
use crate::transform::filter::{Filter, Moment, Rule};
use crate::transform::redact::Redactor;
use crate::transform::{Transform, types};

#[derive(Args)]
#[command(next_help_heading = "Mapping")]
pub struct Mapping {
    /// Drop events below this level
    #[arg(long, value_name = "LEVEL", default_value = "debug", value_parser = values::level)]
    pub min_level: Severity,

    /// Drop events before this time, such as '2026-03-02 09:00', or older than this age, such as 2h
    #[arg(long, value_name = "TIME", value_parser = values::moment)]
    pub since: Option<Moment>,

    /// Drop events from this time or age on
    #[arg(long, value_name = "TIME", value_parser = values::moment)]
    pub until: Option<Moment>,

    /// Drop events in which this field of the basic schema matches, as in request.connection.path=^/health; may be
    /// repeated
    #[arg(long, value_name = "FIELD=REGEX", value_parser = values::drop_rule)]
    pub drop: Vec<Rule>,

    /// The metadata to keep: all, none, or these keys
    #[arg(long, value_name = "KEY,...", default_value = "all", value_delimiter = ',')]
    pub metadata: Vec<String>,

    /// Drop these metadata keys
    #[arg(long, value_name = "KEY,...", value_delimiter = ',')]
    pub metadata_except: Vec<String>,

    /// Write metadata numbers and booleans as strings
    #[arg(long)]
    pub metadata_strings: bool,

    /// Rename a metadata key; may be repeated
    #[arg(long, value_name = "OLD=NEW", value_parser = values::renaming)]
    pub rename: Vec<(String, String)>,

    /// Add a metadata field to every event; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = values::pair)]
    pub add: Vec<(String, String)>,

    /// Make one event of a request's start, dispatch and response lines
    #[arg(long)]
    pub merge_requests: bool,
}

impl Mapping {
    pub fn transform(&self, types: Vec<types::Rule>, redactor: Redactor) -> Transform {
        let min_level = Some(self.min_level).filter(|&level| level > Severity::Debug);
        let limits = [min_level.map(Rule::MinLevel), self.since.map(Rule::Since), self.until.map(Rule::Until)];
        Transform {
            filter: Filter(limits.into_iter().flatten().chain(self.drop.iter().cloned()).collect()),
            only: match &self.metadata[..] {
                [all] if all == "all" => None,
                [none] if none == "none" => Some(Vec::new()),
                listed => Some(keys(listed)),
            },
            except: keys(&self.metadata_except),
            rename: self.rename.clone(),
            add: self.add.clone(),
            strings: self.metadata_strings,
            types: types::Rules::new(types),
            redactor,
        }
    }
}
