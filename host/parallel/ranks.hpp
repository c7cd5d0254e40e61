// The processes of an MPI job. Without a launcher there is one, and MPI is never started.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace fugacity::ranks {

/// Joins the job if mpirun or srun started several processes. Throws InputError if this build has no MPI, or if MPI
/// sees another number of them. With several `shards`, processes that MPI cannot join work alone, and so do those of
/// srun unless each shard is one job of an array.
void join(int shards = 1);
/// Makes `join` do nothing, for a program that runs several jobs, or has its own use for MPI.
void work_alone();
/// Ends this process's part. A failure takes the other ranks down, since they would wait for it for ever.
void leave(int exit_status);

int rank();
int count();
/// This process's rank, and the number of ranks, among those on its node.
int node_rank();
int node_count();

/// A hash that fits into a double, and is not 0.
double number_for(const std::string& text);

/// Replaces the values by their sums over all ranks. This and the calls below are collective: every rank must make
/// them, in the same order, and they return when all have.
void sum(std::span<double> values);
/// The values of every rank.
std::vector<std::vector<double>> gather(std::span<const double> own);
bool any(bool condition);
/// Throws InputError unless all ranks describe the same work.
void require_same(const std::string& work);
inline void barrier() { any(false); }

}  // namespace fugacity::ranks
