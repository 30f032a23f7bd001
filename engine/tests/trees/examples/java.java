package com.example.shapes; //=> module "com.example.shapes"

import java.util.List; //=> import "java.util" stdlib > import-item "List" > identifier "List"
import static org.junit.Assert.*; //=> import "org.junit.Assert" wildcard static !stdlib

/** A shape. */
@Entity(name = "shape") //=> class "Shape" public final documented > decorator "Entity" > argument "name" literal
public final class Shape<T extends Number> extends Base<T> implements One { //=> type-parameter "T" > bound: type "Number"; base: type "Base"; base: type "One"
    private static final int LIMIT = 1, OTHER = 2; //=> property "LIMIT" private static constant typed > value: number "1"; property "OTHER" typed
    Shape() {} //=> function constructor empty !public !private
    @Override public List<String> names(int a, String... rest) { return null; } //=> function "names" public method override typed parameters=2 !documented > return-type: type "List" > type "String"; parameter "rest" variadic typed; return > value: null
    interface Inner { void run(); } //=> interface "Inner"; function "run" !public; no block
    enum Kind { ROUND } //=> enum > enum-member "ROUND"

    @Test
    void branching(int a) { //=> function test nesting=3 complexity=7
        var all = new ArrayList<String>(); //=> variable "all" local !typed > value: new "ArrayList"
        System.out.println("a" + a); //=> call "System.out.println" method discarded > callee: member "System.out.println" > member "System.out"; argument !literal > binary "+"
        all.stream().map(b -> (int) b); //=> call "all.stream().map" > argument > function lambda parameters=1 > body: cast "int"
        if (a > 0 && a < 9) run(1); //=> if > condition: binary "&&"; if > body: call "run" !method > argument literal
        else if (a == 0) { //=> else: if
            for (String b : all) { //=> loop "for-in" > target: variable "b"
                switch (a) { case 1: break; default: } //=> case !default; case default
            }
        }
        try (var in = open()) {} catch (IOException | Error error) {} finally { this.a = 1; } //=> with > try > catch typed empty > annotation: type "IOException"; assignment "this.a"
        throw new Error(); //=> throw > value: new "Error"
    }
}
