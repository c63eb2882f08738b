//! The end-to-end tests: one file a capability, built as one program.

mod cases;
mod harness;

mod accuracy;
mod archives;
mod command;
mod config;
mod crashes;
mod dumps;
mod encodings;
mod envelopes;
mod exceptions;
mod follow;
mod headers;
mod joining;
mod layouts;
mod limits;
mod live;
mod mapping;
mod redaction;
mod reports;
mod requests;
mod rules;
mod schemas;
mod secrets;
mod times;
mod usage;
