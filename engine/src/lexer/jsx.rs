//! JSX, whose text may hold quotes and slashes that open nothing.

use memchr::memchr2;

use super::PieceKind;
use super::scan::{Mode, Scanner};
use crate::span::Span;

impl Scanner<'_> {
    /// Enters the element that opens here, if one does.
    pub(super) fn element(&mut self) -> bool {
        let rest = &self.rest()[1..];
        let length = rest
            .iter()
            .take_while(|&&byte| self.syntax.is_name_byte(byte))
            .count();
        let (name, after) = rest.split_at(length);
        let after = after.trim_ascii_start();
        let is_tag = match name.first() {
            None => rest.starts_with(b">"),
            Some(first) => {
                let opens_generics = after.starts_with(b",")
                    || after.starts_with(b"=")
                    || after.starts_with(b"extends ")
                    || name == b"const"
                    || first.is_ascii_uppercase() && after.starts_with(b">(");
                !first.is_ascii_digit() && !opens_generics
            }
        };
        if !is_tag || !self.expects_value() {
            return false;
        }
        self.modes.push(Mode::Tag);
        self.at += 1;
        true
    }

    /// Takes one step within a tag.
    pub(super) fn tag(&mut self) {
        match *self.rest() {
            [b'/', b'>', ..] => {
                self.modes.pop();
                self.at += 2;
            }
            [b'/', ..] if self.comment(b'/') => {}
            [b'>', ..] => {
                self.modes.pop();
                self.modes.push(Mode::Children);
                self.at += 1;
            }
            [b'<', ..] => self.type_arguments(),
            [b'{', ..] => self.open_hole(),
            [mark @ (b'"' | b'\''), ..] => self.push_string(self.at, self.at + 1, &[mark]),
            // No tag holds these, so this was none.
            [b';' | b'(' | b')', ..] => drop(self.modes.pop()),
            _ => self.at += 1,
        }
    }

    /// Passes over the `<Row>` of `<Table<Row> />`.
    fn type_arguments(&mut self) {
        let mut depth = 0;
        let length = self.rest().iter().position(|&byte| {
            depth += i32::from(byte == b'<') - i32::from(byte == b'>');
            depth == 0
        });
        self.at = length.map_or(self.bytes.len(), |length| self.at + length + 1);
    }

    /// Takes the text up to the next tag or hole, and enters that.
    pub(super) fn children(&mut self) {
        let rest = self.rest();
        let length = memchr2(b'<', b'{', rest).unwrap_or(rest.len());
        let span = Span::new(self.at, self.at + length);
        if !rest[..length].trim_ascii().is_empty() {
            self.push(PieceKind::Text, span, span);
        }
        self.at = span.end;
        match self.rest() {
            [b'{', ..] => self.open_hole(),
            [b'<', b'/', ..] => {
                self.modes.pop();
                self.at = self.delimited(self.at, self.at, b">").0.end;
            }
            _ => {
                self.modes.push(Mode::Tag);
                self.at += 1;
            }
        }
    }

    fn open_hole(&mut self) {
        self.modes.push(Mode::Hole { depth: 0 });
        self.at += 1;
    }
}
