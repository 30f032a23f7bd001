using System.IO; //=> import "System.IO" stdlib
using Json = Newtonsoft.Json; //=> import "Newtonsoft.Json" aliased > identifier "Json"

namespace Example.Shapes; //=> module "Example.Shapes"

/// <summary>A shape.</summary>
[Table(Name = "shape")] //=> class "Shape" public final documented > decorator "Table" > argument literal
public sealed class Shape<T> : Base<T>, IOne //=> base: type "Base"; base: type "IOne"; type-parameter "T"
{
    static readonly int _limit = 1; //=> property "_limit" private static constant typed > value: number "1"; no variable
    public List<string> Names { get; set; } //=> property "Names" public accessor > annotation: type "List" > type "string"; no function
    public Shape() {} //=> function constructor empty
    public override async void Run(int a = 1, params string[] rest) => await Go(); //=> function "Run" public method override async parameters=2 > return-type: type "void"; parameter "a" optional typed; parameter "rest" variadic typed; body: await > call "Go"

    [Fact]
    void Branching(int a) //=> function test nesting=3 complexity=7
    {
        var all = new List<int>(); //=> variable "all" !typed local > value: new "List"; type "var"
        Console.WriteLine($"a {a}", end: "b"); //=> call "Console.WriteLine" method discarded > argument !literal > string interpolated; argument "end" literal
        all?.Items.Select<int>(b => (int)b!); //=> call "all.Items.Select" method; function lambda parameters=1; cast "int"; non-null-assertion
        this.total = Load().Result; //=> assignment "this.total" > value: member "Load().Result"
        if (a > 0 && a < 9) Run(); //=> if > body: call "Run" !method
        else if (a == 0) //=> else: if
        {
            foreach (var b in all) //=> loop "for-in" > target: variable "b"
            {
                switch (a) { case 1: break; default: break; } //=> case !default; case default
            }
        }
        try { using (Open()) {} } catch (Exception error) {} //=> with > value: call "Open"; catch typed empty > annotation: type "Exception"
        unsafe {} //=> block unsafe
    }
}
