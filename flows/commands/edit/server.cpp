#include "flows/commands/edit/server.hpp"

#include <mutex>
#include <random>
#include <thread>

#include <fmt/format.h>
#include <httplib.h>

#include "flows/writers/viewer/html.hpp"
#include "parsers/io/json_source.hpp"

namespace quoin {
namespace {

constexpr const char* loopback = "127.0.0.1";
constexpr std::size_t largest_request = 16 << 20;

std::string new_secret() {
  std::random_device source;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", source(), source(), source(), source());
}

/// In a time that does not tell how much of it was right.
bool starts_with_secret(std::string_view path, std::string_view start) {
  unsigned difference = path.size() < start.size() ? 1 : 0;
  for (std::size_t at = 0; at < std::min(path.size(), start.size()); ++at)
    difference |= static_cast<unsigned>(path[at] != start[at]);
  return difference == 0;
}

/// The library holds only such a request to its limit.
bool has_plain_length(const httplib::Request& request) {
  return !request.has_header("Transfer-Encoding") && !request.has_header("Content-Encoding") &&
         (request.method == "GET" || request.has_header("Content-Length"));
}

/// What the page sends. Anything but numbers and orientations of the design's own blocks is
/// refused.
class EditRequest {
 public:
  EditRequest(const Result& result, const std::string& body)
      : result_(result), fields_(parse_json(Source("request", body))) {}

  std::vector<PlacedBlock> blocks() const {
    const Design& design = result_.design;
    std::vector<PlacedBlock> all = result_.placement().blocks;
    if (fields_.at("places").size() != all.size())
      throw InputError("the page is of another design");
    for (std::size_t block = 0; block < all.size(); ++block) {
      const nlohmann::json& place = fields_["places"].at(block);
      const auto orient = orient_named(place.at("orient").get<std::string>());
      if (!orient) throw InputError("there is no such orientation");
      if (design.blocks[block].fixed) continue;
      const auto length = [&](const char* key) {
        const double value = place.at(key).get<double>() * static_cast<double>(design.units.steps);
        if (!(std::abs(value) <= double{max_coord})) throw InputError("a place is out of range");
        return std::llround(value / static_cast<double>(design.grid())) * design.grid();
      };
      const Size size = design.blocks[block].soft ? Size{std::max<Coord>(1, length("width")),
                                                         std::max<Coord>(1, length("height"))}
                                                  : oriented(design.blocks[block].size, *orient);
      all[block] = {Rect::at({length("x"), length("y")}, size), *orient};
    }
    return all;
  }

  std::vector<int> list(const char* key) const {
    auto blocks = fields_.value(key, std::vector<int>());
    if (std::ranges::any_of(
            blocks, [&](int block) { return block < 0 || block >= result_.design.block_count(); }))
      throw InputError("there is no such block");
    return blocks;
  }

 private:
  const Result& result_;
  nlohmann::json fields_;
};

std::string message_json(const std::string& message) {
  return nlohmann::json{{"message", message}}.dump(-1, ' ', false,
                                                   nlohmann::json::error_handler_t::replace);
}

std::string answer(EditSession& session, std::string_view action, const std::string& body) {
  const EditRequest request(session.result(), body);
  if (action == "save") return message_json(session.save(request.blocks(), request.list("locked")));
  action == "place" ? session.place_others(request.blocks(), request.list("locked"))
                    : session.move_to(request.blocks(), request.list("snapped"));
  return to_page_plan(session.result());
}

}  // namespace

void serve_editor(EditSession& session, int port, const std::stop_token& stop,
                  const std::function<void(const std::string&)>& announce) {
  httplib::Server server;
  // Its default would let another program share the port.
  server.set_socket_options([](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  const int bound = port == 0                             ? server.bind_to_any_port(loopback)
                    : server.bind_to_port(loopback, port) ? port
                                                          : -1;
  if (bound < 0) throw InputError(fmt::format("cannot listen on port {} of {}", port, loopback));
  const std::string root = "/" + new_secret() + "/";
  const std::array hosts{fmt::format("{}:{}", loopback, bound), fmt::format("localhost:{}", bound)};

  server.set_payload_max_length(largest_request);
  server.set_keep_alive_max_count(1);
  server.set_keep_alive_timeout(1);
  server.set_default_headers({{"Cache-Control", "no-store"},
                              {"Referrer-Policy", "same-origin"},
                              {"X-Content-Type-Options", "nosniff"},
                              {"X-Frame-Options", "DENY"}});
  // Another site can make a browser ask here, but not with this Host and Origin.
  server.set_pre_routing_handler([&](const httplib::Request& request, httplib::Response& response) {
    const std::string host = request.get_header_value("Host");
    if (!starts_with_secret(request.path, root) || std::ranges::count(hosts, host) == 0 ||
        (request.has_header("Origin") && request.get_header_value("Origin") != "http://" + host)) {
      response.status = 403;
      response.set_content("Use the address that quoin edit has printed.\n", "text/plain");
    } else if (!has_plain_length(request)) {
      response.status = 411;
      response.set_content("Send the request with its length, and not compressed.\n", "text/plain");
    } else {
      return httplib::Server::HandlerResponse::Unhandled;
    }
    return httplib::Server::HandlerResponse::Handled;
  });
  std::mutex one_at_a_time;
  server.Get(root, [&](const httplib::Request& /*request*/, httplib::Response& response) {
    const std::scoped_lock lock(one_at_a_time);
    response.set_content(to_page(session.result(), {.locked = session.locked()}),
                         "text/html; charset=utf-8");
  });
  server.Post(root + "(move|place|save)", [&](const httplib::Request& request,
                                              httplib::Response& response) {
    const std::scoped_lock lock(one_at_a_time);
    // The library would compress JSON, which takes far longer than loopback does.
    constexpr const char* as_it_is = "application/octet-stream";
    try {
      response.set_content(answer(session, request.matches[1].str(), request.body), as_it_is);
    } catch (const Error& error) {
      response.status = 400;
      response.set_content(message_json(error.cause()), as_it_is);
    } catch (const nlohmann::json::exception&) {
      response.status = 400;
      response.set_content(message_json("the request is not as the editor makes it"), as_it_is);
    }
  });

  announce(fmt::format("http://{}{}", hosts[0], root));
  const std::jthread watcher([&](const std::stop_token& ended) {
    // A stop counts only once the server runs.
    for (; !ended.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(50))) {
      if (stop.stop_requested() && server.is_running()) return server.stop();
    }
  });
  server.listen_after_bind();
}

}  // namespace quoin
