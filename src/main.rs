//! The `logstitch` binary.

fn main() -> std::process::ExitCode {
    logstitch::run(std::env::args_os())
}
