//! What counts as a secret, and what does not.

use crate::harness::{convert, logged, messages};

const MASK: &str = "[REDACTED]";
const SECRET: &str = "s3sameOpen";

#[rustfmt::skip]
const KEYS: [&str; 16] = [
    "password", "db_password", "PASSWD", "passphrase", "clientSecret", "access_token", "api_key", "accessKey",
    "private_key", "secret_key_base", "authorization", "cookie", "credentials", "password_confirmation",
    "password_hash", "hashed_password",
];

/// `KEY` and `§` stand for the key and the secret. Only the secret may change.
#[rustfmt::skip]
const SYNTAXES: [&str; 37] = [
    r#"%{"user[KEY]" => "§", "user[id]" => "7"}"#,
    r#"%{KEY: '§', id: 7}"#, r#"%{"KEY" => "§", "id" => 7}"#, r#"[{"KEY", "§"}, {"id", "7"}]"#,
    r#"#Ecto.Changeset<changes: %{KEY: "§"}, valid?: true>"#, "%{\n  KEY:\n    \"§\",\n  id: 7\n}",
    r#"[KEY: ~c"§"]"#, r#"[{KEY,<<"§">>},{id,7}]"#, r#"#{KEY => "§"}"#,
    r#"got {"KEY":"§","id":7}"#, r#"body: "{\"KEY\":\"§\",\"id\":7}""#,
    r#"body: "{\"a\":\"{\\\"KEY\\\":\\\"§\\\"}\"}""#,
    "got {'KEY': '§', 'id': 7}", "User(KEY='§', id=7)", r#"got {:KEY=>'§', :id=>7}"#,
    r#"#<User id: 7, KEY: "§">"#, "User[KEY=§, id=7]", "User{KEY='§', id=7}",
    "got {Name:ann KEY:§ Id:7}", r#"main.User{KEY:'§', Id:7}"#, "got map[KEY:§ id:7]",
    r#"User { KEY: '§', id: 7 }"#, "got { KEY: '§', id: 7 }", "Array\n(\n    [KEY] => §\n)",
    "login KEY=§ id=7", r#"login KEY="§" id=7"#, "Settings\n  KEY: §\n  id: 7", "Settings\n  KEY: |\n    §\n  id: 7",
    "Environment\nKEY=§\nHOME=/root", "sent <KEY>§</KEY><id>7</id>", r#"sent <input name="KEY" value="§"/>"#,
    "Headers\nX-KEY: §\nAccept: */*", "fetching /a?KEY=§&id=7", "fetching /a?user%5BKEY%5D=§&id=7",
    "running tool --KEY § --id 7", "UPDATE users SET KEY = '§' WHERE id = 7",
    "INSERT INTO users (id, KEY) VALUES (7, '§'), (8, '§')",
];

#[track_caller]
fn assert_masks(template: &str, secret: &str) {
    let event = logged(&["--parse-dumps"], &template.replace('§', secret));
    assert_eq!(event["message"], template.replace('§', MASK));
    assert!(!event.to_string().contains(secret), "{event}");
}

#[test]
fn every_key_is_caught_in_every_syntax() {
    let templates: Vec<_> = SYNTAXES.iter().flat_map(|syntax| KEYS.map(|key| syntax.replace("KEY", key))).collect();
    let log: String = templates
        .iter()
        .map(|template| format!("2026-03-02 09:14:07 INFO {template}\n").replace('§', SECRET))
        .collect();
    let events = convert(&["--parse-dumps"], log);
    assert_eq!(events.len(), templates.len());
    for (event, template) in events.iter().zip(templates) {
        assert_eq!(event["message"], template.replace('§', MASK));
        assert!(!event.to_string().contains(SECRET), "{event}");
    }
}

#[test]
fn the_whole_value_goes() {
    assert_masks(r#"%{password: '§', id: 7}"#, r#"two \"quoted\" words"#);
    assert_masks("%{credentials: §, id: 7}", "%{user: \"ann\",\n  pin: [1, \"}\"]}");
    assert_masks(r#"%{id: 7, password: "§"#, "cut off here");
    assert_masks("Headers\nCookie: §\nAccept: */*", "a=1; session=abc");
    assert_masks("Headers\nAuthorization: §\nAccept: */*", "Bearer abc");
    assert_masks(r#"%{password: "§", id: 7}"#, "a token: [b");
    assert_masks("sent cookie=§ to it", "a=1; session=abc");
    assert_masks("ran mysql -p§ shop", &SECRET.repeat(60));
}

#[test]
fn bound_parameters_are_caught_by_their_columns() {
    for sql in [
        r#"INSERT INTO "users" ("email","password_hash") VALUES ($1,$2) RETURNING "id" ["ann@example.com", "§"]"#,
        r#"UPDATE "users" SET "name" = $2, "api_token" = $1 WHERE "id" = $3 ['§', "Ann", 7]"#,
        r#"SELECT u0.`id` FROM `users` AS u0 WHERE (u0.`id` = ?) AND (u0.`token` = ?) [7, "§"]"#,
        r#"DELETE FROM "keys" AS k0 WHERE (k0."token" = ANY($1)) [§]"#,
        r#"SELECT 1 FROM "keys" AS k0 WHERE (k0."token" = $1::bytea) AND (k0."id" = $2) ["§", 7]"#,
        r#"SELECT 1 FROM "keys" AS k0 WHERE (k0."token"::text = $1::text) ["§"]"#,
        r#"SELECT 1 FROM "keys" AS k0 WHERE ($1 = k0."token") AND ($2 = k0."id") ["§", 7]"#,
        r#"SELECT 1 FROM keys WHERE lower(token) = '§' []"#,
        r#"UPDATE users SET (email, password) = ($1, $2), token = '§' WHERE id = $3 ["a@example.com", "§", 7]"#,
        r#"UPDATE users SET (password, name) = ROW('§', 'Ann') []"#,
        r#"SELECT 1 FROM keys WHERE token = ? ["§"] [] []"#,
        r#"UPDATE users SET password = crypt($1, gen_salt('bf')) WHERE id = $2 ["§", 7]"#,
        r#"UPDATE users SET password=md5(?) WHERE id=? ["§", 7]"#,
        r#"UPDATE [users] SET [password] = @1 WHERE [id] = @2 ["§", 7]"#,
    ] {
        assert_masks(&format!("QUERY OK db=1.0ms\n{sql}"), SECRET);
    }
}

#[test]
fn secrets_are_caught_in_rarer_syntaxes() {
    for text in [
        r#"{"url":"postgres:\/\/ann:§@db\/shop"}"#,
        "root:§@tcp(db:3306)/shop",
        "ran curl -s -u ann:§ example.com",
        "Key (token)=(§) already exists.",
        r#"<entry key="db.password">§</entry>"#,
        r#"password="""§""" id=7"#,
        "/cart.png?X-Amz-Signature=§&v=7",
        "signed amz_signature=§ v=7",
        "beam.smp -setcookie § -name shop",
        "ran mysql -uroot -p§ shop",
        "ran mysqladmin -uroot -p§ ping",
        r#"%URI{scheme: "ecto", userinfo: "ann:§", host: "db"}"#,
        "ran redis-cli -h cache -a § ping",
        "ran redis-server --requirepass § --port 1",
        "ran sshpass -p § ssh -p 22 db",
        "jdbc:oracle:thin:ann/§@db:1521/shop",
        r#"[sasl: {:plain, "ann", "§"}, ssl: true]"#,
        r#"{sasl,{scram_sha_256,<<"ann">>,<<"§">>}}"#,
        "rawHeaders: [ 'Host', 'shop', 'Authorization', '§', 'Accept', '*/*' ]",
        "Content-Disposition: form-data; name=\"password\"\n\n§\n--end--",
        "Duplicate entry (SQL: insert into `users` (`email`, `password`) values (ann@example.com, §))",
        "body %7B%22password%22%3A%22§%22%7D",
        "{&quot;password&quot;:&quot;§&quot;}",
    ] {
        assert_masks(text, SECRET);
    }
    for link in [
        "GET /users/reset_password/§ took 3ms",
        "GET /users/log-in/§",
        "GET /users/settings/confirm_email/§",
        r#"%{"live_socket_id" => "users_sessions:§="}"#,
        "POST /api/webhooks/123456789012345678/§ failed",
        "POST /bot123456789:§/sendMessage failed",
        "fetching /weather?key=§&q=Paris",
        "fetching /blob?sp=r&sig=§",
        "fetching /home;jsessionid=§ now",
    ] {
        assert_masks(link, &SECRET.repeat(4));
    }
    assert_masks("[auth: §, retry: false]", "{:bearer, \"abc\"}");
    assert_masks("cloning https://§@example.com/shop", &"a1".repeat(16));
}

#[test]
fn a_secret_of_several_lines_is_caught_in_a_log_without_headers() {
    let pem = |edge| format!("-----{edge} {} KEY-----", "PRIVATE");
    let log = format!(
        "KEY={}\n{SECRET}\n{}\nINSERT INTO users (id, password) VALUES\n(1, '{SECRET}');\ndone\n",
        pem("BEGIN"),
        pem("END")
    );
    let expected = ["KEY=[REDACTED]", "INSERT INTO users (id, password) VALUES\n(1, '[REDACTED]');", "done"];
    assert_eq!(messages(&convert(&[], log)), expected);
}

#[test]
fn a_quote_that_was_left_open_does_not_hide_the_next_key() {
    let event = logged(&[], &format!("secret: \"cut off\n  %{{password: \"{SECRET}\"}}"));
    assert_eq!(event["message"], "secret: \"[REDACTED]\"[REDACTED]\"}");
}

#[test]
fn secrets_are_caught_by_their_shape() {
    let filler = |length| "A1".repeat(length);
    let pem = |edge| format!("-----{edge} RSA {} KEY-----", "PRIVATE");
    assert_masks("Using ecto://ann:§@db/shop now", "p@ss");
    assert_masks("sent Bearer § to it", &filler(8));
    assert_masks("sent Basic § to it", &["YW5u", "OnNlc2FtZQ=="].concat());
    for secret in [
        format!("eyJ{0}.eyJ{0}.{0}", filler(8)),
        format!("{}\n{}\n{}", pem("BEGIN"), filler(32), pem("END")),
        format!("AKIA{}", filler(8)),
        format!("ghp_{}", filler(18)),
        format!("xoxb-{}", filler(12)),
        format!("sk-{}-{}", "proj", filler(24)),
        format!("$2b$12${}", filler(26)),
        format!("$argon2id$v=19$m=65536,t=3,p=4${0}${0}", filler(12)),
        format!("sk_{}_{}", "live", filler(12)),
        format!("4{}", "1".repeat(15)),
        ["4242"; 4].join(" "),
        ["5555", "5555", "5555", "4444"].join("-"),
    ] {
        assert_masks("found § in it", &secret);
    }
}

#[test]
fn redacting_twice_changes_nothing() {
    for syntax in SYNTAXES {
        let once = logged(&[], &syntax.replace("KEY", "password").replace('§', SECRET));
        assert_eq!(logged(&[], once["message"].as_str().unwrap()), once);
    }
}
