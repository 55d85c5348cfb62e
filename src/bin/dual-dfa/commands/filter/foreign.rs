//! The flags of grep's that `filter` lacks, and what to use for each.

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches};

const BINARY: &str = "a binary file is read as any other is; leave the flag out, and skip files \
                      with --exclude";

/// Each flag's short form, its long form, whether it takes a value, and the advice.
const FLAGS: [(Option<char>, &str, bool, &str); 15] = [
    (
        Some('G'),
        "basic-regexp",
        false,
        r"patterns have the syntax of -E; leave the flag out, and write ( ) | + ? { } with no \",
    ),
    (
        Some('P'),
        "perl-regexp",
        false,
        r"patterns have \d, \w and \b already, so leave it out; for look-around use --and or --not",
    ),
    (Some('y'), "", false, "use -i"),
    (None, "no-ignore-case", false, "case matters unless -i is given, so leave both out"),
    (None, "text", false, BINARY),
    (Some('I'), "", false, BINARY),
    (None, "binary-files", true, BINARY),
    (Some('U'), "binary", false, "use --exact to take CR as any other byte"),
    (Some('u'), "unix-byte-offsets", false, "use -b, which counts every byte"),
    (Some('d'), "directories", true, "use -r to read folders, or -s to pass over them"),
    (Some('D'), "devices", true, "-r passes over devices, so leave it out; a named one is read"),
    (None, "exclude-from", true, "use --exclude once for each glob"),
    (Some('T'), "initial-tab", false, "leave it out, or align the output with `column -t -s:`"),
    (Some('V'), "version", false, "use `dual-dfa --version`"),
    (None, "mmap", false, "leave it out"),
];

const DIGITS: [&str; 10] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];

/// What to say of the first such flag that was given.
#[derive(Clone, Debug)]
pub struct ForeignArgs(Option<String>);

impl ForeignArgs {
    pub fn refuse(&self) -> anyhow::Result<()> {
        self.0.clone().map_or(Ok(()), |message| Err(anyhow::Error::msg(message)))
    }
}

/// What clap calls a flag.
fn id(long: &'static str, advice: &'static str) -> &'static str {
    if long.is_empty() { advice } else { long }
}

impl FromArgMatches for ForeignArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<ForeignArgs, clap::Error> {
        let is_given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
        let flag = FLAGS.into_iter().find(|&(_, long, _, advice)| is_given(id(long, advice)));
        let message = flag.map(|(short, long, _, advice)| {
            let long = (!long.is_empty()).then(|| format!("--{long}"));
            let names =
                Vec::from_iter(short.map(|short| format!("-{short}")).into_iter().chain(long));
            format!("grep's {} is not supported: {advice}", names.join(" or "))
        });
        let number = || "grep's -NUM is not supported: use -C NUM".to_owned();
        Ok(ForeignArgs(message.or_else(|| DIGITS.into_iter().any(is_given).then(number))))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        ForeignArgs::from_arg_matches(matches).map(|args| *self = args)
    }
}

impl clap::Args for ForeignArgs {
    fn augment_args(command: Command) -> Command {
        let flags = FLAGS.map(|(short, long, has_value, advice)| {
            let action = if has_value { ArgAction::Set } else { ArgAction::SetTrue };
            let flag = Arg::new(id(long, advice)).short(short).action(action);
            if long.is_empty() { flag } else { flag.long(long) }
        });
        let digits =
            DIGITS.map(|id| Arg::new(id).short(id.chars().next()).action(ArgAction::SetTrue));
        command.args(flags.into_iter().chain(digits).map(|flag| flag.hide(true)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        ForeignArgs::augment_args(command)
    }
}
