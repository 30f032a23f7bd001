package com.example.shapes //=> module "com.example.shapes"

import kotlin.math.abs as size //=> import "kotlin.math" stdlib > import-item "abs" aliased > identifier "size"
import org.example.* //=> import "org.example" wildcard

/** A shape. */
@Entity(name = "shape") //=> class "Shape" public documented > decorator "Entity" > argument "name" literal
class Shape<T : Any>(val sides: Int, scale: Int) : Base(1), One { //=> property "sides" constant typed; parameter "scale"; type-parameter "T" > bound: type "Any"; base: type "Base"; base: type "One"
    private var names: List<String>? = null //=> property "names" private mutable !public > annotation: type "List" > type "String"; value: null
    override suspend fun run(a: Int = 1, vararg rest: String): Int = a //=> function "run" public method override async typed parameters=2 > body: reference "a"; parameter "a" optional typed; parameter "rest" variadic
    internal fun idle() {} //=> function "idle" !public !private empty !typed
    companion object {
        const val LIMIT = 1 //=> property "LIMIT" static constant
    }
}

enum class Kind { ROUND } //=> enum "Kind" > enum-member "ROUND"

@Test
fun branching(a: Int?) { //=> function test top-level nesting=3 complexity=8
    val (left, right) = pair //=> variable "left" destructured constant local
    println("a $a") //=> call "println" discarded !method > argument !literal > string interpolated
    GlobalScope.launch(context) { b -> b!!.run() } //=> call "GlobalScope.launch" method > argument > function lambda parameters=1; call "b.run"; non-null-assertion; no call "GlobalScope.launch()"
    total = a as Int ?: 0 //=> assignment "total" > value: binary "?:" > target: cast "Int"
    if (a == 1 && true) run() //=> if > body: call "run"; boolean "true"
    else if (a == 0) { //=> else: if > body: block
        for (b in all) { //=> loop "for-in" > target: variable "b"
            when (b) {
                1 -> continue //=> case !default > body: jump "continue"
                else -> {} //=> case default
            }
        }
    }
    try { run() } catch (error: Exception) {} //=> catch typed empty > annotation: type "Exception"
}
