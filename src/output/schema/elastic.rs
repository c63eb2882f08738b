//! What Elasticsearch rejects a whole document for, by itself or under Filebeat's index template.
//!
//! | Field | Fault | Remedy |
//! |---|---|---|
//! | `"_id":"65e2"` | The name is Elasticsearch's own | It moves under `metadata` |
//! | `"redis":"down"`, `"kafka":{"offset":"end"}` | The template gives it another type | It moves under `metadata` |
//! | `"n":18446744073709551615` | No `long` holds it | It becomes a string |
//! | `"args":[1,"a"]` | A list has one type | Each item becomes a string |
//! | An object at the depth limit | | It becomes a string of JSON |

use std::mem::discriminant;

use super::first_segment;
use super::own::{Kind, Names};
use crate::event::{Field, Value};
use crate::output::json::Json;

#[rustfmt::skip]
const OWN_NAMES: [&str; 20] = [
    "_data_stream_timestamp", "_doc_count", "_feature", "_field_names", "_id", "_ignored", "_ignored_source", "_index",
    "_index_mode", "_inference_fields", "_nested_path", "_primary_term", "_routing", "_seq_no", "_size", "_source", "_tier",
    "_tsid", "_type", "_version",
];

/// The template's objects, whether or not their module is on. They take members of any other name.
#[rustfmt::skip]
const OBJECTS: &[&str] = &[
    // Inputs and processors.
    "bucket", "docker", "fields", "fileset", "icmp", "igmp", "jolokia", "kubernetes", "lumberjack", "netflow", "object",
    "syslog", "timeseries", "winlog",
    // Modules.
    "activemq", "apache", "auditd", "aws", "aws-cloudwatch", "awsfargate", "azure", "cef", "checkpoint", "cisco", "coredns",
    "crowdstrike", "cyberarkpas", "elasticsearch", "envoyproxy", "forcepoint", "fortinet", "gcp", "google_workspace",
    "haproxy", "ibmmq", "icinga", "iis", "iptables", "juniper", "kafka", "kibana", "logstash", "microsoft", "misp",
    "mongodb", "mssql", "mysql", "mysqlenterprise", "nats", "nginx", "o365", "okta", "oracle", "osquery", "panw",
    "pensando", "postgresql", "rabbitmq", "redis", "rsa", "salesforce", "santa", "snyk", "sophos", "suricata", "system",
    "threatintel", "traefik", "zeek", "zookeeper", "zoom",
    // ECS has these only inside other fields. The template has them at the top level too.
    "as", "code_signature", "elf", "geo", "hash", "interface", "os", "pe", "vlan", "x509",
    // Those inside them that an application is likely to name.
    "apache.access", "apache.error", "aws.cloudwatch", "aws.elb", "docker.attrs", "docker.container", "kafka.log",
    "kubernetes.annotations", "kubernetes.container", "kubernetes.deployment", "kubernetes.labels", "kubernetes.node",
    "kubernetes.pod", "kubernetes.replicaset", "kubernetes.selectors", "kubernetes.statefulset", "mongodb.log",
    "mysql.error", "mysql.slowlog", "nginx.access", "nginx.error", "postgresql.log", "rabbitmq.log", "redis.log",
    "redis.slowlog", "system.auth", "system.syslog",
];

/// The template's other fields that an application is likely to name.
#[rustfmt::skip]
const VALUES: &Names = &[
    (Kind::Keyword, &[
        "stream", "bucket.name", "object.key", "kafka.key", "kafka.topic", "kubernetes.namespace", "os.name", "os.version",
    ]),
    (Kind::Integer, &[
        "as.number", "azure.offset", "kafka.offset", "kafka.partition", "mysql.thread_id", "syslog.facility",
        "syslog.priority",
    ]),
    (Kind::Address, &["kubernetes.pod.ip"]),
];

/// The limit is 20 levels, of which `metadata` may take one.
const MAX_LEVELS: usize = 19;

/// Whether the field cannot stand at the top level.
pub fn rejects(field: &Field<'_>) -> bool {
    match (first_segment(&field.key), &field.value) {
        // Filebeat drops any other `type`, and marks the event as faulty.
        ("type", Value::Text(name)) if field.key == "type" => name.is_empty() || name.starts_with('_'),
        ("type", _) => true,
        (first, _) if first == "stream" || OBJECTS.contains(&first) => {
            field.leaves().iter().any(|(path, value)| is_mistyped(path, value))
        }
        (first, _) => OWN_NAMES.contains(&first),
    }
}

fn is_mistyped(path: &str, value: &Value<'_>) -> bool {
    let is_inside_value = path.match_indices('.').any(|(at, _)| Kind::of(&path[..at], VALUES).is_some());
    is_inside_value
        || match value {
            Value::List(items) => items.iter().any(|item| is_mistyped(path, item)),
            Value::Literal(literal) if literal == "null" => false,
            _ if OBJECTS.contains(&path) => !matches!(value, Value::Map(_)),
            _ => Kind::of(path, VALUES).is_some_and(|kind| !kind.admits(value)),
        }
}

/// Respells the values that no mapping takes. `outer` is how many levels lie above the fields.
pub fn mend(fields: &mut [Field<'_>], outer: usize) {
    for Field { key, value } in fields {
        if outer + key.split('.').count() > MAX_LEVELS {
            *key = key.replace('.', "_").into();
        }
        mend_value(value, outer + key.split('.').count());
    }
}

fn mend_value(value: &mut Value<'_>, level: usize) {
    match value {
        Value::Map(fields) if level < MAX_LEVELS => mend(fields, level),
        Value::Map(_) => stringify(value),
        Value::Literal(number) if is_oversized_integer(number) => stringify(value),
        Value::List(items) => {
            items.iter_mut().for_each(|item| mend_value(item, level));
            if is_mixed(items) {
                stringify(value);
            }
        }
        Value::Text(_) | Value::Literal(_) => {}
    }
}

fn is_oversized_integer(literal: &str) -> bool {
    crate::text::is_number(literal.trim_start_matches('-')) && literal.parse::<i64>().is_err()
}

/// Elasticsearch reads lists in a list as one list, and skips `null`.
fn is_mixed(items: &[Value<'_>]) -> bool {
    fn sample<'v, 'a>(value: &'v Value<'a>) -> Option<&'v Value<'a>> {
        match value {
            // A list inside has been given one type already.
            Value::List(items) => items.iter().find_map(sample),
            Value::Literal(literal) if literal == "null" => None,
            _ => Some(value),
        }
    }
    let mut types = items.iter().filter_map(sample).map(|item| (discriminant(item), Kind::Flag.admits(item)));
    types.next().is_some_and(|first| types.any(|other| other != first))
}

fn stringify(value: &mut Value<'_>) {
    match value {
        Value::List(items) => items.iter_mut().for_each(stringify),
        Value::Literal(literal) if literal == "null" => {}
        Value::Literal(_) | Value::Map(_) => *value = Value::text(value.to_text()),
        Value::Text(_) => {}
    }
}
