/** About the file. */ //=> file documented
import fs, { readFile as read, type Stats } from "node:fs"; //=> import "node:fs" stdlib default !type-only > import-item "readFile" aliased > identifier "read"; import > identifier "fs"; import-item "Stats" type-only; no string
import * as z from "zod"; //=> import "zod" namespace !stdlib top-level > identifier "z"
import type { A } from "../a.js"; //=> import "../a.js" relative type-only
import "./style.css"; //=> import side-effect
export * from "./all"; //=> export wildcard reexport > import "./all" reexport
export { one as two } from "./one"; //=> export reexport > import > import-item "one" aliased

/** Doubles. */
export const double = async (n: number): Promise<any> => n * 2; //=> export > variable "double" constant public > value: function "double" public async lambda typed documented !anonymous parameters=1 > body: binary "*"; return-type: type "Promise" > type "any"; no reference "Promise"
function listed({ a, b }: Props, c = 1, ...rest: string[]) {} //=> function "listed" public empty !typed !documented parameters=3; parameter destructured typed; parameter "c" optional !typed > value: number "1"; parameter "rest" variadic
export { listed }; //=> export > reference "listed"
function hidden(this: Window, done: (a: A, b: A) => void): (c: A) => void {} //=> function "hidden" !public parameters=1 typed
export default () => {}; //=> export default > function anonymous public

/** Either. */
export function either(a: string): void; //=> function documented; no body: block
export function either(a: unknown): void {} //=> function documented

@Component({ a: 1 }) //=> export > class "Shown" public > decorator "Component"
export class Shown<T extends object> extends Base<T> implements One { //=> type-parameter "T" > bound: type "object"; base: type "Base"; base: type "One"
  private static readonly size = 1; //=> property "size" private static constant !public
  #secret?: string; //=> property "#secret" private optional typed
  handle = () => {}; //=> function "handle" public lambda !method
  constructor(private a: A) {} //=> function constructor method
  /** Runs. */
  @Bound() override async run() {} //=> function "run" public method override async documented > decorator "Bound"
  protected get name() { return this.a; } //=> function protected accessor !public; return > value: member "this.a"
}
class Inner { open() {} } //=> function "open" method !public
export interface Props extends Other { a?: {}; b(): void } //=> interface "Props" public > base: type "Other"; property "a" optional > annotation: type "{}"
type Mode = "a" | Deep.Kind; //=> type-alias "Mode" > value: type "Deep.Kind"
const enum Colour { Red = 1 } //=> enum "Colour" constant > enum-member "Red"
namespace Space {} //=> module "Space" namespace

var old = 1, { x, y: [renamed] } = point; //=> variable "old" hoisted top-level; variable "x" destructured; variable "renamed" > value: reference "point"
console.log(process.env.HOME, "a", `b${c}`, -1); //=> call "console.log" method discarded > callee: member "console.log"; member "process.env.HOME" > member "process.env"; argument literal > string "a"; argument !literal > string interpolated; argument literal > unary "-"
const cast = (value as any)!, fixed = [1] as const; //=> non-null-assertion > cast "any" > annotation: type "any"; cast "const"; no type "const"; no reference "const"
fetch(url)
  ?.then((response) => response) //=> call "fetch().then" method
  .catch(report); //=> call "fetch().then().catch"
[1].map(String); //=> call "_.map"
element.innerHTML = new Date(); //=> assignment "element.innerHTML" > value: new "Date"
const options = { "key": 1, run() {} }; //=> object > pair "key" > value: number; function "run" method; no string
const view = <Box style={{}} title="a">{items[0]}</Box>; //=> element "Box" > attribute "style" > value: object; attribute "title" > string "a"; index "items"
it.only("works", async () => {}); //=> function test
describe("group", () => {}); //=> function !test

async function branching(a) { //=> function nesting=3 complexity=9
  let b = await import("./late"); //=> variable "b" mutable local; await > import "./late" dynamic local
  if (a == 1 && b) return; //=> if > condition: binary "&&" > target: binary "=="; if > body: return
  else if (a ?? b) { //=> else: if > body: block
    for (const c of a) { //=> loop "for-of" > target: variable "c" constant
      switch (c) { case 1: break; default: } //=> case !default > jump "break"; case default
    }
  } else {} //=> else: block empty
  try { a(() => (a ? 1 : 2)); } catch (error) {} finally { a(); } //=> try > catch empty !typed > variable "error"; finally > body: block
  throw a ? new Error("a") : "b"; //=> throw > value: ternary > else: string "b"
}
