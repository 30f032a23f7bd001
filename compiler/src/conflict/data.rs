//! `rulesets/conflicts.toml`, read only when rules are compared.

use std::sync::LazyLock;

use serde::Deserialize;

use crate::phrase::PhraseBook;

const TEXT: &str = include_str!("../../../rulesets/conflicts.toml");

#[derive(Default)]
pub struct Data {
    pub rivals: Vec<Vec<String>>,
    pub areas: PhraseBook<usize>,
}

pub fn data() -> &'static Data {
    // A test proves that the file loads.
    static LOADED: LazyLock<Data> = LazyLock::new(|| load().unwrap_or_default());
    &LOADED
}

fn load() -> Result<Data, String> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Stored {
        rivals: Vec<Vec<String>>,
        areas: Vec<Vec<String>>,
    }

    let Stored { rivals, areas } = toml::from_str(TEXT).map_err(|it| it.to_string())?;
    let mut book = PhraseBook::default();
    for (index, phrases) in areas.iter().enumerate() {
        book.add_all(phrases, index)?;
    }
    Ok(Data {
        rivals,
        areas: book,
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_rival_is_a_concept() {
        let concepts = &crate::rulesets::rulesets().concepts;
        for id in super::load().unwrap().rivals.iter().flatten() {
            assert!(concepts.with_id(id).next().is_some(), "{id}");
        }
    }
}
