//! Preset specs, learning from an input, and explaining its rejection. The input is a byte that
//! chooses the preset, its settings, a NUL, and a text.

#![no_main]

use dual_dfa::Scanner;
use dual_dfa::preset::{CATALOGUE, Preset, Rejection, Trail};
use dual_dfa_fuzz::{has_large_number, split_at_nul};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, input)) = input.split_first() else { return };
    let (settings, text) = split_at_nul(input);
    let name = CATALOGUE.get(usize::from(choice % 16)).map(|entry| format!("{}:", entry.name));
    let spec = name.unwrap_or_default() + &String::from_utf8_lossy(settings);
    let Ok(open) = spec.parse::<Preset>() else { return };
    assert_eq!(open.to_string().parse::<Preset>().expect("a spec parses back"), open);

    let Ok(preset) = open.learn(text) else { return };
    assert!(!preset.learns());
    let head = &text[..text.len() / 2];
    if !open.wants_more(head) {
        let early = open.learn(head).expect("enough of the input was given");
        assert_eq!(early.to_string(), preset.to_string(), "more input changes what is learnt");
    }
    let spec = preset.to_string();
    assert_eq!(spec.parse::<Preset>().expect("a learnt spec parses back").to_string(), spec);
    if has_large_number(spec.as_bytes()) {
        return;
    }

    let scanner = Scanner::new(&preset.language().expect("every setting is fixed"));
    let scanner = scanner.expect("a small preset compiles");
    let Some(offset) = scanner.scan(text).offset() else { return };
    let (sound, mut rest) = text.split_at(offset as usize);
    let (mut trail, mut stream) = (Trail::default(), scanner.stream());
    trail.feed(sound);
    stream.feed(sound);
    let can_follow = |bytes: &[u8]| {
        let mut stream = stream.clone();
        stream.feed(bytes);
        (stream.position() - offset) as usize
    };
    let line = 1 + sound.iter().filter(|&&byte| byte == b'\n').count() as u64;
    let rejection = Rejection { line, trail: &trail, can_follow: &can_follow, rest: &mut rest };
    preset.explain(rejection).expect("a slice can be read");
});
