#!/bin/sh
. ./shared.sh #=> import "./shared.sh" relative > call "."
readonly LIMIT=3 #=> call "readonly" > argument "LIMIT=3" > assignment "LIMIT" > variable "LIMIT" constant top-level > value: number "3"

# Branches.
branching() { #=> function "branching" public documented nesting=3 complexity=7
  local -A seen #=> call "local" > argument "-A" literal; variable "seen" local
  rm -rf "$1/a" 'b c' #=> call "rm" > argument "-rf" literal; argument "$1/a" !literal > string interpolated; argument "b c" literal
  total=$(ls | wc -l) #=> variable "total" > value: binary "|" > call "wc"
  if [[ -n $total && $1 == a ]]; then #=> if > condition: call "[[" > binary "&&"; if > body: block
    echo a
  elif [ "$1" = b ]; then #=> else: if > condition: call "["; else: if > else: block
    for b in "$@"; do #=> loop "for-in" > target: variable "b"
      case $b in
        a) eval "$b" || exit 1 ;; #=> case !default > binary "||" > call "eval"
        *) ;; #=> case default
      esac
    done
  else
    echo c
  fi
}
