// The one function behind every front end: read, place, check, write.
#pragma once

#include <functional>
#include <stop_token>

#include "flows/model/result.hpp"
#include "flows/ranks/communicator.hpp"

namespace quoin {

struct Observer {
  std::function<void(const std::string&)> warn;
  ProgressCallback progress;
  /// A stop ends the search. The best placement so far is still checked and written.
  std::stop_token stop;

  /// For one of `count` equal parts of the run. It gives no warnings, which would repeat.
  Observer part(int index, int count) const {
    const auto show = [=, whole = progress](Progress own) {
      own.fraction = (index + own.fraction) / count;
      if (whole) whole(own);
    };
    return {{}, show, stop};
  }
};

/// Throws InputError or Infeasible, and has then written nothing.
Result run(const Request& request, const Observer& observer = {});

/// The same, called by every rank. It may also throw RankEnded.
Result run(const Request& request, const Observer& observer, Communicator& ranks);

}  // namespace quoin
