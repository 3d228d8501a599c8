// The board that MERA and PEMS pack onto. This compiles for the host and for a GPU.
#pragma once

#include <cstdint>

#ifdef __CUDACC__
#define QUOIN_ANYWHERE __host__ __device__
#else
#define QUOIN_ANYWHERE
#endif

namespace quoin::cuda {

struct Box {
  int x;
  int y;
  int width;
  int height;
};

/// The 16 ways to put a corner of a module on a corner of `box`. Four of them are inside it.
constexpr int adjacencies = 16;

QUOIN_ANYWHERE inline Box adjacent(const Box& box, int adjacency, int width, int height) {
  return {box.x + ((adjacency & 1) != 0 ? box.width : 0) - ((adjacency & 4) != 0 ? width : 0),
          box.y + ((adjacency & 2) != 0 ? box.height : 0) - ((adjacency & 8) != 0 ? height : 0),
          width, height};
}

/// A view. It has a bit for each unit where that is affordable, and otherwise only the boxes.
struct Board {
  int width;
  int height;
  std::uint32_t* bits;
  Box* boxes;
  int box_count;

  static constexpr std::int64_t most_bits = std::int64_t{1} << 22;

  QUOIN_ANYWHERE int row_words() const { return (width + 31) / 32; }
  /// 0 when a bit matrix would be too large.
  QUOIN_ANYWHERE int word_count() const {
    return std::int64_t{row_words()} * 32 * height <= most_bits ? row_words() * height : 0;
  }

  QUOIN_ANYWHERE bool is_free(const Box& box) const {
    if (box.x < 0 || box.y < 0 || box.width > width - box.x || box.height > height - box.y)
      return false;
    return covered(box, true) == 0;
  }

  /// The length of a free box's perimeter that touches other boxes or the walls.
  QUOIN_ANYWHERE std::int64_t contact(const Box& box) const {
    const int right = box.x + box.width;
    const int top = box.y + box.height;
    return (box.x == 0 ? box.height : covered({box.x - 1, box.y, 1, box.height}, false)) +
           (right == width ? box.height : covered({right, box.y, 1, box.height}, false)) +
           (box.y == 0 ? box.width : covered({box.x, box.y - 1, box.width, 1}, false)) +
           (top == height ? box.width : covered({box.x, top, box.width, 1}, false));
  }

  /// Rows have words of their own, so threads may paint different rows at once.
  QUOIN_ANYWHERE void paint_row(const Box& box, int y) const {
    for (int word = box.x / 32; bits != nullptr && 32 * word < box.x + box.width; ++word)
      bits[y * row_words() + word] |= mask(box, word);
  }

  /// The taken area inside `box`; or with `any`, just something above 0 if there is any.
  QUOIN_ANYWHERE std::int64_t covered(const Box& box, bool any) const {
    std::int64_t area = 0;
    for (int index = 0; bits == nullptr && index < box_count && !(any && area > 0); ++index) {
      const Box& other = boxes[index];
      area += shared_length(box.x, box.width, other.x, other.width) *
              shared_length(box.y, box.height, other.y, other.height);
    }
    for (int y = box.y; bits != nullptr && y < box.y + box.height && !(any && area > 0); ++y) {
      for (int word = box.x / 32; 32 * word < box.x + box.width; ++word)
        area += count_ones(bits[y * row_words() + word] & mask(box, word));
    }
    return area;
  }

 private:
  QUOIN_ANYWHERE static std::int64_t shared_length(int a, int a_length, int b, int b_length) {
    const int low = a > b ? a : b;
    const int high = a + a_length < b + b_length ? a + a_length : b + b_length;
    return high > low ? high - low : 0;
  }
  QUOIN_ANYWHERE static std::uint32_t mask(const Box& box, int word) {
    const int from = box.x - 32 * word;
    const int end = from + box.width;
    return (from > 0 ? ~0U << from : ~0U) & (end < 32 ? ~(~0U << end) : ~0U);
  }
  QUOIN_ANYWHERE static int count_ones(std::uint32_t word) {
#ifdef __CUDA_ARCH__
    return __popc(word);
#else
    return __builtin_popcount(word);
#endif
  }
};

}  // namespace quoin::cuda
