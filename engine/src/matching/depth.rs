//! What can be told of a matcher without running it.

use crate::checkset::{Flag, Matcher, Role};

/// How much of a file must be understood to answer a matcher.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    Text,
    /// Tokens answer it, though for calls and members a tree answers better.
    Tokens,
    Tree,
}

impl Role {
    fn depth(self) -> Depth {
        match self {
            Role::File | Role::Line => Depth::Text,
            Role::Comment
            | Role::Identifier
            | Role::String
            | Role::Call
            | Role::Member
            | Role::Macro => Depth::Tokens,
            _ => Depth::Tree,
        }
    }
}

impl Matcher {
    /// Whether it has candidates of its own, and is not made of filters alone.
    pub(crate) fn yields(&self) -> bool {
        self.yields_directly() || self.yields_by_any() || self.all.iter().any(Self::yields)
    }

    pub(super) fn yields_directly(&self) -> bool {
        !self.role.is_empty()
            || !self.code.is_empty()
            || !self.text.is_empty()
            || self.regex.is_some()
    }

    pub(crate) fn yields_by_any(&self) -> bool {
        !self.yields_directly() && !self.any.is_empty() && self.any.iter().all(Self::yields)
    }

    /// The matchers directly within it.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Matcher> {
        let tests = self
            .all
            .iter()
            .chain(&self.any)
            .chain(&self.not)
            .chain(&self.child);
        tests.chain(self.parent.as_deref()).chain(self.searches())
    }

    /// The parts that are looked for in the file, as opposed to being tried on an item.
    fn searches(&self) -> impl Iterator<Item = &Matcher> {
        let counted = self.count.as_ref().map(|count| &count.of);
        self.has
            .iter()
            .chain(&self.inside)
            .chain(self.preceded_by.as_deref())
            .chain(counted)
    }

    /// Whether something holds of it or of any matcher within it.
    pub(crate) fn anywhere(&self, holds: &dyn Fn(&Matcher) -> bool) -> bool {
        holds(self) || self.parts().any(|part| part.anywhere(holds))
    }

    /// The depth at which all of it is answered.
    pub(crate) fn depth(&self) -> Depth {
        self.any
            .iter()
            .map(Self::depth)
            .fold(self.depth_less_alternatives(), Depth::max)
    }

    /// The depth at which some of its alternatives are answered, which is enough to select by.
    pub(crate) fn least_depth(&self) -> Depth {
        match self
            .any
            .iter()
            .map(Self::least_depth)
            .min()
            .filter(|_| self.yields_by_any())
        {
            Some(shallowest) => shallowest.max(self.depth_less_alternatives()),
            None => self.depth(),
        }
    }

    fn depth_less_alternatives(&self) -> Depth {
        let mut flags = self.is.iter().chain(&self.is_not);
        let asks_of_nodes = self.field.is_some()
            || self.position.is_some()
            || self.parent.is_some()
            || !self.child.is_empty()
            || !self.leads_to.is_empty()
            || flags.any(|flag| !matches!(flag, Flag::Doc | Flag::Interpolated | Flag::Method))
            || self.searches().any(|search| !search.yields());
        let own = match () {
            () if asks_of_nodes => Depth::Tree,
            () if !self.code.is_empty()
                || !self.region.is_empty()
                || self.preceded_by.is_some() =>
            {
                Depth::Tokens
            }
            () => Depth::Text,
        };
        let roles = self.role.iter().map(|role| role.depth()).min();
        let parts = self.all.iter().chain(&self.not).chain(self.searches());
        parts.map(Self::depth).chain(roles).fold(own, Depth::max)
    }
}
