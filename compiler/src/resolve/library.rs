//! Reads the names of well-known packages and programs.

use std::ops::Range;

use holdto_engine::checkset::{CommandPattern, CommandRule, Role, Rule};

use super::clause::{Clause, Reading};
use super::matchers::{any, command, import, node};
use super::{Draft, Variant};
use crate::frames::Force;
use crate::rulesets::{Job, Library, lists, rulesets};
use crate::shape;
use crate::tokens::{Kind, Token};

pub fn read(clause: &Clause<'_>) -> Vec<Reading> {
    let libraries = &rulesets().libraries;
    let mut readings = Vec::new();
    for (&index, span) in libraries.phrases.scan(&clause.tokens) {
        let library = &libraries.all[index];
        let job = &libraries.jobs[library.job];
        let drafts = match clause.frame.force {
            // In "not Mockito `when`", the library only says whose code is meant.
            Force::Forbid if is_attribute(&clause.tokens, span.end) => Vec::new(),
            Force::Forbid => vec![ban(library, &library.commands, clause)],
            Force::Require if job.exclusive && chooses(clause, span.start, &job.languages) => {
                rivals(library, clause)
            }
            Force::Neutral if job.exclusive && is_declared(clause, &span) => {
                rivals(library, clause)
            }
            _ => Vec::new(),
        };
        let hinted_by: Vec<_> = clause
            .hints_for(span.start)
            .into_iter()
            .flat_map(|(_, span)| span)
            .collect();
        for draft in drafts {
            readings.push(Reading {
                rank: 5,
                implied: !clause.forbids(),
                about: &job.about,
                hinted_by: hinted_by.clone(),
                ..Reading::new(draft, span.clone())
            });
        }
    }
    readings.extend(chosen_for_a_job(clause).unwrap_or_default());
    readings
}

/// "Package manager: pnpm" leaves no room for another, where a list of what is used would.
fn is_declared(clause: &Clause<'_>, name: &Range<usize>) -> bool {
    let title: Vec<_> = clause
        .frame
        .title
        .iter()
        .map(|word| word.key.as_str())
        .collect();
    title == ["packag", "manager"] && name.start == clause.own && !clause.frame.inherited
}

/// Whether the name that ends at `end` only qualifies what follows: "the npm package `a`", "Jest-only".
fn is_attribute(tokens: &[Token], end: usize) -> bool {
    let is_literal = |at: usize| tokens.get(at).is_some_and(Token::is_literal);
    let next = tokens.get(end);
    is_literal(end)
        || next.is_some_and(|next| next.kind == Kind::Word)
            && is_literal(end + 1)
            && next.is_some_and(|next| next.key == "packag")
        || next.is_some_and(|next| next.hyphenated && next.key == "only")
}

/// "Use `example.com/check` for assertions" rules out the known libraries for assertions.
fn chosen_for_a_job(clause: &Clause<'_>) -> Option<Vec<Reading>> {
    let libraries = &rulesets().libraries;
    let at = (clause.pivot..clause.tokens.len())
        .find(|&at| clause.tokens[at].is_code())
        .filter(|_| clause.frame.force == Force::Require)?;
    let module = &clause.tokens[at].text;
    let is_unknown_package = shape::is_module(module)
        && module.contains('/')
        && !shape::is_surely_path(module)
        && libraries.phrases.longest_at(&clause.tokens, at).is_none()
        && !libraries
            .all
            .iter()
            .any(|known| names_part_of(module, known));
    let languages = clause.setting.facts.languages();
    let serves = |job: &Job| {
        job.languages.iter().any(|language| {
            languages.contains(language) || language == "go" && module.starts_with("github.com/")
        })
    };
    let names = |job: &Job| {
        (clause.pivot..clause.tokens.len())
            .filter(|&word| word < at || clause.tokens[at..word].iter().any(|it| it.key == "for"))
            .find(|&word| word != at && lists(&job.purpose, &clause.tokens[word].key))
    };
    let (index, job, word) = libraries
        .jobs
        .iter()
        .enumerate()
        .filter(|(_, job)| is_unknown_package && serves(job))
        .find_map(|(index, job)| Some((index, job, names(job)?)))?;
    let chosen = Library::named(&format!("`{module}`"), index);
    let reading = |draft| Reading {
        rank: 5,
        implied: true,
        about: &job.about,
        ..Reading::new(draft, [at, word])
    };
    chooses(clause, at, &[]).then(|| rivals(&chosen, clause).into_iter().map(reading).collect())
}

/// `testify/assert` is a part of testify.
fn names_part_of(module: &str, library: &Library) -> bool {
    let name = library.name.trim_matches('`');
    module
        .split('/')
        .any(|part| part.eq_ignore_ascii_case(name))
}

/// Whether the clause is an order to use the library at `at`, in a file about its languages.
fn chooses(clause: &Clause<'_>, at: usize, languages: &[String]) -> bool {
    let frame = clause.frame;
    let of_file = clause.setting.facts.languages();
    let fits = languages.is_empty()
        || of_file.is_empty()
        || languages.iter().any(|language| of_file.contains(language));
    // The Mocha gem is not the Mocha of npm.
    let is_gem = clause
        .tokens
        .get(at + 1)
        .is_some_and(|next| next.key == "gem");
    let fits = fits && (!is_gem || languages.iter().any(|language| language == "ruby"));
    let is_direct = at <= clause.pivot + 3 || frame.passive;
    let lists_imports =
        frame.only.is_some() && frame.tokens.iter().any(|token| token.key == "import");
    let leaves_a_choice = clause.tokens.iter().any(|token| token.text == "or");
    fits && is_direct
        && !leaves_a_choice
        && !lists_imports
        && frame.rejected.is_none()
        && frame.shares.is_empty()
        && !frame.inherited
}

fn ban(library: &Library, commands: &[String], clause: &Clause<'_>) -> Draft {
    let job = &rulesets().libraries.jobs[library.job];
    let mut variants = Vec::new();
    let mut uses: Vec<_> = library
        .modules
        .iter()
        .map(|module| import(module))
        .collect();
    uses.extend((!library.globals.is_empty()).then(|| node(&[Role::Call], &library.globals)));
    // "Never run `jest` directly" leaves its imports alone.
    // Nor does "`bun test`, not `jest`".
    let wanted = (clause.frame.alternative).and_then(|index| clause.setting.frames.get(index));
    let wanted = wanted.into_iter().flat_map(|frame| &frame.tokens);
    let is_command_line = |token: &&Token| {
        token.is_code() && token.text.contains(' ') && shape::is_command(&token.text)
    };
    let allow: Vec<_> = wanted
        .filter(is_command_line)
        .map(|token| command(&token.text))
        .collect();
    let says_run =
        |token: &Token| ["run", "invok", "execut", "directly"].contains(&token.key.as_str());
    let only_runs = !commands.is_empty()
        && clause.forbids()
        && (!allow.is_empty() || clause.tokens.iter().any(says_run));
    if !uses.is_empty() && !only_runs {
        variants.push(Variant::ban(any(uses), &job.languages));
    }
    if !commands.is_empty() {
        let forbid: Vec<CommandPattern> = commands.iter().map(|line| command(line)).collect();

        variants.push(Variant::anywhere(Rule::Command(CommandRule {
            forbid,
            allow,
            branch: None,
        })));
    }
    let name = &library.name;
    Draft {
        id: format!("no-{}", shape::slug(&name.to_lowercase())),
        title: format!("No use of {name}"),
        action: format!("Do without {name}."),
        variants,
        ..Draft::default()
    }
}

/// "Use pnpm" rules out the others that do its job, unless the file itself uses them.
fn rivals(chosen: &Library, clause: &Clause<'_>) -> Vec<Draft> {
    let libraries = &rulesets().libraries;
    let in_sentence = |library: &Library| {
        clause
            .setting
            .frames
            .iter()
            .flat_map(|frame| libraries.phrases.scan(&frame.tokens))
            .any(|(&index, _)| libraries.all[index].name == library.name)
    };
    let in_file = |library: &Library| {
        let opens = |line: &String| {
            library.job_commands.iter().any(|command| {
                line.trim_start().starts_with(command.as_str()) && !line.contains(" -g")
            })
        };
        clause.setting.facts.code.iter().any(|line| {
            opens(line)
                || library
                    .modules
                    .iter()
                    .any(|module| line.contains("import") && line.contains(module.as_str()))
        })
    };
    let is_other_version =
        |it: &Library| it.name.split(' ').next() == chosen.name.split(' ').next();
    // What the file names elsewhere may be what another part uses.
    let is_mentioned = |library: &Library| {
        let name = library.name.trim_matches('`').to_ascii_lowercase();
        clause.setting.facts.text.contains(&name)
    };
    let others = libraries
        .all
        .iter()
        .filter(|library| library.name != chosen.built_on)
        .filter(|library| library.job == chosen.job && !in_sentence(library) && !in_file(library))
        .filter(|library| {
            !((clause.frame.reported || is_other_version(library)) && is_mentioned(library))
        });
    let draft = |library: &Library| Draft {
        action: format!("Use {} instead.", chosen.name),
        only: libraries.jobs[chosen.job].only,
        ..ban(library, &library.job_commands, clause)
    };
    others
        .map(draft)
        .filter(|draft| !draft.variants.is_empty())
        .collect()
}
