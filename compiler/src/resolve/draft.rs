//! A check that is not yet placed.

use holdto_engine::checkset::{Category, CodeRule, Matcher, Purpose, Role, Rule, Severity};

#[derive(Clone, Debug, Default)]
pub struct Draft {
    pub id: String,
    pub title: String,
    pub action: String,
    pub category: Option<Category>,
    /// Overrides what a wording short of "must" would give.
    pub severity: Option<Severity>,
    pub variants: Vec<Variant>,
    /// Another reading of the same code, for the author's examples to choose.
    pub other_reading: Vec<Variant>,
    pub only: Option<Purpose>,
    pub except: Vec<String>,
    pub layout: bool,
    /// It applies only to the languages that its file is about.
    pub local: bool,
    pub secret: bool,
    pub certainty: Certainty,
    /// It means nothing unless the rule names some files.
    pub needs_place: bool,
    /// It may be read from a lead-in together with the list or the code below it.
    pub gathers: bool,
}

/// How sure it is that every match is what the author meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Certainty {
    /// It comes from the rulesets.
    #[default]
    Known,
    /// By shape, and unlike any other code: `klog.FromContext`, `git stash`.
    Distinct,
    /// By shape: `current_user`, `.erase()`.
    Plain,
    /// By shape, and an everyday word: `Stream`, `const`.
    Common,
}

/// A draft in some languages.
#[derive(Clone, Debug)]
pub struct Variant {
    pub rule: Rule,
    pub languages: Vec<String>,
    pub paths: Vec<String>,
    pub except: Vec<String>,
    /// It goes against these languages' habits, so the author must clearly mean them.
    pub explicit: bool,
}

impl Variant {
    pub fn new(rule: Rule, languages: &[impl AsRef<str>]) -> Self {
        Self {
            rule,
            languages: languages
                .iter()
                .map(|name| name.as_ref().to_owned())
                .collect(),
            paths: Vec::new(),
            except: Vec::new(),
            explicit: false,
        }
    }

    pub fn anywhere(rule: Rule) -> Self {
        Self::new(rule, &[] as &[&str])
    }

    pub fn ban(select: Matcher, languages: &[impl AsRef<str>]) -> Self {
        Self::new(
            code_rule(CodeRule {
                select,
                ..CodeRule::default()
            }),
            languages,
        )
    }
}

impl Draft {
    pub fn applies_to_any(&self, languages: &[String]) -> bool {
        let applies = |variant: &Variant| {
            variant.languages.is_empty()
                || variant
                    .languages
                    .iter()
                    .any(|name| name == "source" || languages.contains(name))
        };
        self.variants.iter().any(applies)
    }

    /// Spares what has a comment on or above its line. False if the checks cannot tell.
    pub fn allow_with_comment(&mut self) -> bool {
        fn is_code(select: &Matcher) -> bool {
            let has_role = !select.role.is_empty() && !select.role.contains(&Role::Comment);
            has_role
                || !select.code.is_empty()
                || !select.any.is_empty() && select.any.iter().all(is_code)
        }
        self.title.push_str(" without a comment");
        self.other_reading.clear();
        self.variants
            .iter_mut()
            .all(|variant| match &mut variant.rule {
                // What is out of order is not where the comment would stand.
                Rule::Grep(rule) | Rule::Ast(rule) if !rule.order.is_empty() => true,
                Rule::Grep(rule) | Rule::Ast(rule)
                    if rule.require.is_none() && rule.limit.is_none() && is_code(&rule.select) =>
                {
                    rule.require = Some(Matcher {
                        preceded_by: Some(Box::new(super::matchers::node(&[Role::Comment], &[]))),
                        ..Matcher::default()
                    });
                    true
                }
                _ => false,
            })
    }

    /// By its shape, or by a name of three words, it is unlike any other code.
    pub fn is_particular(&self) -> bool {
        let words = self.id.trim_start_matches("no-").split('-').count();
        self.certainty == Certainty::Distinct || self.certainty == Certainty::Plain && words >= 3
    }

    pub fn is_about_code(&self) -> bool {
        self.variants
            .iter()
            .all(|variant| matches!(variant.rule, Rule::Grep(_) | Rule::Ast(_)))
    }

    pub fn is_about_commands(&self) -> bool {
        self.variants
            .iter()
            .any(|variant| matches!(variant.rule, Rule::Command(_)))
    }
}

/// `grep` if the rule only looks for text or tokens, else `ast`.
pub fn code_rule(rule: CodeRule) -> Rule {
    fn speaks_of_nodes(matcher: &Matcher) -> bool {
        !matcher.role.is_empty() || matcher.any.iter().chain(&matcher.all).any(speaks_of_nodes)
    }
    if speaks_of_nodes(&rule.select) {
        Rule::Ast(Box::new(rule))
    } else {
        Rule::Grep(Box::new(rule))
    }
}
