quoin_layer(
  SOURCES
    candidates.cpp
    placer.cpp
    problem.cpp
    analytic/cloud.cpp
    analytic/coarsen.cpp
    analytic/forces.cpp
    analytic/solvers.cpp
    analytic/spread.cpp
    auto/auto.cpp
    auto/nearest_legal.cpp
    auto/tied.cpp
    auto/wires.cpp
    bins/bin_search.cpp
    bins/lower_bound.cpp
    boxes/bins.cpp
    boxes/boxes.cpp
    boxes/filling.cpp
    boxes/pieces.cpp
    chip/arrays.cpp
    chip/assignment.cpp
    chip/chip.cpp
    chip/families.cpp
    corners/configuration.cpp
    corners/corners.cpp
    exact/containment.cpp
    exact/exact.cpp
    exact/interval_tree.cpp
    exact/stacking.cpp
    exact/sweep_tree.cpp
    pems/contact.cpp
    pems/mera.cpp
    pems/pems.cpp
    refine/difference_program.cpp
    refine/free_space.cpp
    refine/legalize.cpp
    refine/refine.cpp
    refine/slack.cpp
    refine/slide.cpp
    refine/topology.cpp
    search/budget.cpp
    search/incumbent.cpp
    search/netlist.cpp
    search/parallel.cpp
    search/shapes.cpp
    search/staged.cpp
    segments/bands.cpp
    segments/borders.cpp
    segments/segments.cpp
    seminorm/area_chain.cpp
    seminorm/decoder.cpp
    seminorm/seminorm.cpp
    seminorm/sequence_pair.cpp
    seminorm/wire_chain.cpp
    seminorm/wire_meter.cpp
    skyline/box_search.cpp
    skyline/piece_table.cpp
    skyline/skyline.cpp
    squeeze/crowd.cpp
    squeeze/pressure.cpp
    squeeze/schedule.cpp
    squeeze/squeeze.cpp
    squeeze/squeeze_chain.cpp
    squeeze/tie_field.cpp
    squeeze/tied_moves.cpp
    squeeze/wire_field.cpp
  USES quoin_constraints quoin_cuda
  PRIVATE Boost::boost Eigen3::Eigen hwy::hwy Lemon TBB::tbb)

# Its loops over columns are worth the vectoriser that -O2 leaves out.
set_source_files_properties(exact/interval_tree.cpp PROPERTIES COMPILE_OPTIONS -O3)
# Highway includes these again by name.
set_source_files_properties(pems/contact.cpp seminorm/wire_meter.cpp squeeze/wire_field.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# A test build replaces this one.
set_source_files_properties(search/parallel.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
