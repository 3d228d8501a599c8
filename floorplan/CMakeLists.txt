quoin_layer(
  SOURCES design.cpp names.cpp orientation.cpp placement.cpp soft_shape.cpp wirelength.cpp
  USES fmt::fmt)
