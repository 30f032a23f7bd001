<?php
namespace Example\Shapes; //=> module "Example.Shapes"

use Vendor\Log\Logger as Log; //=> import "Vendor.Log" > import-item "Logger" aliased > identifier "Log"
use Vendor\{One, Two}; //=> import "Vendor" > import-item "Two" > identifier "Two"

/** A shape. */
#[Entity(name: 'shape')] //=> class "Shape" public final documented > decorator "Entity" > argument "name" literal
final class Shape extends Base implements One //=> base: type "Base"; base: type "One"
{
    const LIMIT = 1; //=> variable "LIMIT" constant public > value: number "1"
    private static ?int $size = null; //=> property "$size" private static typed !public > value: null
    public function __construct(private int $a, $b = 1, ...$rest) {} //=> function constructor method empty parameters=3; parameter "$a" typed; parameter "$b" optional !typed; parameter "$rest" variadic

    public function testBranching($a): void //=> function test public typed nesting=3 complexity=7
    {
        $all = ['a' => 1]; //=> assignment "$all" > variable "$all" local > value: array > pair "a" > value: number
        $this->assertTrue($a->b()->c); //=> call "$this.assertTrue" method discarded > argument > member "$a.b().c"
        self::run("a $a"); //=> call "self.run" !method > argument !literal > string interpolated
        \var_dump(fn ($b) => (int) $b, $_GET['a']); //=> call "var_dump"; function lambda > body: cast "int"; index "$_GET"
        echo 'a'; //=> call "echo" > argument literal
        if ($a && $all) { //=> if > condition: binary "&&"
            throw new \RuntimeException('a'); //=> throw > value: new "RuntimeException"
        } elseif ($a == 1) { //=> else: if > else: block
            foreach ($all as $b) { //=> loop "for-in" > target: variable "$b"
                switch ($b) { case 1: break; default: } //=> case !default; case default
            }
        } else {
        }
        try { @run(); } catch (\Exception $error) {} //=> unary "@" > call "run"; catch typed empty > annotation: type "Exception"
    }
}
