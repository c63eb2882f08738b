//! The fields of ECS that an application may fill itself. Those that a collector owns, such as `agent.*` and
//! `data_stream.*`, are left out. `.ci/vendors.py` checks each type against Elastic's definition.

use super::own::{Kind, Names};

#[rustfmt::skip]
pub const NAMES: &Names = &[
    (Kind::Keyword, &[
        "client.address", "client.domain", "client.user.id", "client.user.name",
        "cloud.account.id", "cloud.availability_zone", "cloud.instance.id", "cloud.project.id", "cloud.provider",
        "cloud.region", "container.id", "container.image.name", "container.name",
        "destination.address", "destination.domain", "device.id",
        "error.code", "error.id", "error.message", "error.stack_trace", "error.type",
        "event.action", "event.category", "event.code", "event.dataset", "event.id", "event.kind", "event.module",
        "event.original", "event.outcome", "event.provider", "event.reason", "event.type",
        "faas.execution", "faas.id", "faas.name", "faas.version",
        "file.directory", "file.extension", "file.mime_type", "file.name", "file.path", "group.id", "group.name",
        "host.architecture", "host.hostname", "host.id", "host.name",
        "http.request.id", "http.request.method", "http.request.mime_type", "http.request.referrer",
        "http.response.mime_type", "http.version", "labels.*",
        "log.logger", "log.origin.file.name", "log.origin.function",
        "network.direction", "network.protocol", "network.transport", "organization.id", "organization.name",
        "process.executable", "process.name", "process.thread.name", "process.title", "rule.id", "rule.name",
        "server.address", "server.domain",
        "service.environment", "service.id", "service.name", "service.node.name", "service.node.roles", "service.type",
        "service.version", "source.address", "source.domain",
        "url.domain", "url.fragment", "url.full", "url.original", "url.path", "url.query", "url.scheme",
        "user.domain", "user.email", "user.full_name", "user.id", "user.name", "user.roles",
        "user_agent.name", "user_agent.original", "user_agent.version",
    ]),
    (Kind::Text, &["span.id", "trace.id", "transaction.id"]),
    (Kind::Integer, &[
        "client.bytes", "client.port", "destination.bytes", "destination.port",
        "event.duration", "event.sequence", "event.severity", "file.size",
        "http.request.body.bytes", "http.request.bytes", "http.response.body.bytes", "http.response.bytes",
        "http.response.status_code", "log.origin.file.line", "network.bytes",
        "process.exit_code", "process.parent.pid", "process.pid", "process.thread.id", "process.uptime",
        "server.port", "source.bytes", "source.port", "url.port",
    ]),
    (Kind::Address, &["client.ip", "destination.ip", "host.ip", "server.ip", "source.ip"]),
];
