quoin_layer(
  FOLDERS .
  USES fmt::fmt
  PRIVATE Boost::boost)
