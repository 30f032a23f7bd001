"""About the file."""  #=> file documented; no string
from __future__ import annotations  #=> import "__future__" stdlib > import-item "annotations"
import os.path, numpy as np  #=> import "os.path" stdlib namespace; import "numpy" aliased !stdlib > identifier "np"; no reference
from ..models import User as Person, Team  #=> import "..models" relative > import-item "User" aliased > identifier "Person"; import-item "Team" !aliased > identifier "Team"
from typing import *  #=> import "typing" wildcard top-level

if TYPE_CHECKING:
    from a import B  #=> import "a" type-only

LIMIT: Final = 3  #=> assignment "LIMIT" > variable "LIMIT" constant typed top-level public > value: number "3"
first, _rest = pair  #=> variable "first" destructured; variable "_rest" private
square = lambda n: n * n  #=> function "square" lambda parameters=1 > body: binary "*"
type Pairs[T] = list[T]  #=> type-alias "Pairs" > value: type "list"


@app.route("/a", strict=True)  #=> function "view" > decorator "app.route"; argument "strict" literal
async def view(a, b: Optional[str] = None, *args, c=[], **rest: int) -> typing.List[int]:  #=> function "view" async public typed documented parameters=5; parameter "a" !typed; parameter "b" typed optional > annotation: type "Optional" > type "str"; parameter "args" variadic; parameter "rest" variadic typed; parameter "c" > value: array "list"; return-type: type "typing.List" > type "int"; no reference
    """Shows."""
    import json  #=> import "json" local !top-level > identifier "json"
    def inner(): pass  #=> function "inner" local !public empty !documented
    print(f"{a}", "b" "c", *args)  #=> call "print" !method discarded > callee: reference "print"; argument !literal > string interpolated; argument literal; argument variadic
    os.environ["A"] = await client.get(a).json()  #=> assignment "os.environ[]" > target: index "os.environ" > member "os.environ"; await > call "client.get().json" method !discarded
    return [x for x in a if x]  #=> return > value: comprehension > variable "x"


class Shape(abc.Base, Generic[T], metaclass=Meta):  #=> class "Shape" public !documented > base: type "abc.Base"; base: type "Generic"
    size: int | None = 0  #=> property "size" typed > annotation: type "None"; no variable
    def __init__(self, size): self.size = size  #=> function constructor method !public !private parameters=1 > parameter "self" receiver; assignment "self.size" > value: reference "size"
    @staticmethod
    def _make(): ...  #=> function "_make" static private empty
    @name.setter
    def name(self, value): ...  #=> function override accessor public


class _Hidden:
    def shown(self): ...  #=> function "shown" method !public


def test_branching(a):  #=> function test nesting=3 complexity=8
    if a and not a:  #=> if > condition: binary "and" > value: unary "not"
        assert a == None  #=> assert > condition: binary "==" > value: null
    elif a:  #=> else: if > else: block
        for b in a:  #=> loop "for-in" > target: variable "b"
            match b:
                case 1: continue  #=> case !default
                case _: pass  #=> case default
    else:
        pass
    try:
        with open(a) as file: pass  #=> with > value: call "open"; variable "file"
    except (KeyError, os.error) as error:  #=> catch typed !empty > annotation: type "KeyError"; annotation: type "os.error"; variable "error"
        raise ValueError(1 if a else 2) from error  #=> throw > value: call "ValueError"; ternary > condition: reference "a"
    except Exception: pass  #=> catch typed empty > annotation: type "Exception"
    except:  #=> catch !typed empty
        pass
