import Foundation //=> import "Foundation" stdlib

/// A shape.
@MainActor //=> class "Shape" public final documented > decorator "MainActor"
public final class Shape<T: Equatable>: Base, One { //=> type-parameter "T" > bound: type "Equatable"; base: type "Base"
    private static let limit: Set<Int> = [1] //=> property "limit" private static constant > annotation: type "Set" > type "Int"; value: array
    override init() {} //=> function "init" constructor override empty
    public func run(_ a: Int = 1, with rest: String...) async -> Int { return a } //=> function "run" public method async typed parameters=2; parameter "a" optional typed; parameter "rest" variadic; return > value: reference "a"
}

protocol One { func run() } //=> interface "One" > function "run" method
enum Kind { case round } //=> enum "Kind" > enum-member "round"
extension Shape: Two {} //=> impl "Shape" > base: type "Two"

@Test func branching(a: Int?) { //=> function test nesting=3 complexity=8
    var total = a! //=> variable "total" mutable local > value: non-null-assertion
    print("a \(total)", terminator: "") //=> call "print" discarded !method > argument !literal > string interpolated; argument "terminator" literal
    DispatchQueue.main.async { b in try! b.run() } //=> call "DispatchQueue.main.async" method > argument > function lambda parameters=1; unary "try!"; call "b.run"
    self.total = all[0] as! Int //=> assignment "self.total" > value: cast "Int" unsafe > value: index "all"
    let sum = 1 + Maths.abs(2) //=> call "Maths.abs" method
    let sizes = ["a": 1] //=> object > pair "a" > value: number "1"
    defer { close() } //=> unary "defer" > block > call "close"; no function
    guard let b = a else { throw Fault.missing } //=> if "guard" > else: block > throw > value: member "Fault.missing"; variable "b"
    if b > 0 && b < 9 { //=> if > body: block
        run()
    } else if b == 0 { //=> else: if
        for c in all { //=> loop "for-in" > target: variable "c"
            switch c {
            case 1: continue //=> case !default
            default: break //=> case default
            }
        }
    }
    do { try run() } catch {} //=> try > catch empty !typed
}
