// Floorplans a small design that is made from lists, and writes it into the current folder.
#include <iostream>

#include <quoin/quoin.hpp>

int main() try {
  quoin::Job job;
  job.set_design({
      .name = "radio",
      .blocks =
          {{"mixer", 40, 30}, {"filter", 60, 20}, {"adc", 30, 30}, {"dsp", 50, 50, {{0.5, 2}}}},
      .terminals = {{"antenna", {{0, 40}}}},
      .nets = {{"rf", {{"antenna"}, {"mixer"}}},
               {"if", {{"mixer"}, {"filter"}, {"adc"}}},
               {"bits", {{"adc"}, {"dsp"}}, 8}},
  });
  job.constrain("boundary", {{"blocks", "mixer"}, {"side", "left"}});

  const quoin::Floorplan plan = job.place({{"outline", 90, 80}, {"effort", 3}});
  std::cout << plan.summary();
  for (const quoin::Floorplan::Block& block : plan.blocks())
    std::cout << block.name << " at " << block.x << ' ' << block.y << '\n';
  plan.write("radio.def");
} catch (const quoin::Failure& failure) {
  std::cerr << failure.what() << '\n';
  return 1;
}
