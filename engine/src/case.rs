//! Ways to spell a name.

use crate::checkset::Case;

impl Case {
    /// Whether a name is spelled so. One with no letters is spelled in every way.
    pub(crate) fn fits(self, name: &str) -> bool {
        let name = name
            .trim_matches(['_', '$', '#', '@'])
            .trim_end_matches(['?', '!', '=']);
        let has = |test: fn(char) -> bool| name.chars().any(test);
        let only_joins_with = |joiner: Option<char>| {
            name.chars()
                .all(|c| c.is_alphanumeric() || Some(c) == joiner)
        };
        let first_letter = name.chars().find(|c| c.is_alphabetic());
        let Some(first_letter) = first_letter else {
            return true;
        };
        match self {
            Case::Snake => only_joins_with(Some('_')) && !has(char::is_uppercase),
            Case::ScreamingSnake => only_joins_with(Some('_')) && !has(char::is_lowercase),
            Case::Kebab => only_joins_with(Some('-')) && !has(char::is_uppercase),
            Case::Camel => only_joins_with(None) && !first_letter.is_uppercase(),
            Case::Pascal => only_joins_with(None) && !first_letter.is_lowercase(),
            Case::Lower => !has(char::is_uppercase),
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Case::Snake => "snake_case",
            Case::ScreamingSnake => "SCREAMING_SNAKE_CASE",
            Case::Camel => "camelCase",
            Case::Pascal => "PascalCase",
            Case::Kebab => "kebab-case",
            Case::Lower => "lower case",
        }
    }
}
