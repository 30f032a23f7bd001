//! One program with its arguments, and whether it fits a pattern.

use super::parse::UNKNOWN;
use super::programs::{self, ONE_DASH, SCRIPT_RUNNERS, SUBCOMMAND_ALIASES, VERSIONED};
use crate::checkset::CommandPattern;
use crate::path::file_name;
use crate::wildcard;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Argument {
    /// With the value that it is known to take.
    Option {
        name: String,
        value: Option<String>,
        /// It is one or more short options, as `-rf` is.
        are_letters: bool,
    },
    Operand(String),
}

pub(super) struct Invocation {
    pub program: String,
    /// Each with the index of the word at which it starts.
    pub arguments: Vec<(usize, Argument)>,
    /// What the arguments amount to without saying so: `+main` is `--force` and `main`.
    pub implied: Vec<String>,
}

impl Invocation {
    pub fn new(words: &[String]) -> Option<Self> {
        let mut invocation = Self {
            program: words.first()?.clone(),
            arguments: Vec::new(),
            implied: Vec::new(),
        };
        let name = invocation.name().to_owned();
        let mut subcommand = None;
        let mut takes_values = programs::options_with_values(&name, None);
        let mut options_ended = false;
        let mut rest = words.iter().enumerate().skip(1);
        while let Some((index, word)) = rest.next() {
            let is_toolchain = name == "cargo" && word.starts_with('+');
            let argument =
                if options_ended || word == "-" || !word.starts_with('-') && !is_toolchain {
                    if subcommand.is_none() {
                        subcommand = Some(word.as_str());
                        takes_values = programs::options_with_values(&name, subcommand);
                    }
                    Argument::Operand(word.clone())
                } else {
                    // A package manager's `--` hands the options after it to the script.
                    options_ended = word == "--" && !SCRIPT_RUNNERS.contains(&name.as_str());
                    option(
                        word,
                        takes_values,
                        !ONE_DASH.contains(&name.as_str()),
                        || rest.next().map(|(_, value)| value.clone()),
                    )
                };
            invocation.arguments.push((index, argument));
        }
        Some(invocation)
    }

    /// The program less its folder and its version.
    pub fn name(&self) -> &str {
        let name = file_name(&self.program).trim_end_matches(".exe");
        let unversioned = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        if VERSIONED.contains(&unversioned) {
            unversioned
        } else {
            name
        }
    }

    /// Each with its index among the arguments.
    pub fn operands(&self) -> impl Iterator<Item = (usize, &str)> {
        self.arguments
            .iter()
            .enumerate()
            .filter_map(|(at, (_, argument))| match argument {
                Argument::Operand(text) => Some((at, text.as_str())),
                Argument::Option { .. } => None,
            })
    }

    pub fn has_option(&self, spellings: &[&str]) -> bool {
        self.arguments
            .iter()
            .any(|(_, argument)| spellings.iter().any(|spelling| argument.is(spelling)))
    }

    pub fn values_of<'s>(&'s self, spellings: &'s [&str]) -> impl Iterator<Item = &'s str> {
        self.arguments
            .iter()
            .filter_map(|(_, argument)| match argument {
                Argument::Option {
                    name,
                    value,
                    are_letters,
                } => {
                    let takes_it = |spelling: &&str| {
                        name == spelling
                            || is_short(spelling) && *are_letters && name.ends_with(&spelling[1..])
                    };
                    value.as_deref().filter(|_| spellings.iter().any(takes_it))
                }
                Argument::Operand(_) => None,
            })
    }

    pub fn fits(&self, pattern: &CommandPattern) -> bool {
        let mut words = pattern.run.split_whitespace();
        let program = words.next().unwrap_or_default();
        let (options, subcommands): (Vec<&str>, Vec<&str>) =
            words.partition(|word| word.starts_with('-') && word.len() > 1);
        let Some(mut named) = self
            .is_program(program)
            .then(|| self.subcommands_at(&subcommands, &options))
            .flatten()
        else {
            return false;
        };
        let unnamed = named.clone();
        let mut find = |spellings: &str| {
            let found = self.places_of(spellings, &unnamed);
            let is_there = !found.is_empty()
                || spellings.split('|').any(|spelling| {
                    self.implied
                        .iter()
                        .any(|implied| wildcard::matches(spelling, implied))
                });
            named.extend(found);
            is_there
        };
        options
            .into_iter()
            .chain(pattern.with.iter().map(String::as_str))
            .all(&mut find)
            && !pattern.without.iter().any(|spellings| find(spellings))
            && (!pattern.exact || (0..self.arguments.len()).all(|at| named.contains(&at)))
    }

    fn is_program(&self, pattern: &str) -> bool {
        pattern
            .split('|')
            .any(|pattern| match pattern.contains('/') {
                true => same_word(pattern, &self.program) && self.program.contains('/'),
                false => {
                    wildcard::matches(pattern, self.name())
                        || wildcard::matches(pattern, file_name(&self.program))
                }
            })
    }

    /// The indices of the arguments that are some subcommands, if the operands start with them.
    fn subcommands_at(&self, subcommands: &[&str], options: &[&str]) -> Option<Vec<usize>> {
        let name = self.name();
        let is_optional =
            |word: &str| SCRIPT_RUNNERS.contains(&name) && canonical(name, word) == "run";
        // In `python -m pip`, the pattern's `pip` is the value of its option.
        let words = self
            .arguments
            .iter()
            .enumerate()
            .filter_map(|(at, (_, argument))| match argument {
                Argument::Operand(text) => Some((at, text.as_str())),
                Argument::Option { name, value, .. } => Some((
                    at,
                    value
                        .as_deref()
                        .filter(|_| options.contains(&name.as_str()))?,
                )),
            });
        let mut operands = words.peekable();
        let mut places = Vec::new();
        let mut wanted = subcommands;
        if !matches!(subcommands, [only] if is_optional(only))
            && !matches!(subcommands, [first, "*", ..] if is_optional(first))
        {
            wanted = subcommands
                .split_first()
                .filter(|(first, _)| is_optional(first))
                .map_or(subcommands, |(_, rest)| rest);
            places.extend(
                operands
                    .next_if(|(_, word)| is_optional(word) && !wanted.is_empty())
                    .map(|(at, _)| at),
            );
        }
        for (index, subcommand) in wanted.iter().enumerate() {
            let (at, word) = operands.next()?;
            let is_alias =
                |spelling: &str| index == 0 && canonical(name, spelling) == canonical(name, word);
            let is_implied = |spelling: &str| {
                index > 1 && self.implied.iter().any(|implied| implied == spelling)
            };
            subcommand
                .split('|')
                .any(|spelling| {
                    same_word(spelling, word) || is_alias(spelling) || is_implied(spelling)
                })
                .then_some(())?;
            places.push(at);
        }
        Some(places)
    }

    /// The indices of the arguments that are written in any of some ways, less the subcommands.
    fn places_of(&self, spellings: &str, subcommands: &[usize]) -> Vec<usize> {
        let mut places = Vec::new();
        for spelling in spellings.split('|') {
            // `--mode fast` and `--mode=fast` are one argument or two.
            let pair = spelling
                .split_once([' ', '='])
                .filter(|_| spelling.starts_with('-'));
            let letters = spelling
                .strip_prefix('-')
                .filter(|letters| letters.len() > 1 && letters.len() <= 3 && is_cluster(spelling));
            let of_letter = |letter: char| {
                (0..self.arguments.len()).find(|&at| self.arguments[at].1.is(&format!("-{letter}")))
            };
            places.extend(
                letters
                    .and_then(|letters| letters.chars().map(of_letter).collect::<Option<Vec<_>>>())
                    .unwrap_or_default(),
            );
            for (at, (_, argument)) in self.arguments.iter().enumerate() {
                match (pair, argument, self.arguments.get(at + 1)) {
                    (
                        Some((option, wanted)),
                        Argument::Option {
                            value: Some(value), ..
                        },
                        _,
                    ) if argument.is(option) && same_word(wanted, value) => places.push(at),
                    (
                        Some((option, wanted)),
                        Argument::Option { value: None, .. },
                        Some((_, next)),
                    ) if argument.is(option) && next.is(wanted) => places.extend([at, at + 1]),
                    (None, ..)
                        if argument.is(spelling)
                            && (spelling.starts_with('-') || !subcommands.contains(&at)) =>
                    {
                        places.push(at)
                    }
                    _ => {}
                }
            }
        }
        places
    }
}

impl Argument {
    fn is(&self, spelling: &str) -> bool {
        match self {
            Self::Operand(text) => !spelling.starts_with('-') && same_word(spelling, text),
            Self::Option {
                name, are_letters, ..
            } => {
                spelling.starts_with(['-', '+']) && wildcard::matches(spelling, name)
                    || is_short(spelling) && *are_letters && name.contains(&spelling[1..])
            }
        }
    }
}

/// Reads an option with its value, which is part of the word or else, for some, the next word.
fn option(
    word: &str,
    takes_values: &[&str],
    may_cluster: bool,
    next_word: impl FnOnce() -> Option<String>,
) -> Argument {
    let option = |name: &str, value| Argument::Option {
        name: name.to_owned(),
        value,
        are_letters: may_cluster && is_cluster(name),
    };
    let takes_value = |letter: char| {
        takes_values
            .iter()
            .any(|known| is_short(known) && known.ends_with(letter))
    };
    let mut letters = word
        .char_indices()
        .skip(1)
        .take_while(|(_, letter)| letter.is_ascii_alphabetic());
    if let Some((at, _)) = letters.find(|&(_, letter)| takes_value(letter)) {
        let (name, attached) = word.split_at(at + 1);
        return option(
            name,
            if attached.is_empty() {
                next_word()
            } else {
                Some(attached.to_owned())
            },
        );
    }
    match word.split_once('=') {
        Some((name, value)) => option(name, Some(value.to_owned())),
        None => option(word, takes_values.contains(&word).then(next_word).flatten()),
    }
}

fn is_short(option: &str) -> bool {
    option.len() == 2 && is_cluster(option)
}

/// A longer word after one dash, such as `-auto-approve` or `-verbose`, is one option.
fn is_cluster(option: &str) -> bool {
    const MOST_LETTERS: usize = 5;
    option.strip_prefix('-').is_some_and(|letters| {
        letters.len() <= MOST_LETTERS && letters.bytes().all(|byte| byte.is_ascii_alphanumeric())
    })
}

/// `./a/` and `a` are the same, and so are `$HOME` and `${HOME}`.
fn same_word(pattern: &str, word: &str) -> bool {
    fn plain(path: &str) -> &str {
        let trimmed = path
            .strip_prefix("./")
            .unwrap_or(path)
            .trim_end_matches('/');
        if trimmed.is_empty() {
            &path[..path.len().min(1)]
        } else {
            trimmed
        }
    }
    let word = word.replace(UNKNOWN, "$");
    wildcard::matches(plain(pattern), plain(&word))
}

fn canonical<'w>(program: &str, subcommand: &'w str) -> &'w str {
    let alias = SUBCOMMAND_ALIASES
        .iter()
        .find(|(owner, _, others)| *owner == program && others.contains(&subcommand));
    alias.map_or(subcommand, |(_, canonical, _)| canonical)
}
