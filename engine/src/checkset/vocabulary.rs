//! The words in which matchers speak of code, the same for every language.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What a node is. Paths in names are written with `.`, whatever the language uses.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// The whole file. Needs no tree.
    File,
    /// One line, less its ending. Needs no tree.
    Line,
    /// One comment. Needs no tree.
    Comment,
    /// One name in code, wherever it stands. Needs no tree.
    Identifier,
    /// A string literal, named by its content.
    String,
    Number,
    Boolean,
    Null,
    /// A regular expression literal, named by its pattern.
    Regex,
    /// A function, method, constructor or lambda. A lambda takes the name that it is bound to.
    Function,
    Parameter,
    TypeParameter,
    /// A class, struct, record or object.
    Class,
    /// An interface, trait or protocol.
    Interface,
    Enum,
    EnumMember,
    TypeAlias,
    /// A module, namespace or package declaration.
    Module,
    /// An `impl` block or an extension.
    Impl,
    /// One name that a declaration binds.
    Variable,
    /// A field or property that a class or an interface declares.
    Property,
    /// Named by the module as written. One node for each module, `require` and `#include` too.
    Import,
    /// One name that an import brings in.
    ImportItem,
    Export,
    /// A decorator, annotation or attribute, named by its path. A child of what it adorns.
    Decorator,
    /// A mention of a type, named by its path.
    Type,
    /// Named by its callee, inner arguments left out: `console.log`, `a.b().c`. A shell command too.
    Call,
    /// A constructor call or a struct literal, named by its type.
    New,
    /// A macro call, named without its `!`.
    Macro,
    /// One argument of a call. A keyword argument has a name.
    Argument,
    /// A path with a dot, named like a call: `process.env`.
    Member,
    /// `a[b]`, named by the path that is indexed.
    Index,
    /// A bare name used as a value.
    Reference,
    /// Named by its target: `a.b`, or `a[]` for an element. A pattern gives it no name.
    Assignment,
    /// Named by its operator.
    Binary,
    /// Named by its operator, which may be a word: `typeof`, `delete`, `yield`, `go`, `defer`.
    /// A spread is named `...`.
    Unary,
    /// Named by the type that is cast to.
    Cast,
    Await,
    /// An object, map or dictionary literal.
    Object,
    /// An entry of such a literal, named by its key.
    Pair,
    Array,
    /// A list, set or dictionary comprehension, or a generator expression.
    Comprehension,
    /// A markup element, named by its tag.
    Element,
    /// An attribute of a markup element.
    Attribute,
    Block,
    If,
    Ternary,
    /// A `switch`, `match` or `when`.
    Switch,
    Case,
    /// Named by its keyword: `for`, `for-in`, `for-of`, `while`, `do`, `loop`.
    Loop,
    Try,
    Catch,
    Finally,
    Throw,
    Return,
    /// Named by its keyword: `break`, `continue`, `goto`.
    Jump,
    /// A block that holds a resource: `with`, `using`.
    With,
    /// An `assert` statement.
    Assert,
    /// A postfix `!` or `!!`.
    NonNullAssertion,
}

/// Something that is true of a node.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Flag {
    /// Exported, or visible outside its module by the language's convention.
    Public,
    Private,
    Protected,
    Async,
    Static,
    Abstract,
    /// A class or a method that is `final` or `sealed` against overriding.
    Final,
    /// A getter or a setter.
    Accessor,
    /// A test function, or a block that only tests compile.
    Test,
    /// In no function and no class.
    TopLevel,
    /// Within a function.
    Local,
    /// Has a doc comment or a docstring.
    Documented,
    /// Of a comment: it is a doc comment or a docstring.
    Doc,
    /// Of a function: it states its return type. Of a parameter or a variable: its type.
    Typed,
    /// A function of a class, or a call on a receiver.
    Method,
    Constructor,
    /// Implements or overrides what is declared elsewhere, as far as the syntax shows.
    Override,
    /// An arrow function, closure or lambda.
    Lambda,
    /// A function or a class that has no name and is bound to none.
    Anonymous,
    /// The `self`, `cls` or `this` parameter.
    Receiver,
    Variadic,
    Destructured,
    Optional,
    /// Declared as a constant, or not reassignable.
    Constant,
    /// Declared with `let` in JavaScript, `mut` in Rust, `var` in Kotlin and Swift.
    Mutable,
    /// Declared with `var` in JavaScript.
    Hoisted,
    /// A default export or import, or the default case.
    Default,
    /// `import *`, `export *`, `use a::*`, a dot import.
    Wildcard,
    /// `import * as a`, or Python's `import a`.
    Namespace,
    Aliased,
    Relative,
    /// Of an import: from the language's own library.
    Stdlib,
    /// Of an import: relative, or leading into this repository.
    Internal,
    TypeOnly,
    /// An import that binds no name.
    SideEffect,
    /// `require()` and `import()`.
    Dynamic,
    Reexport,
    /// A string with values put into it.
    Interpolated,
    /// An argument whose value is known without running the code.
    Literal,
    Unsafe,
    /// A block, a catch or a function with no statement; `pass` is none.
    Empty,
    /// A call whose value is not used.
    Discarded,
    /// A declaration or an import whose name stands nowhere else in the file.
    Unused,
    /// A variable or a parameter whose name is assigned again.
    Reassigned,
    /// An import whose name the file uses in types, and never as a value.
    UsedAsType,
}

/// A node's place in its parent.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Field {
    Callee,
    Body,
    Condition,
    Else,
    /// What runs before the condition of an `if` or a loop.
    Initializer,
    /// The left side of an assignment or an operator.
    Target,
    /// The right side, a default value, or what is returned or thrown.
    Value,
    /// The stated type of a parameter, a variable or a catch.
    Annotation,
    ReturnType,
    /// What a class extends or implements.
    Base,
    /// A constraint on a type parameter.
    Bound,
}

/// A way to spell a name. Leading and trailing `_`, `$`, `#` and `@` are passed over.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
pub enum Case {
    /// `snake_case`
    Snake,
    /// `SCREAMING_SNAKE_CASE`
    ScreamingSnake,
    /// `camelCase`
    Camel,
    /// `PascalCase`
    Pascal,
    /// `kebab-case`
    Kebab,
    /// No capital letter.
    Lower,
}
