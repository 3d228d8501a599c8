#include <gmock/gmock.h>

#include "parsers/bookshelf/bookshelf.hpp"
#include "parsers/rules/constraint_file.hpp"
#include "parsers/yal/yal.hpp"
#include "tests/support/designs.hpp"
#include "tests/support/reading.hpp"

namespace quoin::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using namespace std::string_literals;

TEST(Source, UndoesEncodings) {
  EXPECT_EQ(Source("f", "\xEF\xBB\xBFx\xC2\xB5").text(), "xµ");
  EXPECT_EQ(Source("f", "x\xB5").text(), "x\xB5");
  EXPECT_EQ(Source("f", "\xFF\xFEx\0\xB5\0"s).text(), "xµ");
  EXPECT_EQ(Source("f", "\xFE\xFF\0x\0\xB5"s).text(), "xµ");
  EXPECT_THROW(Source("f", "ab\0c"s), InputError);
}

TEST(Source, CountsEveryKindOfLineEnd) {
  const Source source("f", "a\r\nb\rc\nd");
  EXPECT_EQ(source.origin_of(source.text().substr(7)).line, 4);
  EXPECT_EQ(source.origin_of(source.text().substr(3)).line, 2);
}

auto yal(const std::string& text) {
  return [text](Reading& reading) { return read_yal(Source("t.yal", text), reading).design; };
}

TEST(Yal, JoinsRepeatedPinsAndSkipsFeedThroughsAndPower) {
  const Design design = Reading::on_exact_grid(yal(R"(
    MODULE m; TYPE STANDARD; DIMENSIONS 9.5 -1 9.5 3 -0.5 3 -0.5 -1;
      IOLIST; vdd PWR 0 0; a I 1.5 -1; a I 1.5 3; f F 2 2; /* out */ z O RIGHT 3; ENDIOLIST;
    ENDMODULE;
    MODULE top; TYPE PARENT; IOLIST; in PI LEFT; ENDIOLIST;
      NETWORK; u m in mid; v m mid out; ENDNETWORK; ENDMODULE;)"));
  EXPECT_EQ(design.units.steps, 2);
  EXPECT_EQ(design.blocks.at(1).size, (Size{20, 8}));
  const auto mid = design.pins_of(design.nets[NetId(1)]);
  EXPECT_EQ(mid[0].offset, (RealPoint{10, 4}));
  EXPECT_EQ(mid[1].offset, (RealPoint{-6, 0}));
  EXPECT_EQ(design.terminals[TerminalId(0)].position.value().x, 0);
}

TEST(Yal, NamesTheLineOfAFault) {
  const std::string module =
      "MODULE cell; WIDTH 1; HEIGHT 1; ENDMODULE;\nMODULE top; TYPE PARENT; NETWORK;\n";
  EXPECT_EQ(error_of(yal(module + "u cel; ENDNETWORK; ENDMODULE;")),
            "t.yal:3: error: instance 'u' uses module 'cel', which is not defined (did you mean "
            "'cell'?)");
  EXPECT_THAT(error_of(yal(module + "u cell a; ENDNETWORK; ENDMODULE;")),
              HasSubstr("lists 1 signals"));
  EXPECT_THAT(error_of(yal(module + "u cell;")),
              HasSubstr("t.yal:3: error: the file ends before ENDNETWORK"));
  EXPECT_THAT(error_of(yal("MODULE m; WIDTH -1; ENDMODULE;")), HasSubstr("negative"));
}

auto bookshelf(const std::string& blocks, const std::string& nets = "NumNets : 0") {
  return [=](Reading& reading) {
    Circuit circuit = read_bookshelf_blocks(Source("t.blocks", blocks), reading);
    read_bookshelf_nets(Source("t.nets", nets), "t.blocks", circuit.design, reading);
    return std::pair(circuit, reading.warnings());
  };
}

TEST(Bookshelf, ReadsPercentAndAbsoluteOffsets) {
  const auto [circuit, warnings] = Reading::on_exact_grid(bookshelf(
      "Outline: 50 60\na 10 20\np terminal 1 2", "NetDegree:3 clk\na B : %-50 %25\na I : 1 -2\np"));
  EXPECT_EQ(circuit.constraints.outline, (Rect{0, 0, 50, 60}));
  EXPECT_EQ(circuit.design.nets[NetId(0)].name, "clk");
  EXPECT_EQ(circuit.design.pins.at(0).offset, (RealPoint{-5, 5}));
  EXPECT_EQ(circuit.design.pins.at(1).offset, (RealPoint{1, -2}));
}

TEST(Bookshelf, KeepsTheOutlineOfAnLShape) {
  const auto [circuit, warnings] =
      Reading::on_exact_grid(bookshelf("l hardrectilinear 6 (0,0) (0,4) (1,4) (1,1) (3,1) (3,0)"));
  EXPECT_EQ(circuit.design.blocks.at(0).size, (Size{3, 4}));
  EXPECT_EQ(circuit.design.blocks.at(0).area(), 6);
  EXPECT_TRUE(warnings.empty());
}

TEST(Bookshelf, RefusesFaults) {
  EXPECT_THAT(error_of(bookshelf("a 1 1\na 2 2")),
              HasSubstr("t.blocks:2: error: 'a' is already defined on line 1"));
  EXPECT_THAT(error_of(bookshelf("NumBlocks: 2\na 1 1")), HasSubstr("NumBlocks says 2"));
  EXPECT_THAT(error_of(bookshelf("a hardrectilinear 4 (0,0) (0,-3) (2,-3) (2,0)")),
              HasSubstr("negative size"));
  EXPECT_THAT(error_of(bookshelf("a 1e10 1")), HasSubstr("beyond the limit"));
  EXPECT_THAT(error_of(bookshelf("a 1 1", "NetDegree : 2000000000\na")), HasSubstr("but has 1"));
}

auto rules(const std::string& elements) {
  return [=](Reading& reading) {
    Circuit circuit{design_of({{1, 1}, {2, 2}, {3, 3}})};
    read_constraint_file(
        Source("c.xml", "<constraints version='1'>\n" + elements + "</constraints>"), circuit,
        reading);
    return circuit.constraints;
  };
}

TEST(ConstraintFile, ReadsPatternsAndSoftness) {
  const Constraints constraints =
      Reading::on_exact_grid(rules("<range blocks='b2 b?' xmax='5' soft='true'/>"));
  const Rule& rule = constraints.rules.at(0);
  EXPECT_THAT(rule.blocks, ElementsAre(2, 0, 1));
  EXPECT_TRUE(rule.soft);
  EXPECT_EQ(rule.origin.line, 2);
  EXPECT_EQ(std::get<Range>(rule.kind).corner.right, 5);
}

TEST(ConstraintFile, IgnoresNoMisspelling) {
  EXPECT_EQ(error_of(rules("<fixd/>")),
            "c.xml:2: error: there is no rule 'fixd' (did you mean 'fixed'?)");
  EXPECT_THAT(error_of(rules("<range blocks='b0' xmim='1'/>")), HasSubstr("did you mean 'xmin'?"));
  EXPECT_THAT(error_of(rules("<range blocks='bb0'/>")), HasSubstr("did you mean 'b0'?"));
  EXPECT_THAT(error_of(rules("<fixed blocks='b0' x='1'/>")), HasSubstr("needs a value for 'y'"));
  EXPECT_THAT(error_of(rules("<range blocks='b0'>")), HasSubstr("not valid XML"));
}

}  // namespace
}  // namespace quoin::testing
