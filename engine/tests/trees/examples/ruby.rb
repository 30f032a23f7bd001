require "json" #=> import "json" stdlib > call "require" > argument literal
require_relative "shapes/base" #=> import "shapes/base" relative

module Shapes #=> module "Shapes"
  # A shape.
  class Shape < Base::Thing #=> class "Shape" public documented > base: type "Base.Thing"
    LIMIT = 3 #=> assignment "LIMIT" > variable "LIMIT" constant > value: number "3"

    def initialize(a, b = 1, *rest, key:) #=> function constructor method parameters=4 !documented; parameter "b" optional; parameter "rest" variadic
      @a = a #=> assignment "@a" > value: reference "a"; no variable
    end

    def self.build; end #=> function "build" static public empty

    private

    def branching(a) #=> function private !public nesting=3 complexity=7
      debugger #=> call "debugger"
      puts "a #{a}", :b #=> call "puts" !method discarded > argument !literal > string interpolated; argument literal
      Rails.logger.info(a, level: 1) #=> call "Rails.logger.info" method > argument "level" literal; member "Rails.logger"
      User.where(a).each { |b| b } #=> call "User.where().each" > function lambda parameters=1; no call "b"
      if a && ENV["A"] #=> if > condition: binary "&&" > value: index "ENV"
        raise ArgumentError, "a" #=> throw > call "raise"
      elsif a #=> else: if
        while a #=> loop "while"
          case a
          when 1 then next #=> case !default
          else nil #=> case default
          end
        end
      end
    rescue Exception => error #=> catch typed empty > annotation: type "Exception"; variable "error"
    end
  end
end

it "works" do #=> call "it" > function test
end
