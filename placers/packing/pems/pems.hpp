// MERA and PEMS: corner-adjacency search, in which a module goes corner to corner with one that
// is already placed. Both start with the largest module in the lower left corner.
// The paper does not say how connected edges are counted. Here they are the length of shared
// perimeter, the bin's walls included.
#pragma once

#include "cuda/device.hpp"
#include "placers/packing/pieces/filling.hpp"

namespace quoin {

/// Takes the modules by falling area, and puts each where the enclosing rectangle stays least.
/// Ties go to the place nearest to the other modules.
Filling pack_mera(const BoxTask& task, const Budget& budget);

/// Makes whichever move of any module has most contact. Tuned for a CPU.
Filling pack_pems(const BoxTask& task, const Budget& budget);

/// The same layout, from a GPU.
Filling pack_pems_on_device(const BoxTask& task, const Budget& budget);

/// The obstacles and the first module on a board.
cuda::PemsJob opening_of(const BoxTask& task);
PackedList layout_of(const cuda::PemsJob& job);

}  // namespace quoin
