//! About the file. //=> file documented
#![allow(clippy::all)] //=> decorator "allow" > argument "clippy.all"
use std::collections::{HashMap, hash_map::Entry as Slot}; //=> import "std.collections" stdlib > import-item "HashMap" > identifier "HashMap"; import "std.collections.hash_map" > import-item "Entry" aliased > identifier "Slot"
use super::*; //=> import "super" wildcard relative
pub use crate::a::B; //=> export reexport > import "crate.a" !relative > import-item "B"
use serde; //=> import "serde" namespace !stdlib

/// A shape, é.
#[derive(Debug, Clone)] //=> class "Shape" public documented > decorator "derive" > argument "Clone"
pub struct Shape<T: Clone> { //=> type-parameter "T" > bound: type "Clone"
    pub sides: Vec<Box<dyn Error>>, //=> property "sides" public !documented > annotation: type "Vec" > type "Box" > type "Error"
    pub(crate) name: T, //=> property "name" !public !private
}
pub enum Kind { Round(u8) } //=> enum "Kind" > enum-member "Round" public
trait Hidden: Send { fn run(&self); } //=> interface "Hidden" private > base: type "Send"; function "run" method !public parameters=0; no block
static mut COUNT: u8 = 0; //=> variable "COUNT" static mutable typed top-level > value: number "0"
const LIMIT: u8 = 1; //=> variable "LIMIT" constant

unsafe impl<T> Send for Shape<T> {} //=> impl "Shape" unsafe > base: type "Send"
impl Display for Kind {
    fn fmt(&self, _: &mut Formatter) -> Result<(), Error> { todo!() } //=> function "fmt" override method typed parameters=1 !private > return-type: type "Result" > type "()"; macro "todo"
}
impl Kind {
    pub async unsafe fn new((a, b): (u8, u8)) {} //=> function "new" public async unsafe static method empty !typed > parameter destructured typed
}

fn branching(a: Option<u8>) { //=> function private top-level nesting=3 complexity=7
    let mut total = std::fs::read::<&str>("a")?.len() as u8; //=> variable "total" mutable local > value: cast "u8" > value: call "std.fs.read().len" method; call "std.fs.read" !method > argument literal; member "std.fs"
    let (left, _) = pair; //=> variable "left" destructured > value: reference "pair"
    let _ = client //=> variable "_"
        .get()
        .await //=> await
        .unwrap(); //=> call "client.get().unwrap" method !discarded
    if let Some(b) = a && b > 0 { //=> if > condition: binary "&&"
    } else if total == 0 { //=> else: if
        for c in 0..3 { //=> loop "for-in" > target: variable "c"
            match c { 1 => total += 1, _ => {} } //=> case !default > body: assignment "total"; case default
        }
    }
    while unsafe { ready() } {} //=> loop "while" > condition: block unsafe
    let add = |n: u8| if n > 1 { n } else { 0 }; //=> function "add" lambda parameters=1 complexity=2
    all[0] = 1; //=> assignment "all[]"
    *first = 1; //=> assignment ""
    draw(Shape { sides: 1 }); //=> call "draw" discarded > argument !literal > new "Shape" > argument "sides" literal
    assert!(a.unwrap() > 0, "a {x}", x = 1); //=> macro "assert" > argument > binary > call "a.unwrap"; argument "x" literal
    vec![a.expect("b"); 3]; //=> macro "vec" > call "a.expect" > argument literal
    tokio::select! { //=> macro "tokio.select"
        b = queue.next().unwrap() => { dbg!(b); } //=> call "queue.next().unwrap" method; macro "dbg"
        _ = parse::<u8>("1") => panic!("c"), //=> call "parse" > argument literal; macro "panic"
    }
}

macro_rules! twice {
    ($a:expr) => { if ($a) { unsafe { $a.unwrap() } } }; //=> block unsafe > call "_.unwrap"; no call "if"
}

#[cfg(not(test))]
fn real() {} //=> function "real" !test
#[cfg(all(test, unix))]
mod tests { //=> module "tests" test
    #[tokio::test]
    async fn works() {} //=> function "works" test top-level
}
