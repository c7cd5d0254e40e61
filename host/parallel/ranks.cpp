#include "host/parallel/ranks.hpp"

#include <fmt/format.h>
#include <unistd.h>

#ifdef FUGACITY_HAS_MPI
#include <mpi.h>
#endif

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <thread>

#include "cuda/api/errors.hpp"
#include "cuda/api/setting_names.hpp"
#include "host/io/hash.hpp"

namespace fugacity::ranks {
namespace {

struct Place {
  bool may_join = true;
  bool joined = false;
  int rank = 0;
  int count = 1;
  int node_rank = 0;
  int node_count = 1;
} place;

/// The number in an environment variable, or 0 if it is not set.
long number_in(const char* variable) {
  const char* const text = std::getenv(variable);
  return text == nullptr ? 0 : std::strtol(text, nullptr, 10);
}

/// How many processes are meant to work as one job.
long launched_together(int shards) {
  if (!place.may_join) return 1;
  // mpirun may start its daemons by srun, so its own variables come first.
  const bool by_mpirun = number_in("OMPI_COMM_WORLD_SIZE") > 0 || number_in("MPI_LOCALNRANKS") > 0;
  const bool by_srun = !by_mpirun && number_in("SLURM_STEP_NUM_TASKS") > 0;
  // The task of `srun --pty` is a shell, which hands the variables of its whole step to each command.
  if (by_srun && number_in("SLURM_PTY_PORT") > 0 && number_in("SLURM_TASK_PID") != getpid()) return 1;
  if (by_srun && shards > 1 && shards != number_in("SLURM_ARRAY_TASK_COUNT")) return 1;
  for (const char* const variable :
       {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (number_in(variable) > 0) return number_in(variable);
  }
  return 1;
}

}  // namespace

#ifdef FUGACITY_HAS_MPI

void join(int shards) {
  const long launched = launched_together(shards);
  if (launched == 1) return;
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  if (size != launched) {
    MPI_Finalize();
    if (size == 1 && shards > 1) return;
    throw InputError(fmt::format(
        "the launcher started {} processes, but MPI sees {}, so they would repeat each other's work. Use the mpirun of "
        "the MPI that fugacity was built with, or srun --mpi=pmix, or give each process its own {}",
        launched, size, setting_name("shard")));
  }
  place.joined = true;
  place.count = size;
  MPI_Comm_rank(MPI_COMM_WORLD, &place.rank);
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, place.rank, MPI_INFO_NULL, &node);
  MPI_Comm_rank(node, &place.node_rank);
  MPI_Comm_size(node, &place.node_count);
  MPI_Comm_free(&node);
}

void leave(int exit_status) {
  if (!place.joined) return;
  if (exit_status != 0) MPI_Abort(MPI_COMM_WORLD, exit_status);
  MPI_Finalize();
}

void sum(std::span<double> values) {
  if (!place.joined) return;
  // A blocking call would spin, and take a core from the ranks that still work.
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD,
                 &request);
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0;) {
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  }
}

#else

void join(int shards) {
  if (launched_together(shards) > 1 && shards == 1) {
    throw InputError(
        fmt::format("started as several MPI ranks, but built without MPI; install Open MPI and rebuild, or use {}",
                    setting_name("shard")));
  }
}
void leave(int /*exit_status*/) {}
void sum(std::span<double> /*values*/) {}

#endif

void work_alone() { place.may_join = false; }

int rank() { return place.rank; }
int count() { return place.count; }
int node_rank() { return place.node_rank; }
int node_count() { return place.node_count; }

double number_for(const std::string& text) { return static_cast<double>(stable_hash(text) >> 12) + 1; }

std::vector<std::vector<double>> gather(std::span<const double> own) {
  std::vector<double> sizes(count());
  sizes[rank()] = static_cast<double>(own.size());
  sum(sizes);
  const auto most = static_cast<std::ptrdiff_t>(std::ranges::max(sizes));
  std::vector<double> table(count() * most);
  std::ranges::copy(own, table.begin() + rank() * most);
  sum(table);
  std::vector<std::vector<double>> all(count());
  for (int r = 0; r < count(); ++r)
    std::copy_n(table.begin() + r * most, static_cast<int>(sizes[r]), std::back_inserter(all[r]));
  return all;
}

void require_same(const std::string& work) {
  const auto hashes = gather(std::vector{number_for(work)});
  if (std::ranges::count(hashes, hashes.front()) != count()) {
    throw InputError(
        fmt::format("the MPI ranks see different work: they need the same arguments, {} too, and the same files",
                    setting_name("shard")));
  }
}

bool any(bool condition) {
  double votes = condition ? 1 : 0;
  sum({&votes, 1});
  return votes > 0;
}

}  // namespace fugacity::ranks
