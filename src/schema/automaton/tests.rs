//! The automata against the judges.

#[path = "../../../tests/schema/generate.rs"]
mod generate;

use fastrand::Rng;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use super::Values;
use crate::automaton::{ByteDfa, StateId};
use crate::schema::{Field, Schema};

/// A field in YAML, without its braces.
fn field(properties: &str) -> Field {
    Schema::parse(format!("fields: [{{name: x, {properties}}}]")).unwrap().fields()[0].clone()
}

fn takes(values: &Values, text: &str) -> bool {
    let Values { dfa, max_length, .. } = values;
    dfa.is_final(dfa.run(dfa.start(), text.as_bytes()))
        && max_length.is_none_or(|most| text.len() <= most)
}

/// Draws words from a DFA. Each arc is as likely as any other of its state, so the few digits that
/// lie on a bound come up as often as the many that do not.
struct Walker<'a> {
    dfa: &'a ByteDfa,
    /// For each state, its live targets with the bytes that lead to each.
    arcs: Vec<Vec<(StateId, Vec<u8>)>>,
    /// The fewest bytes from each state to a final one.
    distances: Vec<usize>,
}

impl Walker<'_> {
    fn new(dfa: &ByteDfa) -> Walker<'_> {
        let is_dead: Vec<bool> = dfa.states().map(|state| dfa.is_dead(state)).collect();
        let arcs_of = |state| {
            let mut arcs: Vec<(StateId, Vec<u8>)> = Vec::new();
            for (byte, target) in (0..=255).map(|byte| (byte, dfa.next(state, byte))) {
                match arcs.iter_mut().find(|arc| arc.0 == target) {
                    Some(arc) => arc.1.push(byte),
                    None if is_dead[target.index()] => {}
                    None => arcs.push((target, vec![byte])),
                }
            }
            arcs
        };
        let arcs: Vec<_> = dfa.states().map(arcs_of).collect();
        let mut distances = vec![usize::MAX / 2; arcs.len()];
        loop {
            let before = distances.clone();
            for state in (0..arcs.len()).rev() {
                let onward = arcs[state].iter().map(|arc| distances[arc.0.index()] + 1);
                let here = dfa.is_final(StateId::new(state)).then_some(0);
                distances[state] = onward.chain(here).fold(distances[state], usize::min);
            }
            if distances == before {
                return Walker { dfa, arcs, distances };
            }
        }
    }

    /// A word, unless there is none or it comes out as broken UTF-8.
    fn word(&self, rng: &mut Rng) -> Option<String> {
        let length = generate::pick(rng, &[1, 3, 6, 12, 25, 70]);
        let (mut state, mut word) = (self.dfa.start(), Vec::new());
        loop {
            let (arcs, distance) = (&self.arcs[state.index()], self.distances[state.index()]);
            let is_long = word.len() >= length;
            let is_inside = str::from_utf8(&word).is_err_and(|error| error.error_len().is_none());
            let fits = |byte: &&u8| is_inside == (**byte & 0xC0 == 0x80) && **byte < 0xF0;
            let open = arcs.iter().filter(|(target, bytes)| {
                (is_inside || !is_long || self.distances[target.index()] < distance)
                    && bytes.iter().any(|byte| fits(&byte))
            });
            let Some((target, bytes)) = rng.choice(Vec::from_iter(open)) else {
                return String::from_utf8(word).ok().filter(|_| self.dfa.is_final(state));
            };
            word.push(*rng.choice(Vec::from_iter(bytes.iter().filter(fits)))?);
            state = *target;
        }
    }
}

/// Tries the automaton on its own words and on `texts`, and on both with slips in them.
fn hold_to_judge(rng: &mut Rng, field: &Field, values: &Values, mut texts: Vec<String>) {
    let walker = Walker::new(&values.dfa);
    texts.extend((0..120).filter_map(|_| walker.word(rng)));
    for text in texts {
        for text in [generate::damaged(rng, &text), generate::with_other_digit(rng, &text), text] {
            let (is_taken, verdict) = (takes(values, &text), field.judge(&text));
            assert!(!is_taken || verdict.is_ok(), "{field:?} takes {text:?}: {verdict:?}");
            let is_screened = values.max_length.is_some_and(|most| text.len() > most);
            let is_missed = values.is_exact && verdict.is_ok() && !is_taken && !is_screened;
            assert!(!is_missed, "{field:?} is said to be exact, but lacks {text:?}");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_automaton_takes_nothing_that_its_judge_refuses(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let (schema, texts) = loop {
            let mut sample = generate::sample(rng, 30, true);
            sample.field["name"] = json!("x");
            if let Ok(schema) = Schema::parse(json!({"fields": [sample.field]}).to_string()) {
                break (schema, sample.values);
            }
        };
        let field = &schema.fields()[0];
        let most_states = generate::pick(rng, &[60, 1000, 1000, 1000, 20_000]);
        let values = match rng.bool() {
            true => field.automaton(most_states),
            false => field.whole_automaton(most_states),
        };
        if let Some(values) = values {
            prop_assert!(values.dfa.state_count() <= most_states);
            hold_to_judge(rng, field, &values, texts);
        }
    }
}

/// A field, the most states that it may have, whether it is exact, and values that it must take.
#[rustfmt::skip]
const USUAL: &[(&str, usize, bool, &[&str])] = &[
    ("type: string", 1, true, &["", "東京", "a\nb"]),
    ("constraints: {maxLength: 255, required: true}", 2, true, &["a"]),
    ("type: integer", 6, true, &["0", "-12", "+007", " 5", ""]),
    ("type: integer, constraints: {minimum: 1, maximum: 500}", 12, true, &["1", "01", "499", "500"]),
    ("type: integer, groupChar: ',', constraints: {maximum: 1000}", 20, true, &["1,000", "-5,000"]),
    ("type: integer, categories: [{value: 1}, {value: 20}]", 10, true, &["1", "020", "+1"]),
    ("type: number", 35, true, &["1.", ".5", "-1.5E-300", "NaN", "-inf"]),
    ("type: number, constraints: {minimum: 0}", 20, false, &["0", "-0.0", "12.50", "1e-05", "1e300"]),
    ("type: number, constraints: {minimum: -90, maximum: 90}", 45, false, &["-90.00", "89.999", "1.2e-05", "-8.99e+01", "9E1"]),
    ("type: number, constraints: {minimum: 1e-15}", 45, false, &["0.001", "3.2e-07", "5E3", "1e-15"]),
    ("type: number, constraints: {maximum: 1.7976931348623157e308}", 110, false, &["123456.5", "2e+20"]),
    ("type: number, decimalChar: ',', groupChar: ' ', bareNumber: false", 35, false, &["1 234,5 €", "$-3"]),
    ("type: boolean, trueValues: [yes], falseValues: [no]", 6, true, &["yes", "no"]),
    ("type: date", 35, true, &["2024-02-29", "2000-02-29", "0001-01-01", "9999-12-31"]),
    ("type: date, constraints: {minimum: 2020-06-15}", 45, true, &["2020-06-15", "2400-02-29"]),
    ("type: date, format: '%d/%m/%Y'", 40, false, &["29/02/2024", "1/2/2023", "31/12/1999"]),
    ("type: date, format: '%d-%b-%y'", 60, false, &["29-Feb-00", "01-JAN-69"]),
    ("type: date, format: '%Y%j'", 25, false, &["2024366", "2023001"]),
    ("type: time, format: '%I:%M %p', constraints: {maximum: '5:30 PM'}", 30, false, &["12:00 AM", "5:30 PM"]),
    ("type: datetime", 65, true, &["2024-02-29T23:59:59Z", "2024-01-26T15:00:00.300-05:00"]),
    ("type: datetime, constraints: {minimum: '2020-01-01T00:00:00Z'}", 120, false, &["2020-01-01T00:00:00Z", "2020-01-04T00:00:00+09:00"]),
    ("type: datetime, format: '%d/%b/%Y:%H:%M:%S %z'", 90, false, &["10/Oct/2000:13:55:36 -0700"]),
    ("type: year, constraints: {minimum: 1900, exclusiveMaximum: 2030}", 12, true, &["1900", "2029"]),
    ("type: yearmonth", 12, true, &["2024-12"]),
    ("type: duration", 60, false, &["P1Y2M3DT4H5M6.5S", "PT15M"]),
    ("format: email", 12, false, &["first.o'last+x@mail.a-b.example"]),
    ("format: uuid", 65, false, &["123e4567-e89b-12d3-A456-426614174000"]),
    ("format: uri", 12, true, &["https://example.org/é?a=%20#b"]),
    ("format: binary", 10, false, &["YQ==", "YWI=", "YWJj"]),
    ("constraints: {enum: [Accès libre, Accès réservé]}", 25, true, &["Accès réservé"]),
    (r"constraints: {pattern: '^\d{14}$'}", 16, false, &["22940028800010"]),
    (r"constraints: {pattern: '[\w ]{1,40}'}", 250, false, &["Kraków São Paulo"]),
    ("constraints: {pattern: '.{1,255}'}", 260, true, &["東京"]),
    ("type: list, itemType: integer, constraints: {maxLength: 3}", 18, true, &["1", "1, 2, 3"]),
    ("type: geopoint", 35, false, &["-180, 90", "7.48,48.34"]),
    ("type: geopoint, format: object", 120, false, &[r#"{"lat": 1.5, "lon": -100}"#]),
    ("type: object", 400, false, &[r#"{"a": [1, {"b": null}], "é": "\u00e9"}"#]),
];

#[test]
fn small_automata_take_the_usual_values() {
    let mut faults = Vec::new();
    for &(properties, most_states, is_exact, texts) in USUAL {
        let field = field(properties);
        let values = field.automaton(1000).expect(properties);
        let states = values.dfa.state_count();
        let missed: Vec<_> = texts.iter().filter(|text| !takes(&values, text)).collect();
        if states > most_states || values.is_exact != is_exact || !missed.is_empty() {
            faults.push(format!("{properties}: {states} states, {}, {missed:?}", values.is_exact));
        }
        let texts = texts.iter().map(|&text| text.to_owned()).collect();
        hold_to_judge(&mut Rng::with_seed(1), &field, &values, texts);
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_automaton_of_dates_knows_every_leap_year() {
    let values = field("type: date").automaton(1000).unwrap();
    for year in 0..=9999 {
        let is_leap = year > 0 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        assert_eq!(takes(&values, &format!("{year:04}-02-29")), is_leap, "{year}");
    }
}

#[test]
fn a_counted_length_is_cut_to_fit() {
    let field = field("constraints: {maxLength: 255}");
    let [cut, whole] = [100, 1000].map(|most_states| field.whole_automaton(most_states).unwrap());
    assert!(!cut.is_exact && takes(&cut, &"é".repeat(80)) && !takes(&cut, &"é".repeat(100)));
    assert!(whole.is_exact && takes(&whole, &"é".repeat(255)) && !takes(&whole, &"a".repeat(256)));
    assert_eq!(field.automaton(100).unwrap().max_length, Some(255));
}

#[test]
fn a_counted_address_keeps_within_the_limits_of_its_parts() {
    let values = field("format: email").whole_automaton(1000).unwrap();
    assert!(takes(&values, &format!("{}@example.org", "a".repeat(40))));
    assert!(!takes(&values, &format!("{}@example.org", "a".repeat(65))));
    assert!(!takes(&values, &format!("a@{}.org", "a".repeat(64))));
}

#[test]
fn a_field_that_is_too_large_is_left_to_the_judge() {
    let field = field("constraints: {pattern: '[ab]*a[ab]{30}'}");
    assert!(field.automaton(1000).is_none());
    assert!(field.accepts(&"a".repeat(31)) && !field.accepts(&"b".repeat(31)));
}

#[test]
fn values_that_mean_the_same_have_one_key() {
    let groups: [(&str, &[&[&str]]); 6] = [
        ("type: integer", &[&["1", "01", "+1", " 1"], &["10"], &["0", "-0"], &["-1"]]),
        ("type: number", &[&["90", "9E1", "90.00", ".9e2"], &["9"], &["0.9"], &["1e50", "10e49"]]),
        ("type: boolean", &[&["true", "1"], &["false", "0"]]),
        (
            "type: datetime",
            &[&["2024-01-01T01:00:00+01:00", "2024-01-01T00:00:00.0Z"], &["2024-01-01T00:00:00"]],
        ),
        ("type: list, itemType: integer", &[&["1,23", "01,23"], &["12,3"], &["123"]]),
        (
            "type: object",
            &[&[r#"{"a":1,"b":2}"#, r#"{"b": 2.0, "a": 1}"#], &[r#"{"a":"1","b":2}"#]],
        ),
    ];
    for (properties, groups) in groups {
        let field = field(properties);
        let key = |text: &str| {
            let mut key = Vec::new();
            field.write_key(text, &mut key).then_some(key)
        };
        let texts =
            || groups.iter().enumerate().flat_map(|(n, group)| group.iter().map(move |t| (n, t)));
        for ((left_group, left), (right_group, right)) in
            texts().flat_map(|a| texts().map(move |b| (a, b)))
        {
            assert_eq!(
                key(left).unwrap() == key(right).unwrap(),
                left_group == right_group,
                "{left} {right}"
            );
        }
        assert_eq!((key(""), key("x")), (None, None));
    }
}
