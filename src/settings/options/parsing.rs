//! How records are dated and parsed.

use clap::Args;

use crate::parse::calendar;
use crate::settings::values;

#[derive(Args)]
#[command(next_help_heading = "Parsing")]
pub struct Parsing {
    /// The zone of times that name none, such as Europe/Paris or +02:00; the default is the local zone
    #[arg(long, value_name = "ZONE", value_parser = values::zone, allow_hyphen_values = true)]
    pub timezone: Option<jiff::tz::TimeZone>,

    /// The first event's date, for a log whose times have none or lack the year
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = values::day)]
    pub date: Option<i64>,

    /// Put each struct, map and JSON dump of the message in `data`
    #[arg(long)]
    pub parse_dumps: bool,
}

impl Parsing {
    pub fn calendar(&self) -> calendar::Options {
        calendar::Options { zone: self.timezone.clone().unwrap_or_else(values::local_zone), first_day: self.date }
    }
}
