// quoin-mpi: the command line, on the ranks of an MPI job.
#include <chrono>
#include <climits>
#include <thread>

#include <mpi.h>

#include "flows/cli/command_line.hpp"
#include "flows/cli/interrupt.hpp"

namespace quoin {
namespace {

/// MPI's own waiting spins, which would take a core from a rank that is still at work.
void wait_for(std::vector<MPI_Request>& requests) {
  const auto start = std::chrono::steady_clock::now();
  for (int is_done = 0; true;) {
    MPI_Testall(static_cast<int>(requests.size()), requests.data(), &is_done, MPI_STATUSES_IGNORE);
    if (is_done != 0) return requests.clear();
    if (std::chrono::steady_clock::now() - start > std::chrono::milliseconds(20))
      std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
}

class MpiCommunicator : public Communicator {
 public:
  MpiCommunicator(int& argc, char**& argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }
  ~MpiCommunicator() override { MPI_Finalize(); }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

 private:
  std::vector<std::string> all_to_all(std::vector<std::string> outgoing) override {
    std::vector<int> sent(size_);
    for (int peer = 0; peer < size_; ++peer) {
      if (outgoing[peer].size() > INT_MAX)
        throw std::length_error("a message between ranks is over 2 GiB");
      sent[peer] = static_cast<int>(outgoing[peer].size());
    }
    std::vector<int> expected(size_);
    std::vector<MPI_Request> requests(1);
    MPI_Ialltoall(sent.data(), 1, MPI_INT, expected.data(), 1, MPI_INT, MPI_COMM_WORLD,
                  requests.data());
    wait_for(requests);

    std::vector<std::string> incoming(size_);
    for (int peer = 0; peer < size_; ++peer) {
      incoming[peer].resize(expected[peer]);
      MPI_Irecv(incoming[peer].data(), expected[peer], MPI_BYTE, peer, 0, MPI_COMM_WORLD,
                &requests.emplace_back());
      MPI_Isend(outgoing[peer].data(), sent[peer], MPI_BYTE, peer, 0, MPI_COMM_WORLD,
                &requests.emplace_back());
    }
    wait_for(requests);
    return incoming;
  }

  int rank_ = 0;
  int size_ = 1;
};

}  // namespace
}  // namespace quoin

int main(int argc, char** argv) {
  quoin::stop_on_interrupt();  // before MPI starts threads of its own
  quoin::MpiCommunicator ranks(argc, argv);
  return quoin::run_command_line(argc, argv, ranks);
}
