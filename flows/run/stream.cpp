#include "flows/run/stream.hpp"

#include <list>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "constraints/check/overlaps.hpp"
#include "flows/writers/common/output_files.hpp"
#include "flows/writers/writers.hpp"
#include "parsers/io/source.hpp"
#include "parsers/lists/stream.hpp"
#include "placers/common/parallel.hpp"
#include "placers/packing/stream/bands.hpp"

namespace quoin {
namespace {

constexpr std::size_t head_bytes = 1 << 20;

/// Takes the whole lines off the front of `text`.
std::string take_lines(std::string& text) {
  std::string lines = std::move(text);
  const std::size_t end = lines.rfind('\n') + 1;
  text = lines.substr(end);
  lines.resize(end);
  return lines;
}

/// The checker for a band: each piece at most once, in its own size, inside, and on no other.
bool is_legal(const Band& band, Coord width) {
  std::vector<bool> is_seen(band.pieces.size());
  std::vector<Rect> boxes;
  boxes.reserve(band.layout.size());
  for (const auto& [index, box] : band.layout) {
    const Piece& piece = band.pieces[index];
    const bool has_its_size =
        box.size() == piece.size || (piece.may_turn && box.size() == piece.size.turned());
    if (is_seen[index] || !has_its_size || !Rect{0, 0, width, band.height}.contains(box))
      return false;
    is_seen[index] = true;
    boxes.push_back(box);
  }
  return stack_cleanly(boxes, width) || overlapping_pairs(boxes, 1).empty();
}

class StreamPacker {
 public:
  StreamPacker(const Request& request, InputStream& input, std::string head,
               const BandWorkers* workers)
      : request_(request),
        input_(input),
        unread_(std::move(head)),
        width_(static_cast<Coord>(request.shape.strip.value_or(0))),
        strip_(width_, workers) {
    for (const Output& output : request.output.files)
      files_.emplace_back(output.path).write(csv_header(false));
    std::vector<Piece> sample;
    for (const Size size : read_streamed_sizes(unread_).sizes) sample.push_back({size});
    band_bytes_ = std::min<std::size_t>(
        strip_.band_size(sample) * unread_.size() / (sample.size() + 1), 16 << 20);
  }

  StreamTotals run(const Observer& observer) {
    const std::size_t bands_at_once =
        std::clamp<std::size_t>((8 << 20) / band_bytes_ / 4 * 4, 4, 32);
    for (bool has_more = true; has_more;) {
      if (observer.stop.stop_requested())
        throw Infeasible("interrupted before the end of the input, so nothing was written");
      std::vector<std::string> texts;
      while (has_more && texts.size() < bands_at_once) {
        has_more = input_.append_to(unread_, band_bytes_);
        texts.push_back(has_more ? take_lines(unread_) : std::move(unread_));
        // One endless line would otherwise be gathered for ever.
        if (has_more && texts.back().empty()) texts.back() = std::exchange(unread_, {});
      }
      // A short last band would get more leftovers than it has pieces to fit around them.
      if (!has_more && texts.size() > 1) {
        texts[texts.size() - 2] += texts.back();
        texts.pop_back();
      }
      pack(parse(texts), !has_more);
      if (observer.progress) observer.progress({0, fmt::format("{} packed", totals_.count)});
    }
    if (totals_.count != next_id_) throw std::logic_error("the bands do not hold every rectangle");
    for (PendingFile& file : files_) file.close();
    for (PendingFile& file : files_) file.commit();
    totals_.size = {width_, strip_.height()};
    return totals_;
  }

 private:
  std::vector<Band> parse(const std::vector<std::string>& texts) {
    std::vector<StreamedSizes> parts(texts.size());
    for_each_in_parallel(static_cast<int>(texts.size()),
                         [&](int part) { parts[part] = read_streamed_sizes(texts[part]); });
    std::vector<std::int64_t> first_ids;
    for (const StreamedSizes& part : parts) {
      line_ += part.line_count;
      if (!part.fault.empty()) throw InputError({input_.name(), line_ + 1}, part.fault);
      first_ids.push_back(std::exchange(next_id_, next_id_ + std::ssize(part.sizes)));
    }
    std::vector<Band> bands(parts.size());
    for_each_in_parallel(static_cast<int>(parts.size()), [&](int part) {
      Band& band = bands[part];
      const std::size_t room = parts[part].sizes.size() * 9 / 8;  // leftovers will join
      band.pieces.reserve(room);
      band.ids.reserve(room);
      for (const Size size : parts[part].sizes)
        band.pieces.push_back({size, request_.rules.rotate});
      band.ids.resize(band.pieces.size());
      std::iota(band.ids.begin(), band.ids.end(), first_ids[part]);
    });
    for (const Band& band : bands) {
      const auto misfit = std::ranges::find_if(band.pieces, [&](const Piece& piece) {
        return !piece.fits_in({width_, unbounded});
      });
      if (misfit == band.pieces.end()) continue;
      throw Infeasible(fmt::format("block '{}', {}, does not fit in a strip of width {}",
                                   band.ids[misfit - band.pieces.begin()],
                                   Units{}.text(misfit->size), width_));
    }
    return bands;
  }

  void pack(std::vector<Band> bands, bool is_last) {
    std::vector<double> areas(bands.size());
    strip_.pack(bands, is_last, [&](const Band& band) {
      if (!is_legal(band, width_)) throw std::logic_error("a band failed its check");
      for (const Packed& packed : band.layout)
        areas[&band - bands.data()] += static_cast<double>(packed.box.area());
    });
    std::vector<std::string> rows(bands.size());
    for_each_in_parallel(files_.empty() ? 0 : static_cast<int>(bands.size()), [&](int index) {
      const Band& band = bands[index];
      for (const auto& [piece, box] : band.layout) {
        fmt::format_to(std::back_inserter(rows[index]), "{},{},{},{},{},{}\n", band.ids[piece],
                       box.left, box.bottom + band.bottom, box.width(), box.height(),
                       box.size() == band.pieces[piece].size ? 'N' : 'W');
      }
    });
    for (std::size_t index = 0; index < bands.size(); ++index) {
      totals_.count += std::ssize(bands[index].layout);
      totals_.area += areas[index];
      for (PendingFile& file : files_) file.write(rows[index]);
    }
  }

  const Request& request_;
  InputStream& input_;
  std::string unread_;
  Coord width_;
  BandedStrip strip_;
  std::size_t band_bytes_;
  std::list<PendingFile> files_;
  std::int64_t line_ = 0;
  std::int64_t next_id_ = 0;
  StreamTotals totals_;
};

}  // namespace

bool may_stream(const Request& request) {
  return request.command == Command::pack && request.search.placer == "segments" &&
         request.shape.strip && *request.shape.strip == std::floor(*request.shape.strip) &&
         request.input.constraint_files.empty() && !request.rules.halo &&
         !request.rules.min_channel && !request.search.borders_first &&
         request.search.candidates == 1 && request.search.searches.value_or(1) == 1 &&
         std::ranges::all_of(request.output.files, [&](const Output& output) {
           const auto is_there = [&](const Output& other) {
             return is_same_file(other.path, output.path);
           };
           return output.format == "csv" && !is_same_file(output.path, request.input.design) &&
                  std::ranges::count_if(request.output.files, is_there) == 1;
         });
}

bool is_worth_streaming(InputStream& input, std::string& head) {
  if (!input.append_to(head, head_bytes)) return false;
  const StreamedSizes start =
      read_streamed_sizes(std::string_view(head).substr(0, head.rfind('\n') + 1));
  return start.fault.empty() && !start.sizes.empty();
}

Result pack_stream(const Request& request, InputStream& input, std::string head,
                   const Observer& observer, const BandWorkers* workers) {
  Result result{request.command, {design_name_of(input.name())}};
  result.outcome.placer = request.search.placer;
  result.has_placement = true;
  with_threads(request.search.thread_count(), [&] {
    result.streamed = StreamPacker(request, input, std::move(head), workers).run(observer);
  });
  for (const Output& output : request.output.files) result.written.push_back(output.path);
  return result;
}

}  // namespace quoin
