#include "flows/cli/command_line.hpp"

int main(int argc, char** argv) {
  quoin::Communicator alone;
  return quoin::run_command_line(argc, argv, alone);
}
