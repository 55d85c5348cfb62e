use dual_dfa::check::Cause::{FieldCount, Quote, Syntax, Type};
use dual_dfa::{Language, Scanner};

use crate::{advice, assert_faults, check};

const COMMON: &str = r#"192.0.2.7 - ada [09/Oct/2024:13:55:36 -0700] "GET /a HTTP/1.0" 200 23"#;

fn combined() -> String {
    format!(r#"{COMMON} "-" "Agent/1.0 (\"x\"; y)""#)
}

/// The verdict on one line, on which the records and the language agree.
fn accepts(format: &str, line: &str) -> bool {
    let spec = format!("access-log:format={format}");
    let verdict = check(&spec, line).report.is_accepted();
    let scanner = Scanner::new(&Language::preset(&spec).unwrap()).unwrap();
    assert_eq!(scanner.accepts(line.as_bytes()), verdict, "{format} on {line}");
    verdict
}

#[test]
fn each_named_format_takes_its_own_lines() {
    let lines = [COMMON.to_owned(), combined(), format!("a.example:443 {}", combined())];
    for (own, format) in ["common", "combined", "vhost"].into_iter().enumerate() {
        for (index, line) in lines.iter().enumerate() {
            assert_eq!(accepts(format, line), index == own, "{format} on {line}");
        }
    }
}

#[test]
fn a_format_may_be_copied_from_the_configuration_in_any_way() {
    for format in [
        r#"%h %l %u %t "%r" %>s %b "%{Referer}i" "%{User-Agent}i""#,
        r#"%h %l %u %t \"%r\" %>s %b \"%{Referer}i\" \"%{User-Agent}i\""#,
        r#""%h %l %u %t \"%r\" %>s %O \"%{Referer}i\" \"%{User-Agent}i\"""#,
        r#"LogFormat "%a %l %u %t \"%m %U%q %H\" %s %B \"%!200,304{Referer}i\" \"%{A}i\"" mine"#,
        r#"$remote_addr - $remote_user [$time_local] "$request" $status $bytes_sent "$a" "${b}""#,
        "log_format main '$remote_addr - $remote_user [$time_local] '\n    \
         '\"$request\" $status $body_bytes_sent \"$http_referer\" \"$http_user_agent\"';",
    ] {
        assert!(accepts(format, &combined()), "{format}");
        assert!(!accepts(format, &combined().replace("200", "20")), "{format}");
    }
}

#[test]
fn directives_have_their_types() {
    for (format, sound, bad) in [
        (
            r"%{%F %T}t.%{msec_frac}t\t%D%%",
            "2024-10-09 13:55:36.007\t12%",
            "2024-13-09 13:55:36.007\t12%",
        ),
        ("%v:%p,%X,%404s", "a.example:80,+,-", "a.example:80,y,-"),
        ("$time_iso8601 $request_time", "2024-10-09T13:55:36+02:00 0.250", "2024-10-09 0.250"),
        ("$status $upstream_response_time", "502 0.100, 0.200 : -", "502 0.100,"),
        (r#"{"u":"$remote_user","s":$status}"#, r#"{"u":"","s":200}"#, r#"{"u":"","s":200"#),
    ] {
        assert!(accepts(format, sound) && !accepts(format, bad), "{format}");
    }
}

#[test]
fn causes_name_the_field() {
    let with = |from: &str, to: &str| combined().replace(from, to).into_bytes();
    assert_faults(
        "access-log",
        &[
            (&with("Oct", "Okt"), (1, 22), Type, "time: expected a time such as"),
            (&with("200", "2000"), (1, 67), Type, "status: expected three digits"),
            (&with(" 23 ", " 2k "), (1, 69), Type, "size: expected a whole number"),
            (&with("y)\"", "y"), (1, 75), Quote, "agent: its quote is never closed"),
            (&with("1.0\" 2", "1.0 2"), (1, 71), Quote, "request: a quote in it"),
            (&with("y)\"", "y)\" "), (1, 97), Syntax, "white space follows the last field"),
            (&with("y)\"", "y)\"\r1"), (1, 97), Syntax, "a CR with no LF"),
            (&with("ada", "a d"), (1, 15), Syntax, "time: expected '['"),
            (&COMMON.as_bytes()[..66], (1, 67), FieldCount, "before field 7, size"),
        ],
    );
    let longer = combined().into_bytes();
    assert_faults("access-log:format=common", &[(&longer, (1, 70), FieldCount, "goes on after")]);
    let fault = &check("access-log", with("200", "2000")).faults[0];
    assert_eq!((fault.field(), fault.value()), (Some(6), Some("2000")));
}

#[test]
fn advice_names_a_setting_that_reads_the_log() {
    let line = combined();
    for (spec, line) in [
        ("access-log", format!("a.example:80 {line}\n")),
        ("access-log", format!("{line} 1250\n")),
        ("access-log", format!("{line} 0.125\n")),
        ("access-log:format=common", format!("{line}\n")),
    ] {
        let advice = advice(spec, line.repeat(3));
        let advised = advice.split_once("read them with ").expect(&line).1;
        let advised = advised.trim_matches('\'').trim_end_matches(" and no setting");
        assert!(check(advised, &line).report.is_accepted(), "{advice}");
    }
    assert_eq!(advice("access-log", format!("{line}\n{}\n{line}\n", &line[..50])), "");
}
