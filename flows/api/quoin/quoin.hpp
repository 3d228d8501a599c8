// Quoin's C++ interface. Options and rules have the names that the command line and the constraint
// file give them, and lengths are in the input's units.
#pragma once

#include <concepts>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "quoin/design_lists.hpp"

#pragma GCC visibility push(default)

namespace quoin {

/// Such as "0.2.0".
std::string_view version();

/// An option, or an attribute of a rule: {"effort", 3}, {"no-rotate", true}, {"outline", 90, 60}.
struct Argument {
  Argument(std::string key, std::convertible_to<std::filesystem::path> auto text)
      : name(std::move(key)), value(std::filesystem::path(text).string()) {}
  Argument(std::string key, std::integral auto number) : name(std::move(key)) {
    if constexpr (std::same_as<decltype(number), bool>) {
      value = number ? "true" : "false";
    } else {
      value = std::to_string(number);
    }
  }
  Argument(std::string key, double number);
  Argument(std::string key, double width, double height);

  std::string name;
  std::string value;
};

using Arguments = std::vector<Argument>;

/// A placement with its design, as the checker has judged it. It never changes.
class Floorplan {
 public:
  struct Block {
    std::string name;
    /// The lower left corner and the size, as placed.
    double x = 0;
    double y = 0;
    double width = 0;
    double height = 0;
    /// DEF's name for it.
    std::string orient;
    int bin = 0;
  };
  struct Finding {
    std::string kind;
    std::vector<std::string> blocks;
    std::string message;
    double amount = 0;
  };

  bool legal() const;
  /// True only with a proof.
  bool optimal() const;
  double width() const;
  double height() const;
  double area() const;
  double density_percent() const;
  double hpwl() const;
  std::vector<Block> blocks() const;
  std::vector<std::string> unplaced() const;
  std::vector<Finding> violations() const;
  std::vector<Finding> warnings() const;
  /// The violations of the kinds that the option `allow` names.
  std::vector<Finding> waived() const;
  /// Empty unless the option `candidates` asked for several.
  std::vector<Floorplan> candidates() const;

  /// What the command prints.
  std::string summary() const;
  /// The text of a file. "json" has every figure.
  std::string text(std::string_view format) const;
  /// Replaces the file atomically, and returns the paths written. With no `format` the extension
  /// decides. A failed search can be written only in the formats that show violations. An input
  /// that another kind of file replaces is kept as NAME~, which is then among those paths.
  std::vector<std::filesystem::path> write(const std::filesystem::path& path,
                                           std::string_view format = {}) const;

 private:
  friend class Job;
  struct Data;
  explicit Floorplan(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

  std::shared_ptr<const Data> data_;
};

/// what() is a finished line for the user, with file, line and cause.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file, an option or a rule is wrong, or an output cannot be written.
class BadInput : public Failure {
 public:
  using Failure::Failure;
};

/// No legal placement exists, or none was found.
class NoPlacement : public Failure {
 public:
  explicit NoPlacement(const std::string& message, std::optional<Floorplan> attempt = {})
      : Failure(message), attempt_(std::move(attempt)) {}
  /// The nearest miss. There is none if the rules were proven to conflict.
  const std::optional<Floorplan>& attempt() const { return attempt_; }

 private:
  std::optional<Floorplan> attempt_;
};

struct SearchProgress {
  /// From 0 to 1.
  double fraction = 0;
  std::string stage;
  /// Of the best legal placement so far, where the stage knows them.
  std::optional<double> area;
  std::optional<double> hpwl;
};

/// The callbacks run on the calling thread. What they throw ends the run.
struct Hooks {
  std::function<void(const SearchProgress&)> on_progress;
  std::function<void(const std::string&)> on_warning;
  /// Ends the search early, with the best placement so far.
  std::stop_token stop;
};

/// A design and its rules. Files are read when they are named, and may then change or go away.
/// A call that throws leaves the job as it was. Copies are cheap and independent.
class Job {
 public:
  Job();

  /// Adds a library for the DEFs that are read later.
  void read_lef(const std::filesystem::path& path);
  /// Replaces the design and its rules. `options` hold for every run. Returns the warnings.
  std::vector<std::string> read_design(const std::filesystem::path& path,
                                       const Arguments& options = {});
  std::vector<std::string> set_design(DesignLists lists, const Arguments& options = {});
  std::vector<std::string> read_constraints(const std::filesystem::path& path);
  /// Adds an element of the constraint file: constrain("halo", {{"blocks", "ram*"}, {"top", 2}}).
  /// The `pair` and `self` of a symmetry are given as attributes, which may repeat.
  void constrain(std::string_view rule, const Arguments& attributes);

  DesignLists design() const;

  /// These three return a legal floorplan, or throw NoPlacement.
  Floorplan place(const Arguments& options = {}, const Hooks& hooks = {}) const;
  Floorplan pack(const Arguments& options = {}, const Hooks& hooks = {}) const;
  Floorplan legalize(const std::filesystem::path& placement, const Arguments& options = {},
                     const Hooks& hooks = {}) const;
  /// Violations are its answer, and no error.
  Floorplan check(const std::filesystem::path& placement, const Arguments& options = {},
                  const Hooks& hooks = {}) const;
  /// The design as its own files have it, to write or draw without placing.
  Floorplan convert(const Arguments& options = {}, const Hooks& hooks = {}) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace quoin

#pragma GCC visibility pop
