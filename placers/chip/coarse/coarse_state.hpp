// The places of a coarse model's bodies, and what a move adds to their cost.
#pragma once

#include "placers/chip/coarse/coarse_model.hpp"

namespace quoin {

/// Of cells with anything, and of macros with macros.
struct Overlaps {
  float soft = 0;
  float hard = 0;
};

class CoarseState {
 public:
  explicit CoarseState(const CoarseModel& model);

  const BodyPlace& operator[](int body) const { return places_[body]; }
  const BodyPose& pose_of(int body) const { return model_.bodies[body].poses[places_[body].pose]; }
  const std::vector<BodyPlace>& places() const { return places_; }

  /// Returns the rise in cost.
  float move(int body, const BodyPlace& to, const Overlaps& prices);
  /// The same where that is not wanted.
  void put(int body, const BodyPlace& place);

  /// As shares of the groups' area and of the macros'.
  Overlaps overlaps();
  /// How many ports and boxes have been looked at.
  std::int64_t steps() const { return steps_; }

 private:
  /// Column by column, and padded with empty ones.
  struct Boxes {
    std::vector<float> left, bottom, right, top;
    /// One over the area of a group, or else 0.
    std::vector<float> softness;

    Boxes(int moving, std::span<const FloatBox> fixed);
    void set(int index, const FloatBox& box);
    /// The sum of `term(index, width, height)`, over what `box` shares with each. A gap is
    /// negative.
    float summed(const FloatBox& box, const auto& term) const;
  };

  void lift(int body);
  float pair_wires(int port, Vector2 at) const;
  float fixed_wires(int port, Vector2 at) const;
  float cost_of(int body, const BodyPlace& place, const Overlaps& prices) const;

  const CoarseModel& model_;
  std::vector<BodyPlace> places_;
  std::vector<float> port_xs_, port_ys_;
  Boxes outlines_, closed_, groups_;
  std::int64_t steps_ = 0;
};

}  // namespace quoin
