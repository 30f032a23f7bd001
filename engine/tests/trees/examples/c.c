#include <stdio.h>
#include "shapes.h" //=> import "shapes.h" !stdlib
#define LIMIT 3 //=> macro "define" > argument "LIMIT"

typedef struct Shape { int sides; } Shape; //=> type-alias "Shape" > class "Shape" > property "sides" typed
enum Kind { ROUND = 1 }; //=> enum "Kind" > enum-member "ROUND"
static const int size = 1, *other; //=> variable "size" static private top-level > value: number "1"; variable "other"
void (*callback)(int); //=> variable "callback"; no function

/* Names. */
char *name(void); //=> function "name" public documented parameters=0; no block

static int branching(const struct Shape *shape, int a, ...) { //=> function "branching" private typed parameters=3 nesting=3 complexity=6; parameter "shape" !constant > annotation: type "Shape"; parameter variadic
    char *copy = (char *)malloc(sizeof(int)); //=> variable "copy" local > value: cast "char *" > value: call "malloc"
    printf("a %d", shape->sides); //=> call "printf" discarded !method > argument literal > string "a %d"; member "shape.sides"
    if (a && copy == NULL) goto done; //=> if > body: jump "goto"; null "NULL"
    else if (a) { //=> else: if
        for (int b = 0; b < a; b++) { //=> loop "for" > initializer: variable "b"
            switch (b) { case 1: break; default: break; } //=> switch > case !default; case default
        }
    }
done:
    return 0; //=> return > value: number "0"
}
