#include "flows/api/bridge.hpp"
#include "flows/writers/reports/summary.hpp"
#include "flows/writers/writers.hpp"

namespace quoin {
namespace {

std::vector<Floorplan::Finding> public_findings(const Design& design,
                                                const std::vector<Violation>& violations) {
  std::vector<Floorplan::Finding> findings;
  for (const Violation& violation : violations) {
    findings.push_back(
        {violation.kind, {}, violation.message, design.units.to_input(violation.amount)});
    for (const int block : violation.blocks)
      findings.back().blocks.push_back(design.blocks[block].name);
  }
  return findings;
}

}  // namespace

bool Floorplan::legal() const {
  return data_->legal();
}

bool Floorplan::optimal() const {
  return data_->outcome.optimal;
}

double Floorplan::width() const {
  return data_->design.units.to_input(data_->extent().width());
}

double Floorplan::height() const {
  return data_->design.units.to_input(data_->extent().height());
}

double Floorplan::area() const {
  return data_->design.units.area_to_input(data_->area());
}

double Floorplan::density_percent() const {
  return data_->density_percent();
}

double Floorplan::hpwl() const {
  return data_->wirelength();
}

std::vector<Floorplan::Block> Floorplan::blocks() const {
  const Design& design = data_->design;
  const Units& units = design.units;
  std::vector<Block> blocks;
  for (int index = 0; index < design.block_count(); ++index) {
    const auto& [box, orient, placed, bin] = data_->placement().blocks[index];
    if (!placed) continue;
    blocks.push_back({design.blocks[index].name, units.to_input(box.left),
                      units.to_input(box.bottom), units.to_input(box.width()),
                      units.to_input(box.height()), std::string(name_of(orient)), bin});
  }
  return blocks;
}

std::vector<std::string> Floorplan::unplaced() const {
  return data_->unplaced();
}

std::vector<Floorplan::Finding> Floorplan::violations() const {
  return public_findings(data_->design, data_->verdict.violations);
}

std::vector<Floorplan::Finding> Floorplan::warnings() const {
  return public_findings(data_->design, data_->verdict.warnings);
}

std::vector<Floorplan::Finding> Floorplan::waived() const {
  return public_findings(data_->design, data_->verdict.waived);
}

std::vector<Floorplan> Floorplan::candidates() const {
  std::vector<Floorplan> all;
  all.reserve(data_->candidates.size());
  for (const Result& candidate : data_->candidates)
    all.push_back(Floorplan(std::make_shared<Data>(Data{candidate})));
  return all;
}

std::string Floorplan::summary() const {
  return quoin::summary(*data_);
}

std::string Floorplan::text(std::string_view format) const {
  return with_public_errors([&] { return text_as(format, *data_); });
}

std::vector<std::filesystem::path> Floorplan::write(const std::filesystem::path& path,
                                                    std::string_view format) const {
  return with_public_errors([&] {
    require_no_zero_byte(path.native());
    const Output output{format.empty() ? format_for(path) : std::string(format), path};
    require_showable(output, *data_);
    return write_outputs({output}, *data_);
  });
}

}  // namespace quoin
