//! `use` declarations, as one import for each module that they draw on.

use std::ops::Range;

use compact_str::{CompactString, format_compact};
use syn::{Ident, ItemExternCrate, ItemUse, UseTree, Visibility};

use super::Reader;
use crate::checkset::{Flag, Role};
use crate::tree::{Flags, names};

const STANDARD_CRATES: &str = "std core alloc proc_macro test";

impl Reader<'_> {
    pub(super) fn use_declaration(&mut self, it: &ItemUse) {
        let (whole, mut flags) = self.spanning(|this| {
            this.touch(it.use_token.span);
            this.touch(it.semi_token.span);
            this.visibility(&it.vis);
            this.attributes(&it.attrs)
        });
        let is_public = matches!(it.vis, Visibility::Public(_));
        flags.set_if(Flag::Reexport, is_public);
        self.import(&it.tree, "", Some(whole.clone()), flags);
        if is_public {
            self.out.add(Role::Export, whole).with(flags);
        }
    }

    pub(super) fn extern_crate(&mut self, it: &ItemExternCrate) {
        let (whole, mut flags) = self.spanning(|this| {
            this.touch(it.extern_token.span);
            this.touch(it.semi_token.span);
            this.attributes(&it.attrs)
        });
        flags.add(self.whole_module(it.rename.as_ref().map(|(_, alias)| alias)));
        self.add_import(self.name(&it.ident).into(), whole, flags);
    }

    /// Imports nest as the declaration does: `use a::{b::C, D}` holds `a.b` within `a`.
    fn import(
        &mut self,
        mut tree: &UseTree,
        outer: &str,
        whole: Option<Range<usize>>,
        inherited: Flags,
    ) {
        let mut module = CompactString::from(outer);
        let (span, mut flags) = self.spanning(|this| {
            while let UseTree::Path(path) = tree {
                this.touch(path.ident.span());
                module = joined(&module, this.name(&path.ident));
                tree = &path.tree;
            }
            match tree {
                UseTree::Name(it) if module.is_empty() => {
                    this.touch(it.ident.span());
                    module = this.name(&it.ident).into();
                    this.whole_module(None)
                }
                UseTree::Rename(it) if module.is_empty() => {
                    this.touch(it.ident.span());
                    module = this.name(&it.ident).into();
                    this.whole_module(Some(&it.rename))
                }
                _ => this.items(tree, &module, inherited),
            }
        });
        flags.add(inherited);
        if !module.is_empty() {
            self.add_import(module, whole.unwrap_or(span), flags);
        }
    }

    /// Returns what the items say of the import that holds them.
    fn items(&mut self, tree: &UseTree, module: &str, inherited: Flags) -> Flags {
        let mut flags = Flags::default();
        match tree {
            UseTree::Name(it) if it.ident == "self" && !module.is_empty() => {
                flags.set(Flag::Namespace);
                let span = self.touch(it.ident.span());
                self.out
                    .local_name(module.rsplit('.').next().unwrap_or(module), span);
            }
            UseTree::Rename(it) if it.ident == "self" => {
                flags = self.whole_module(Some(&it.rename))
            }
            UseTree::Name(it) if !module.is_empty() => self.import_item(&it.ident, &it.ident),
            UseTree::Rename(it) if !module.is_empty() => self.import_item(&it.ident, &it.rename),
            UseTree::Glob(it) => {
                self.touch(it.star_token.span);
                flags.set(Flag::Wildcard);
            }
            UseTree::Group(it) => {
                self.touch(it.brace_token.span.join());
                it.items
                    .iter()
                    .for_each(|item| flags.add(self.items(item, module, inherited)));
            }
            _ => self.import(tree, module, None, inherited),
        }
        flags
    }

    fn import_item(&mut self, original: &Ident, local: &Ident) {
        let name = self.name(original);
        self.keyed(Role::ImportItem, original.span(), |this| {
            this.local_name(local)
        })
        .named(name)
        .with_if(Flag::Aliased, original != local);
    }

    fn whole_module(&mut self, alias: Option<&Ident>) -> Flags {
        let mut flags = Flags::from(Flag::Namespace);
        if let Some(alias) = alias {
            self.local_name(alias);
            flags.set(Flag::Aliased);
        }
        flags
    }

    fn local_name(&mut self, ident: &Ident) {
        let span = self.touch(ident.span());
        self.out.local_name(self.name(ident), span);
    }

    fn add_import(&mut self, module: CompactString, span: Range<usize>, flags: Flags) {
        self.out
            .add(Role::Import, span)
            .with(flags)
            .with_if(Flag::Stdlib, names::is_under(STANDARD_CRATES, &module))
            .with_if(Flag::Relative, names::is_under("self super", &module))
            .named(module);
    }
}

fn joined(module: &str, name: &str) -> CompactString {
    match module {
        "" => name.into(),
        _ => format_compact!("{}.{name}", names::clipped(module)),
    }
}
