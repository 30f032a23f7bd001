// Package shapes is an example. //=> file documented
package shapes //=> module "shapes" documented

import (
	"math/rand" //=> import "math/rand" stdlib namespace; no string
	log "github.com/a/logger" //=> import "github.com/a/logger" aliased !stdlib > identifier "log"
	. "strings" //=> import wildcard
	_ "embed" //=> import side-effect
)

// Sizes of things.
const (
	Small, large = 1, 2 //=> variable "Small" constant public documented; variable "large" private top-level
)

var registry map[string]interface{} //=> variable "registry" mutable typed !documented > annotation: type "map" > type "interface{}"

// Shape has sides.
type Shape[T any] struct { //=> class "Shape" public documented > type-parameter "T" > bound: type "any"
	sync.Mutex //=> base: type "sync.Mutex"
	Sides int //=> property "Sides" public typed
	Other int //=> property "Other" !documented
}

type reader interface { //=> interface "reader" private
	Read(p []byte) (n int, err error) //=> function "Read" method !public parameters=1 > return-type: type "error"; no reference
}

// Grow grows.

func (s *Shape) Grow(ctx context.Context, a, b int, rest ...string) error { //=> function "Grow" method public typed !documented parameters=4 nesting=2 complexity=7; parameter "s" receiver; parameter "ctx" > annotation: type "context.Context"; parameter "a" typed; parameter "rest" variadic
	if err := run(rest...); err != nil { //=> if > initializer: variable "err" local !private > value: call "run" > argument variadic; if > condition: binary "!=" > value: null
		return fmt.Errorf("grow: %w", err) //=> return > value: call "fmt.Errorf" method > argument literal > string "grow: %w"
	} else if a > b || b > 0 { //=> else: if
		for _, item := range rest { //=> loop "for-in" > target: variable "item"
			defer item.(io.Closer).Close() //=> unary "defer" > call "_.Close"; cast "io.Closer"
		}
	}
	_ = save(&Shape{Sides: 3}, []int{1}, map[string]int{"a": 1}) //=> assignment "_" > value: call "save"; new "Shape" > argument "Sides" literal; argument literal > array; object > pair "a"
	registry["a"] = save() //=> assignment "registry[]"
	go func() {}() //=> unary "go"; function lambda anonymous empty
	switch a {
	case 1: //=> case !default
		panic("a") //=> call "panic" discarded !method
	default: //=> case default
	}
	for { //=> loop "for"
	}
}

func TestGrow(t *testing.T) {} //=> function "TestGrow" test
func Tested() {} //=> function "Tested" !test !typed
