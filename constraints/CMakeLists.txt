quoin_layer(
  FOLDERS .
  USES quoin_floorplan
  PRIVATE Boost::boost)
