#include <vector> //=> import "vector" stdlib
using namespace std; //=> import "std" wildcard
using std::string; //=> import "std" > import-item "string"

namespace example::shapes { //=> module "example.shapes"

/// A shape.
template <typename T> //=> class "Shape" public documented > type-parameter "T"
class Shape final : public Base<T> { //=> base: type "Base"
    std::vector<int> sides_; //=> property "sides_" private > annotation: type "std.vector" > type "int"

public:
    Shape(int a = 1) {} //=> function constructor method public empty > parameter "a" optional typed
    const std::string &name() const override; //=> function "name" override public > return-type: type "std.string"
    virtual void run() = 0; //=> function "run" abstract
};

}

void Other::branching(const Shape &shape) { //=> function "branching" method parameters=1 nesting=2 complexity=5; parameter "shape" typed
    auto made = std::make_unique<Shape>(1); //=> variable "made" !typed > value: call "std.make_unique" !method > argument literal
    auto now = std::chrono::steady_clock::now(); //=> call "std.chrono.steady_clock.now"
    std::lock_guard guard(mutex); //=> variable "guard"; no function
    this->made->run(new Shape(), [](int a) { return a; }); //=> call "this.made.run" method discarded; new "Shape"; function lambda parameters=1
    std::cout << static_cast<int>(1.0); //=> binary "<<" > target: member "std.cout"; call "static_cast"; no cast
    for (auto &side : sides) { //=> loop "for-in" > target: variable "side"
        if (side == nullptr) throw Fault(); //=> if > body: throw; null "nullptr"
    }
    try { delete made; } catch (const std::exception &error) {} //=> unary "delete"; catch typed empty > annotation: type "std.exception"
    try {} catch (...) {} //=> catch !typed; no parameter
}
