// quoin generate.
#pragma once

#include <CLI/CLI.hpp>

#include "flows/commands/generate/generate.hpp"
#include "flows/run/options.hpp"
#include "flows/writers/common/output_files.hpp"

namespace quoin {

class GenerateCommand {
 public:
  explicit GenerateCommand(CLI::App& app)
      : command_(app.add_subcommand("generate", "Write a synthetic list of rectangles")) {
    const CLI::Range any_length(Coord{1}, max_coord);
    command_->add_option("KIND", kind_, "squares: 1 to N. tiling: a bin cut up. random: Thiebaut's")
        ->check(CLI::IsMember({"squares", "tiling", "random"}))
        ->required();
    command_->add_option("N,-n,--count", recipe_.count, "How many (default 20, 900 or 1000)")
        ->check(CLI::Range(std::int64_t{1}, std::int64_t{1} << 50));
    command_->add_option("--seed", recipe_.seed, "Default 1");
    command_->add_option("--bin", bin_, "The bin of a tiling (default 160x160)")->type_name("WxH");
    command_->add_option("--min-side", recipe_.min_side, "Default 2 for a tiling, 20 for random")
        ->check(any_length);
    command_->add_option("--max-side", recipe_.max_side, "For random (default 499)")
        ->check(any_length);
    command_->add_option("-o,--output", output_, "Default: standard output")->type_name("FILE");
  }

  bool was_chosen() const { return command_->parsed(); }

  void run() {
    recipe_.group = kind_ == "squares"  ? Family::squares
                    : kind_ == "tiling" ? Family::tiling
                                        : Family::random;
    if (!bin_.empty()) {
      Request parsed;
      set_option(parsed, "bin", bin_);
      const RealPoint size = parsed.shape.outline.value_or(RealPoint{});
      const auto whole = [](double side) {
        return static_cast<Coord>(std::min(side, double{max_coord}));
      };
      recipe_.bin = {whole(size.x), whole(size.y)};
      if (to_real({recipe_.bin.width, recipe_.bin.height}) != size || recipe_.bin.area() == 0)
        throw InputError("the --bin of a tiling takes whole numbers");
    }
    if (output_.empty()) {
      return generate(recipe_, [](std::string_view text) {
        if (!(std::cout << text << std::flush)) throw InputError("cannot write to standard output");
      });
    }
    PendingFile file(output_);
    generate(recipe_, [&](std::string_view text) { file.write(text); });
    file.commit();
  }

 private:
  CLI::App* command_;
  Recipe recipe_;
  std::string kind_;
  std::string bin_;
  std::string output_;
};

}  // namespace quoin
