// An SVG page that is drawn on in database coordinates. pugixml escapes all text.
#pragma once

#include <string>

#include "floorplan/metrics/wirelength.hpp"
#include "flows/text/xml.hpp"

namespace quoin {

class Canvas {
 public:
  static constexpr double margin = 28;
  static constexpr double header = 64;

  /// Shows `world` under a header.
  Canvas(const Bounds& world, std::string_view style);

  double scale() const { return scale_; }
  double width() const { return width_; }
  double height() const { return height_; }
  /// Pixels, with y downwards.
  RealPoint pixel(RealPoint point) const;

  pugi::xml_node add(const char* tag, const char* style_class);
  pugi::xml_node rect(RealPoint low, RealPoint high, const char* style_class);
  pugi::xml_node rect(const Rect& box, const char* style_class) {
    return rect(to_real(box.low()), to_real(box.high()), style_class);
  }
  pugi::xml_node line(RealPoint from, RealPoint to, const char* style_class);
  /// `at` is in pixels.
  pugi::xml_node text(RealPoint at, const std::string& words, const char* style_class);

  std::string finish() const;

 private:
  pugi::xml_document document_;
  pugi::xml_node svg_;
  Bounds world_;
  double scale_;
  double width_;
  double height_;
};

/// What a browser shows on hovering.
void set_tooltip(pugi::xml_node node, const std::string& words);

}  // namespace quoin
