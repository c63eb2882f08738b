//! `report` and `query`.

use serde_json::json;

use crate::harness::{logged, one_event};

#[test]
fn otp_reports_give_their_labelled_parts() {
    let cases = [
        (
            "GenServer Shop.Cart terminating\n** (stop) :late\nLast message (from #PID<0.5.0>): :pay\nState: %{\n  id: 7\n}",
            json!({"kind": "gen_server", "process": "Shop.Cart", "from": "#PID<0.5.0>", "last_message": ":pay", "state": "%{\n  id: 7\n}"}),
        ),
        (
            "** Generic server cart terminating \n** Last message in was pay\n** When Server state == {7}\n** Reason for termination ==\n** late",
            json!({"kind": "gen_server", "process": "cart", "last_message": "pay", "state": "{7}", "reason": "late"}),
        ),
        (
            ":gen_statem #PID<0.6.0> terminating\n** (stop) :late\nQueue: [cast: :go]\nPostponed: []",
            json!({"kind": "gen_statem", "process": "#PID<0.6.0>", "queue": "[cast: :go]", "postponed": "[]"}),
        ),
        (
            ":gen_event handler Audit installed in Bus terminating\n** (stop) :late\nLast message: :go",
            json!({"kind": "gen_event", "process": "Audit", "installed_in": "Bus", "last_message": ":go"}),
        ),
        (
            "Task #PID<0.7.0> started from #PID<0.6.0> terminating\n** (stop) :late\nFunction: &Job.run/0\n    Args: []",
            json!({"kind": "task", "process": "#PID<0.7.0>", "started_from": "#PID<0.6.0>", "function": "&Job.run/0", "args": "[]"}),
        ),
        (
            "Process #PID<0.8.0> raised an exception\n** (RuntimeError) late",
            json!({"kind": "process", "process": "#PID<0.8.0>"}),
        ),
        (
            "Child Cart of Supervisor Shop terminated\n** (exit) killed\nRestart: :permanent",
            json!({"kind": "supervisor", "process": "Cart", "supervisor": "Shop", "context": "terminated", "restart": ":permanent"}),
        ),
        (
            "supervisor: {local,shop}\n    errorContext: start_error\n    reason: late",
            json!({"kind": "supervisor", "process": "{local,shop}", "context": "start_error", "reason": "late"}),
        ),
        ("Application shop exited: shutdown", json!({"kind": "application", "process": "shop", "reason": "shutdown"})),
    ];
    for (message, report) in cases {
        let event = logged(&[], message);
        assert_eq!((&event["report"], &event["message"]), (&report, &json!(message)));
    }
}

#[test]
fn a_sentence_that_starts_like_a_report_is_none() {
    assert_eq!(logged(&[], "Task force for the north is terminating").get("report"), None);
}

#[test]
fn an_ecto_query_has_its_timings_and_no_parameters() {
    let sql = "SELECT id\nFROM users WHERE tags = ARRAY[1] AND id = $1";
    let message = format!(
        "QUERY OK source=\"users\" db=1.1ms decode=0.2ms queue=0.1ms idle=9.0ms\n{sql} [13]\n↳ Shop.get/1, at: lib/shop.ex:8"
    );
    let expected = json!({
        "sql": sql, "source": "users", "ok": true,
        "execution_time_us": 1100, "queue_time_us": 100, "decode_time_us": 200, "latency_us": 1400,
    });
    assert_eq!(logged(&[], &message)["query"], expected);
    assert_eq!(logged(&[], "QUERY ERROR db=0.0ms\nSELECT nope []")["query"]["ok"], false);
}

#[test]
fn a_postgres_duration_is_a_query() {
    let event =
        one_event(&[], "2026-03-02 09:14:07.120 UTC [812] LOG:  duration: 0.791 ms  statement: SELECT 1\n\tFROM a");
    assert_eq!(
        event["query"],
        json!({"sql": "SELECT 1\n\tFROM a", "ok": true, "execution_time_us": 791, "latency_us": 791})
    );
}

#[test]
fn each_librarys_query_log_is_read() {
    crate::cases::check("queries", &[]);
}

#[test]
fn a_sentence_that_starts_like_a_statement_is_no_query() {
    for message in [
        "Select a plan from the list",
        "select a plan from the list",
        "select red, green or blue from the menu on the left",
        "SELECT failed on the replica",
        "select() failed: bad descriptor",
        "UPDATE available for 3 packages",
        "update interval set to 5",
        "INSERT INTO orders failed (duplicate key)",
        "DELETE FROM carts failed",
        "delete from cache",
        "DELETE /cart",
        "create table failed (disk full)",
        "BEGIN",
        "with love from the team",
        "query: show me red shoes",
        "query: select a plan",
        "statement: update sent to the customer",
        "Backup done (12ms) update follows",
        "Executing (step 2): create the index",
        "Executing query: select the newest",
        "3 Query workers started",
    ] {
        assert_eq!(logged(&[], message).get("query"), None, "{message}");
    }
}

#[test]
fn fields_after_the_message_become_metadata() {
    crate::cases::check("fields", &[]);
}
