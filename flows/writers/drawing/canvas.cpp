#include "flows/writers/drawing/canvas.hpp"

#include <sstream>

#include <fmt/format.h>

namespace quoin {

Canvas::Canvas(const Bounds& world, std::string_view style) : world_(world) {
  constexpr double longer_side = 1000;
  constexpr double room_for_header = 720;
  const RealPoint size = world.high - world.low;
  scale_ = longer_side / std::max({size.x, size.y, 1.0});
  width_ = std::max(size.x * scale_, room_for_header) + 2 * margin;
  height_ = size.y * scale_ + header + 2 * margin;

  svg_ = document_.append_child("svg");
  set(svg_, "xmlns", "http://www.w3.org/2000/svg");
  set(svg_, "viewBox", fmt::format("0 0 {:.0f} {:.0f}", width_, height_));
  set(svg_, "width", std::round(width_));
  set(svg_, "height", std::round(height_));
  svg_.append_child("style").text() = std::string(style).c_str();
  const pugi::xml_node page = add("rect", "page");
  set(page, "width", "100%");
  set(page, "height", "100%");
}

RealPoint Canvas::pixel(RealPoint point) const {
  return {width_ / 2 + (point.x - world_.center().x) * scale_,
          header + margin + (world_.high.y - point.y) * scale_};
}

pugi::xml_node Canvas::add(const char* tag, const char* style_class) {
  const pugi::xml_node node = svg_.append_child(tag);
  if (*style_class != 0) set(node, "class", style_class);
  return node;
}

pugi::xml_node Canvas::rect(RealPoint low, RealPoint high, const char* style_class) {
  const pugi::xml_node node = add("rect", style_class);
  const RealPoint corner = pixel({low.x, high.y});
  set(node, "x", corner.x);
  set(node, "y", corner.y);
  // A line or a point still has to show.
  set(node, "width", std::max(0.5, (high.x - low.x) * scale_));
  set(node, "height", std::max(0.5, (high.y - low.y) * scale_));
  return node;
}

pugi::xml_node Canvas::line(RealPoint from, RealPoint to, const char* style_class) {
  const pugi::xml_node node = add("line", style_class);
  set(node, "x1", pixel(from).x);
  set(node, "y1", pixel(from).y);
  set(node, "x2", pixel(to).x);
  set(node, "y2", pixel(to).y);
  return node;
}

pugi::xml_node Canvas::text(RealPoint at, const std::string& words, const char* style_class) {
  const pugi::xml_node node = add("text", style_class);
  set(node, "x", at.x);
  set(node, "y", at.y);
  node.text() = printable(words).c_str();
  return node;
}

std::string Canvas::finish() const {
  std::ostringstream out;
  document_.save(out, "", pugi::format_indent | pugi::format_no_declaration);
  return out.str();
}

void set_tooltip(pugi::xml_node node, const std::string& words) {
  node.append_child("title").text() = printable(words).c_str();
}

}  // namespace quoin
