quoin_layer(
  SOURCES
    blocks/overlap/density_penalty.cpp
    blocks/overlap/overlap_annealing.cpp
    blocks/overlap/overlap_chain.cpp
    blocks/overlap/overlap_cost.cpp
    blocks/overlap/relative_cost.cpp
    blocks/overlap/relative_moves.cpp
    blocks/overlap/schedule.cpp
    blocks/sequence_pair/area_chain.cpp
    blocks/sequence_pair/decoder.cpp
    blocks/sequence_pair/seminorm.cpp
    blocks/sequence_pair/sequence_pair.cpp
    blocks/sequence_pair/wire_chain.cpp
    blocks/stages/l_shapes.cpp
    blocks/stages/stages.cpp
    chip/coarse/coarse_annealing.cpp
    chip/coarse/coarse_search.cpp
    chip/coarse/coarse_state.cpp
    chip/coarse/edge_distance.cpp
    chip/coarse/grouping.cpp
    chip/coarse/model_builder.cpp
    chip/estimate/dataflow.cpp
    chip/estimate/estimator.cpp
    chip/estimate/evaluation.cpp
    chip/estimate/stranding.cpp
    chip/global/bilinear.cpp
    chip/global/cell_zones.cpp
    chip/global/clustering.cpp
    chip/global/density.cpp
    chip/global/block_start.cpp
    chip/global/global_placement.cpp
    chip/global/level.cpp
    chip/global/multilevel_netlist.cpp
    chip/global/poisson.cpp
    chip/global/spreader.cpp
    chip/global/spreader_nodes.cpp
    chip/global/wire_gradient.cpp
    chip/io_pins/pad_assignment.cpp
    chip/io_pins/pad_slots.cpp
    chip/io_pins/pin_assignment.cpp
    chip/io_pins/pin_rows.cpp
    chip/io_pins/pin_slots.cpp
    chip/macros/arrangement_judge.cpp
    chip/macros/arrangement_search.cpp
    chip/macros/arrays.cpp
    chip/macros/inserter.cpp
    chip/macros/lattice.cpp
    chip/macros/macro_placement.cpp
    chip/macros/macro_wires.cpp
    chip/macros/mixed_size.cpp
    chip/routing/pin_channels.cpp
    chip/macros/proposer.cpp
    chip/macros/rearranger.cpp
    chip/macros/rule_distance.cpp
    chip/macros/stitching.cpp
    chip/macros/wirelength_search.cpp
    chip/partitions/block_level.cpp
    chip/partitions/cell_legalizer.cpp
    chip/partitions/levels.cpp
    chip/partitions/partition_pins.cpp
    chip/partitions/partition_shape.cpp
    chip/power/power_moves.cpp
    chip/power/powered_places.cpp
    chip/routing/maze.cpp
    chip/routing/router.cpp
    chip/routing/spanning_tree.cpp
    chip/routing/track_supply.cpp
    chip/timing/budgets.cpp
    chip/timing/clock_network.cpp
    chip/timing/delays.cpp
    chip/timing/path_ends.cpp
    chip/timing/path_exceptions.cpp
    chip/timing/signal_order.cpp
    chip/timing/timed_pins.cpp
    chip/timing/timer.cpp
    chip/timing/timing_graph.cpp
    common/assignment.cpp
    common/budget.cpp
    common/parallel.cpp
    common/problem.cpp
    common/shapes.cpp
    legalize/constraint_graph.cpp
    legalize/contacts.cpp
    legalize/difference_program.cpp
    legalize/free_space.cpp
    legalize/incumbent.cpp
    legalize/legalize.cpp
    legalize/press.cpp
    legalize/refine.cpp
    legalize/restack.cpp
    legalize/slack.cpp
    legalize/slide.cpp
    legalize/tighten.cpp
    legalize/track_alignment.cpp
    packing/containers/bins.cpp
    packing/containers/containers.cpp
    packing/corner/configuration.cpp
    packing/corner/corners.cpp
    packing/exact/containment.cpp
    packing/exact/exact.cpp
    packing/exact/interval_tree.cpp
    packing/exact/stacking.cpp
    packing/exact/sweep_tree.cpp
    packing/multibin/bin_search.cpp
    packing/multibin/lower_bound.cpp
    packing/nesting/box_filler.cpp
    packing/nesting/nesting.cpp
    packing/pems/contact.cpp
    packing/pems/mera.cpp
    packing/pems/pems.cpp
    packing/pieces/filling.cpp
    packing/pieces/pieces.cpp
    packing/segments/borders.cpp
    packing/segments/segments.cpp
    packing/skyline/beam.cpp
    packing/skyline/beam_boxes.cpp
    packing/skyline/box_search.cpp
    packing/skyline/piece_table.cpp
    packing/skyline/skyline.cpp
    packing/stream/bands.cpp
    policy/auto.cpp
    policy/candidates.cpp
    policy/nearest_legal.cpp
    policy/placer.cpp
    policy/relative.cpp
    policy/soft_rule_search.cpp
    policy/wires.cpp
    reuse/fitting.cpp
    reuse/matching.cpp
    reuse/stretching.cpp
    wirelength/batch_hpwl.cpp
    wirelength/flat_netlist.cpp
    wirelength/incremental_hpwl.cpp
  USES quoin_constraints quoin_cuda
  PRIVATE Boost::boost Eigen3::Eigen hwy::hwy Lemon TBB::tbb)

# Their loops are worth the vectoriser that -O2 leaves out.
set_source_files_properties(packing/exact/interval_tree.cpp chip/global/density.cpp
  chip/global/spreader.cpp PROPERTIES COMPILE_OPTIONS -O3)
# A loop that picks the lesser of two numbers is vectorised only if comparing may not trap.
set_source_files_properties(chip/coarse/coarse_state.cpp PROPERTIES COMPILE_OPTIONS
  "-O3;-fno-trapping-math" SKIP_PRECOMPILE_HEADERS ON)
# Without this, each product of complex numbers is checked for infinities.
set_source_files_properties(chip/global/poisson.cpp PROPERTIES COMPILE_OPTIONS
  "-O3;$<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>" SKIP_PRECOMPILE_HEADERS ON)
# Highway includes these again by name.
set_source_files_properties(packing/pems/contact.cpp wirelength/batch_hpwl.cpp
  wirelength/incremental_hpwl.cpp chip/global/bilinear.cpp chip/global/wire_gradient.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# GCC's gathers do not compile without optimization, so not even a debug build goes without.
set_source_files_properties(chip/global/bilinear.cpp PROPERTIES COMPILE_OPTIONS -O2
  SKIP_PRECOMPILE_HEADERS ON)
# A test build replaces this one.
set_source_files_properties(common/parallel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
